"""Outliers are the channel-windows that stand out most, and those without a value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.epoching.marked import counting
from edgescope.analysis.measuring.measurement import median_of_defined
from edgescope.analysis.trends.series import DEFINED, Trends
from edgescope.annotations.labels import ARTIFACT, ARTIFACT_FREE
from edgescope.annotations.model import Mark
from edgescope.annotations.spans import Span, covered_by, difference
from edgescope.common.arrays import Floats

_MAD_TO_SD = 1.4826
FEWEST_EPOCHS, _FEWEST_WINDOWS = 2, 5
ODD = 3.0
"""A robust z below this is hardly odd, and no cause is sought for it."""
_SHARE = 5  # Of the list, for each channel and metric, whatever the others hold.


@dataclass(frozen=True)
class Outlier:
    start: float
    row: int
    metric: str
    value: float = np.nan
    z: float = np.nan
    reason: str = ""
    windows: int = 1
    """It stands for this many windows in a row, which are odd alike or lack a value alike."""
    span: Span = (np.nan, np.nan)
    """These windows cover this stretch."""

    @property
    def place(self) -> tuple[float, int, str]:
        return self.start, self.row, self.metric


def inside(trends: Trends, spans: list[Span]) -> NDArray[np.bool_]:
    """Tell which windows lie wholly in one of the spans."""
    if not spans:
        return np.zeros(len(trends.starts), bool)
    starts, ends = np.array(spans).T
    latest = np.searchsorted(starts, trends.starts + 1e-6) - 1
    return (latest >= 0) & (ends[latest] >= trends.starts + trends.length - 1e-6)


def artifact_free_spans(marks: Sequence[Mark], rater: str = "") -> list[Span]:
    """As in the live panel, the rater's own artifact-free marks count if there are any."""
    marked = covered_by(counting(marks, ARTIFACT_FREE, rater), ARTIFACT_FREE)
    return difference(marked, covered_by(marks, ARTIFACT, 1e-3))


def artifact_free_windows(
    trends: Trends, marks: Sequence[Mark], rater: str = ""
) -> NDArray[np.bool_] | None:
    """Find the windows that stand for the usual, or None if they are too few."""
    windows = inside(trends, artifact_free_spans(marks, rater))
    starts = trends.starts[windows]
    return (
        windows if len(starts) and np.ptp(starts) >= (FEWEST_EPOCHS - 1) * trends.length else None
    )


def robust_z(values: Floats, usual: NDArray[np.bool_] | None) -> Floats:
    """Give the distance from each channel's own median, in scaled median absolute deviations.

    No channel's spread counts as less than the typical channel's, or a channel that happens
    to be steady in a few windows would make everything else look extreme.
    """
    centres, spreads = _centres_and_spreads(values, usual)
    return (values - centres) / spreads


def _centres_and_spreads(values: Floats, usual: NDArray[np.bool_] | None) -> tuple[Floats, Floats]:
    """Channels are taken one by one, as copies of days of values would fill memory."""
    centres, spreads = np.full((2, values.shape[1]), np.nan)
    for row, channel in enumerate(values.T):
        reference = channel if usual is None else channel[usual]
        if len(known := reference[np.isfinite(reference)]):
            centres[row] = np.median(known)
            spreads[row] = _MAD_TO_SD * np.median(abs(known - centres[row]))
    spreads = np.maximum(spreads, median_of_defined(spreads))
    return centres, np.where(spreads > 0, spreads, np.nan)


def oddest(
    trends: Trends,
    metrics: Sequence[str],
    bad: frozenset[str],
    usual: NDArray[np.bool_] | None,
    count: int = 200,
) -> list[Outlier]:
    """List the oddest values first. A run of odd windows in a channel and metric is one entry.

    After the `count` oddest come up to as many more, a few from each channel and metric,
    so that one loose electrode cannot crowd out the rest.
    """
    found: list[tuple[int, Outlier]] = []
    floor = 0.0
    for metric in metrics if len(trends.starts) >= _FEWEST_WINDOWS else ():
        values = trends.of_good(metric, bad)
        centres, spreads = _centres_and_spreads(values, usual)
        ends = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
        for row in np.argsort(-abs(np.nan_to_num((ends - centres) / spreads)).max(axis=0)).tolist():
            z = np.nan_to_num((values[:, row] - centres[row]) / spreads[row])
            runs = _runs(trends, metric, row, values[:, row].copy(), z)
            for rank, run in enumerate(islice(runs, count)):
                if rank >= _SHARE and abs(run.z) < floor:
                    break
                found.append((rank, run))
            if len(found) >= count:
                floor = float(np.sort([abs(run.z) for _, run in found])[-count])
        del values
    found.sort(key=lambda each: -abs(each[1].z))
    shares = [run for rank, run in found[count:] if rank < _SHARE and abs(run.z) >= ODD]
    return [run for _, run in found[:count]] + shares[:count]


def _runs(trends: Trends, metric: str, row: int, values: Floats, z: Floats) -> Iterator[Outlier]:
    """Give one channel's runs, the oddest first. A run goes on while it is half as odd."""
    starts, length, size = trends.starts, trends.length, abs(z)
    while size[peak := int(size.argmax())] > 0:
        least, ends = max(ODD, size[peak] / 2), [peak, peak]
        for side, step in enumerate((-1, 1)):
            while (
                0 <= (beside := ends[side] + step) < len(z)
                and size[beside] >= least
                and z[beside] * z[peak] > 0
                and abs(starts[beside] - starts[ends[side]]) <= length + 1e-6
            ):
                ends[side] = beside
        span = float(starts[ends[0]]), float(starts[ends[1]]) + length
        windows = int((span[1] - span[0]) / length + 1e-6)  # Overlapping ones count once.
        value = float(values[peak])
        yield Outlier(float(starts[peak]), row, metric, value, float(z[peak]), "", windows, span)
        first, last = np.searchsorted(starts, (span[0] - length + 1e-6, span[1] - 1e-6))
        size[first:last] = 0


def oddest_channel(trends: Trends, metric: str, bad: frozenset[str], window: int) -> int:
    """Find the channel that stands out most in one window, against the whole recording."""
    return int(np.nan_to_num(abs(robust_z(trends.of_good(metric, bad), None)[window])).argmax())


def undefined(trends: Trends, metrics: Sequence[str]) -> list[Outlier]:
    """List every undefined value, with a run of windows that share a reason as one entry."""
    found = []
    for metric in metrics:
        states = trends.states[metric][:]
        for row in np.flatnonzero((states > DEFINED).any(axis=0)).tolist():
            edges = np.flatnonzero(np.diff(states[:, row], prepend=-9, append=-9)).tolist()
            for first, last in pairwise(edges):
                if (state := states[first, row]) > DEFINED:
                    start, reason = float(trends.starts[first]), trends.reasons[state]
                    span = start, float(trends.starts[last - 1]) + trends.length
                    found.append(
                        Outlier(start, row, metric, reason=reason, windows=last - first, span=span)
                    )
    return sorted(found, key=lambda oddity: (oddity.start, oddity.row))
