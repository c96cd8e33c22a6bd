"""The geometry of a page, and its traces drawn into an image on a worker's thread."""

import math
from dataclasses import dataclass

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from edgescope.analysis.protocol import Protocol
from edgescope.analysis.traces import Trace, read_analysed_traces, read_traces
from edgescope.arrays import Floats
from edgescope.gui.state.display import Display
from edgescope.gui.theme import Theme
from edgescope.recording.channels import Kind
from edgescope.recording.electrodes import side_of
from edgescope.recording.model import Recording
from edgescope.recording.montage import Derivation

_CHAIN_GAP = 0.55  # Rows.
_TOP_MARGIN = 0.35


@dataclass(frozen=True)
class Row:
    derivation: Derivation
    y: float
    colour: str
    bad: bool


@dataclass(frozen=True)
class Page:
    """All that is needed to draw one page, and to tell what lies under a point of it."""

    start: float
    length: float
    area: QRectF
    rows: tuple[Row, ...]
    row_height: float
    display: Display
    pixels_per_mm: float
    pixel_ratio: float

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def pixels_per_second(self) -> float:
        return self.area.width() / self.length

    def x(self, time: float) -> float:
        """Kept near the area, because Qt is slow on far coordinates."""
        x = self.area.left() + (time - self.start) * self.pixels_per_second
        return min(max(x, -5000.0), self.area.right() + 5000)

    def time(self, x: float) -> float:
        return self.start + (x - self.area.left()) / self.pixels_per_second

    def row_at(self, y: float) -> Row | None:
        nearest = min(self.rows, key=lambda row: abs(row.y - y), default=None)
        return nearest if nearest and abs(nearest.y - y) <= self.row_height else None


def row_places(derivations: tuple[Derivation, ...]) -> tuple[list[float], float]:
    """Each baseline and the total height, in rows."""
    places, place = [], _TOP_MARGIN - 0.5
    for index, derivation in enumerate(derivations):
        place += 1 + _CHAIN_GAP * (index > 0 and derivation.chain != derivations[index - 1].chain)
        places.append(place)
    return places, place + 0.75


def trace_colour(derivation: Derivation, theme: Theme) -> str:
    if derivation.kind not in (Kind.EEG, Kind.MEG):
        return theme.other
    return getattr(theme, side_of(derivation.electrodes))


def render(recording: Recording, protocol: Protocol, page: Page) -> QImage:
    derivations = [row.derivation for row in page.rows]
    if page.display.as_analysed:
        traces = read_analysed_traces(recording, derivations, page.start, page.end, protocol)
    else:
        traces = read_traces(recording, derivations, page.start, page.end, page.display.filters)
    ratio = page.pixel_ratio
    image = QImage((page.area.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for trace in traces:
            row = page.rows[trace.row]
            colour = QColor(row.colour)
            colour.setAlpha(70 if row.bad else 255)
            painter.setPen(QPen(colour, 0))
            times, values = trace.points(page.pixels_per_second * ratio)
            x = (times - page.start) * page.pixels_per_second * ratio
            y = (row.y - page.area.top() + _downwards(trace, values, page)) * ratio
            _draw_line(painter, x, y.clip(-1e4, 1e4 + image.height()), thick=ratio > 1.4)
    image.setDevicePixelRatio(ratio)
    return image


def _downwards(trace: Trace, values: Floats, page: Page) -> Floats:
    """Pixels below the baseline."""
    sign = -1 if page.display.positive_up else 1
    if page.rows[trace.row].derivation.kind in (Kind.EEG, Kind.MEG):
        return values * (sign * page.pixels_per_mm / page.display.sensitivity)
    # Other signals fill their row, in steps that keep the size steady from page to page.
    finite = values[np.isfinite(values)]
    if not len(finite):
        return values
    centred = values - np.median(finite)
    height = float(np.nanmax(abs(centred))) or 1.0
    return centred * (-0.75 * page.row_height / 2 ** math.ceil(math.log2(height)))


def _draw_line(painter: QPainter, x: Floats, y: Floats, thick: bool) -> None:
    edges = np.flatnonzero(np.diff(np.isfinite(y), prepend=False, append=False))
    for first, last in edges.reshape(-1, 2).tolist():
        line = create_qpolygonf(last - first)
        points = ndarray_from_qpolygonf(line)
        points[:, 0], points[:, 1] = x[first:last], y[first:last]
        painter.drawPolyline(line)
        if thick:  # Two hairlines are many times as fast as one wide pen.
            points += 0.6
            painter.drawPolyline(line)
