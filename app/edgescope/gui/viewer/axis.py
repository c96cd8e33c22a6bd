"""The traces, the overview and the trends share their time axis."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from edgescope.gui import theme, widgets
from edgescope.gui.session import Session


def paint_time_axis(
    painter: QPainter,
    band: QRectF,
    start: float,
    end: float,
    x_of: Callable[[float], float],
    session: Session,
) -> None:
    """`band` is the strip that the labels must stay in."""
    width_of = painter.fontMetrics().horizontalAdvance
    seconds_per_pixel = (end - start) / max(x_of(end) - x_of(start), 1)
    painter.setPen(QColor(theme.current().muted))
    character = width_of("0") * 0.9 * seconds_per_pixel
    for time, text in session.time_format.labelled_ticks(start, end, character):
        width = width_of(text) + 8
        box = QRectF(x_of(time) - width / 2, band.top(), width, band.height())
        centred = QRectF(box)
        box.moveRight(min(box.right(), band.right()))
        box.moveLeft(max(box.left(), band.left()))
        painter.drawText(box, widgets.CENTRE, text)
        if box == centred or band.height() >= painter.fontMetrics().height() + 6:
            painter.fillRect(QRectF(round(x_of(time)), band.top(), 1, 3), painter.pen().color())
