"""The values of one window, and means over channels and epochs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from edgescope.arrays import Floats
from edgescope.metrics.registry import METRICS
from edgescope.progress import Progress
from edgescope.recording.montage import Montage

if TYPE_CHECKING:
    from edgescope.analysis.measurer import Measurer


@dataclass(frozen=True, eq=False)
class Measurement:
    start: float
    end: float
    montage: Montage
    metrics: tuple[str, ...]
    values: Floats
    """A row per derivation and a column per metric; NaN where undefined."""
    reasons: dict[tuple[int, int], str]
    """For each NaN, by row and column."""
    waiting: tuple[str, ...] = ()
    """Costly metrics that are yet to be computed. Their NaN have no reason."""

    def means(self, bad: frozenset[str]) -> Floats:
        """Of each metric, over the good channels."""
        values = self.without(bad)
        means = mean_of_defined(values)
        for column, metric in enumerate(self.metrics):
            if METRICS[metric].by_median:
                means[column] = over_channels(metric, values[:, column])
        return means

    def without(self, bad: frozenset[str]) -> Floats:
        """The values, with NaN for channels marked bad."""
        values = self.values.copy()
        values[[bool(d.named_in(bad)) for d in self.montage.derivations]] = np.nan
        return values

    def commonest_reason(self, column: int) -> str:
        reasons = Counter(why for (_, each), why in self.reasons.items() if each == column)
        return max(reasons, key=reasons.__getitem__, default="")

    def notes(self, row: int, bad: frozenset[str] = frozenset()) -> str:
        """Why a channel's values are missing, each reason once."""
        metrics_by_reason: dict[str, list[str]] = {}
        for column, metric in enumerate(self.metrics):
            if reason := self.reasons.get((row, column)):
                metrics_by_reason.setdefault(reason, []).append(metric)
        notes = [f"{', '.join(metrics)}: {why}" for why, metrics in metrics_by_reason.items()]
        is_bad = bad and self.montage.derivations[row].named_in(bad)
        return "; ".join(["marked bad", *notes] if is_bad else notes)


def mean_of_defined(values: Floats, axis: int = 0) -> Floats:
    """Like `np.nanmean`, but silent where nothing is defined."""
    count = np.isfinite(values).sum(axis=axis)
    return np.where(count > 0, np.nansum(values, axis=axis) / np.maximum(count, 1), np.nan)


def median_of_defined(values: Floats, axis: int = 0) -> Floats:
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(values), axis=axis), np.nan)


def over_channels(metric: str, values: Floats) -> Floats:
    """The mean over the last axis, or the median where the metric's paper takes that."""
    return (median_of_defined if METRICS[metric].by_median else mean_of_defined)(values, axis=-1)


@dataclass(frozen=True, eq=False)
class Summary:
    """A set of epochs, such as the artifact-free ones."""

    epochs: int
    means: Floats
    """Per metric: over channels, then over epochs."""
    sds: Floats
    channel_means: Floats
    channel_sds: Floats
    waiting: frozenset[str] = frozenset()
    """Metrics that some epoch lacks so far. They are NaN throughout."""

    def z_scores(self, values: Floats) -> Floats:
        return (values - self.channel_means) / self.channel_sds


class EpochMemory:
    """Epochs that were measured before are not measured again."""

    def __init__(self) -> None:
        self._known: dict[float, tuple[object, Measurement]] = {}

    def summarise(
        self,
        measurer: "Measurer",
        starts: Sequence[float],
        progress: Progress,
        quick: bool = False,
    ) -> Summary:
        """`progress` is called only where there is measuring to do."""
        epochs = []
        for done, start in enumerate(starts):

            def report(_: float, done: int = done) -> None:
                progress(done / len(starts))

            channels, epoch = self._known.get(start, (None, None))
            if epoch is None or channels != measurer.channel_key:
                report(0)
                epoch = measurer.measure(start, quick=True)
            if not quick:
                epoch = measurer.resume(epoch, epoch.waiting, report)
            self._known[start] = measurer.channel_key, epoch
            epochs.append(epoch)
        return summarise(epochs, measurer.bad)


def summarise(epochs: Sequence[Measurement], bad: frozenset[str]) -> Summary:
    waiting = frozenset(metric for epoch in epochs for metric in epoch.waiting)
    values = np.array([epoch.without(bad) for epoch in epochs])
    by_epoch = np.array([epoch.means(bad) for epoch in epochs])
    for each in (values, by_epoch):
        each[..., [metric in waiting for metric in epochs[0].metrics]] = np.nan
    over_epochs = mean_of_defined(by_epoch), _sd(by_epoch), mean_of_defined(values), _sd(values)
    return Summary(len(epochs), *over_epochs, waiting)


def _sd(values: Floats) -> Floats:
    """Over the first axis; NaN where fewer than two values differ."""
    count = np.isfinite(values).sum(axis=0)
    variance = np.nansum((values - mean_of_defined(values)) ** 2, axis=0) / np.maximum(count - 1, 1)
    return np.where(variance > 0, np.sqrt(variance), np.nan)
