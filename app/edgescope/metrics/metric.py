"""A `Metric` record describes a metric and calls its functions."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from typing import Any, Literal, NamedTuple

from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress, unwatched
from edgescope.metrics.plots import Explanation, TimeAxis
from edgescope.metrics.terms import Per

Passband = tuple[float | None, float]
NOT_FINITE = "the result is not a finite number"
ALNES, MASCHKE, MOSER = "Alnes et al. 2021", "Maschke et al. 2024", "Moser et al. 2019"


class Undefined(Exception):
    """A metric has no value for this signal. The message says why."""


class Engine(StrEnum):
    FAST = "fast"
    REFERENCE = "reference"


class Reference(NamedTuple):
    """The reference engine runs this library's own code in place of our kernel."""

    library: str
    function: Callable[..., float]


def in_neurokit(call: Callable[[Any, Floats], float]) -> Reference:
    """Make a reference of a call that takes NeuroKit2, imported when needed, and the signal."""
    return Reference("NeuroKit2", lambda signal: call(import_module("neurokit2"), signal))


@dataclass(frozen=True)
class Metric:
    """Panels, maps, tables and help know a metric by this record alone."""

    id: str
    name: str
    short_name: str
    usual_range: tuple[float, float]
    meaning: str
    source: str
    function: Callable[..., Any]
    """Per window, it takes a channel's signal, the rate if `takes_rate`, and `arguments`.

    Otherwise it takes a `Stretch` or `Trials` and `arguments`, and its `Outcome` may serve
    several metrics.
    """
    explanation: Callable[..., Explanation] | None = None
    """It plots the steps behind a window's value, from the signal, a `TimeAxis` and `arguments`."""
    remark: Callable[[Floats, float], str] | None = None
    """It says for the tables how a window's value was reached, from the signal and the rate."""
    reference: Reference | None = None
    of_rows: Callable[[Floats], list[float]] | None = None
    """It measures many channels in one call, and leaves them as they are."""
    kernel_time: float = 0.0
    """`of_rows` frees the GIL for about so many ms in a usual window, if that is worth a thread."""
    has_kernel: bool = False
    """The metric runs a kernel that no basic metric does, which the window compiles ahead."""
    revision: str = ""
    """This digest follows code that may change while its package's version stays."""
    unit: str = ""
    per: Per = Per.WINDOW
    arguments: tuple[float, ...] = ()
    takes_rate: bool = False
    input: Literal["band", "slow"] | Passband = "band"
    """The signal is the protocol's band, its slow signal, or the band filtered again."""
    costly: bool = False
    """The metric is too slow for a frame, so the window shows it later."""
    joint: bool = False
    """The function takes all good channels together, and the rate."""
    whole_head: bool = False
    """One value stands for all channels, and tables repeat it for each."""
    by_median: bool = False
    """Channels are summed up by their median in place of their mean."""
    varies_with_channels: bool = False
    """The number of channels alone moves the value, so only equal numbers can be compared."""
    default_feature: bool = True
    """A model takes the metric without being asked to."""
    needs_band: tuple[float, float] | None = None
    needs_rate: float = 0.0
    needs_microvolts: bool = False
    needs_sources: bool = False

    @property
    def title(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def mixes_channels(self) -> bool:
        """A channel that is marked bad would spoil the values of others."""
        return self.joint or self.per is not Per.WINDOW

    @property
    def library(self) -> str:
        return self.reference.library if self.reference else ""

    def compute(self, signal: Floats, engine: Engine = Engine.FAST, rate: float = 0.0) -> float:
        """Return the value for one finite, varying signal, or raise `Undefined`."""
        reference = self.reference if engine is Engine.REFERENCE else None
        arguments = (rate, *self.arguments) if self.takes_rate else self.arguments
        value = (reference or self).function(signal, *arguments)
        if not math.isfinite(value):
            raise Undefined(NOT_FINITE)
        return float(value)

    def compute_rows(
        self,
        rows: Floats,
        engine: Engine = Engine.FAST,
        rate: float = 0.0,
        progress: Progress = unwatched,
    ) -> list[float | str]:
        """Return for each row its value, or why it has none."""
        if self.joint:
            return self._compute_together(rows, rate)
        if self.of_rows and engine is Engine.FAST and len(rows):
            with suppress(Undefined):  # Then row by row, to find which.
                values = self.of_rows(rows)
                if all(map(math.isfinite, values)):
                    return list(values)
        outcomes: list[float | str] = []
        for signal in rows:
            if self.costly:
                progress(len(outcomes) / len(rows))
            try:
                outcomes.append(self.compute(signal, engine, rate))
            except Undefined as reason:
                outcomes.append(str(reason))
        return outcomes

    def explain(self, signal: Floats, axis: TimeAxis) -> Explanation:
        """Return the steps behind the value, or just the signal if the metric shows none."""
        if self.explanation:
            return self.explanation(signal, axis, *self.arguments)
        return Explanation([axis.plot("Signal", signal)], self.source)

    def _compute_together(self, rows: Floats, rate: float) -> list[float | str]:
        if len(rows) < 2:
            return ["it needs two good channels or more"] * len(rows)
        try:
            values = self.function(rows, rate)
        except Undefined as reason:
            return [str(reason)] * len(rows)
        return [float(value) if math.isfinite(value) else NOT_FINITE for value in values]
