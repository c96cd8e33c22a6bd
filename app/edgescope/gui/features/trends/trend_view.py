"""The panel shows the chosen trends as lanes over their own time axis, with marks and gaps."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from edgescope.analysis.explaining.outliers import oddest_channel
from edgescope.analysis.trends.catalogue import TRENDS, find_trend
from edgescope.analysis.trends.sides import BOTH, Series, rows_by_side
from edgescope.annotations.model import Mark
from edgescope.display.trend_lanes import Lane, lanes_for
from edgescope.gui import theme, widgets
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.trends.choice import TrendChoice
from edgescope.gui.features.trends.clinical import ClinicalTrendsModel
from edgescope.gui.features.trends.lane_painting import INDENT
from edgescope.gui.features.trends.lane_picture import LanePicture, Look
from edgescope.gui.features.trends.model import TrendsModel
from edgescope.gui.session import Session
from edgescope.gui.viewer.axis import paint_time_axis
from edgescope.gui.viewer.backdrop import BackdropView
from edgescope.gui.viewer.strip import strip_margin
from edgescope.gui.viewer.trace_view import RIGHT_MARGIN

_MARKS, _BETWEEN, _DRAG = 11, 4, 4  # Pixels: the strip of marks, between lanes, to start a drag.
_THINNEST = 4


class TrendView(BackdropView):
    def __init__(self, session: Session) -> None:
        super().__init__("Trends")
        self.session, self.choice = session, TrendChoice.of(session)
        self._clinical, self._metrics = ClinicalTrendsModel.of(session), TrendsModel.of(session)
        self.status = widgets.filler_label()
        self.lanes: list[tuple[Lane, QRectF]] = []
        self._pointer: QPointF | None = None
        self._pressed: QPointF | None = None
        self._panning = self._selecting = False
        self._blocks: list[tuple[str, QRectF]] = []
        self._blocks_place: object = None
        self.setMinimumHeight(70)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._picture = LanePicture(session, session.messages.notify)
        for signal in (
            self.choice.changed, self._picture.changed, session.display_changed,
            session.marks.labels_changed, session.overlays.changed,
        ):  # fmt: skip
            signal.connect(self.redraw)
        session.marks.settled.connect(self._forget_blocks)
        self._clinical.changed.connect(self._renew_lanes)
        session.marks.bad_changed.connect(self._follow_metrics)
        self._metrics.changed.connect(self._follow_metrics)
        self._clinical.source.changed.connect(self._show_status)
        session.editor.selection_changed.connect(self.update)
        session.position.page_changed.connect(self._follow_page)

    def _follow_page(self) -> None:
        start, length = self.session.position.page_start, self.session.position.page_length
        self.update_at(self.x_of(start), self.x_of(start + length))

    def area(self) -> QRectF:
        left = strip_margin(self.session, self)
        bottom = self.height() - self.fontMetrics().height()
        return QRectF(left, 1, max(self.width() - left - RIGHT_MARGIN, 1), bottom - 1)

    def x_of(self, time: float) -> float:
        area, view = self.area(), self.choice
        return area.left() + area.width() * (time - view.start) / (view.end - view.start)

    def time_at(self, x: float) -> float:
        area, view = self.area(), self.choice
        share = min(max((x - area.left()) / area.width(), 0), 1)
        return view.start + share * (view.end - view.start)

    def _series(self, trend: str) -> Series | None:
        if trend in TRENDS:
            return self._clinical.series.get(trend)
        trends = self._metrics.trends
        return trends.series(trend, self.session.marks.bad) if trends else None

    def _lay_out(self) -> None:
        area, scan = self.area().adjusted(0, _MARKS + 2, 0, 0), self._clinical.source.scan
        shown = [(find_trend(each), self._series(each)) for each in self.choice.shown]
        sides = list(rows_by_side(scan.montage, frozenset())) if scan else BOTH
        lanes = lanes_for(shown, sides, area.height() / (1.9 * self.fontMetrics().height()))
        # Every lane gets two lines of text, and only the rest is shared by weight.
        least = min(2 * self.fontMetrics().height(), area.height() / len(lanes))
        weights = np.array([lane.weight**2 for lane in lanes])
        heights = least + (area.height() - least * len(lanes)) * weights / weights.sum()
        tops = (area.top() + np.r_[0, heights.cumsum()]).round()
        self.lanes = [
            (lane, QRectF(area.left(), top, area.width(), bottom - top - _BETWEEN))
            for lane, top, bottom in zip(lanes, tops, tops[1:], strict=False)
        ]

    def _look(self) -> Look:
        self._lay_out()
        return Look(
            self.size(), self.devicePixelRatioF(), self.font(), theme.current(),
            (self.choice.start, self.choice.end),
            [(lane.title, box) for lane, box in self.lanes], [lane for lane, _ in self.lanes],
        )  # fmt: skip

    def _renew_lanes(self) -> None:
        self._picture.renew(None if self.visibleRegion().isEmpty() else self._look())

    def paint_backdrop(self, painter: QPainter) -> None:
        area, view = self.area(), self.choice
        painter.drawImage(0, 0, self._picture.of(self._look()))
        hatching = QBrush(QColor(theme.current().muted), Qt.BrushStyle.BDiagPattern)
        for gap in self.session.recording.gaps:
            painter.fillRect(self._box(*gap, least=2).adjusted(0, _MARKS, 0, -_BETWEEN), hatching)
        self._paint_marks(painter)
        painter.setFont(theme.scaled(self.font(), 0.9))
        band = QRectF(0, area.bottom() - 2, self.width(), self.height() - area.bottom())
        paint_time_axis(painter, band, view.start, view.end, self.x_of, self.session)
        self._show_status()

    def _box(self, start: float, end: float, least: float) -> QRectF:
        """Give the full height over a stretch. It is empty if the stretch is out of view."""
        area = self.area()
        left, right = self.x_of(start), self.x_of(end)
        spare = max(least - (right - left), 0) / 2
        return QRectF(QPointF(left - spare, 0), QPointF(right + spare, self.height())) & area

    def _paint_marks(self, painter: QPainter) -> None:
        """Marks are solid and proposals hollow. The shortest come last, so that they show."""
        session, view, area = self.session, self.choice, self.area()
        strip = QRectF(area.left(), area.top(), area.width(), _MARKS - 1)
        painter.fillRect(strip, QColor(theme.current().window))
        painter.setFont(theme.scaled(self.font(), 0.8))
        painter.setPen(QColor(theme.current().muted))
        painter.drawText(QRectF(INDENT, -2, area.left(), _MARKS + 5), widgets.LEFT, "Marks")
        place = view.start, view.end, strip
        if place != self._blocks_place:
            self._blocks_place = place
            self._blocks = self._blocks_of(session.marks.between(view.start, view.end), strip)
        for label, box in self._blocks_of(session.overlays.between(view.start, view.end), strip):
            painter.setPen(QColor(session.marks.labels[label].colour))
            painter.drawRect(box.adjusted(0, 0, 0, -1))
        labels = {label for label, _ in self._blocks}
        inks = {label: QColor(session.marks.labels[label].colour) for label in labels}
        for label, box in self._blocks:
            painter.fillRect(box, inks[label])

    def _forget_blocks(self) -> None:
        self._blocks_place = None
        self.redraw()

    def _blocks_of(self, marks: list[Mark], strip: QRectF) -> list[tuple[str, QRectF]]:
        """Thousands of marks fall on the same pixels, and are drawn once.

        One's own come last, and then the shortest, so that others cannot hide them.
        """
        own, view = self.session.marks.store.rater, self.choice
        scale = strip.width() / (view.end - view.start)
        distinct = {
            (m.rater != own, round(m.duration * scale), round(m.onset * scale), m.label): m
            for m in marks
        }
        blocks = []
        for _, mark in sorted(distinct.items(), reverse=True):
            width = max(mark.duration * scale, _THINNEST)
            left = strip.left() + (mark.onset + mark.duration / 2 - view.start) * scale - width / 2
            blocks.append((mark.label, QRectF(left, strip.top(), width, strip.height()) & strip))
        return blocks

    def paint_front(self, painter: QPainter) -> None:
        position, colours, area = self.session.position, theme.current(), self.area()
        if stretch := self.session.editor.stretch:
            painter.fillRect(self._box(*stretch, least=2), theme.tint(colours.accent, 70))
        page = self._box(position.page_start, position.page_start + position.page_length, 5)
        if not page.isEmpty():
            painter.setPen(QPen(QColor(colours.accent), 1.5))
            painter.drawRect(page.adjusted(0, 0, 0, -_BETWEEN))
        if self._pointer and area.contains(self._pointer):
            x = self._pointer.x()
            painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom() - _BETWEEN))
            self._paint_read_out(painter, self._pointer)

    def _paint_read_out(self, painter: QPainter, point: QPointF) -> None:
        text, colours = self.read_out(point), theme.current()
        box = QRectF(
            0, 0, self.fontMetrics().horizontalAdvance(text) + 12, self.fontMetrics().height() + 4
        )
        box.moveBottomLeft(QPointF(point.x() + 10, max(point.y() - 6, box.height())))
        if box.right() > self.width():
            box.moveLeft(max(point.x() - 10 - box.width(), 0))
        painter.fillRect(box, QColor(colours.paper))
        painter.setPen(QColor(colours.border))
        painter.drawRect(box)
        painter.setPen(QColor(colours.text))
        painter.drawText(box, widgets.CENTRE, text)

    def _under(self, point: QPointF) -> tuple[Lane | None, float, float]:
        """Give the lane at a point, the share of its height, and the time that it shows there."""
        for lane, box in self.lanes:
            if box.top() <= point.y() < box.bottom() + _BETWEEN:
                share = max(box.bottom() - point.y(), 0) / box.height()
                near = self.time_at(point.x() - 1), self.time_at(point.x() + 2)
                return lane, share, lane.telling_time(*near)
        return None, 0, self.time_at(point.x())

    def read_out(self, point: QPointF) -> str:
        session, (lane, share, time) = self.session, self._under(point)
        if any(start <= time < end for start, end in session.recording.gaps):
            what = "Gap"
        elif lane:
            what = lane.read_out(time, share)
        else:
            near = self.time_at(point.x() - 3), self.time_at(point.x() + 3)
            proposed = session.overlays.between(*near)
            what = ", ".join([
                *_names(session, session.marks.between(*near)),
                *(f"{each} (proposed)" for each in _names(session, proposed)),
            ])  # fmt: skip
        return " · ".join(filter(None, (session.time_text(time), what)))

    def _shows_metrics(self) -> bool:
        return not set(self.choice.shown) <= set(TRENDS)

    def _follow_metrics(self) -> None:
        if self._shows_metrics():
            self._show_status()
            self._renew_lanes()

    def _show_status(self) -> None:
        in_view = {lane.trend.id for lane, _ in self.lanes}
        hidden = [find_trend(each).name for each in self.choice.shown if each not in in_view]
        self.status.setText(
            self._clinical.status
            or (self._metrics.status if self._shows_metrics() else "")
            or (f"Ctrl+T also shows {', '.join(hidden)}" if hidden and in_view else "")
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._selecting = event.position(), False
        on_axis = event.position().y() > self.area().bottom()
        self._panning = on_axis or event.button() != Qt.MouseButton.LeftButton

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = point = event.position()
        if self._pressed and self._panning:
            self.choice.pan((self._pressed.x() - point.x()) / self.area().width())
            self._pressed = point
        elif self._pressed and (self._selecting or abs(point.x() - self._pressed.x()) >= _DRAG):
            self._selecting = True
            ends = self.time_at(self._pressed.x()), self.time_at(point.x())
            self.session.editor.select_stretch(*ends)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed and not (self._panning or self._selecting) and pressed.x() >= self.area().left():
            self._go(pressed)

    def _go(self, point: QPointF) -> None:
        """A metric's mean has no channel, so the one that stands out most there is taken."""
        (lane, _, time), trends = self._under(point), self._metrics.trends
        self.session.editor.clear()
        if lane and lane.series and trends and not lane.trend.compute:
            window, metric = trends.nearest(time), lane.trend.id
            row = oddest_channel(trends, metric, self.session.marks.bad, window)
            start, channel = float(trends.starts[window]), trends.montage.names[row]
            InspectorModel.of(self.session).go(start, channel, metric)
        else:
            self.session.position.centre_on(time)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        lane, *_ = self._under(event.position())
        if lane and not lane.trend.compute:
            InspectorModel.of(self.session).inspect()

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, up = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if abs(across) > abs(up) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.choice.pan(-(across or up) / 8)
        else:
            self.choice.zoom(1.5**up, self.time_at(event.position().x()))

    def leaveEvent(self, _: QEvent) -> None:
        self._pointer = None
        self.update()


def _names(session: Session, marks: list[Mark]) -> list[str]:
    return list(dict.fromkeys(session.marks.labels[mark.label].name for mark in marks))[:3]
