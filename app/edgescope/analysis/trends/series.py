"""The values of metrics over a whole recording are filled in window by window."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from edgescope.analysis.measuring.measurement import Measurement, over_channels
from edgescope.analysis.protocol import Protocol
from edgescope.analysis.spilled import SpilledRows, stretches_of
from edgescope.analysis.trends.sides import Series
from edgescope.common.arrays import Floats, Ints
from edgescope.common.progress import Progress, unwatched
from edgescope.metrics.registry import METRICS
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import Montage

if TYPE_CHECKING:
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

NOT_YET, DEFINED = -1, 0
_ENOUGH_WINDOWS = 400


def trend_starts(recording: Recording, protocol: Protocol) -> Floats:
    """Lay windows back to back, or let them overlap where the recording is short."""
    steps = [step for step in (1, 2, 5) if recording.duration / step <= _ENOUGH_WINDOWS]
    step = round(min([*steps, protocol.window]) * protocol.rate)
    return np.array([
        run.time_of(first, protocol.rate)
        for run in recording.runs
        for first in range(0, run.sample_count(protocol.rate) - protocol.samples + 1, step)
    ])  # fmt: skip


@dataclass(eq=False)
class Trends:
    """One thread fills these arrays while another reads them, so a state follows its values."""

    starts: Floats
    protocol: Protocol
    montage: Montage
    bad: frozenset[str] = frozenset()
    """These channels are left out of the joint metrics."""
    values: dict[str, SpilledRows] = field(default_factory=dict)
    """Each metric has a row per window and a column per channel."""
    states: dict[str, SpilledRows] = field(default_factory=dict)
    """A value's state is `NOT_YET`, `DEFINED`, or an index into `reasons`."""
    reasons: list[str] = field(default_factory=lambda: [""])

    @classmethod
    def empty(cls, recording: Recording, protocol: Protocol, montage: Montage) -> "Trends":
        return cls(trend_starts(recording, protocol), protocol, montage)

    @property
    def length(self) -> float:
        return self.protocol.window

    def want(self, metrics: Sequence[str]) -> None:
        for metric in set(metrics) - set(self.states):
            self._clear(metric)

    def _clear(self, metric: str) -> None:
        shape = len(self.starts), len(self.montage.derivations)
        self.values[metric] = SpilledRows(shape, float)
        self.states[metric] = SpilledRows(shape, np.int16, NOT_YET)

    def missing(self, metrics: Sequence[str]) -> Ints:
        """Find the windows that lack one of these metrics."""
        lacking = [~self.states[metric].written for metric in metrics]
        return np.flatnonzero(np.any(lacking, axis=0))

    def leave_out(self, bad: frozenset[str]) -> None:
        """Forget the values that mix channels, if other channels were bad when they were made."""
        if bad == self.bad:
            return
        self.bad = bad
        cleaned = self.protocol.fitted_steps  # Cleaning mixes the channels for every metric.
        for metric in [each for each in self.states if cleaned or METRICS[each].joint]:
            self._clear(metric)

    def fill(self, analyzer: "WindowAnalyzer", index: int, progress: Progress = unwatched) -> None:
        """Compute what one window lacks of the analyzer's metrics."""
        self.leave_out(analyzer.bad)
        window, prepared = analyzer.prepare(float(self.starts[index]))
        if lacking := [m for m in analyzer.metric_ids if not self.states[m].written[index]]:
            analyzer = analyzer.only(range(len(self.montage.derivations)), lacking)
            self._store(index, analyzer.measure_prepared(window, prepared, progress=progress))

    def series(self, metric: str, bad: frozenset[str]) -> Series | None:
        """Give a metric's mean. Where windows overlap, each stands for the time at its middle."""
        if metric not in self.states or not len(self.starts):
            return None
        step = float(np.diff(self.starts).min(initial=self.length))
        return Series(
            self.starts + (self.length - step) / 2, step, self.means(metric, bad)[:, None, None]
        )

    def _store(self, index: int, result: Measurement) -> None:
        states = np.full(result.values.shape, DEFINED, np.int16)
        for place, reason in result.reasons.items():
            if reason not in self.reasons:
                self.reasons.append(reason)
            states[place] = self.reasons.index(reason)
        for column, metric in enumerate(result.metrics):
            self.values[metric][index] = result.values[:, column]
            self.states[metric][index] = states[:, column]

    def of_good(self, metric: str, bad: frozenset[str], windows: slice = slice(None)) -> Floats:
        values = self.values[metric][windows]
        values[:, [bool(each.named_in(bad)) for each in self.montage.derivations]] = np.nan
        return values

    def means(self, metric: str, bad: frozenset[str]) -> Floats:
        parts = (self.of_good(metric, bad, each) for each in stretches_of(self.values[metric]))
        return np.concatenate([over_channels(metric, each) for each in parts])

    def nearest(self, middle: float) -> int:
        return int(abs(self.starts + self.length / 2 - middle).argmin())
