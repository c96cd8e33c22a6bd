"""The toolbar has the display's settings, the first labels and Export."""

from textwrap import shorten

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from edgescope.annotations.labels import LabelSet
from edgescope.gui import theme
from edgescope.gui.workbench.workbench import Workbench

_CHOICES = ("montage", "sensitivity", "timebase", "low", "high", "notch")
_LABELS = {f"label_{key}": key for key in (1, 2, 3)}
_SPARED_FIRST = ("open", "label_3", "timebase", "label_2", "label_1")
"""A narrow window does without these, so that the filters and Export stay in sight."""


class Toolbar(QToolBar):
    def __init__(self, window: Workbench) -> None:
        super().__init__("Toolbar", window)
        self._commands = window.commands
        self._buttons: dict[str, QToolButton] = {}
        self._places: dict[str, QAction] = {}
        self.setObjectName("Toolbar")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._add_command("open").setIconText("Open")
        for choice in _CHOICES:
            self._places[choice] = self.addWidget(window.choice_button(choice))
        self.addSeparator()
        for name in _LABELS:
            self._add_command(name)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self._add_command("export").setIconText("Export…")
        self._buttons["export"].setObjectName("primary")
        window.addToolBar(self)

    def _add_command(self, name: str) -> QAction:
        """The button has a place of its own, because a hidden action would lose its key."""
        self._buttons[name] = button = QToolButton()
        button.setDefaultAction(self._commands[name])
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._places[name] = self.addWidget(button)
        return self._commands[name]

    def show_labels(self, labels: LabelSet | None) -> None:
        for name, key in _LABELS.items():
            if labels and (label := labels.with_key(key)):
                action, ink = self._commands[name], theme.as_text(label.colour).name()
                action.setIconText(f"{key}  {shorten(action.text(), 20, placeholder='…')}")
                self._buttons[name].setStyleSheet(f"QToolButton {{ color: {ink} }}")
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        for name in _SPARED_FIRST:
            self._places[name].setVisible(self._commands[name].isVisible())
        for name in _SPARED_FIRST:
            if self.isVisible() and self.sizeHint().width() > self.width():
                self._places[name].setVisible(False)
