"""A dock with a plain heading, which holds one recording's panel after another."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QToolButton, QWidget

from edgescope.gui import widgets


class Dock(QDockWidget):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setObjectName(title)
        hide = QToolButton()
        hide.setObjectName("quiet")
        hide.setText("×")
        hide.setAccessibleName(f"Hide {title}")
        hide.setToolTip("Hide. The View menu brings it back.")
        hide.clicked.connect(self.close)
        heading = QWidget()
        heading.setObjectName("panelTitle")
        heading.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._heading = widgets.row(widgets.label(title, "heading"), None, hide)
        self._heading.setContentsMargins(10, 3, 4, 1)
        heading.setLayout(self._heading)
        self.setTitleBarWidget(heading)
        self._owned: list[QWidget] = []

    def hold(self, panel: QWidget, *tools: QWidget) -> None:
        """`tools` go into the heading."""
        for old in self._owned:
            old.hide()
            old.deleteLater()
        self._owned = [panel, *tools]
        self.setWidget(panel)
        for tool in tools:
            self._heading.insertWidget(self._heading.count() - 1, tool)
