"""The viewer shows many channels, a page at a time."""

from dataclasses import replace
from functools import lru_cache, partial

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QImage,
    QMouseEvent,
    QPainter,
    QPixmap,
    QRegion,
    QWheelEvent,
)
from PySide6.QtWidgets import QScrollBar, QWidget

from edgescope.display.page_layout import row_places
from edgescope.gui import theme, widgets
from edgescope.gui.session import Session
from edgescope.gui.viewer import bars
from edgescope.gui.viewer.backdrop import BackdropView
from edgescope.gui.viewer.backdrops_ahead import BackdropsAhead
from edgescope.gui.viewer.gestures import Gestures
from edgescope.gui.viewer.page import Page, Row, trace_colour
from edgescope.gui.viewer.page_source import Drawn, PageSource
from edgescope.gui.viewer.painting import (
    AXIS_HEIGHT,
    HANDLE_HEIGHT,
    paint_foreground,
    paint_page,
    paint_ruler,
    window_boxes,
)
from edgescope.gui.viewer.ruler import Ruler

RIGHT_MARGIN = 14


def left_margin(session: Session, widget: QWidget) -> int:
    return _widest(tuple(derivation.name for derivation in session.shown), widget.font()) + 14


@lru_cache(maxsize=8)
def _widest(names: tuple[str, ...], font: QFont) -> int:
    """Measure the widest name, with room for a lit one, which is bold."""
    return max(map(QFontMetrics(font).horizontalAdvance, ("Candidates", *(f"{n}m" for n in names))))


class TraceView(BackdropView):
    """The view shows the last page that was drawn.

    Marks and the pointer use that page's own times, so they cannot be out of step with the
    traces while the next one is on its way.
    """

    mark_opened = Signal()
    page_shown = Signal()
    page_painted = Signal(object)
    """This page has really reached the screen, which one that is overtaken never does."""

    def __init__(self, session: Session) -> None:
        super().__init__("EEG traces")
        self.session = session

        self._image = QImage()
        self._message = ""
        self._painted_window: float | None = None
        self._painted_outline = QRegion()
        self.ruler: Ruler | None = None
        self._is_announced = False
        self.pages = PageSource(session)
        self._ahead = BackdropsAhead(self.pages, self._backdrop_of, self)
        self.gestures = Gestures(self, session)
        self.gestures.changed.connect(self.redraw)
        self._scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self._scroll_bar.setSingleStep(40)
        self._scroll_bar.setAccessibleName("Channels in view")
        self._more = widgets.label(style="caution")
        self._more.setParent(self)
        self._more.setAlignment(widgets.RIGHT)
        self.pages.ready.connect(self._show_page)
        self.pages.failed.connect(self._show_failure)

        self.setMouseTracking(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setProperty("steers", True)
        self.setMinimumSize(360, 170 if widgets.is_cramped(self) else 240)
        for signal in (
            session.display_changed,
            session.marks.changed,
            session.overlays.changed,
            session.fitted,
            self._scroll_bar.valueChanged,
        ):
            signal.connect(self._renew)
        session.position.page_changed.connect(self._request_page)
        session.position.window_changed.connect(self._follow_window)
        session.editor.selection_changed.connect(self.redraw)
        session.pointed_changed.connect(self.redraw)

        session.inspected_changed.connect(self._scroll_to_inspected)

    @property
    def page(self) -> Page | None:
        return self.gestures.page

    @property
    def has_answer(self) -> bool:
        """Tell whether a page is up, or the reason that there is none."""
        return bool(self.page or self._message)

    def let_go(self) -> None:
        """Drop any drag and the ruler, and take the keyboard back."""
        self.ruler = None
        self.gestures.abandon()
        self.setFocus()

    def _follow_window(self) -> None:
        """Only the window's outline is painted anew, and a page turn has done even that."""
        if self.session.editor.open_start is not None:  # The selection ends at the window.
            self.update()
        elif self.session.position.window_start != self._painted_window:
            self._painted_outline |= self._window_outline()
            self.update(self._painted_outline)

    def _window_outline(self) -> QRegion:
        outline = QRegion()
        for box in window_boxes(self.session, self.page, self.fontMetrics()) if self.page else ():
            outline |= box.toAlignedRect().adjusted(-1, -1, 1, 1)
        return outline

    def _scroll_to_inspected(self) -> None:
        lit = [row for row, each in enumerate(self.session.shown) if self.session.is_lit(each)]
        if self.page and lit and not self.session.pointed:
            bar, (places, total) = self._scroll_bar, row_places(self.session.shown)
            y = places[lit[0]] / total * (bar.maximum() + bar.pageStep())
            if not 0 < y - bar.value() < bar.pageStep():
                bar.setValue(int(y - bar.pageStep() / 2))

    def scroll_channels(self, pages: int) -> None:
        bar = self._scroll_bar
        bar.setValue(bar.value() + pages * bar.pageStep() * 9 // 10)

    def redraw(self) -> None:
        self._is_announced = False
        self._ahead.forget()
        super().redraw()

    def _renew(self) -> None:
        self.redraw()
        self._request_page()

    def _request_page(self) -> None:
        if not self.isVisible():
            return
        session = self.session
        left, top = left_margin(session, self), bars.lanes_height(session)
        right, bottom = self.width() - RIGHT_MARGIN, self.height() - HANDLE_HEIGHT - AXIS_HEIGHT
        area = QRectF(left, top, right - left, bottom - top)
        pixels_per_mm = session.settings.pixels_per_mm(self.screen())
        session.position.set_page_length(session.display.page_length(area.width() / pixels_per_mm))
        rows, row_height = self._lay_out_rows(area)
        session.fit_sensitivity(row_height / pixels_per_mm)
        page = Page(
            session.position.page_start, session.position.page_length, area, rows, row_height,
            session.display, pixels_per_mm, self.devicePixelRatioF(),
            session.marks.bad, session.fits if session.display.as_analysed else 0,
        )  # fmt: skip
        self.pages.request(page)

    def _lay_out_rows(self, area: QRectF) -> tuple[tuple[Row, ...], float]:
        """Rows share the height, and scroll once their labels would touch."""
        places, total = row_places(self.session.shown)
        height, line = area.height() / total, self.fontMetrics().height()
        if height < line - 1:  # Where just a few are hidden, as many as possible stay in view.
            height = line if height > 0.7 * line else 1.6 * line
        hidden = round(height * total - area.height())
        self._scroll_bar.setGeometry(int(area.right()) + 2, int(area.top()), 10, int(area.height()))
        self._scroll_bar.setPageStep(int(area.height()))
        self._scroll_bar.setRange(0, hidden)
        self._scroll_bar.setVisible(hidden > 0)
        top = area.top() - self._scroll_bar.value()
        colours, bad = theme.current(), self.session.marks.bad
        rows = tuple(
            Row(derivation, y, trace_colour(derivation, colours), bool(derivation.named_in(bad)))
            for derivation, place in zip(self.session.shown, places, strict=True)
            if area.top() - height < (y := top + place * height) < area.bottom() + height
        )
        unseen = len(self.session.shown) - sum(area.top() < row.y < area.bottom() for row in rows)
        self._more.setText(f"↕ {unseen} more" if hidden > 0 and unseen else "")
        self._more.setGeometry(0, int(area.bottom()), int(area.left()) - 4, HANDLE_HEIGHT)
        return rows, height

    def _show_page(self, drawn: tuple[Page, QImage]) -> None:
        left, behind = self.page, self.backdrop
        self.gestures.page, self._image = drawn
        self.use_backdrop(self._ahead.find(drawn[0]))
        self._is_announced = False
        if left and behind:
            self._ahead.keep(left, behind)
        self.gestures.hover(drawn[0], moved=False)
        if self.pages.direction or not self.session.is_started:
            self.repaint()  # Now, before the panels and their jobs take the processor.
        self.page_shown.emit()

    def _show_failure(self, message: str) -> None:
        self.gestures.page, self._message = None, message
        self.redraw()
        self.page_shown.emit()

    def event(self, event: QEvent) -> bool:
        kind = QEvent.Type
        if event.type() in (kind.Show, kind.Resize, kind.StyleChange, kind.DevicePixelRatioChange):
            self._renew()
            self._scroll_to_inspected()
        elif event.type() == kind.Leave:
            self.gestures.leave()
        return super().event(event)

    def paint_front(self, painter: QPainter) -> None:
        self._painted_window = self.session.position.window_start
        self._painted_outline = self._window_outline()
        if self.page:
            paint_foreground(painter, self.session, self.page)
            if self.ruler and self.ruler.page == self.page:
                paint_ruler(painter, self.ruler)
            if not self._is_announced:
                self._is_announced = True
                self.page_painted.emit(self.page)

    def _backdrop_of(self, drawn: Drawn) -> QPixmap:
        return self.painted(partial(self._paint_page, *drawn))

    def _paint_page(self, page: Page, image: QImage, painter: QPainter) -> None:
        marks = self.gestures.bars_on(page)
        paint_page(painter, QRectF(self.rect()), self.session, page, image, marks)

    def paint_backdrop(self, painter: QPainter) -> None:
        if self.page:
            self._paint_page(self.page, self._image, painter)
        else:
            flags = widgets.CENTRE | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(40, 0, -40, 0), flags, self._message)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.ruler = None
        self.update()
        if self.page and event.button() == Qt.MouseButton.RightButton:
            self.ruler = Ruler(self.page, event.position(), event.position())
        elif self.page and event.button() == Qt.MouseButton.LeftButton:
            extend = event.modifiers() != Qt.KeyboardModifier.NoModifier
            self.gestures.press(self.page, event.position(), extend)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.ruler and event.buttons() & Qt.MouseButton.RightButton:
            self.ruler = replace(self.ruler, end=event.position())
            self.update()
        elif self.page:
            self.gestures.move(self.page, event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.gestures.release()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.gestures.bar_at(event.position()):
            self.mark_opened.emit()
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls channels where some are hidden, and otherwise time."""
        turn, position = event.angleDelta(), self.session.position
        shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if self._scroll_bar.isVisible() and not (turn.x() or shifted):
            self._scroll_bar.setValue(self._scroll_bar.value() - turn.y() // 2)
        else:
            seconds = (turn.x() or turn.y()) / 120 * position.page_length / 15
            position.move_page(position.page_start - seconds)
