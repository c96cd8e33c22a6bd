"""The user types a montage of their own, chain by chain."""

import re

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from edgescope.common.records import validated
from edgescope.common.text import counted, slug
from edgescope.errors import EdgeScopeError
from edgescope.gui import widgets
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import Dialog
from edgescope.recording.montages.definitions import (
    Definition,
    definitions,
    is_shipped,
    keep_montage,
)
from edgescope.recording.montages.deriving import DOUBLE_BANANA, derive_from


class MontageDialog(Dialog):
    """The editor starts from the montage in view. A shipped one is saved as a copy."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Montage editor", "Save and show")
        self._session, self._id = session, session.display.montage
        if definitions()[self._id].reference or not definitions()[self._id].chains:
            self._id = DOUBLE_BANANA
        start = definitions()[self._id]
        self.name = QLineEdit(f"My {start.name.lower()}" if is_shipped(self._id) else start.name)
        self.chains = QPlainTextEdit(tabChangesFocus=True)
        self.chains.setAccessibleName("Chains")
        self.preview = widgets.label(style="muted", wrap=True)
        form = QFormLayout()
        form.addRow("Name", self.name)
        how = "A line per chain, and commas between its pairs. Use electrodes or stored channels."
        self.arrange(form, widgets.label(how), self.chains, self.preview)
        self.resize(600, 380)
        self.chains.textChanged.connect(self._show_preview)
        self.chains.setPlainText(
            "\n".join(", ".join(map(session.spelled, chain)) for chain in start.chains)
        )

    def confirm(self) -> None:
        definition = self._definition()
        derive_from(self._session.recording, "", definition)
        for key, other in definitions().items():
            if key != self._id and slug(definition.name) in (key, slug(other.name)):
                raise EdgeScopeError(f"There is a montage called {other.name} already.")
        self._session.show_montage(keep_montage(definition))
        self.accept()

    def _definition(self) -> Definition:
        lines = (
            re.split(r"\s*[,;]\s*", line.strip(" ,;"))
            for line in self.chains.toPlainText().splitlines()
        )
        chains = [
            [re.sub(r"\s*[-–]\s*", "-", name) for name in line] for line in lines if any(line)
        ]
        return validated(Definition, {"name": self.name.text().strip(), "chains": chains})

    def _show_preview(self) -> None:
        try:
            montage = derive_from(self._session.recording, "", self._definition())
        except EdgeScopeError as error:
            self.preview.setText(f"Not possible in this recording: {error}")
        else:
            self.preview.setText(
                f"{counted(len(montage.derivations), 'trace')} in this recording. {montage.notice}"
            )
