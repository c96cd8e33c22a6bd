"""One lane of the trends is painted with its name, unit, value axis and data."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from edgescope.analysis.trends.catalogue import Drawing
from edgescope.common.arrays import Floats
from edgescope.display.trend_lanes import BEYOND, Axis, Lane, beyond, image_shares, spans
from edgescope.gui import theme, widgets
from edgescope.gui.widgets.colour_maps import POWER, colour_image

INDENT = 10


def paint_lane(painter: QPainter, box: QRectF, lane: Lane, edges: Floats, font: QFont) -> None:
    """`edges` are the times between the box's columns of pixels."""
    axis, colours = lane.axis(), theme.current()
    painter.setFont(theme.scaled(font, 0.8))
    _paint_axis(painter, box, lane, axis)
    for index, side in lane.sides():
        if lane.trend.drawing is Drawing.IMAGE:
            painter.drawImage(box, colour_image(image_shares(lane, index, edges), POWER))
        else:
            _paint_spans(painter, box, lane, axis, spans(lane, index, edges), side)
    for index, _ in lane.sides():
        _paint_beyond(painter, box, beyond(lane, index, edges))
    painter.setPen(QColor(colours.border))
    painter.drawRect(box)
    _paint_name(painter, box, lane, font)


def _ink(side: str) -> str:
    return getattr(theme.current(), side if side in ("left", "right") else "midline")


def _paint_beyond(painter: QPainter, box: QRectF, columns: NDArray[np.bool_]) -> None:
    width, ink = box.width() / len(columns), QColor(theme.current().caution)
    for first, last in np.flatnonzero(np.diff(np.r_[False, columns, False])).reshape(-1, 2):
        left, length = box.left() + first * width, max((last - first) * width, 2)
        painter.fillRect(QRectF(left, box.top(), length, max(box.height() * BEYOND, 5)), ink)


def _paint_axis(painter: QPainter, box: QRectF, lane: Lane, axis: Axis) -> None:
    line, colours = painter.fontMetrics().ascent(), theme.current()
    taken: list[float] = []
    for tick in axis.ticks:
        y = round(box.bottom() - float(axis.share(tick)) * box.height())
        middle = min(max(y, box.top() + line / 2 - 1), box.bottom() - line / 2 + 1)
        if all(abs(middle - other) >= line for other in taken):
            taken.append(middle)
            painter.setPen(QColor(colours.grid))
            painter.drawLine(QLineF(box.left(), y, box.right(), y))
            painter.setPen(QColor(colours.muted))
            painter.drawLine(QLineF(box.left() - 3, y, box.left(), y))
            place = QRectF(0, middle - line, box.left() - 5, 2 * line)
            painter.drawText(place, widgets.RIGHT, lane.tick_text(tick))


def _paint_name(painter: QPainter, box: QRectF, lane: Lane, font: QFont) -> None:
    line, muted = painter.fontMetrics().height(), QColor(theme.current().muted)
    width = box.left() - INDENT - painter.fontMetrics().horizontalAdvance("0.000")
    has_bar = lane.trend.drawing is Drawing.IMAGE and box.height() >= 3.3 * line
    shares_lane = len(lane.sides()) > 1
    has_second_line = bool(lane.trend.unit) or shares_lane
    top = box.center().y() - line * (1 + has_second_line + 1.3 * has_bar) / 2
    below = QRectF(INDENT, top + line, width, line)
    keys = [("L ", _ink("left")), ("R  ", _ink("right"))] if shares_lane else []
    for text, ink in (*keys, (lane.trend.unit, muted.name())):
        painter.setPen(QColor(ink))
        painter.drawText(below, widgets.LEFT, text)
        below.setLeft(below.left() + painter.fontMetrics().horizontalAdvance(text))
    if has_bar:
        bar = QRectF(INDENT, top + 2 * line + 1, width - 8, 4)
        painter.drawImage(bar, colour_image(np.linspace(0, 1, 64)[None], POWER))
        low, high = (lane.tick_text(each) for each in lane.trend.colour_range)
        ends = QRectF(INDENT, bar.bottom(), bar.width(), line)
        painter.drawText(ends, widgets.LEFT, low)
        painter.drawText(ends, widgets.RIGHT, f"{high} dB")
    painter.setFont(theme.scaled(font, 0.9))
    painter.setPen(QColor(_ink(lane.side)))
    title = painter.fontMetrics().elidedText(lane.title, Qt.TextElideMode.ElideMiddle, int(width))
    painter.drawText(QRectF(INDENT, top - 2, width, line + 3), widgets.LEFT, title)


def _paint_spans(
    painter: QPainter,
    box: QRectF,
    lane: Lane,
    axis: Axis,
    layers: list[tuple[Floats, Floats]],
    side: str,
) -> None:
    """Each column is filled as pixels, which takes the same time however wild the values are."""
    height = max(round(box.height() * painter.device().devicePixelRatioF()), 2)
    rows = np.arange(height)[::-1, None] + 0.5
    reach = 0.75 * height / box.height()  # Half the thickness of a level line.

    def fill(low: Floats, high: Floats, ink: str, opacity: float) -> None:
        bottom, top = (1.5 + axis.share(each) * (height - 3) for each in (low, high))
        mask = np.ascontiguousarray((rows >= bottom - reach) & (rows <= top + reach), np.uint8)
        image = QImage(mask.data, len(low), height, len(low), QImage.Format.Format_Indexed8)
        image.setColorTable([0, theme.tint(ink, round(255 * opacity)).rgba()])
        painter.drawImage(box, image)

    shared = len(lane.sides()) > 1
    if lane.trend.drawing is Drawing.BAND:
        for layer, opacity in zip(layers, (0.3, 0.5 if shared else 0.85), strict=True):
            fill(*layer, _ink(side), opacity)
        return
    [(low, high)] = layers
    if lane.trend.drawing is Drawing.AREA and axis.low < 0:
        fill(np.where(low < 0, low, np.nan), low * 0, _ink("left"), 0.8)
        fill(high * 0, np.where(high > 0, high, np.nan), _ink("right"), 0.8)
    elif lane.series and (threshold := lane.series.threshold):
        fill(low, high, theme.current().muted, 0.55)
        fill(low, np.where(high >= threshold, high, np.nan), theme.current().caution, 1)
    else:
        fill(low, high, _ink(side), 0.6 if shared else 0.9)
