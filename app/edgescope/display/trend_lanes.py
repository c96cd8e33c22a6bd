"""Trends become lanes of columns, for the window and the report. Extremes survive any zoom."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.trends.catalogue import Drawing, Trend
from edgescope.analysis.trends.extraction import FREQUENCIES
from edgescope.analysis.trends.sides import Series
from edgescope.common.arrays import Floats
from edgescope.common.text import NO_VALUE

_SHORTEST = 1e-6
_STEPS_AT_ONCE = 4096
BEYOND = 0.25
"""A band that has all but left its axis is shown by a bar over this share of the lane's top."""


@dataclass(frozen=True)
class Lane:
    trend: Trend
    series: Series | None
    side: str = ""
    """A lane without a side shows all that the series has."""

    @property
    def title(self) -> str:
        return f"{self.trend.name} {_letter(self.side)}".strip()

    @property
    def weight(self) -> float:
        """Bands and images have more to show than curves, so they get more of the height."""
        return 1.5 if self.trend.drawing in (Drawing.BAND, Drawing.IMAGE) else 1

    def sides(self) -> list[tuple[int, str]]:
        named = enumerate(self.series.sides if self.series else ())
        return [(index, side) for index, side in named if self.side in ("", side)]

    def axis(self) -> "Axis":
        if self.trend.range:
            return Axis(*self.trend.range, self.trend.ticks, self.trend.knee)
        values = self.series.values[:] if self.series else np.empty(0)
        known = values[np.isfinite(values)]
        if not len(known):
            return Axis(0, 1, ())
        step = 10.0 ** np.floor(np.log10(float(np.ptp(known)) or 1) - 0.3)
        low, high = np.floor(known.min() / step) * step, (np.floor(known.max() / step) + 1) * step
        return Axis(low, high, (high, low, (low + high) / 2))

    def tick_text(self, value: float) -> str:
        return f"{value * 100 if self.trend.unit == '%' else value:.4g}".replace("-", "−")

    def read_out(self, time: float, share: float) -> str:
        """Put the values at a time into words. In an image, `share` of the height picks the row."""
        index = self.series.index_at(time) if self.series else None
        parts = []
        for place, side in self.sides():
            text = NO_VALUE
            if self.series and index is not None:
                values = self.series.values[index, place]
                if np.isfinite(values[0]) and self.trend.drawing is Drawing.IMAGE:
                    row = min(int(share * len(values)), len(values) - 1)
                    text = f"{values[row]:.0f} dB at {FREQUENCIES[row]:g} Hz"
                elif np.isfinite(values[0]):
                    text = self.trend.read_out.format(*values).replace(" at nan Hz", "")
            parts.append(f"{_letter(side)} {text}".strip().replace("-", "−"))
        return f"{self.trend.name} {', '.join(parts) or NO_VALUE}"

    def telling_time(self, start: float, end: float) -> float:
        """Find the peak that a column from `start` to `end` shows, so that a click lands on it."""
        series, middle = self.series, (start + end) / 2
        if series is None or end - start <= series.step:
            return middle
        first, last = np.searchsorted(series.starts, [start - series.step, end])
        values = series.values[first:last, [index for index, _ in self.sides()]]
        if self.trend.drawing in (Drawing.CURVE, Drawing.AREA):
            values = abs(values[..., :1])
        heights = np.fmax.reduce(values.mean(axis=2), axis=1)
        if not np.isfinite(heights).any():
            return middle
        return float(series.starts[first + np.nanargmax(heights)] + series.step / 2)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]
    knee: float | None = None

    def share(self, values: Any) -> Floats:
        """Give the height of values in the lane, from 0 to 1. Those beyond it stay at its edge."""
        values = np.clip(np.asarray(values, float), self.low, self.high)
        if self.knee is None:
            return (values - self.low) / (self.high - self.low)
        above = np.log(np.maximum(values / self.knee, 1)) / np.log(self.high / self.knee)
        return (np.minimum(values / self.knee, 1) + above) / 2


def lanes_for(
    shown: Sequence[tuple[Trend, Series | None]], sides: Sequence[str], room: float = np.inf
) -> list[Lane]:
    """Give the lanes of as many trends as fit in `room` lanes, in the order given.

    Left and right of a band share a lane before any trend is left out.
    """

    def split(trend: Trend, series: Series | None, by_side: tuple[Drawing, ...]) -> list[Lane]:
        apart = trend.drawing in by_side and len(sides) > 1
        return [Lane(trend, series, side) for side in (sides if apart else [""])]

    roomy = [lane for each in shown for lane in split(*each, (Drawing.IMAGE, Drawing.BAND))]
    if len(roomy) <= room:
        return roomy
    lanes: list[Lane] = []
    for each in shown:
        more = split(*each, (Drawing.IMAGE,))
        if not lanes or len(lanes) + len(more) <= room:
            lanes += more
    return lanes


def in_columns(series: Series, side: int, edges: Floats, pick: np.ufunc) -> NDArray[np.floating]:
    """Reduce the steps that each column touches, by `np.fmax` or `np.fmin`. A gap gives NaN."""
    first = np.searchsorted(series.starts + series.step, edges[:-1] + _SHORTEST)
    last = np.searchsorted(series.starts, edges[1:] - _SHORTEST)
    # Days of an image would fill memory, so the columns are reduced a few hours at a time.
    groups = np.flatnonzero(np.diff(first // _STEPS_AT_ONCE)) + 1
    columns = []
    for low, high in zip(np.split(first, groups), np.split(last, groups), strict=True):
        values = series.values[low[0] : max(high[-1], low[-1]), side]
        padded = np.concatenate([values, np.full((1, values.shape[1]), np.nan, values.dtype)])
        bounds = (np.c_[low, high].ravel() - low[0]).clip(0)
        columns.append(np.where((high > low)[:, None], pick.reduceat(padded, bounds)[::2], np.nan))
    return np.concatenate(columns)


def spans(lane: Lane, side: int, edges: Floats) -> list[tuple[Floats, Floats]]:
    """Give the lowest and highest value to fill in each column.

    A band has a second, inner pair: what most of the column's time stays within.
    """
    assert lane.series
    low, high = (in_columns(lane.series, side, edges, pick) for pick in (np.fmin, np.fmax))
    if lane.trend.drawing is Drawing.AREA:
        return [(np.minimum(low[:, 0], 0), np.maximum(high[:, 0], 0))]
    if lane.trend.drawing is Drawing.CURVE:
        # Each column reaches to its neighbour, so that the curve is unbroken.
        low, high = low[:, 0], high[:, 0]
        before_low, before_high = (np.r_[np.nan, each[:-1]] for each in (low, high))
        unknown = np.where(np.isnan(low), np.nan, 0)
        return [(np.fmin(low, before_high) + unknown, np.fmax(high, before_low) + unknown)]
    values = lane.series.values[:, side : side + 1]
    known = np.isfinite(values)
    parts = np.concatenate([np.where(known, values, 0), known], axis=2)
    sums = in_columns(Series(lane.series.starts, lane.series.step, parts), 0, edges, np.add)
    with np.errstate(invalid="ignore"):
        usual = sums[:, :2] / sums[:, 2:]
    return [(low[:, 0], high[:, 1]), (usual[:, 0], usual[:, 1])]


def beyond(lane: Lane, side: int, edges: Floats) -> NDArray[np.bool_]:
    """Tell the columns in which a band rises off its axis, where it would shrink to a line."""
    assert lane.series
    if lane.trend.drawing is not Drawing.BAND:
        return np.zeros(len(edges) - 1, bool)
    lower, upper = in_columns(lane.series, side, edges, np.fmax).T / lane.axis().high
    return np.asarray((lower >= 0.7) & (upper >= 1))


def image_shares(lane: Lane, side: int, edges: Floats) -> Floats:
    """Give an image's rows from the top, on the trend's one colour scale from 0 to 1."""
    assert lane.series
    low, high = lane.trend.colour_range
    return ((in_columns(lane.series, side, edges, np.fmax) - low) / (high - low)).T[::-1]


def _letter(side: str) -> str:
    return {"left": "L", "right": "R"}.get(side, "")
