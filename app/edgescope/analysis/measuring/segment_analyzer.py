"""A stretch or a set of trials becomes numbers here, with the plots behind them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from edgescope.analysis.measuring.measurement import Measurement
from edgescope.analysis.measuring.preconditions import unmet_preconditions
from edgescope.analysis.protocol import Protocol
from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError
from edgescope.metrics.metric import NOT_FINITE, Metric, Undefined
from edgescope.metrics.outcome import Outcome, Stretch, Trials
from edgescope.metrics.plots import Explanation
from edgescope.metrics.registry import METRICS, find_metric, of_kind
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import derive_or_as_recorded

Supply = Callable[[list[int], Progress], Stretch | Trials]
"""A supply gives the signal of some rows."""


@dataclass(frozen=True, eq=False)
class SegmentResult(Measurement):
    explanations: dict[str, Explanation] = field(default_factory=dict)
    pairs: dict[str, Floats] = field(default_factory=dict)
    """A metric's matrix leads from the derivation of a row to that of a column."""
    series: dict[str, Floats] = field(default_factory=dict)
    """A series has a row per derivation, over `times`."""
    times: Floats = field(default_factory=lambda: np.empty(0))
    trials: int = 0
    left_out: dict[str, int] = field(default_factory=dict)
    """The trials that were left out are counted by reason."""
    surrogates: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Each metric's lowest and highest value among random copies of a stretch."""

    @property
    def trials_notice(self) -> str:
        left_out = (f"{count:,} left out: {reason}" for reason, count in self.left_out.items())
        return "; ".join((counted(self.trials, "trial"), *left_out))


class SegmentAnalyzer:
    """An analyzer runs one kind of a protocol's metrics, and calls a shared function once."""

    def __init__(
        self,
        recording: Recording,
        protocol: Protocol,
        per: Per,
        metrics: Sequence[str] | None = None,
        bad: frozenset[str] = frozenset(),
    ) -> None:
        self.recording, self.protocol, self.bad = recording, protocol, bad
        self.montage = derive_or_as_recorded(recording, protocol.montage, bad)
        chosen = dict.fromkeys(metrics or of_kind(protocol.metrics, per))
        self.metric_ids = tuple(find_metric(each, per).id for each in chosen)
        if not self.metric_ids:
            raise EdgeScopeError(f"The protocol {protocol.name} has no metrics per {per}.")

    def blank(self, start: float, end: float, reason: str = "") -> SegmentResult:
        shape = len(self.montage.derivations), len(self.metric_ids)
        reasons = {(row, column): reason for row, column in np.ndindex(shape) if reason}
        return SegmentResult(
            start, end, self.montage, self.metric_ids, np.full(shape, np.nan), reasons
        )

    def fill(
        self, result: SegmentResult, faults: dict[int, str], supply: Supply, progress: Progress
    ) -> SegmentResult:
        groups: dict[object, list[Metric]] = {}
        for metric in (METRICS[each] for each in self.metric_ids):
            groups.setdefault((metric.function, metric.arguments), []).append(metric)
        for done, metrics in enumerate(groups.values()):
            first, derivations = metrics[0], self.montage.derivations
            barred = unmet_preconditions(first, self.protocol, derivations, faults, self.bad)
            rows = [row for row in range(len(derivations)) if row not in barred]

            def share(part: float, done: int = done) -> None:
                progress((done + part) / len(groups))

            share(0)
            outcome = _run(first, supply(rows, share)) if rows else Outcome("", Explanation([]))
            for metric in metrics:
                _enter(result, metric, outcome, rows, barred)
        return result


def _run(metric: Metric, signal: Stretch | Trials) -> Outcome:
    try:
        return metric.function(signal, *metric.arguments)
    except Undefined as reason:
        return Outcome(str(reason), Explanation([]))


def _enter(
    result: SegmentResult, metric: Metric, outcome: Outcome, rows: list[int], barred: dict[int, str]
) -> None:
    column, count = result.metrics.index(metric.id), len(result.values)
    value = outcome.values[metric.id] if isinstance(outcome.values, dict) else outcome.values
    if not isinstance(value, str):
        result.values[rows, column] = np.where(np.isfinite(value), value, np.nan)
    barred = barred | {rows[place]: reason for place, reason in outcome.reasons.items()}
    for row in np.flatnonzero(np.isnan(result.values[:, column])).tolist():
        own = value if isinstance(value, str) else NOT_FINITE
        result.reasons[row, column] = barred.get(row, own)
    result.explanations[metric.id] = outcome.explanation
    if doubts := ", ".join(flag.name.lower() for flag in outcome.explanation.doubts):
        result.remarks.update({(row, column): doubts for row in rows})
    copies = [each[metric.id] if isinstance(each, dict) else each for each in outcome.surrogates]
    numbers = [float(each) for each in copies if not isinstance(each, str) and np.isfinite(each)]
    if 2 * len(numbers) > len(copies):
        result.surrogates[metric.id] = min(numbers), max(numbers)
    if metric.id in outcome.pairs:
        result.pairs[metric.id] = np.full((count, count), np.nan)
        result.pairs[metric.id][np.ix_(rows, rows)] = outcome.pairs[metric.id]
    for name, series in outcome.series.items():
        result.series[name] = np.full((count, len(result.times)), np.nan)
        result.series[name][rows] = series
