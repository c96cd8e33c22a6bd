"""Docks with a plain heading, which hold one recording's panels after another's."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from edgescope.gui import widgets

_Area = Qt.DockWidgetArea
_WHEN_NEEDED = ("Stretch", "Trials", "Study")
_BELOW = ("Trends", "Heat map", "Inspector", "Annotations", "Agreement", "Compare", *_WHEN_NEEDED)
_FINDERS = ("Oddest", "Edge of chaos")
_ON_REQUEST = ("Agreement", "Compare", *_WHEN_NEEDED)
_SMALL_SCREEN = 900
_LINES_WANTED = dict.fromkeys(("Inspector", "Compare", *_WHEN_NEEDED), 15)


class Dock(QDockWidget):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setObjectName(title)
        hide = widgets.tool_button("×", self.close)
        hide.setAccessibleName(f"Hide {title}")
        hide.setToolTip("Hide. The View menu brings it back.")
        heading = QWidget()
        heading.setObjectName("panelTitle")
        heading.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._heading = widgets.row(widgets.label(title, "heading"), hide)
        self._heading.setSpacing(10)
        self._heading.setContentsMargins(10, 3, 4, 1)
        heading.setLayout(self._heading)
        self.setTitleBarWidget(heading)
        self._owned: list[QWidget] = []
        self.in_view = False
        """A dock behind another's tab still counts as visible for Qt."""
        self.visibilityChanged.connect(self._note_view)

    def _note_view(self, in_view: bool) -> None:
        self.in_view = in_view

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
        # On a small screen the finders would be a sliver below the metrics.
        small = window.screen().availableSize().height() < _SMALL_SCREEN
        right = [("Metrics", *_FINDERS * small), ("Per channel", *_FINDERS * (not small))]
        if widgets.is_cramped(window):
            right = [("Metrics", "Per channel", *_FINDERS)]
        self._groups = (
            *((_Area.RightDockWidgetArea, titles) for titles in right),
            (_Area.BottomDockWidgetArea, _BELOW),
        )
        super().__init__({title: Dock(title) for _, titles in self._groups for title in titles})
        self._window = window
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        for area, (first, *rest) in self._groups:
            window.addDockWidget(area, self[first])
            for title in rest:
                window.tabifyDockWidget(self[first], self[title])
        for dock in self.values():
            dock.hide()
        for title in _WHEN_NEEDED:
            self.offer(title, False)
        window.tabifiedDockWidgetActivated.connect(lambda dock: self._make_room(dock.objectName()))

    def offer(self, title: str, needed: bool) -> None:
        """A dock that only a study or some protocols fill comes and goes with them."""
        self[title].toggleViewAction().setVisible(needed)
        if not needed:
            self[title].hide()
        elif self[title].isHidden():
            self._window.tabifyDockWidget(self["Trends"], self[title])
            self.bring_up(title)

    def bring_up(self, title: str) -> None:
        self[title].show()
        self[title].raise_()
        self._make_room(title)

    def _make_room(self, title: str) -> None:
        dock, window = self[title], self._window
        wanted = window.fontMetrics().height() * _LINES_WANTED.get(title, 0)
        if dock.height() < wanted:
            window.resizeDocks([dock], [wanted], Qt.Orientation.Vertical)

    def lay_out(self, saved: QByteArray | None) -> None:
        window = self._window
        hidden = _BELOW if widgets.is_cramped(window) else _ON_REQUEST  # The traces come first.
        for title, dock in self.items():
            dock.setVisible(title not in hidden)
        for _, titles in self._groups:
            self[titles[0]].raise_()
        if not (saved and window.restoreState(saved)):
            width = window.fontMetrics().horizontalAdvance("0") * 54
            width = max(width, min(window.width() * 27 // 100, width * 4 // 3))
            window.resizeDocks([self["Metrics"]], [width], Qt.Orientation.Horizontal)
            height = window.fontMetrics().height() * (9 if window.height() < _SMALL_SCREEN else 13)
            window.resizeDocks([self["Trends"]], [height], Qt.Orientation.Vertical)
