"""Every trend as one record. To add a trend, write its function and list it in `TRENDS`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from edgescope.analysis.trends.extraction import BANDS, Singles
from edgescope.analysis.trends.sides import ALL, BOTH, Series, Sides, Stretch, mean_of_channels
from edgescope.metrics.registry import METRICS


class Drawing(Enum):
    CURVE = auto()
    """The first column is a line for each side."""
    AREA = auto()
    """The first column is filled from zero."""
    BAND = auto()
    """The space between two columns is filled."""
    IMAGE = auto()
    """The columns are the rows of an image, the first lowest."""


@dataclass(frozen=True)
class Trend:
    """This record says how a trend is computed, tabulated and drawn."""

    id: str
    name: str
    compute: Callable[[Sides], Series] | None
    """Without it, the trend is the mean of the metric that has its id."""
    unit: str = ""
    range: tuple[float, float] | None = None
    """The value axis spans this. Without it, the axis is fitted to the data."""
    drawing: Drawing = Drawing.CURVE
    columns: tuple[str, ...] = ()
    """These are the headings of its columns in a table."""
    ticks: tuple[float, ...] = ()
    """The axis is labelled here, the most needed first."""
    knee: float | None = None
    """The lower half of the axis is linear up to this value, and the upper half logarithmic."""
    colour_range: tuple[float, float] = (0, 1)
    read_out: str = "{0:.2f}"
    """This template puts one side's columns into words."""
    slow: bool = False
    """The window does not let the other trends wait for this one."""


def _aeeg(sides: Sides) -> Series:
    return sides.means(lambda stretch: stretch.columns("aeeg_lower", "aeeg_upper"))


def _suppression(sides: Sides) -> Series:
    return sides.means(lambda stretch: stretch.columns("suppression"))


def _spectrogram(sides: Sides) -> Series:
    return sides.means(lambda stretch: stretch.values, "spectrogram")


def _rhythmicity(sides: Sides) -> Series:
    """A side has the rhythm of its most rhythmic channel, because a mean would hide a focus."""

    def strongest(stretch: Stretch) -> Singles:
        values = stretch.columns("rhythmicity", "rhythm_frequency")
        none, steps = np.full((len(values), 1, 2), np.nan, np.float32), np.arange(len(values))
        each_side = (np.hstack([none, values[:, rows]]) for rows in sides.rows.values())
        best = [x[steps, np.nan_to_num(x[..., 0], nan=-1).argmax(axis=1)] for x in each_side]
        return np.stack(best, axis=1)

    return sides.series(strongest)


def _asymmetry(sides: Sides) -> Series:
    """Channels count in mirrored pairs, or one that is lost would look like a weaker side."""
    pairs = sides.mirrored_pairs()

    def index(stretch: Stretch) -> Singles:
        power = stretch.power(*BANDS).sum(axis=2)
        if pairs:
            both = power[:, np.array(pairs)]
            known = np.isfinite(both).all(axis=2, keepdims=True)
            left, right = np.where(known, both, 0).sum(axis=1).T
        else:
            left, right = (mean_of_channels(power, sides.rows.get(side, [])) for side in BOTH)
        with np.errstate(invalid="ignore"):
            return np.asarray((right - left) / (right + left))[:, None, None]

    return replace(sides.series(index), sides=ALL)


def _alpha_delta(sides: Sides) -> Series:
    return sides.means(lambda stretch: stretch.power("alpha") / stretch.power("delta"))


def _seizure_score(sides: Sides) -> Series:
    from edgescope.analysis.detection import candidates

    scores = candidates.seizure_scores(sides.scan, sides.bad)
    starts, threshold = sides.scan.starts(candidates.STEP), candidates.DEFAULT_THRESHOLD
    return Series(starts, candidates.STEP, scores[:, None, None], threshold=threshold)


TRENDS = {each.id: each for each in (
    Trend(
        "aeeg", "aEEG", _aeeg, "µV", (0, 100), Drawing.BAND, ("aeeg_lower", "aeeg_upper"),
        ticks=(100, 0, 10, 5, 25, 50), knee=10, read_out="{0:.1f}–{1:.1f} µV",
    ),
    Trend(
        "suppression", "Suppression", _suppression, "%", (0, 1), Drawing.CURVE, ("suppression",),
        ticks=(1, 0, 0.5), read_out="{0:.0%}",
    ),
    Trend(
        "spectrogram", "Spectrogram", _spectrogram, "Hz", (0.25, 25.25), Drawing.IMAGE,
        ticks=(20, 5, 10, 15), colour_range=(-10, 25),
    ),
    Trend(
        "rhythmicity", "Rhythmicity", _rhythmicity, "correlation", (0, 1), Drawing.CURVE,
        ("rhythmicity", "rhythm_frequency"), ticks=(1, 0, 0.5), read_out="{0:.2f} at {1:.1f} Hz",
    ),
    Trend(
        "asymmetry", "Asymmetry", _asymmetry, "(R−L)/(R+L)", (-1, 1), Drawing.AREA, ("asymmetry",),
        ticks=(1, -1, 0), read_out="{0:+.2f}",
    ),
    Trend(
        "alpha_delta_ratio", "Alpha/delta", _alpha_delta, "power ratio", (0, 10), Drawing.CURVE,
        ("alpha_delta",), ticks=(10, 0, 1, 0.5), knee=1,
    ),
    Trend(
        "seizure_score", "Seizure score", _seizure_score, "", (0, 1), Drawing.AREA,
        ("seizure_score",), ticks=(1, 0, 0.5), slow=True,
    ),
)}  # fmt: skip


def find_trend(trend_id: str) -> Trend:
    """Give a clinical trend, or make the record of a metric's mean over the good channels."""
    if trend_id in TRENDS:
        return TRENDS[trend_id]
    metric = METRICS[trend_id]
    return Trend(metric.id, metric.short_name, None, metric.unit, read_out="{0:.3g}")
