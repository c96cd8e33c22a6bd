"""The pointer's presses and moves on the traces become selections, drags and tooltips."""

from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from edgescope.gui.session import Session
from edgescope.gui.viewer import bars
from edgescope.gui.viewer.drags import Drag, MoveWindow, Part, ReshapeMark, SelectStretch
from edgescope.gui.viewer.page import Page
from edgescope.gui.viewer.painting import handle_box

_CLICK_SLACK = 4  # Pixels that a click may wander.
_EDGE = 6


class Gestures(QObject):
    changed = Signal()

    def __init__(self, view: QWidget, session: Session) -> None:
        super().__init__(view)
        self._view, self._session = view, session
        self.page: Page | None = None
        """The view is showing this page."""
        self.drag: Drag | None = None
        self._pressed_at = QPointF()
        self._pointer: QPointF | None = None
        self._moved = False
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)

    def press(self, page: Page, point: QPointF, extend: bool) -> None:
        session, time = self._session, page.time(point.x())
        self._pressed_at, self._pointer, self._moved = point, point, False
        if point.x() < page.area.left() - 2:
            if row := page.row_at(point.y()):
                session.editor.toggle_bad(row.derivation)
        elif (bar := self.bar_at(point)) and bar.mark.rater in session.overlays.lanes:
            session.overlays.lanes[bar.mark.rater].choose(bar.mark)
        elif bar:
            kept = [mark for mark in session.editor.selected if extend and mark != bar.mark]
            session.editor.select_marks([*kept, bar.mark])
            if session.marks.is_own(bar.mark):
                self.drag = ReshapeMark(session, time, bar.mark, _part_of(bar, point))
        elif self._grips_window(page, point):
            self.drag = MoveWindow(session, time)
        else:
            self.drag = SelectStretch(session, time)

    def move(self, page: Page, point: QPointF) -> None:
        moved, self._pointer = point != self._pointer, point
        if not self.drag:
            self.hover(page, moved)
            return
        self._moved |= abs(point.x() - self._pressed_at.x()) > _CLICK_SLACK
        if self._moved:
            self._follow(page)
            if not self._scroller.isActive():
                self._scroller.start()

    def release(self) -> None:
        if self.drag and self._moved:
            self.drag.finish()
        self.abandon()

    def abandon(self) -> None:
        self._scroller.stop()
        self.drag = None
        self.changed.emit()

    def leave(self) -> None:
        if not self.drag:
            self._pointer = self._session.pointer_time = None
            self._session.point_at(None)

    def hover(self, page: Page, moved: bool) -> None:
        """Follow the pointer. It has not `moved` when a new page comes up under it."""
        point, session = self._pointer, self._session
        if point is None or self.drag:
            return
        beside_traces = page.area.top() <= point.y() <= page.area.bottom()
        row = page.row_at(point.y()) if beside_traces else None
        session.point_at(row.derivation if row else None, moved)
        over_page = page.area.adjusted(0, -page.area.top(), 0, 0).contains(point)
        session.pointer_time = page.time(point.x()) if over_page else None
        shape, tip = Qt.CursorShape.ArrowCursor, ""
        if row and point.x() < page.area.left() - 2:
            shape = Qt.CursorShape.PointingHandCursor
            tip = f"Click to mark {row.derivation.key} {'good' if row.bad else 'bad'}"
        elif bar := self.bar_at(point):
            tip = f"{bars.describe(session, bar.mark)} · {bar.mark.rater}"
            if session.marks.is_own(bar.mark):
                on_edge = _part_of(bar, point) != "body"
                shape = Qt.CursorShape.SizeHorCursor if on_edge else Qt.CursorShape.OpenHandCursor
        elif self._grips_window(page, point):
            shape = Qt.CursorShape.OpenHandCursor
        self._view.setCursor(shape)
        self._view.setToolTip(tip)
        if session.editor.open_start is not None:
            self._view.update()

    def bars_in_view(self) -> list[bars.Bar]:
        return self.bars_on(self.page) if self.page else []

    def bars_on(self, page: Page) -> list[bars.Bar]:
        """Lay out the marks of a page, with one that is being dragged where it is now."""
        marks = self._session.marks.between(page.start, page.end)
        marks += self._session.overlays.between(page.start, page.end)
        if preview := self.drag and self.drag.preview:
            marks = [preview, *(mark for mark in marks if mark.id != preview.id)]
        return bars.lay_out(self._session, page, marks)

    def bar_at(self, point: QPointF) -> bars.Bar | None:
        return bars.bar_at(self.bars_in_view(), point)

    def _grips_window(self, page: Page, point: QPointF) -> bool:
        """The window is gripped by its handle, or anywhere along its lower edge."""
        position = self._session.position
        grip = handle_box(self._session, page, self._view.fontMetrics())
        grip.setLeft(min(grip.left(), page.x(position.window_start)))
        grip.setRight(max(grip.right(), page.x(position.window_end)))
        return grip.adjusted(0, -4, 0, 2).contains(point)

    def _follow(self, page: Page) -> None:
        if not (self.drag and self._pointer):
            return
        if isinstance(self.drag, MoveWindow):
            # By the pointer's own travel: the page may be scrolling beneath it.
            travel = (self._pointer.x() - self._pressed_at.x()) / page.pixels_per_second
            self.drag.move(self.drag.grabbed_at + travel)
        else:
            self.drag.move(min(max(page.time(self._pointer.x()), page.start), page.end))
            self.changed.emit()

    def _scroll_at_edge(self) -> None:
        """Held beyond the side of the page, a drag goes on by itself."""
        page, position = self.page, self._session.position
        if not (page and self.drag and self._pointer):
            return
        x = self._pointer.x()
        beyond = min(x - page.area.left(), 0) + max(x - page.area.right(), 0)
        if beyond:
            step = page.length * max(min(beyond / 1000, 0.05), -0.05)
            if isinstance(self.drag, MoveWindow):
                latest = position.duration - position.window_length
                if position.window_start > 0 if step < 0 else position.window_start < latest - 0.01:
                    self._pressed_at -= QPointF(step * page.pixels_per_second, 0)
            else:
                position.move_page(position.page_start + step)
            self._follow(page)


def _part_of(bar: bars.Bar, point: QPointF) -> Part:
    reach = min(_EDGE, bar.box.width() / 3)
    if bar.mark.duration and point.x() < bar.box.left() + reach:
        return "start"
    return "end" if bar.mark.duration and point.x() > bar.box.right() - reach else "body"
