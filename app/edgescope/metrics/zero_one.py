"""The modified 0-1 test for chaos, on a signal's extrema, as edgeofpy defines it."""

from functools import lru_cache

import numpy as np

from edgescope.arrays import Floats
from edgescope.metrics.kernel import kernel, summing_kernel
from edgescope.metrics.undefined import Undefined

MIN_EXTREMA = 20
_FREQUENCIES = 1000
_NOISE = 0.5


def k(slow: Floats) -> float:
    """Median over c of the correlation of mean square displacement with time.

    Near 0 for regular signals and near 1 for chaos or noise; it can be negative.
    """
    peaks = extrema(slow)
    if len(peaks) < MIN_EXTREMA:
        raise Undefined(f"only {len(peaks)} extrema in the slow signal, {MIN_EXTREMA} needed")
    by_frequency = k_by_frequency(peaks, *_tables(round(len(peaks) / 10)))
    by_frequency.sort()
    return float(by_frequency[_FREQUENCIES // 2 - 1] + by_frequency[_FREQUENCIES // 2]) / 2


@kernel
def extrema(signal: Floats) -> Floats:
    """The strict local maxima and minima, in order."""
    found = np.empty(len(signal))
    count = 0
    for i in range(1, len(signal) - 1):
        before, here, after = signal[i - 1], signal[i], signal[i + 1]
        if (before < here and here > after) or (before > here and here < after):
            found[count] = here
            count += 1
    return found[:count]


@lru_cache(maxsize=64)
def _tables(steps: int) -> tuple[Floats, Floats]:
    """cos(lag × c) and the added noise, both with a column per c. Seed 0 fixes them."""
    generator = np.random.RandomState(0)
    c = np.pi / 5 + generator.random_sample(_FREQUENCIES) * 3 * np.pi / 5
    noise = _NOISE * (generator.random_sample((_FREQUENCIES, steps)) - 0.5)
    return np.cos(np.outer(np.arange(steps + 1), c)), np.ascontiguousarray(noise.T)


@summing_kernel
def k_by_frequency(peaks: Floats, cosines: Floats, noise: Floats) -> Floats:
    """Expands |Σ x e^(ijc)|² into cosines times lagged products, which do not depend on c."""
    x = peaks * (0.5 / peaks.std())
    n = len(x)
    steps, count = noise.shape
    drift = x.mean() ** 2
    products = np.zeros(steps)
    displacement = np.empty(count)
    total, squares, with_time = np.zeros(count), np.zeros(count), np.zeros(count)
    for step in range(1, steps + 1):
        products[:] = 0.0
        for lag in range(step):
            for i in range(1, n - lag):
                stretches_holding_pair = min(i, n - step) - max(1, i + lag - step + 1) + 1
                products[lag] += stretches_holding_pair * x[i] * x[i + lag]
        for j in range(count):
            oscillation = drift * (1 - cosines[step, j]) / (1 - cosines[1, j])
            displacement[j] = noise[step - 1, j] - oscillation
        for lag in range(step):
            weight = (2 if lag else 1) * products[lag] / (n - step)
            for j in range(count):
                displacement[j] += weight * cosines[lag, j]
        for j in range(count):
            total[j] += displacement[j]
            squares[j] += displacement[j] ** 2
            with_time[j] += displacement[j] * (step - (steps + 1) / 2)
    time_spread = steps * (steps * steps - 1) / 12
    for j in range(count):
        if steps == 2:  # Two points correlate perfectly; rounding would blur that.
            with_time[j] = np.sign(with_time[j])
        else:
            with_time[j] /= np.sqrt((squares[j] - total[j] ** 2 / steps) * time_spread)
    return with_time
