"""A file that holds only numbers cannot be opened until the user gives its rate."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from edgescope.common.records import plain, validated
from edgescope.gui import widgets
from edgescope.gui.widgets.dialog import Dialog
from edgescope.recording.channels import MICROVOLTS
from edgescope.recording.corrections import Corrections, load_corrections, save_corrections

UNITS = {1.0: MICROVOLTS, 1e3: "mV", 1e6: "V", 1e-3: "nV"}


class RateDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, reopen: Callable[[Path], None]) -> None:
        super().__init__(parent, f"Open {path.name}", "Open")
        self._path, self._reopen = path, reopen
        self.rate, self.unit = (
            QLineEdit(),
            widgets.choice("Guess from the amplitude", *UNITS.values()),
        )
        form = QFormLayout()
        form.addRow("Sampling rate, Hz", self.rate)
        form.addRow("Unit", self.unit)
        self.arrange(
            widgets.label("The file does not give its sampling rate. Your answer is remembered."),
            form,
        )

    def confirm(self) -> None:
        unit = self.unit.currentText() if self.unit.currentIndex() else None
        answers = {"rate": self.rate.text().replace(",", "."), "unit": unit}
        earlier = plain(load_corrections(self._path))
        save_corrections(self._path, validated(Corrections, earlier | answers))
        self.accept()
        self._reopen(self._path)
