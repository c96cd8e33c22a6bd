"""A scalp map shows one metric on the head."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QWidget

from edgescope.common.arrays import Floats
from edgescope.display.scalp import (
    Place,
    ScalpValues,
    coverage,
    interpolate,
    marker_scale,
    why_no_map,
)
from edgescope.gui import theme, widgets
from edgescope.gui.session import Session
from edgescope.gui.widgets.colour_maps import DIVERGING, SEQUENTIAL, colour_image
from edgescope.recording.montages.derivation import Derivation

_BAR_ROOM = 30
_TRIANGLE = (0, -4.6), (4.2, 3), (-4.2, 3)


@dataclass(frozen=True, eq=False, kw_only=True)
class MapData(ScalpValues):
    derivations: tuple[Derivation, ...]
    tips: list[str]
    flagged: frozenset[int] = frozenset()
    links: tuple[tuple[int, int], ...] = ()


def _image(shares: Floats, diverging: bool, opacity: Floats | float = 1.0) -> QImage:
    return colour_image(shares, DIVERGING if diverging else SEQUENTIAL, opacity)


@cache
def _colour_bar(diverging: bool) -> QImage:
    return _image(np.linspace(0, 1, 64)[None], diverging)


def _paint_ring(painter: QPainter, at: QPointF, radius: float, weight: float) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for colour, width in (("black", 2.4), ("white", 1.1)):
        painter.setPen(QPen(QColor(colour), width * weight))
        painter.drawEllipse(at, radius, radius)


class ScalpMap(QWidget):
    channel_clicked = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.data: MapData | None = None
        self.message = ""
        self._surface = QImage()
        self._frame = QImage()
        self._look: object = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(100, 146)
        session.pointed_changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(120, 150)

    def show_data(self, data: MapData | None) -> None:
        self.data = data
        self.message = (data.message or why_no_map(data.places, data.values)) if data else ""
        self._surface = QImage()
        if data and not self.message:
            low, high = data.scale
            shares = (interpolate(data.places, data.values) - low) / ((high - low) or 1)
            self._surface = _image(shares, data.diverging, coverage(data.places, data.values))
        self.update()

    def point_of(self, place: Place) -> QPointF:
        head = self._head()
        return head.center() + QPointF(place[0], -place[1]) * head.width() / 2

    def _points_of(self, data: MapData) -> dict[int, QPointF]:
        head = self._head()
        x, y, radius = head.center().x(), head.center().y(), head.width() / 2
        return {
            row: QPointF(x + place[0] * radius, y - place[1] * radius)
            for row, place in enumerate(data.places)
            if place
        }

    def _head(self) -> QRectF:
        size = min(self.width() - 14, self.height() - _BAR_ROOM - 10)
        return QRectF((self.width() - size) / 2, 9, size, size)

    def paintEvent(self, _: QEvent) -> None:
        """What holds still in a drag is kept as a picture, with a hole for the colours."""
        colours, head, data = theme.current(), self._head(), self.data
        look = (
            self.size(), self.devicePixelRatioF(), self.font(), colours, self.message,
            data and (data.places, np.isnan(data.values).tobytes(), data.flagged, data.links),
            data and (data.diverging, data.scale_ends()),
        )  # fmt: skip
        if look != self._look:
            self._look, self._frame = look, self._painted_frame()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(head, QColor(colours.window))
            painter.drawImage(head, self._surface)
            painter.drawImage(0, 0, self._frame)
            if data and (self._session.pointed or self._session.inspected):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                for row, at in self._points_of(data).items():
                    if self._session.is_lit(data.derivations[row]):
                        _paint_ring(painter, at, 6.5, 1.0)

    def _painted_frame(self) -> QImage:
        ratio = self.devicePixelRatioF()
        frame = QImage(self.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        frame.setDevicePixelRatio(ratio)
        frame.fill(QColor(theme.current().paper))
        with QPainter(frame) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setFont(theme.scaled(self.font(), 0.88))
            self._paint_head(painter)
            if self.data:
                self._paint_links(painter, self.data)
                self._paint_channels(painter, self.data)
            if self.data and not self.message:
                self._paint_colour_bar(painter, self.data)
            painter.setPen(QColor(theme.current().muted))
            flags = widgets.CENTRE | Qt.TextFlag.TextWordWrap
            below = QRectF(0, self._head().bottom() + 1, self.width(), _BAR_ROOM)
            painter.drawText(below, flags, self.message)
        return frame

    def _paint_head(self, painter: QPainter) -> None:
        colours, head = theme.current(), self._head()
        middle, radius = head.center(), head.width() / 2
        painter.setPen(QColor(colours.muted))
        painter.drawText(head.adjusted(-3, -2, 3, 0), Qt.AlignmentFlag.AlignLeft, "L")
        painter.drawText(head.adjusted(-3, -2, 3, 0), Qt.AlignmentFlag.AlignRight, "R")
        painter.setPen(QPen(QColor(colours.text), 1.2))
        for side in (-1, 1):
            painter.drawEllipse(middle + QPointF(side * (radius + 1), 0), 4, radius / 5.5)
            painter.drawLine(middle + QPointF(side * 7, -radius), middle - QPointF(0, radius + 8))
        painter.save()
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.BrushStyle.SolidPattern)
        painter.drawEllipse(head)
        painter.restore()
        painter.drawEllipse(head)

    def _paint_links(self, painter: QPainter, data: MapData) -> None:
        for pen in (QPen(QColor(0, 0, 0, 150), 2.4), QPen(QColor("white"), 1.1)):
            painter.setPen(pen)
            for first, second in data.links:
                if (start := data.places[first]) and (end := data.places[second]):
                    painter.drawLine(self.point_of(start), self.point_of(end))

    def _paint_channels(self, painter: QPainter, data: MapData) -> None:
        scale, points = marker_scale(data.places), self._points_of(data)
        missing = np.isnan(data.values).tolist()
        measured = [at for row, at in points.items() if not missing[row]]
        dots = [(QColor(0, 0, 0, 120), 4.9 * scale), (QColor("white"), 3.5 * scale)]
        for colour, width in dots if scale > 0.6 else [(QColor(0, 0, 0, 110), 4 * scale)]:
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(measured)
        size = max(scale, 0.45)
        for row, at in points.items():
            if missing[row]:
                _paint_ring(painter, at, 3.4 * size, size)
            elif row in data.flagged:
                painter.setPen(QPen(QColor("black"), 0.8 * size))
                painter.setBrush(QColor("#ffb020"))
                painter.drawPolygon([at + QPointF(*to) * size for to in _TRIANGLE])

    def _paint_colour_bar(self, painter: QPainter, data: MapData) -> None:
        head = self._head()
        bar = QRectF(head.left() + 4, head.bottom() + 8, head.width() - 8, 6)
        painter.drawImage(bar, _colour_bar(data.diverging))
        low, high = data.scale_ends()
        painter.setPen(QColor(theme.current().muted))
        ends = QRectF(bar.left() - 2, bar.bottom() + 1, bar.width() + 4, 15)
        painter.drawText(ends, Qt.AlignmentFlag.AlignLeft, low)
        painter.drawText(ends, Qt.AlignmentFlag.AlignRight, high)
        painter.drawText(ends, Qt.AlignmentFlag.AlignHCenter, "0" if data.diverging else "")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        data = self.data
        points = self._points_of(data) if data else {}
        distances = {row: (at - event.position()).manhattanLength() for row, at in points.items()}
        row = min(distances, key=distances.__getitem__, default=None)
        if data and row is not None and distances[row] < 18:
            self._session.point_at(data.derivations[row])
            self.setToolTip(self._session.spelled(data.tips[row]))
        else:
            self.leaveEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if self._session.pointed:
            self.channel_clicked.emit(self._session.pointed.name)

    def leaveEvent(self, _: QEvent) -> None:
        self._session.point_at(None)
        self.setToolTip("")
