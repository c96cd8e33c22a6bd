"""A window becomes numbers here and nowhere else, for the panel, the command line and Python."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from edgescope.analysis.cleaning.choices import choices_between
from edgescope.analysis.epoching.windows import Window, window_at
from edgescope.analysis.measuring.cores import on_two_cores
from edgescope.analysis.measuring.flags import NEAR_GAP, flag_names, window_flags
from edgescope.analysis.measuring.measurement import Measurement
from edgescope.analysis.measuring.preconditions import unmet_preconditions
from edgescope.analysis.preprocessing.prepare import Prepared, prepare
from edgescope.analysis.protocol import Protocol
from edgescope.common.memory import keep_freed_blocks
from edgescope.common.progress import Progress, unwatched
from edgescope.errors import EdgeScopeError
from edgescope.metrics.metric import Engine, Metric
from edgescope.metrics.registry import METRICS, find_metric
from edgescope.metrics.terms import Per
from edgescope.recording.channels import FEMTOTESLA
from edgescope.recording.model import Recording
from edgescope.recording.montages.definitions import definitions
from edgescope.recording.montages.deriving import Montage, derive_or_as_recorded

keep_freed_blocks(8)

_last_montages: WeakKeyDictionary[Recording, tuple[object, Montage]] = WeakKeyDictionary()


def _montage_of(recording: Recording, montage_id: str, bad: frozenset[str]) -> Montage:
    """A script measures window after window, and would derive the same montage for each."""
    key = recording.channels, montage_id, definitions()[montage_id], bad
    last = _last_montages.get(recording)
    if last is None or last[0] != key:
        last = _last_montages[recording] = key, derive_or_as_recorded(recording, montage_id, bad)
    return last[1]


class WindowAnalyzer:
    """An analyzer measures windows of one recording by one protocol. Threads may share it."""

    def __init__(
        self,
        recording: Recording,
        protocol: Protocol,
        metrics: Sequence[str] | None = None,
        engine: Engine = Engine.FAST,
        bad: frozenset[str] = frozenset(),
    ) -> None:
        self.recording, self.protocol, self.engine = recording, protocol, engine
        self.bad, self.montage = bad, _montage_of(recording, protocol.montage, bad)
        chosen = dict.fromkeys(metrics or protocol.window_metrics)
        self.metric_ids = tuple(find_metric(each, Per.WINDOW).id for each in chosen)

    @property
    def channel_key(self) -> object:
        """This key changes when a bad channel, or an overruled component, changes other values."""
        if self.protocol.fitted_steps:
            return self.montage, self.bad, choices_between(self.recording, 0, math.inf)
        return self.montage, any(METRICS[each].joint for each in self.metric_ids) and self.bad

    @property
    def engines(self) -> dict[str, str]:
        """Only a metric that has a reference library can be run by the reference engine."""
        if self.engine is Engine.FAST:
            return dict.fromkeys(self.metric_ids, str(Engine.FAST))
        return {m: str(self.engine if METRICS[m].library else Engine.FAST) for m in self.metric_ids}

    @property
    def engine_name(self) -> str:
        used = set(self.engines.values())
        return used.pop() if len(used) == 1 else "mixed"

    @property
    def engine_notice(self) -> str:
        own = ", ".join(each for each, engine in self.engines.items() if engine != self.engine)
        return (
            f"The fast engine computes {own}, for want of a second implementation." if own else ""
        )

    def check_start(self, start: float) -> None:
        """Refuse a start that the caller can mend by choosing another."""
        latest = max(self.recording.duration - self.protocol.window, 0)
        slack = 0.5 / self.protocol.rate
        if not (math.isfinite(start) and -slack < start < latest + slack):
            raise EdgeScopeError(
                f"A {self.protocol.window:g} s window cannot start at {start:g} s: "
                f"{self.recording.name} is {self.recording.duration:g} s long. "
                f"Choose a start from 0 to {latest:g} s."
            )

    def only(self, rows: Sequence[int], metrics: Sequence[str] | None = None) -> "WindowAnalyzer":
        """Return an analyzer for some of the channels, and perhaps other metrics."""
        narrow = copy(self)
        narrow.montage = replace(
            self.montage, derivations=tuple(self.montage.derivations[r] for r in rows)
        )
        narrow.metric_ids = tuple(metrics or self.metric_ids)
        return narrow

    def measure(self, start: float, quick: bool = False) -> Measurement:
        """With `quick`, the costly metrics are left waiting for `resume`."""
        return self.measure_prepared(*self.prepare(start), quick)

    def measure_for_table(self, start: float) -> Measurement:
        """Add the flags and remarks that go into a table's notes."""
        window, prepared = self.prepare(start)
        flags: dict[int, list[str]] = {}
        result = self.measure_prepared(
            window,
            prepared,
            meanwhile=lambda: flags.update(flag_names(self, prepared, window.start)),
        )
        result.flags.update(flags)
        # Nearness to the file's edge is left out, as a table's times show it.
        if any(flag.name == NEAR_GAP for flag in window_flags(self, window)):
            for row in set(range(len(result.values))).difference(prepared.faults):
                result.flags.setdefault(row, []).append(NEAR_GAP)
        for column, metric in enumerate(METRICS[each] for each in self.metric_ids):
            if metric.remark:
                for row in np.flatnonzero(np.isfinite(result.values[:, column])).tolist():
                    signal = prepared.input_of(metric)[row]
                    result.remarks[row, column] = metric.remark(signal, self.protocol.rate)
        return result

    def resume(self, begun: Measurement, metrics: Sequence[str], progress: Progress) -> Measurement:
        if not metrics:
            return begun
        result = replace(
            begun,
            values=begun.values.copy(),
            reasons=dict(begun.reasons),
            waiting=tuple(each for each in begun.waiting if each not in metrics),
        )
        return self._fill(result, self.prepare(begun.start)[1], metrics, progress)

    def prepare(self, start: float) -> tuple[Window, Prepared]:
        window = window_at(self.recording, self.protocol, start)
        derivations = self.montage.derivations
        if not window.fits:
            nothing = np.full((len(derivations), self.protocol.samples), np.nan)
            faults = dict.fromkeys(range(len(derivations)), self._why_it_does_not_fit(window))
            return window, Prepared(nothing, nothing, faults)
        span = window.run, window.first, window.first + self.protocol.samples
        prepared = prepare(self.recording, derivations, self.protocol, *span, self.bad)
        if limit := self.protocol.reject_femtotesla:
            for row in np.flatnonzero(abs(prepared.band).max(axis=1) > limit).tolist():
                if derivations[row].unit == FEMTOTESLA:
                    prepared.faults.setdefault(row, f"the signal goes beyond {limit:g} fT")
        return window, prepared

    def measure_prepared(
        self,
        window: Window,
        prepared: Prepared,
        quick: bool = False,
        progress: Progress = unwatched,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Measurement:
        """This thread calls `meanwhile` while another runs the first kernels."""
        ids, end = self.metric_ids, round(window.start + self.protocol.window, 9)
        waiting = tuple(each for each in ids if quick and METRICS[each].costly)
        values = np.full((len(self.montage.derivations), len(ids)), np.nan)
        result = Measurement(window.start, end, self.montage, ids, values, {}, waiting)
        now = [each for each in ids if each not in waiting]
        return self._fill(result, prepared, now, progress, meanwhile)

    def unmet_preconditions(self, metric: Metric, prepared: Prepared) -> dict[int, str]:
        derivations = self.montage.derivations
        return unmet_preconditions(metric, self.protocol, derivations, prepared.faults, self.bad)

    def _fill(
        self,
        result: Measurement,
        prepared: Prepared,
        ids: Sequence[str],
        progress: Progress,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Measurement:
        tasks: list[Callable[[], list[float | str]]] = []
        places, times = [], {}
        every_row, fast = list(range(len(result.values))), self.engine is Engine.FAST
        for metric in (METRICS[each] for each in ids):
            column, rows = result.metrics.index(metric.id), every_row
            if barred := self.unmet_preconditions(metric, prepared):
                result.reasons.update({(row, column): reason for row, reason in barred.items()})
                rows = [row for row in every_row if row not in barred]
            if not rows:
                continue
            signals, in_one_call = prepared.input_of(metric), fast and metric.of_rows
            if barred or not in_one_call:  # Other code than ours may write to what it is given.
                signals = signals[rows]
            if in_one_call and metric.kernel_time and len(rows) > 3:
                times[len(tasks)] = metric.kernel_time
            places.append((rows, column))
            rate = self.protocol.rate
            tasks.append(partial(metric.compute_rows, signals, self.engine, rate, progress))
        done = on_two_cores(tasks, sorted(times, key=lambda task: -times[task]), meanwhile)
        for (rows, column), outcomes in zip(places, done, strict=True):
            if rows is every_row and str not in map(type, outcomes):
                result.values[:, column] = outcomes
                continue
            for row, outcome in zip(rows, outcomes, strict=True):
                if isinstance(outcome, str):
                    result.reasons[row, column] = outcome
                else:
                    result.values[row, column] = outcome
        return result

    def _why_it_does_not_fit(self, window: Window) -> str:
        if window.run is not self.recording.runs[-1]:
            return f"the window meets the gap at {window.run.end:g} s"
        if window.first == 0 and len(self.recording.runs) == 1:
            return f"the recording is shorter than the {self.protocol.window:g} s window"
        return "the window runs past the end of the recording"
