"""A measurement holds the values of one window, and gives their means over channels."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.registry import METRICS
from edgescope.recording.montages.deriving import Montage


@dataclass(frozen=True, eq=False)
class Measurement:
    start: float
    end: float
    montage: Montage
    metrics: tuple[str, ...]
    values: Floats
    """There is a row per derivation and a column per metric, with NaN where undefined."""
    reasons: dict[tuple[int, int], str]
    """Each NaN has its reason here, by row and column."""
    waiting: tuple[str, ...] = ()
    """These costly metrics are yet to be computed. Their NaN have no reason."""
    flags: dict[int, list[str]] = field(default_factory=dict, kw_only=True)
    """These name by row what may be wrong with the signal."""
    remarks: dict[tuple[int, int], str] = field(default_factory=dict, kw_only=True)
    """A remark says how a value was reached, or why to doubt it, by row and column."""

    def means(self, bad: frozenset[str]) -> Floats:
        """Return the mean of each metric over the good channels."""
        values = self.without(bad)
        means = mean_of_defined(values)
        for column, metric in enumerate(self.metrics):
            if METRICS[metric].by_median:
                means[column] = over_channels(metric, values[:, column])
        return means

    def without(self, bad: frozenset[str]) -> Floats:
        """Return the values, with NaN for channels marked bad."""
        values = self.values.copy()
        if bad:
            values[[bool(d.named_in(bad)) for d in self.montage.derivations]] = np.nan
        return values

    def commonest_reason(self, column: int) -> str:
        reasons = Counter(why for (_, each), why in self.reasons.items() if each == column)
        return max(reasons, key=reasons.__getitem__, default="")

    def notes(self, row: int, bad: frozenset[str] = frozenset()) -> str:
        """Say why a channel's values are missing or in doubt, each reason once."""
        metrics_by_reason: dict[str, list[str]] = {}
        for column, metric in enumerate(self.metrics if self.reasons or self.remarks else ()):
            if reason := self.reasons.get((row, column)) or self.remarks.get((row, column)):
                metrics_by_reason.setdefault(reason, []).append(metric)
        notes = [f"{', '.join(metrics)}: {why}" for why, metrics in metrics_by_reason.items()]
        if flags := self.flags.get(row):
            notes.append(f"flags: {', '.join(flags).lower()}")
        is_bad = bad and self.montage.derivations[row].named_in(bad)
        return "; ".join(["marked bad", *notes] if is_bad else notes)


def mean_of_defined(values: Floats, axis: int = 0) -> Floats:
    """Average like `np.nanmean`, but stay silent where nothing is defined."""
    count = np.isfinite(values).sum(axis=axis)
    return np.where(count > 0, np.nansum(values, axis=axis) / np.maximum(count, 1), np.nan)


def median_of_defined(values: Floats, axis: int = 0) -> Floats:
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(values), axis=axis), np.nan)


def over_channels(metric: str, values: Floats) -> Floats:
    """Return the mean over the last axis, or the median where the metric's paper takes that."""
    return (median_of_defined if METRICS[metric].by_median else mean_of_defined)(values, axis=-1)
