"""A strip for the whole recording: its marks, the page and the analysis window."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QWidget

from edgescope.annotations.model import Mark
from edgescope.gui import theme
from edgescope.gui.state.review import Review
from edgescope.gui.viewer.axis import paint_time_axis
from edgescope.gui.viewer.backdrop import Backdrop
from edgescope.gui.viewer.trace_view import RIGHT_MARGIN, left_margin
from edgescope.gui.widgets import RIGHT
from edgescope.gui.worker import Worker

_COLUMNS = 512
Blocks = list[tuple[bool, str, float, float]]
"""Whether it is one's own, the label, and the start and the end."""


class Overview(QWidget):
    def __init__(self, review: Review) -> None:
        super().__init__()
        self._review = review
        self.blocks: Blocks = []
        self._backdrop = Backdrop(self, self._paint_backdrop)
        self._worker = Worker("overview", review)
        self._worker.finished.connect(self._take_blocks)
        self.setFixedHeight(54)
        self.setAccessibleName("Overview of the recording")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        review.marks.settled.connect(self._merge_marks)
        review.display_changed.connect(self._redraw)
        review.suggestions.changed.connect(self._redraw)
        review.position.page_changed.connect(self._repaint_soon)
        review.position.window_changed.connect(self._repaint_soon)

    def x_of(self, time: float) -> float:
        return self._box(time, time, 0).left()

    def _strip(self) -> QRectF:
        left = left_margin(self._review, self)
        return QRectF(left, 8, self.width() - left - RIGHT_MARGIN, 24)

    def _repaint_soon(self) -> None:
        self.update()

    def _merge_marks(self) -> None:
        marks, duration = self._review.marks, self._review.recording.duration
        snapshot, rater = tuple(marks.in_order), marks.store.rater
        self._worker.submit(lambda _: _blocks(snapshot, rater, duration))

    def _take_blocks(self, blocks: Blocks) -> None:
        self.blocks = blocks
        self._redraw()

    def _redraw(self) -> None:
        self._backdrop.discard()
        self.update()

    def _box(self, start: float, end: float, least: float) -> QRectF:
        strip, duration = self._strip(), self._review.recording.duration
        left, right = (strip.left() + strip.width() * min(t / duration, 1) for t in (start, end))
        return QRectF(left, strip.top(), max(right - left, least), strip.height())

    def paintEvent(self, _: QEvent) -> None:
        position, accent = self._review.position, theme.current().accent
        with QPainter(self) as painter:
            self._backdrop.paint(painter)
            page = self._box(position.page_start, position.page_start + position.page_length, 4)
            painter.fillRect(page, theme.tint(accent, 34))
            painter.setPen(QPen(QColor(accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            window = self._box(position.window_start, position.window_end, 2)
            painter.drawRect(window.adjusted(0, -1, 0, 1))

    def _paint_backdrop(self, painter: QPainter) -> None:
        review, colours, strip = self._review, theme.current(), self._strip()
        painter.fillRect(0, 0, self.width(), 1, QColor(colours.grid))
        painter.fillRect(strip, QColor(colours.window))
        for start, end in review.recording.gaps:
            hatching = QBrush(QColor(colours.muted), Qt.BrushStyle.BDiagPattern)
            painter.fillRect(self._box(start, end, 2), hatching)
        scale = strip.width() / review.recording.duration
        inks = {
            label: QColor(review.marks.labels[label].colour)
            for label in {b[1] for b in self.blocks}
        }
        for own, label, start, end in self.blocks:
            top, height = (strip.top() + 3, 12) if own else (strip.top() + 17, 4)
            block = QRectF(strip.left() + start * scale, top, max((end - start) * scale, 2), height)
            painter.fillRect(block, inks[label])
        for mark in review.suggestions.waiting:
            colour = QColor(review.marks.labels[mark.label].colour)
            box = self._box(mark.onset, mark.end, 2).adjusted(0, 3, 0, -9)
            painter.fillRect(box, QBrush(colour, Qt.BrushStyle.DiagCrossPattern))
        band = QRectF(0, strip.bottom() + 2, self.width(), 18)
        paint_time_axis(painter, band, 0, review.recording.duration, self.x_of, review)
        painter.drawText(
            QRectF(0, strip.top(), strip.left() - 7, strip.height()), RIGHT, "Overview"
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            strip = self._strip()
            share = (event.position().x() - strip.left()) / strip.width()
            self._review.position.centre_on(share * self._review.recording.duration)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)


def _blocks(marks: tuple[Mark, ...], rater: str, duration: float) -> Blocks:
    """Marks that touch at this scale become one block, the shortest last so that it shows."""
    groups: dict[tuple[bool, str], list[tuple[float, float]]] = {}
    for mark in marks:
        groups.setdefault((mark.rater == rater, mark.label), []).append((mark.onset, mark.duration))
    blocks: Blocks = []
    for (own, label), spans in groups.items():
        times = np.cumsum(spans, axis=1).clip(0, duration)
        reached = np.maximum.accumulate(times[:, 1])
        firsts = np.flatnonzero(np.r_[True, times[1:, 0] > reached[:-1] + duration / _COLUMNS])
        ends = reached[np.r_[firsts[1:] - 1, -1]]
        blocks += [(own, label, a, b) for a, b in np.c_[times[firsts, 0], ends].tolist()]
    return sorted(blocks, key=lambda block: block[2] - block[3])
