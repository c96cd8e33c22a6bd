"""A dialog copies, edits and shares protocols."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QScrollArea, QWidget

from edgescope.analysis.protocol import (
    CLEANING_STEPS,
    Protocol,
    keep_protocol,
    load_protocol,
    protocol_names,
)
from edgescope.errors import EdgeScopeError
from edgescope.export.staging import share_settings
from edgescope.gui import widgets
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import Dialog, ask_for_path
from edgescope.gui.widgets.values import metric_tip
from edgescope.metrics.registry import METRICS, of_kind
from edgescope.metrics.terms import Per
from edgescope.recording.montages.definitions import definitions

_KINDS = "Protocols (*.yaml *.yml)"
_FIELDS = {
    "name": "Name",
    "source": "Source",
    "low": "Band from, Hz",
    "high": "Band to, Hz",
    "rate": "Rate, Hz",
    "window": "Window, s",
    "slow_low_pass": "Slow low-pass for K, Hz",
    "reject_femtotesla": "Drop MEG beyond, fT",
    "avalanche_threshold": "Avalanche events beyond, SD",
    "avalanche_bin": "Avalanche bin, s",
    "before": "Trials from before the event, s",
    "end": "Trials to after the event, s",
    "reject": "Drop trials beyond, µV",
}
_OPTIONAL = ("reject_femtotesla", "avalanche_threshold", "avalanche_bin", "before", "end", "reject")
_STEPS = {
    "bad-channels": ("Bad channels", "Find bad channels, and interpolate them"),
    "eyes": ("Eyes", "Remove the components of blinks and eye movements"),
    "muscle": ("Muscle", "Remove the components of muscle"),
    "heart": ("Heart", "Remove the components of the heartbeat"),
    "pulse": ("TMS pulse", "Bridge the stimulator's pulse at each event"),
}
_HEADINGS = {Per.WINDOW: "Per window", Per.STRETCH: "Per stretch", Per.TRIALS: "Per set of trials"}


class ProtocolDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, use: Callable[[Protocol], None]) -> None:
        super().__init__(parent, "Protocols", "Save and use")
        self._use, self._folder, self._recording = use, session.folder, session.recording
        self.known = widgets.choice(*protocol_names())
        self.known.setAccessibleName("Protocol")
        self.known.setCurrentText(session.protocol.name)
        self.known.currentTextChanged.connect(self.load)
        buttons = [
            widgets.push_button("Copy", self.copy),
            widgets.push_button("Load…", self._ask_to_load),
            widgets.push_button("Share…", self._ask_to_save),
        ]
        self.fields = {key: QLineEdit() for key in _FIELDS}
        self.montage = widgets.choice(*(definition.name for definition in definitions().values()))
        self.metrics = {metric.id: QCheckBox(metric.title) for metric in METRICS.values()}
        for key in _OPTIONAL:
            self.fields[key].setPlaceholderText("none" if "reject" in key else "usual")
        form = QFormLayout(settings := widgets.Panel())
        for key, title in _FIELDS.items():
            if key == "low":
                form.addRow("Montage", self.montage)
            form.addRow(title, self.fields[key])
        self.cleaning = {step: QCheckBox(_STEPS[step][0]) for step in CLEANING_STEPS}
        for step, box in self.cleaning.items():
            box.setToolTip(_STEPS[step][1])
        steps = widgets.row(widgets.label("Cleaning"), *self.cleaning.values(), None)
        top = widgets.row(self.known, *buttons)
        top.setStretch(0, 1)
        self._list = self._metric_list()
        # Scrolled, or the buttons would lie below a small screen.
        self.arrange(top, widgets.row(widgets.scrolled(settings, "Settings"), self._list), steps)
        self.resize(860, settings.sizeHint().height() + 140)
        self._fill(session.protocol)

    def _metric_list(self) -> QScrollArea:
        ticks = widgets.column(spacing=2)
        for per, heading in _HEADINGS.items():
            ticks.addWidget(widgets.label(heading, "heading"))
            for metric in of_kind(self.metrics, per):
                self.metrics[metric].setToolTip(metric_tip(METRICS[metric]))
                ticks.addWidget(self.metrics[metric])
        holder = widgets.Panel()
        holder.arrange(ticks)
        area = widgets.scrolled(holder, "Metrics")
        area.setMinimumWidth(holder.sizeHint().width() + 14)
        return area

    def confirm(self) -> None:
        protocol = self._read()
        if protocol.name in protocol_names() and protocol.name != self.known.currentText():
            raise EdgeScopeError(
                f"name: there is a protocol {protocol.name} already. Choose another."
            )
        keep_protocol(protocol)
        self.accept()
        self._use(protocol)

    def copy(self) -> None:
        name = self.fields["name"]
        name.setText(f"{name.text()} copy")
        self.fields["source"].clear()
        name.setFocus()
        name.selectAll()

    def load(self, source: str | Path) -> None:
        self.attempt(lambda: self._fill(load_protocol(source)))

    def share(self, path: Path) -> None:
        self.attempt(lambda: share_settings(path, self._read(), self._recording))

    def _fill(self, protocol: Protocol) -> None:
        self._order, self._pulse_span = protocol.metrics, protocol.pulse_span
        for step, box in self.cleaning.items():
            box.setChecked(step in protocol.cleaning)
        settings = protocol.settings | dict(zip(("low", "high"), protocol.band, strict=True))
        if trials := protocol.trials:
            settings |= {"before": -trials.start, "end": trials.end, "reject": trials.reject}
        for key, field in self.fields.items():
            value = settings.get(key) or ""
            field.setText(value if isinstance(value, str) else f"{value:.12g}")
            field.setCursorPosition(0)
        self.montage.setCurrentText(definitions()[protocol.montage].name)
        for metric, box in self.metrics.items():
            box.setChecked(metric in protocol.metrics)
        QTimer.singleShot(0, self, self._scroll_to_ticks)

    def _scroll_to_ticks(self) -> None:
        first = min(self.metrics[each].y() for each in self._order)
        self._list.verticalScrollBar().setValue(first - 2 * self.fontMetrics().height())

    def _read(self) -> Protocol:
        texts = {key: field.text().strip() for key, field in self.fields.items()}
        numbers = {
            key: text.replace(",", ".")
            for key, text in texts.items()
            if key not in ("name", "source") and (text or key not in _OPTIONAL)
        }
        for key, text in numbers.items():
            if not re.fullmatch(r"\d+\.?\d*|\.\d+", text):
                raise EdgeScopeError(f"{_FIELDS[key]}: “{texts[key]}” is not a positive number.")
        if not any(box.isChecked() for box in self.metrics.values()):
            raise EdgeScopeError("Metrics: tick at least one.")
        band = numbers.pop("low"), numbers.pop("high")
        trials: dict[str, str] = {
            key: numbers.pop(key) for key in ("before", "end", "reject") if key in numbers
        }
        if "before" in trials:
            trials["start"] = f"-{trials.pop('before')}"
        ticked = [
            m for m in dict.fromkeys((*self._order, *self.metrics)) if self.metrics[m].isChecked()
        ]
        montage = list(definitions())[self.montage.currentIndex()]
        named = {"name": texts["name"], "source": texts["source"], "trials": trials or None}
        steps = [step for step, box in self.cleaning.items() if box.isChecked()]
        cleaning = {"cleaning": steps} | (
            {"pulse_span": self._pulse_span} if "pulse" in steps else {}
        )
        return load_protocol(
            {**named, **numbers, **cleaning, "band": band, "montage": montage, "metrics": ticked}
        )

    def _ask_to_load(self) -> None:
        ask_for_path(self, "Load a protocol", self._folder, _KINDS, self.load)

    def _ask_to_save(self) -> None:
        start = self._folder / f"{self.fields['name'].text()}.yaml"
        ask_for_path(self, "Share this protocol", start, _KINDS, self.share, save=True)
