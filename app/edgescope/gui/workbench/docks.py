"""Docks have a plain heading, and hold one recording's panels after another's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar, QWidget

from edgescope.gui import widgets

_Side = Qt.DockWidgetArea
_SMALL_SCREEN = 900


class Area(Enum):
    """A finder is a tab of the lower right, or of the upper right on a small screen."""

    UPPER_RIGHT, LOWER_RIGHT, FINDER, BELOW = range(4)


class Shown(Enum):
    """A dock that is shown `WHEN_NEEDED` comes and goes with its `Dock.needed`."""

    AT_FIRST, ON_REQUEST, WHEN_NEEDED = range(3)


@dataclass(frozen=True)
class DockPlan:
    title: str
    """Saved layouts know the dock by its title, so it must not change."""
    area: Area = Area.BELOW
    shown: Shown = Shown.AT_FIRST
    lines: int = 0
    """The dock is made at least this many lines high when it is brought up."""


class Dock(QDockWidget):
    def __init__(self, plan: DockPlan) -> None:
        super().__init__(title := plan.title)
        self.plan, self.needed = plan, False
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

    def tell(self, set_watched: Callable[[bool], None]) -> None:
        """Tell a model whether the dock is in view, now and at each change."""
        self.visibilityChanged.connect(set_watched)
        set_watched(self.in_view)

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
    """The window's docks are keyed by title, and stay hidden until a recording is open."""

    def __init__(self, window: QMainWindow, plans: Iterable[DockPlan]) -> None:
        super().__init__()
        self._window = window
        self._put_away: QByteArray | None = None
        self._heights: dict[str, int] = {}
        # On a small screen the finders would be a sliver below the metrics.
        small = window.screen().availableSize().height() < _SMALL_SCREEN
        shared = {Area.FINDER: Area.UPPER_RIGHT if small else Area.LOWER_RIGHT}
        if widgets.is_cramped(window):
            shared[Area.LOWER_RIGHT] = Area.UPPER_RIGHT
        self._first: dict[Area, Dock] = {}
        window.setCorner(Qt.Corner.BottomRightCorner, _Side.RightDockWidgetArea)
        for plan in sorted(plans, key=lambda plan: shared.get(plan.area, plan.area).value):
            self[plan.title] = dock = Dock(plan)
            first = self._first.setdefault(shared.get(plan.area, plan.area), dock)
            if first is not dock:
                window.tabifyDockWidget(first, dock)
            elif plan.area is Area.BELOW:
                window.addDockWidget(_Side.BottomDockWidgetArea, dock)
            else:
                window.addDockWidget(_Side.RightDockWidgetArea, dock)
        for dock in self.values():
            dock.hide()
        self.offer_needed()
        window.tabifiedDockWidgetActivated.connect(lambda dock: self._make_room(dock.objectName()))

    def offer_needed(self) -> None:
        for title, dock in self.items():
            if dock.plan.shown is Shown.WHEN_NEEDED:
                dock.toggleViewAction().setVisible(dock.needed)
                if not dock.needed:
                    dock.hide()
                elif dock.isHidden() and not self.are_put_away:
                    self._window.tabifyDockWidget(self._first[Area.BELOW], dock)
                    self.bring_up(title)

    def bring_up(self, title: str) -> None:
        self[title].show()
        self[title].raise_()
        self._make_room(title)

    def enlarge(self, title: str) -> None:
        """Give a dock half the window, or take that back. A floating one gets its screen."""
        dock, window = self[title], self._window
        if dock.isFloating():
            self.bring_up(title)
            room = dock.screen().availableGeometry()
            margin = room.height() // 6 if dock.geometry() == room else 0
            dock.setGeometry(room.adjusted(margin, 2 * margin, -margin, -margin // 2))
            return
        large = dock.in_view and dock.height() > 0.4 * window.height()
        usual = window.fontMetrics().height() * max(dock.plan.lines, 9)
        self.bring_up(title)
        if large:
            height = min(self._heights.pop(title, usual), window.height() // 3)
        else:
            self._heights[title], height = dock.height(), window.height() // 2
        self._set_height(dock, height)

    def _set_height(self, dock: Dock, height: int) -> None:
        """Qt counts the height of a dock's tabs in."""
        window = self._window
        bars = window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly)
        if bars and window.tabifiedDockWidgets(dock):
            height += max(bar.sizeHint().height() for bar in bars)
        window.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def toggle_floating(self, title: str) -> None:
        """A floating dock fills another screen, if there is one."""
        dock, here = self[title], self._window.screen()
        floating = not dock.isFloating()
        dock.setFloating(floating)
        self.bring_up(title)
        if floating:
            other = next((each for each in here.virtualSiblings() if each is not here), None)
            room = (other or here).availableGeometry()
            margin = 0 if other else room.height() // 6
            dock.setGeometry(room.adjusted(margin, 2 * margin, -margin, -margin // 2))

    @property
    def are_put_away(self) -> bool:
        return self._put_away is not None

    def toggle_put_away(self) -> None:
        """Give the traces the whole window, or bring the panels back. Floating ones stay."""
        saved, self._put_away = self._put_away, None
        if saved is None:
            self._put_away = self._window.saveState()
            for dock in self.values():
                dock.setVisible(dock.isVisible() and dock.isFloating())
        else:
            self._window.restoreState(saved)
            self.offer_needed()

    def layout_to_keep(self) -> QByteArray:
        return self._put_away or self._window.saveState()

    def _make_room(self, title: str) -> None:
        dock, window = self[title], self._window
        wanted = window.fontMetrics().height() * dock.plan.lines
        if dock.height() < wanted:
            self._set_height(dock, wanted)

    def lay_out(self, saved: QByteArray | None) -> None:
        window = self._window
        for dock in self.values():
            crowding = dock.plan.area is Area.BELOW and widgets.is_cramped(window)
            dock.setVisible(dock.plan.shown is Shown.AT_FIRST and not crowding)
        for dock in self._first.values():
            dock.raise_()
        if not (saved and window.restoreState(saved)):
            size, right, below = (
                usual_size(window),
                self._first[Area.UPPER_RIGHT],
                self._first[Area.BELOW],
            )
            window.resizeDocks([right], [size.width()], Qt.Orientation.Horizontal)
            window.resizeDocks([below], [size.height()], Qt.Orientation.Vertical)


def usual_size(window: QWidget) -> QSize:
    """Give the width of the docks at the right, and the height of those below."""
    font = window.fontMetrics()
    width = font.horizontalAdvance("0") * 54
    width = max(width, min(window.width() * 27 // 100, width * 4 // 3))
    return QSize(width, font.height() * (9 if window.height() < _SMALL_SCREEN else 16))
