"""Notices stand above the traces, and never take the keyboard."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from edgescope.gui import widgets

_MOST_SHOWN = 4


class Banner(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("banner")
        self.notices: list[str] = []
        self._text = widgets.label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._act: Callable[[], None] | None = None
        self.remedy = widgets.tool_button("", self._take_offer)
        self.remedy.hide()
        layout = widgets.row(self._text, self.remedy, widgets.tool_button("Dismiss", self.clear))
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 3, 6, 3)
        self.setLayout(layout)
        self.hide()

    def add(self, notice: str) -> None:
        self.notices = [*(other for other in self.notices if other != notice), notice]
        self._refresh()

    def offer(self, text: str, act: Callable[[], None]) -> None:
        """Show a button beside the notices, until they are cleared."""
        self._act = act
        self.remedy.setText(text)
        self.remedy.show()

    def _take_offer(self) -> None:
        if self._act:
            self._act()

    def withdraw(self, notices: list[str]) -> None:
        self.notices = [each for each in self.notices if each not in notices]
        self._refresh()

    def _refresh(self) -> None:
        earlier = len(self.notices) - _MOST_SHOWN
        more = [f"{earlier} more: point here to read them."] if earlier > 0 else []
        self._text.setText("\n".join([*self.notices[-_MOST_SHOWN:], *more]))
        self.setToolTip("".join(f"<p>{html.escape(x)}</p>" for x in self.notices) if more else "")
        self.setVisible(bool(self.notices))

    def clear(self) -> None:
        self.remedy.hide()
        self.withdraw(self.notices)
