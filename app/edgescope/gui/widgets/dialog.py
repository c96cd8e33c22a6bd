"""All dialogs share this frame. Closing one stops its jobs."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLayout, QWidget

from edgescope.errors import EdgeScopeError
from edgescope.gui import widgets
from edgescope.gui.jobs import stop_jobs

_Button = QDialogButtonBox.StandardButton


class Dialog(QDialog):
    """Subclasses do their work in `confirm`. An `EdgeScopeError` there keeps the dialog open."""

    def __init__(self, parent: QWidget, title: str, action: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.problem = widgets.label(style="problem", wrap=True)
        self.problem.hide()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel if action else _Button.Close)
        self.ok = self.buttons.button(_Button.Ok if action else _Button.Close)
        self.ok.setText(action or "Close")
        self.ok.setDefault(True)
        self.buttons.accepted.connect(self._try_to_confirm)
        self.buttons.rejected.connect(self.reject)

    def arrange(self, *parts: QWidget | QLayout | None) -> None:
        layout = widgets.column(*parts, self.problem, self.buttons, spacing=9)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()
        super().showEvent(event)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._fit()
        return handled

    def _fit(self) -> None:
        """Qt lets a dialog with wrapped text squeeze its parts when a message or a bar appears."""
        layout, wanted = self.layout(), self.size()
        if layout and layout.hasHeightForWidth():
            wanted.setHeight(max(self.height(), layout.minimumHeightForWidth(self.width())))
        self.resize(wanted.boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def done(self, result: int) -> None:
        stop_jobs(self)
        super().done(result)

    def confirm(self) -> None:
        self.accept()

    def complain(self, message: str) -> None:
        self.problem.setText(message)
        self.problem.setVisible(bool(message))

    def attempt(self, work: Callable[[], None]) -> None:
        self.complain("")
        try:
            work()
        except EdgeScopeError as error:
            self.complain(str(error))

    def _try_to_confirm(self) -> None:
        self.attempt(self.confirm)


def ask_for_path(
    parent: QWidget,
    title: str,
    start: Path,
    kinds: str,
    use: Callable[[Path], None],
    save: bool = False,
) -> QFileDialog:
    """`kinds` is a Qt name filter; without one, a folder is asked for."""
    dialog = QFileDialog(parent, title, str(start), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(start.suffix)
        dialog.filterSelected.connect(
            lambda kind: dialog.setDefaultSuffix(_suffix_in(kind) or start.suffix)
        )
    else:
        mode = QFileDialog.FileMode
        dialog.setFileMode(mode.ExistingFile if kinds else mode.Directory)
    dialog.fileSelected.connect(lambda name: use(Path(name)))
    dialog.open()
    return dialog


def _suffix_in(name_filter: str) -> str:
    return next(iter(re.findall(r"\*(\.\w+)", name_filter)), "")
