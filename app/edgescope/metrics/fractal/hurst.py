"""The Hurst exponent is the corrected rescaled range, as NeuroKit2 defines it."""

import math
from functools import lru_cache

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.fit import Fit, slopes
from edgescope.metrics.kernel import bare_kernel
from edgescope.metrics.lanes import (
    WIDTH,
    aligned,
    block_sum,
    filled,
    gather,
    load,
    pick,
    root,
    store,
)
from edgescope.metrics.metric import Metric, Undefined, in_neurokit
from edgescope.metrics.plots import (
    Explanation,
    TimeAxis,
    fit_plot,
    poor_fit,
)


def hurst(signal: Floats) -> float:
    """Return the slope of log rescaled range over log block size, corrected to 0.5 for noise."""
    return range_fit(signal).slope + 0.5


def hurst_of_rows(rows: Floats) -> list[float]:
    sizes, expected = _block_sizes(rows.shape[1])
    ranges = rescaled_ranges(rows, sizes)
    if len(sizes) < 2 or not (ranges > 0).all():
        return [_fit_of(sizes, each, expected).slope + 0.5 for each in ranges]
    return (slopes(np.log10(sizes), np.log10(ranges / expected)) + 0.5).tolist()


def range_fit(signal: Floats) -> Fit:
    sizes, expected = _block_sizes(len(signal))
    return _fit_of(sizes, rescaled_ranges(signal[None], sizes)[0], expected)


def _fit_of(sizes: Ints, ranges: Floats, expected: Floats) -> Fit:
    varying = ranges > 0
    if np.count_nonzero(varying) < 2:
        raise Undefined("fewer than two block sizes have a range")
    return Fit(np.log10(sizes[varying]), np.log10(ranges[varying] / expected[varying]))


@lru_cache(maxsize=16)
def _block_sizes(n: int) -> tuple[Ints, Floats]:
    largest = max(n // 10, 1)
    sizes = np.unique(np.exp(np.linspace(np.log(10), np.log(largest), largest)).astype(np.int64))
    return sizes, np.array([_white_noise_range(size) for size in sizes])


def _white_noise_range(size: int) -> float:
    """Return Anis and Lloyd's expected rescaled range, or its limit for large blocks."""
    i = np.arange(1, size)
    if size > 340:
        factor = 1 / math.sqrt(size * math.pi / 2)
    else:
        factor = math.gamma((size - 1) / 2) / math.gamma(size / 2) / math.sqrt(math.pi)
    return factor * float(np.sqrt((size - i) / i).sum())


def rescaled_ranges(rows: Floats, sizes: Ints) -> Floats:
    """Return the blocks' mean range over SD by row and size, or 0 if all are constant."""
    means = np.empty((len(sizes), len(rows) + WIDTH))
    _mean_ranges(np.ascontiguousarray(rows), sizes, aligned(3, rows.shape[1] + 1, WIDTH), means)
    return np.ascontiguousarray(means.T[: len(rows)])


@bare_kernel
def _mean_ranges(rows: Floats, sizes: Ints, work: Floats, means: Floats) -> None:
    for first in range(0, len(rows), WIDTH):
        gather(rows, first, work)
        for index in range(len(sizes)):
            size = sizes[index]
            total = count = filled(0.0)
            for start in range(0, rows.shape[1] - size + 1, size):
                mean = block_sum(work, start, start + size) / size
                walk = lowest = highest = squares = filled(0.0)
                for i in range(start, start + size):
                    deviation = load(work, i * WIDTH) - mean
                    walk = walk + deviation
                    squares = squares + deviation * deviation
                    lowest = pick(lowest < walk, lowest, walk)
                    highest = pick(highest > walk, highest, walk)
                total = total + pick(highest > lowest, (highest - lowest) / root(squares), 0)
                count = count + pick(highest > lowest, 1, 0)
            mean_range = total * math.sqrt(size - 1) / pick(count > 0, count, 1)
            store(means, index * means.shape[1] + first, mean_range)


def explain_hurst(signal: Floats, axis: TimeAxis) -> Explanation:
    corrected = range_fit(signal)
    fit = Fit(corrected.x, corrected.y + corrected.x / 2)  # So that the slope is the value.
    plot = fit_plot("Log rescaled range, corrected", "log₁₀ block size", fit)
    facts = f"The slope over {len(fit.x)} block sizes, with R² {fit.r_squared:.3f}."
    return Explanation([axis.plot("Signal", signal), plot], facts, poor_fit(fit, least=0.9))


METRICS = (
    Metric(
        id="hurst",
        name="Hurst exponent",
        short_name="Hurst",
        usual_range=(0.4, 1.1),
        meaning="Whether the signal keeps its direction (above 0.5) or turns back (below).",
        source="The corrected rescaled range, as in NeuroKit2",
        function=hurst,
        explanation=explain_hurst,
        reference=in_neurokit(lambda nk, x: nk.fractal_hurst(x)[0]),
        of_rows=hurst_of_rows,
        kernel_time=0.4,
    ),
)
