"""An export's dialog starts long work, shows its progress and can cancel it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
    QWidget,
)

from edgescope.annotations.model import Mark
from edgescope.common.files import typed_path
from edgescope.common.text import one_line
from edgescope.errors import EdgeScopeError
from edgescope.export.deidentify.gate import Gate
from edgescope.gui import widgets
from edgescope.gui.jobs import Job, Work
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import Dialog

_IDENTITY = (
    "the patient's name, code, sex and birthday; the date and clock time; the file name; unknown "
    "words in channel labels; any label or note that could hold a name or a date; and the "
    "recording's own notes, unless they consist of standard EEG terms"
)


class ExportingDialog(Dialog):
    """Subclasses fill `form`, call `finish_form`, and start a job that returns lines of text."""

    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent, title, "Export")
        self.session = session
        self._settings_area = QWidget()
        self.form = QFormLayout()
        self.target = QLineEdit()
        self.keep_identity = QCheckBox("Keep the patient’s identity")
        self.no_free_text = QCheckBox("Leave out all free text")
        self.free_text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.free_text.setAccessibleName("Free text that leaves")
        self.free_text.setPlaceholderText("None leaves with this export.")
        self.free_text.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 12)
        self.outcome = widgets.label(wrap=True)
        self._identity = widgets.label(style="muted", wrap=True)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.hide()
        self.job = Job("export", self, self._show_outcome, self._show_failure)
        self.job.progressed.connect(self._show_progress)

    def finish_form(self, target_name: str, target: Path, explanation: str) -> None:
        self.target.setText(str(target))
        self.target.setAccessibleName(target_name)
        browse = widgets.push_button("Choose…", self.browse)
        self.form.addRow(target_name, widgets.row(self.target, browse))
        check = widgets.label("This free text will leave. Check that it names nobody:")
        # A form misjudges the height of wrapped text, and its rows then overlap.
        privacy = self.keep_identity, self._identity, check, self.free_text, self.no_free_text
        widgets.stack(self._settings_area, self.form, *privacy).setSpacing(6)
        for option in (self.keep_identity, self.no_free_text):
            option.toggled.connect(self.show_free_text)
        self.show_free_text()
        self.keep_identity.toggled.connect(self._describe_identity)
        self._describe_identity()
        self.outcome.setText(explanation)
        self.arrange(self._settings_area, self.outcome, self._bar)
        self.setMinimumWidth(580)
        self.resize(580, self.heightForWidth(580))

    def browse(self) -> None:
        raise NotImplementedError

    def leaving_marks(self) -> Sequence[Mark]:
        raise NotImplementedError

    def leaving_text(self, gate: Gate) -> list[tuple[str, str]]:
        return gate.free_text(self.session.protocol)

    def show_free_text(self) -> None:
        choices = self.keep_identity.isChecked(), not self.no_free_text.isChecked()
        texts = self.leaving_text(Gate(self.session.recording, self.leaving_marks(), *choices))
        self.free_text.setPlainText("\n".join(f"{kind}: {one_line(text)}" for kind, text in texts))

    def target_path(self) -> Path:
        path = typed_path(self.target.text().strip())
        if not path.is_absolute():
            raise EdgeScopeError("Choose where to write, or type the full path.")
        return path

    def start(self, work: Work[list[str]]) -> None:
        self._set_running(True)
        self.job.submit(work)

    def _describe_identity(self) -> None:
        verb = "Kept" if self.keep_identity.isChecked() else "Removed"
        self._identity.setText(f"{verb}: {_IDENTITY}.")

    def _set_running(self, running: bool) -> None:
        self._settings_area.setEnabled(not running)
        self.ok.setEnabled(not running)
        self._bar.setValue(0)
        self._bar.setVisible(running)

    def _show_progress(self, done: float) -> None:
        self._bar.setValue(round(done * 1000))

    def _show_outcome(self, lines: list[str]) -> None:
        more = [f"… and {len(lines) - 8} more."] if len(lines) > 8 else []
        self.outcome.setText("\n\n".join(lines[:8] + more))
        for finished in (self._settings_area, self._bar, self.ok):
            finished.hide()
        close = self.buttons.button(self.buttons.StandardButton.Cancel)
        close.setText("Close")
        close.setDefault(True)
        close.setFocus()
        show = self.buttons.addButton("Show the folder", self.buttons.ButtonRole.ActionRole)
        show.clicked.connect(self._show_folder)
        self.adjustSize()

    def _show_folder(self) -> None:
        path = self.target_path()
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path if path.is_dir() else path.parent)):
            self.complain("No file manager opens.")

    def _show_failure(self, message: str) -> None:
        self._set_running(False)
        self.complain(message)
