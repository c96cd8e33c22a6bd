"""The metrics of a stretch or of trials take a `Stretch` or `Trials`, and give an `Outcome`."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress, unwatched
from edgescope.metrics.plots import Explanation
from edgescope.metrics.terms import AVALANCHE_BIN, AVALANCHE_THRESHOLD

Value = float | Floats | str
"""A value is for the whole head or for each channel, or is the reason why there is none."""


@dataclass(frozen=True, eq=False)
class Stretch:
    rows: Floats
    rate: float
    progress: Progress = unwatched
    avalanche_threshold: float = AVALANCHE_THRESHOLD
    avalanche_bin: float = AVALANCHE_BIN


@dataclass(frozen=True, eq=False)
class Activation:
    """An activation says which sources respond, and when."""

    places: Floats
    """Each source has a row of x, y and z."""
    times: Floats
    significant: NDArray[np.bool_]
    """The axes are source and time."""
    origin: str = ""


@dataclass(frozen=True, eq=False)
class Trials:
    samples: Floats
    """The axes are trial, channel and time."""
    rate: float
    times: Floats
    """Times are seconds from the event."""
    unit: str = ""
    progress: Progress = unwatched
    locate: Callable[["Trials"], Activation] | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    values: dict[str, Value] | Value
    """A function that serves several metrics gives their values by id."""
    explanation: Explanation
    pairs: dict[str, Floats] = field(default_factory=dict)
    """Each matrix leads from the channel of a row to that of a column."""
    series: dict[str, Floats] = field(default_factory=dict)
    """Each runs over the trials' times, with a row per channel or one for the whole head."""
    reasons: dict[int, str] = field(default_factory=dict, kw_only=True)
    """Where only some channels lack a value, these say why, by row."""
    surrogates: list[dict[str, Value]] | list[float] = field(default_factory=list)
    """These are the `values` of each random copy of the signal."""


def mean_with_others(matrix: Floats) -> Floats:
    """Return the mean of each row of a matrix with NaN on its diagonal."""
    return np.nansum(matrix, axis=1) / (len(matrix) - 1)
