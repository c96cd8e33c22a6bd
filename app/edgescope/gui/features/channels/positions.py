"""The user chooses a cap or a position file for channels whose labels name no site."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from edgescope.common.text import counted
from edgescope.gui import theme, widgets
from edgescope.gui.widgets.dialog import Dialog, ask_for_path
from edgescope.recording.channels.electrodes import Place
from edgescope.recording.channels.position_files import CAPS, SUFFIXES
from edgescope.recording.channels.positions import chosen_positions
from edgescope.recording.corrections import Corrections, load_corrections
from edgescope.recording.describing import describe
from edgescope.recording.model import Recording
from edgescope.recording.montages.wiring import as_recorded
from edgescope.recording.shared_corrections import save_for


class _Head(QWidget):
    """Each channel is drawn at its place, and its name wherever there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[str, Place] = {}
        self.setAccessibleName("Electrodes on the head")
        self.setMinimumSize(300, 300)

    def paintEvent(self, _: QEvent) -> None:
        colours, middle = theme.current(), QPointF(self.rect().center())
        radius = min(self.width(), self.height()) / 2 - 14
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.scaled(self.font(), 0.8))
            painter.setPen(QColor(colours.muted))
            painter.drawEllipse(middle, radius, radius)
            for side, letter in ((-1, "L"), (1, "R")):
                nose = middle - QPointF(0, radius + 12)
                painter.drawLine(middle + QPointF(side * 12, -radius), nose)
                painter.drawText(middle + QPointF(side * radius * 0.9, -radius * 0.8), letter)
            painter.setBrush(QColor(colours.accent))
            taken: list[QRect] = []
            for name, (x, y) in self.places.items():
                at = middle + QPointF(x, -y) * radius
                painter.setPen(Qt.PenStyle.NoPen)
                painter.drawEllipse(at, 2, 2)
                box = painter.fontMetrics().boundingRect(name)
                box.moveCenter((at - QPointF(0, 8)).toPoint())
                if not any(map(box.intersects, taken)):
                    taken.append(box.adjusted(-3, -2, 3, 2))
                    painter.setPen(QColor(colours.text))
                    painter.drawText(box, widgets.CENTRE | Qt.TextFlag.TextDontClip, name)


class PositionsDialog(Dialog):
    def __init__(
        self, parent: QWidget, recording: Recording, reopen: Callable[[Path], None]
    ) -> None:
        super().__init__(parent, "Electrode positions", "Use these positions")
        self._recording, self._reopen = recording, reopen
        self._path = recording.path or Path.cwd() / recording.name
        # A position file is named from the folder that the recording's files lie in.
        self._file = recording.parts[0].path if recording.parts else self._path
        self.choice = QComboBox(maxVisibleItems=len(CAPS) + 2)
        self.choice.setAccessibleName("Cap or position file")
        self.choice.addItem("The recording’s own positions and names", None)
        for cap, title in CAPS.items():
            self.choice.addItem(title, cap)
        self.head, self.summary = _Head(), widgets.label(style="muted", wrap=True)
        browse = widgets.push_button("Position file…", self._ask_for_file)
        self.arrange(widgets.row(self.choice, browse), self.head, self.summary)
        self.head.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.resize(480, 560)
        self.choice.activated.connect(lambda _: self.attempt(self._preview))
        self.attempt(lambda: self.select(self._stored().positions))

    def select(self, choice: str | None) -> None:
        if choice and self.choice.findData(choice) < 0:
            self.choice.addItem(Path(choice).name, choice)
        self.choice.setCurrentIndex(self.choice.findData(choice) if choice else 0)
        self.attempt(self._preview)

    def confirm(self) -> None:
        self._preview()
        save_for(self._recording, self._corrections())
        self.accept()
        self._reopen(self._path)

    def _ask_for_file(self) -> None:
        kinds = f"Electrode positions ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})"
        ask_for_path(self, "Position file", self._file.parent, kinds, self._use_file)

    def _use_file(self, file: Path) -> None:
        """A file within the recording's folder is named from there, so that both can move."""
        folder = self._file.parent.absolute()
        self.select((file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix())

    def _corrections(self) -> Corrections:
        chosen = {"positions": self.choice.currentData()}
        return replace(self._stored(), **chosen)

    def _stored(self) -> Corrections:
        recording = self._recording
        return recording.corrections if recording.is_stay else load_corrections(self._path)

    def _preview(self) -> None:
        self.head.places = {}
        self.head.update()
        self.summary.clear()
        corrections = self._corrections()
        recording = describe(self._file, self._recording.source, corrections)
        traces = as_recorded(recording, recording.brain_channels)
        places = {trace.name: place for trace in traces if (place := trace.place)}
        summary = f"{len(places)} of {counted(len(traces), 'channel')} have a place on the scalp."
        if choice := corrections.positions:
            summary = chosen_positions(recording.channels, choice, self._file.parent)[1]
        self.head.places = places
        self.summary.setText(summary)
