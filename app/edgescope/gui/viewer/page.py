"""A page knows its geometry, and its traces are drawn into an image on a job's thread.

pyqtgraph is not used for the traces, because its curves are scene items, which only the interface
thread may change and paint. Drawn here, a page can be prepared before it is asked for, and a drag
of the analysis window only copies the finished image.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF
from shiboken6 import VoidPtr

from edgescope.analysis.protocol import Protocol
from edgescope.common.arrays import Floats, true_ranges
from edgescope.display.page_layout import downwards, trace_group
from edgescope.display.traces import Trace, analysed_middles
from edgescope.gui.session.display import Display, read_shown
from edgescope.gui.theme import Theme
from edgescope.recording.model import Recording
from edgescope.recording.montages.derivation import Derivation

_BEFORE = "#f0a020"


@dataclass(frozen=True)
class Row:
    derivation: Derivation
    y: float
    colour: str
    bad: bool


@dataclass(frozen=True)
class Page:
    """A page has all that is needed to draw it, and to tell what lies under a point of it."""

    start: float
    length: float
    area: QRectF
    rows: tuple[Row, ...]
    row_height: float
    display: Display
    pixels_per_mm: float
    pixel_ratio: float
    bad: frozenset[str] = frozenset()
    fits: int = 0

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def pixels_per_second(self) -> float:
        return self.area.width() / self.length

    def x(self, time: float) -> float:
        """Place a time, but never far from the area, because Qt is slow on far coordinates."""
        x = self.area.left() + (time - self.start) * self.pixels_per_second
        return min(max(x, -5000.0), self.area.right() + 5000)

    def time(self, x: float) -> float:
        return self.start + (x - self.area.left()) / self.pixels_per_second

    def row_at(self, y: float) -> Row | None:
        nearest = min(self.rows, key=lambda row: abs(row.y - y), default=None)
        return nearest if nearest and abs(nearest.y - y) <= self.row_height else None


def trace_colour(derivation: Derivation, theme: Theme) -> str:
    return getattr(theme, trace_group(derivation))


def render(recording: Recording, protocol: Protocol, page: Page) -> QImage:
    def read(by: Protocol) -> list[Trace]:
        derivations = [row.derivation for row in page.rows]
        return read_shown(recording, by, page.display, derivations, page.start, page.end, page.bad)

    cleans = page.display.as_analysed and bool(protocol.cleaning)
    caption = _why_uncleaned(recording, protocol, page) if cleans else ""
    traces = read(protocol.uncleaned if caption else protocol)
    ratio = page.pixel_ratio
    image = QImage((page.area.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if cleans and page.display.before_cleaning and not caption:
            caption = "Amber: before cleaning"
            _draw_traces(painter, page, read(protocol.uncleaned), _BEFORE)
        _draw_traces(painter, page, traces)
        if caption:
            painter.scale(ratio, ratio)
            _draw_caption(painter, page, caption)
    image.setDevicePixelRatio(ratio)
    return image


def _why_uncleaned(recording: Recording, protocol: Protocol, page: Page) -> str:
    """A page never waits for a fit. It is drawn again once there is one."""
    from edgescope.analysis.cleaning.fitting import fit_at, is_fitted

    for time in analysed_middles(recording, page.start, page.end, protocol):
        if not is_fitted(recording, protocol, page.bad, time):
            return "Not cleaned yet"
        if reason := fit_at(recording, protocol, page.bad, time).reason:
            return f"Not cleaned: {reason}"
    return ""


def _draw_traces(painter: QPainter, page: Page, traces: list[Trace], ink: str = "") -> None:
    ratio, display = page.pixel_ratio, page.display
    per_unit = (-1 if display.positive_up else 1) * page.pixels_per_mm / display.sensitivity
    for trace in traces:
        row = page.rows[trace.row]
        colour = QColor(ink or row.colour)
        colour.setAlpha(70 if row.bad else 255)
        painter.setPen(QPen(colour, 0))
        times, values = trace.points(page.pixels_per_second * ratio)
        x = (times - page.start) * page.pixels_per_second * ratio
        below = downwards(row.derivation, values, per_unit, page.row_height)
        y = (row.y - page.area.top() + below) * ratio
        draw_line(painter, x, y.clip(-1e4, 1e4 + page.area.height() * ratio), thick=ratio > 1.4)


def _draw_caption(painter: QPainter, page: Page, text: str) -> None:
    width, height = painter.fontMetrics().horizontalAdvance(text) + 12, 18
    box = QRectF(4, page.area.height() - height - 4, width, height)
    painter.fillRect(box, QColor(_BEFORE))
    painter.setPen(QColor("black"))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def draw_line(painter: QPainter, x: Floats, y: Floats, thick: bool) -> None:
    for first, last in true_ranges(np.isfinite(y)):
        line, count = QPolygonF(), int(last - first)
        line.resize(count)
        # Each point is two doubles. The stubs do not know this form of the call.
        memory: Any = VoidPtr(line.data(), 16 * count, True)  # type: ignore[call-arg, arg-type]
        points = np.frombuffer(memory).reshape(count, 2)
        points[:, 0], points[:, 1] = x[first:last], y[first:last]
        painter.drawPolyline(line)
        if thick:  # Two hairlines are many times as fast as one wide pen.
            points += 0.6
            painter.drawPolyline(line)
