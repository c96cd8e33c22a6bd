"""Docks with a plain heading, which hold one recording's panels after another's."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolButton, QWidget

from edgescope.gui import widgets

_Area = Qt.DockWidgetArea
_PLACES = {
    "Metrics": _Area.RightDockWidgetArea,
    "Per channel": _Area.RightDockWidgetArea,
    "Annotations": _Area.BottomDockWidgetArea,
    "Agreement": _Area.BottomDockWidgetArea,
}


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
        self._heading = widgets.row(widgets.label(title, "heading"), hide)
        self._heading.setSpacing(10)
        self._heading.setContentsMargins(10, 3, 4, 1)
        heading.setLayout(self._heading)
        self.setTitleBarWidget(heading)
        self._owned: list[QWidget] = []

    def hold(self, panel: QWidget, *tools: QWidget, filler: QWidget | None = None) -> None:
        """`tools` go into the heading, after `filler`, which takes its spare room."""
        filler = filler or QWidget()
        for old in self._owned:
            old.hide()
            old.deleteLater()
        self._owned = [panel, filler, *tools]
        self.setWidget(panel)
        for tool in (filler, *tools):
            self._heading.insertWidget(self._heading.count() - 1, tool, stretch=int(tool is filler))


class Docks(dict[str, Dock]):
    """The window's docks by title. They stay hidden until a recording is open."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__({title: Dock(title) for title in _PLACES})
        self._window = window
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        for title, dock in self.items():
            window.addDockWidget(_PLACES[title], dock)
            dock.hide()
        window.tabifyDockWidget(self["Annotations"], self["Agreement"])

    def bring_up(self, title: str) -> None:
        self[title].show()
        self[title].raise_()

    def lay_out(self, saved: QByteArray | None) -> None:
        window = self._window
        for title, dock in self.items():
            dock.setVisible(title != "Agreement")
        if not (saved and window.restoreState(saved)):
            width = window.fontMetrics().horizontalAdvance("0") * 54
            width = max(width, min(window.width() * 27 // 100, width * 4 // 3))
            window.resizeDocks([self["Metrics"]], [width], Qt.Orientation.Horizontal)
            height = window.fontMetrics().height() * (8 if window.height() < 900 else 11)
            window.resizeDocks([self["Annotations"]], [height], Qt.Orientation.Vertical)
