"""Every metric, described once. Panels, maps, tables and help follow from here."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib import import_module
from typing import Any, Literal

from edgescope.arrays import Floats
from edgescope.errors import EdgeScopeError
from edgescope.metrics.explain.plots import Explanation, TimeAxis
from edgescope.metrics.undefined import Undefined


class Engine(StrEnum):
    FAST = "fast"
    REFERENCE = "reference"


@dataclass(frozen=True)
class Metric:
    id: str
    name: str
    short_name: str
    family: str
    """The modules, here and in `explain`, with a function named `id`. Loaded on first use."""
    usual_range: tuple[float, float]
    meaning: str
    source: str
    unit: str = ""
    input: Literal["band", "slow"] = "band"
    in_one_call: bool = False
    """Its family also has `<id>_of_rows`, which frees the GIL for long enough to share cores."""

    @property
    def title(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    def compute(self, signal: Floats, engine: Engine = Engine.FAST) -> float:
        """The value for one finite, varying signal. Raises `Undefined` where there is none."""
        value = _function(self.family if engine is Engine.FAST else "reference", self.id)(signal)
        if not math.isfinite(value):
            raise Undefined("the result is not a finite number")
        return value

    def compute_rows(self, rows: Floats, engine: Engine = Engine.FAST) -> list[float | str]:
        """For each row its value, or why it has none."""
        if self.in_one_call and engine is Engine.FAST and len(rows):
            with suppress(Undefined):  # Then row by row, to find which.
                values = _function(self.family, f"{self.id}_of_rows")(rows)
                if all(map(math.isfinite, values)):
                    return values
        outcomes: list[float | str] = []
        for signal in rows:
            try:
                outcomes.append(self.compute(signal, engine))
            except Undefined as reason:
                outcomes.append(str(reason))
        return outcomes

    def explain(self, signal: Floats, axis: TimeAxis) -> Explanation:
        """The steps behind the value, as far as they can be taken."""
        return _function(f"explain.{self.family}", self.id)(signal, axis)


@cache
def _function(module: str, name: str) -> Callable[..., Any]:
    return getattr(import_module(f"edgescope.metrics.{module}"), name)


_ALL = (
    Metric(
        id="lzc",
        name="Lempel-Ziv complexity",
        short_name="LZC",
        family="lempel_ziv",
        usual_range=(0.2, 0.8),
        meaning="How varied the signal is: low when it repeats itself, near 1 for noise.",
        source="Lempel and Ziv 1976, as in NeuroKit2",
    ),
    Metric(
        id="k",
        name="Chaoticity K (0-1 test)",
        short_name="K",
        family="zero_one",
        input="slow",
        usual_range=(0.0, 1.0),
        meaning="How irregular the slow waves are: near 0 for a rhythm, near 1 for chaos or noise.",
        source="The modified 0-1 test, as in edgeofpy",
    ),
    Metric(
        id="k_denoised",
        name="Chaoticity K, denoised",
        short_name="K den.",
        family="zero_one",
        input="slow",
        usual_range=(0.0, 1.0),
        meaning="K after smoothing each point with the points that resemble it.",
        source="Schreiber's denoising and the 0-1 test, as in edgeofpy",
    ),
    Metric(
        id="lle",
        in_one_call=True,
        name="Lyapunov exponent",
        short_name="LLE",
        family="lyapunov",
        unit="per sample",
        usual_range=(0.06, 0.14),
        meaning="How fast two stretches that start alike grow apart.",
        source="Rosenstein's method, as in NeuroKit2",
    ),
    Metric(
        id="mse",
        in_one_call=True,
        name="Multiscale sample entropy",
        short_name="MSE",
        family="entropy",
        usual_range=(0.2, 1.6),
        meaning="How hard the next value is to predict, over fast and slow time scales.",
        source="As in NeuroKit2",
    ),
    Metric(
        id="pe",
        name="Permutation entropy",
        short_name="PE",
        family="entropy",
        usual_range=(0.6, 1.0),
        meaning="How mixed the ups and downs are: low for slow waves, high for fast activity.",
        source="As in NeuroKit2",
    ),
    Metric(
        id="mspe",
        name="Multiscale permutation entropy",
        short_name="MSPE",
        family="entropy",
        usual_range=(0.85, 0.97),
        meaning="How mixed the ups and downs are, over fast and slow time scales.",
        source="As in NeuroKit2",
    ),
    Metric(
        id="hurst",
        in_one_call=True,
        name="Hurst exponent",
        short_name="Hurst",
        family="fractal",
        usual_range=(0.4, 1.1),
        meaning="Whether the signal keeps its direction (above 0.5) or turns back (below).",
        source="The corrected rescaled range, as in NeuroKit2",
    ),
    Metric(
        id="fd_higuchi",
        name="Fractal dimension, Higuchi",
        short_name="HFD",
        family="fractal",
        usual_range=(1.1, 2.0),
        meaning="How rough the trace is: 1 for a smooth line, 2 for noise.",
        source="Higuchi's method, as in NeuroKit2",
    ),
    Metric(
        id="fd_katz",
        name="Fractal dimension, Katz",
        short_name="KFD",
        family="fractal",
        usual_range=(1.5, 4.0),
        meaning="How long the trace is for its height; one large transient lowers it.",
        source="Katz's method, as in NeuroKit2",
    ),
)
METRICS = {metric.id: metric for metric in _ALL}


def find_metric(metric_id: str) -> Metric:
    if metric_id not in METRICS:
        raise EdgeScopeError(f"No metric is called '{metric_id}'. Choose from {', '.join(METRICS)}")
    return METRICS[metric_id]


def usual_maps(available: Sequence[str]) -> list[str]:
    """LZC, K and LLE, or the first three that a protocol has in their place."""
    return sorted(available, key=lambda metric: metric not in ("lzc", "k", "lle"))[:3]
