"""A strip for the whole recording shows its marks and gaps, the page, and what has been seen."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen

from edgescope.annotations.spans import Span, union
from edgescope.gui import theme
from edgescope.gui.session import Session
from edgescope.gui.viewer.axis import paint_time_axis
from edgescope.gui.viewer.blocks import MarkBlocks
from edgescope.gui.viewer.strip import Strip
from edgescope.gui.widgets import RIGHT

_TOP, _HEIGHT, _SEEN_HEIGHT = 6, 24, 5
_THINNEST = 3  # Pixels. In days of EEG, a seizure is far less than one.


class Overview(Strip):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Overview of the recording")
        self.model = MarkBlocks.of(session)
        self._seen: list[Span] = []
        self.seen_text = ""
        self.setFixedHeight(58)
        self.model.changed.connect(self.redraw)
        session.overlays.changed.connect(self.redraw)
        session.position.page_changed.connect(self.follow)

    def show_seen(self, seen: list[Span], share: float) -> None:
        self._seen = seen
        self.seen_text = f"{int(100 * share + 1e-6)} % seen"  # 100 % only when it is all.
        self.update()

    def _paint_seen(self, painter: QPainter) -> None:
        colours, strip = theme.current(), self.across(_TOP + _HEIGHT + 2, _SEEN_HEIGHT)
        painter.fillRect(strip, QColor(colours.window))
        scale = strip.width() / self.session.recording.duration
        for start, end in union(self._seen, closer_than=0.1 / scale):
            left, width = strip.left() + start * scale, max((end - start) * scale, 1)
            painter.fillRect(QRectF(left, strip.top(), width, strip.height()), colours.muted)
        painter.setPen(QColor(colours.muted))
        painter.setFont(theme.scaled(self.font(), 0.85))
        painter.drawText(QRectF(0, strip.top() - 9, strip.left() - 7, 18), RIGHT, self.seen_text)

    def _box(self, start: float, end: float, least: float) -> QRectF:
        left = self.x_of(start)
        return QRectF(left, _TOP, max(self.x_of(end) - left, least), _HEIGHT)

    def paint_front(self, painter: QPainter) -> None:
        self._paint_seen(painter)
        position, accent = self.session.position, theme.current().accent
        page = self._box(position.page_start, position.page_start + position.page_length, 4)
        painter.fillRect(page, theme.tint(accent, 34))
        painter.setPen(QPen(QColor(accent), 2, j=Qt.PenJoinStyle.MiterJoin))
        window = self._box(position.window_start, position.window_end, 2)
        painter.drawRect(window.adjusted(0, -1, 0, 1))

    def paint_backdrop(self, painter: QPainter) -> None:
        session, colours, strip = self.session, theme.current(), self.across(_TOP, _HEIGHT)
        painter.fillRect(0, 0, self.width(), 1, QColor(colours.grid))
        painter.fillRect(strip, QColor(colours.window))
        for start, end in session.recording.gaps:
            gap = self._box(start, end, 2)
            painter.fillRect(gap, theme.tint(colours.muted, 50))
            painter.fillRect(gap, QBrush(QColor(colours.muted), Qt.BrushStyle.BDiagPattern))
        for mark in session.overlays.between(0, session.recording.duration):
            colour = session.marks.labels[mark.label].colour
            box = self._box(mark.onset, mark.end, _THINNEST).adjusted(0, 6, 0, -10)
            painter.fillRect(box, theme.tint(colour, 90))
            painter.fillRect(box, QBrush(QColor(colour), Qt.BrushStyle.DiagCrossPattern))
        scale = strip.width() / session.recording.duration
        labels = {label for _, label, *_ in self.model.blocks}
        inks = {label: QColor(session.marks.labels[label].colour) for label in labels}
        for own, label, start, end in self.model.blocks:
            top, height = (strip.top() + 2, 15) if own else (strip.top() + 18, 4)
            width = max((end - start) * scale, _THINNEST)
            painter.fillRect(QRectF(strip.left() + start * scale, top, width, height), inks[label])
        band = QRectF(0, strip.bottom() + _SEEN_HEIGHT + 3, self.width(), 20)
        paint_time_axis(painter, band, 0, session.recording.duration, self.x_of, session)
        painter.drawText(QRectF(0, strip.top() - 1, strip.left() - 7, 18), RIGHT, "Overview")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.session.position.centre_on(self.time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
