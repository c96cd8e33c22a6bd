"""The values of one window, and means over channels and epochs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from edgescope.arrays import Floats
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

    def without(self, bad: frozenset[str]) -> Floats:
        """The values, with NaN for channels marked bad."""
        values = self.values.copy()
        values[[bool(d.named_in(bad)) for d in self.montage.derivations]] = np.nan
        return values

    def notes(self, row: int) -> str:
        """Why a channel's values are missing, each reason once."""
        metrics_by_reason: dict[str, list[str]] = {}
        for column, metric in enumerate(self.metrics):
            if reason := self.reasons.get((row, column)):
                metrics_by_reason.setdefault(reason, []).append(metric)
        return "; ".join(
            f"{', '.join(metrics)}: {reason}" for reason, metrics in metrics_by_reason.items()
        )


def mean_of_defined(values: Floats, axis: int = 0) -> Floats:
    """Like `np.nanmean`, but silent where nothing is defined."""
    count = np.isfinite(values).sum(axis=axis)
    return np.where(count > 0, np.nansum(values, axis=axis) / np.maximum(count, 1), np.nan)


@dataclass(frozen=True, eq=False)
class Summary:
    """A set of epochs, such as the artifact-free ones."""

    epochs: int
    means: Floats
    """Per metric: over channels, then over epochs."""
    sds: Floats
    channel_means: Floats
    channel_sds: Floats

    def z_scores(self, values: Floats) -> Floats:
        return (values - self.channel_means) / self.channel_sds


class EpochMemory:
    """Epochs that were measured before are not measured again."""

    def __init__(self) -> None:
        self._known: dict[float, Measurement] = {}

    def summarise(
        self, measurer: "Measurer", starts: Sequence[float], bad: frozenset[str], progress: Progress
    ) -> Summary:
        """`progress` is called only where there is measuring to do."""
        for done, start in enumerate(starts):
            if start not in self._known or self._known[start].montage != measurer.montage:
                progress(done / len(starts))
                self._known[start] = measurer.measure(start)
        return summarise([self._known[start] for start in starts], bad)


def summarise(epochs: Sequence[Measurement], bad: frozenset[str]) -> Summary:
    values = np.array([epoch.without(bad) for epoch in epochs])
    by_epoch = mean_of_defined(values, axis=1)
    return Summary(
        len(epochs), mean_of_defined(by_epoch), _sd(by_epoch), mean_of_defined(values), _sd(values)
    )


def _sd(values: Floats) -> Floats:
    """Over the first axis; NaN where fewer than two values differ."""
    count = np.isfinite(values).sum(axis=0)
    variance = np.nansum((values - mean_of_defined(values)) ** 2, axis=0) / np.maximum(count - 1, 1)
    return np.where(variance > 0, np.sqrt(variance), np.nan)
