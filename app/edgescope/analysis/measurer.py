"""The one place where a window becomes numbers, for the panel, the command line and Python."""

import math
from collections.abc import Sequence

import numpy as np

from edgescope.analysis.epochs import Window, window_at
from edgescope.analysis.measurement import Measurement
from edgescope.analysis.preprocess import prepare
from edgescope.analysis.protocol import Protocol
from edgescope.errors import EdgeScopeError
from edgescope.metrics.registry import Engine, find_metric
from edgescope.metrics.undefined import Undefined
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
        self.metric_ids = tuple(dict.fromkeys(metrics or protocol.metrics))
        self._metrics = [find_metric(metric_id) for metric_id in self.metric_ids]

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

    def measure(self, start: float) -> Measurement:
        window = window_at(self.recording, self.protocol, start)
        derivations = self.montage.derivations
        values = np.full((len(derivations), len(self._metrics)), np.nan)
        reasons: dict[tuple[int, int], str] = {}
        if window.fits:
            span = (window.run, window.first, window.first + self.protocol.samples)
            prepared = prepare(self.recording, derivations, self.protocol, *span)
            faults = prepared.faults
        else:
            faults = dict.fromkeys(range(len(derivations)), self._why_it_does_not_fit(window))
        for row in range(len(derivations)):
            for column, metric in enumerate(self._metrics):
                if row in faults:
                    reasons[row, column] = faults[row]
                    continue
                signal = (prepared.slow if metric.input == "slow" else prepared.band)[row]
                try:
                    values[row, column] = metric.compute(signal, self.engine)
                except Undefined as reason:
                    reasons[row, column] = str(reason)
        end = round(window.start + self.protocol.window, 9)
        return Measurement(window.start, end, self.montage, self.metric_ids, values, reasons)

    def _why_it_does_not_fit(self, window: Window) -> str:
        if window.run is not self.recording.runs[-1]:
            return f"the window meets the gap at {window.run.end:g} s"
        if window.first == 0 and len(self.recording.runs) == 1:
            return f"the recording is shorter than the {self.protocol.window:g} s window"
        return "the window runs past the end of the recording"
