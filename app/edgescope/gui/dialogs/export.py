"""Choosing segments to export, and watching them go."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QPushButton,
    QWidget,
)

from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.export.deidentify import WHAT_IS_REMOVED
from edgescope.export.plan import FORMAT_NAMES, ExportPlan, SegmentFormat
from edgescope.gui import widgets
from edgescope.gui.dialogs.base import Dialog, ask_for_path
from edgescope.gui.libraries import load_libraries
from edgescope.gui.settings import Settings
from edgescope.gui.state.review import Review
from edgescope.gui.worker import Worker
from edgescope.progress import Progress
from edgescope.text import counted, format_time


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, review: Review, settings: Settings) -> None:
        super().__init__(parent, "Export segments", "Export")
        self._review, self._settings = review, settings
        self._groups: list[list[Mark]] = []
        self.choices = QListWidget()
        self.choices.setAccessibleName("Marks to export")
        self._offer_groups()
        self.format = QComboBox()
        for file_format, name in FORMAT_NAMES.items():
            self.format.addItem(name, file_format.value)
        beside = (review.recording.path or Path()).parent / "export"
        self.folder = QLineEdit(settings.text("export_folder", str(beside)))
        self.folder.setAccessibleName("Folder")
        browse = QPushButton("Choose…", autoDefault=False)
        browse.clicked.connect(self._browse)
        self.keep_identity = QCheckBox("Keep the patient’s identity")
        self._identity = widgets.label(style="muted", wrap=True)
        self.keep_identity.toggled.connect(self._describe_identity)
        self._describe_identity()
        self._form = QWidget()
        form = QFormLayout(self._form)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Marks", self.choices)
        form.addRow("Format", self.format)
        form.addRow("Folder", widgets.row(self.folder, browse))
        form.addRow("", self.keep_identity)
        form.addRow("", self._identity)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.hide()
        self.outcome = widgets.label(wrap=True)
        self.outcome.setText(
            f"A table of the metrics per {review.protocol.window:g} s epoch and channel "
            "goes with the segments."
        )
        self.arrange(self._form, self.outcome, self._bar)
        self.setMinimumWidth(560)
        self.worker = Worker("export", self)
        self.worker.progressed.connect(self._show_progress)
        self.worker.finished.connect(self._show_outcome)
        self.worker.failed.connect(self._show_failure)

    def confirm(self) -> None:
        review = self._review
        chosen = {
            mark.id: mark
            for row, group in enumerate(self._groups)
            if self.choices.item(row).checkState() == Qt.CheckState.Checked
            for mark in group
        }
        if not chosen:
            raise EdgeScopeError("Tick at least one kind of mark.")
        folder = Path(self.folder.text().strip()).expanduser()
        if not folder.is_absolute():
            raise EdgeScopeError("Choose a folder, or type its full path.")
        plan = ExportPlan(
            tuple(chosen.values()),
            tuple(review.marks.in_order),
            review.protocol,
            SegmentFormat(self.format.currentData()),
            self.keep_identity.isChecked(),
            review.marks.bad,
        )
        self._set_running(True)
        self.worker.submit(partial(self._export, plan, folder))

    def done(self, result: int) -> None:
        self.worker.stop()
        super().done(result)

    def _export(self, plan: ExportPlan, folder: Path, progress: Progress) -> Any:
        load_libraries(progress)
        from edgescope.export.segments import export_segments

        return export_segments(self._review.recording, plan, folder, progress)

    def _offer_groups(self) -> None:
        marks = self._review.marks
        groups: dict[tuple[str, str], list[Mark]] = {}
        for mark in marks.in_order:
            if mark.duration:
                groups.setdefault((mark.rater, mark.label), []).append(mark)
        for (rater, label), group in sorted(
            groups.items(), key=lambda g: marks.raters.index(g[0][0])
        ):
            own = marks.is_own(group[0])
            self._offer(marks.labels[label].name + ("" if own else f" ({rater})"), group, own)
        self.choices.setMaximumHeight(
            min(max(len(self._groups), 3), 8) * self.fontMetrics().height() * 3 // 2
        )

    def _offer(self, title: str, group: list[Mark], ticked: bool) -> None:
        total = format_time(sum(mark.duration for mark in group))
        item = QListWidgetItem(f"{title} · {counted(len(group), 'mark')} · {total}", self.choices)
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self._groups.append(group)

    def _browse(self) -> None:
        start = Path(self.folder.text()).parent
        ask_for_path(self, "Export to", start, "", lambda path: self.folder.setText(str(path)))

    def _describe_identity(self) -> None:
        verb = "Kept" if self.keep_identity.isChecked() else "Removed"
        self._identity.setText(f"{verb}: {WHAT_IS_REMOVED}.")

    def _set_running(self, running: bool) -> None:
        self._form.setEnabled(not running)
        self.ok.setEnabled(not running)
        self._bar.setValue(0)
        self._bar.setVisible(running)

    def _show_progress(self, done: float) -> None:
        self._bar.setValue(round(done * 1000))

    def _show_outcome(self, result: Any) -> None:
        self._settings.put("export_folder", str(result.folder))
        self.outcome.setText("\n\n".join([result.summary, *result.warnings]))
        for finished in (self._form, self._bar, self.ok):
            finished.hide()
        close = self.buttons.button(self.buttons.StandardButton.Cancel)
        close.setText("Close")
        close.setDefault(True)
        close.setFocus()
        self.adjustSize()

    def _show_failure(self, message: str) -> None:
        self._set_running(False)
        self.complain(message)
