"""The one place where a window becomes numbers, for the panel, the command line and Python."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from edgescope.analysis.cores import on_two_cores
from edgescope.analysis.epochs import Window, window_at
from edgescope.analysis.measurement import Measurement
from edgescope.analysis.preprocess import Prepared, prepare
from edgescope.analysis.protocol import Protocol
from edgescope.errors import EdgeScopeError
from edgescope.metrics.registry import METRICS, Engine, find_metric
from edgescope.recording.model import Recording
from edgescope.recording.montage import derive_or_as_recorded

# Freeing one large block teaches glibc to keep the megabytes that each window needs,
# instead of returning them and faulting them in again. The block is never touched.
np.empty(8 << 20, np.uint8)


class Measurer:
    """Measures windows of one recording by one protocol. Threads may share it."""

    def __init__(
        self,
        recording: Recording,
        protocol: Protocol,
        metrics: Sequence[str] | None = None,
        engine: Engine = Engine.FAST,
        bad: frozenset[str] = frozenset(),
    ) -> None:
        self.recording, self.protocol, self.engine = recording, protocol, engine
        self.montage = derive_or_as_recorded(recording, protocol.montage, bad)
        self.metric_ids = tuple(
            find_metric(each).id for each in dict.fromkeys(metrics or protocol.metrics)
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

    def only(self, rows: Sequence[int], metrics: Sequence[str] | None = None) -> "Measurer":
        """The same for some of the channels, and perhaps other metrics."""
        narrow = copy(self)
        narrow.montage = replace(
            self.montage, derivations=tuple(self.montage.derivations[r] for r in rows)
        )
        narrow.metric_ids = tuple(metrics or self.metric_ids)
        return narrow

    def measure(self, start: float) -> Measurement:
        return self.measure_prepared(*self.prepare(start))

    def prepare(self, start: float) -> tuple[Window, Prepared]:
        window, derivations = (
            window_at(self.recording, self.protocol, start),
            self.montage.derivations,
        )
        if window.fits:
            span = window.run, window.first, window.first + self.protocol.samples
            return window, prepare(self.recording, derivations, self.protocol, *span)
        nothing = np.full((len(derivations), self.protocol.samples), np.nan)
        faults = dict.fromkeys(range(len(derivations)), self._why_it_does_not_fit(window))
        return window, Prepared(nothing, nothing, faults)

    def measure_prepared(self, window: Window, prepared: Prepared) -> Measurement:
        derivations, faults = self.montage.derivations, prepared.faults
        metrics = [METRICS[metric_id] for metric_id in self.metric_ids]
        good = [row for row in range(len(derivations)) if row not in faults]
        tasks = [
            partial(each.compute_rows, prepared.input_of(each)[good], self.engine)
            for each in metrics
        ]
        # The reference libraries share NumPy's global generator, so they keep to one thread.
        worth_sharing = self.engine is Engine.FAST and len(good) > 3
        shareable = [each.in_one_call and worth_sharing for each in metrics]
        values = np.full((len(derivations), len(metrics)), np.nan)
        reasons = {
            (row, column): why for row, why in faults.items() for column in range(len(metrics))
        }
        for column, outcomes in enumerate(on_two_cores(tasks, shareable)):
            for row, outcome in zip(good, outcomes, strict=True):
                if isinstance(outcome, str):
                    reasons[row, column] = outcome
                else:
                    values[row, column] = outcome
        end = round(window.start + self.protocol.window, 9)
        return Measurement(window.start, end, self.montage, self.metric_ids, values, reasons)

    def _why_it_does_not_fit(self, window: Window) -> str:
        if window.run is not self.recording.runs[-1]:
            return f"the window meets the gap at {window.run.end:g} s"
        if window.first == 0 and len(self.recording.runs) == 1:
            return f"the recording is shorter than the {self.protocol.window:g} s window"
        return "the window runs past the end of the recording"
