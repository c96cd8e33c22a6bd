"""A part of a signal is filtered and resampled just as if MNE had done the whole.

A stage is asked for a range of its output. It asks the stage before it for that range
plus its own reach, and pads only where the signal really ends.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from edgescope.analysis.preprocessing.convolution import Convolution
from edgescope.analysis.preprocessing.fir_design import default_fir, low_pass
from edgescope.analysis.preprocessing.lazy_signal import Signal
from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.kernel import bare_kernel
from edgescope.metrics.lanes import WIDTH, aligned, filled, load, store, transpose, transpose_back

_MOST_PHASES = 10_000
_AT_ONCE = 128  # The inputs of so many resampled samples stay in the fastest cache.


def filtered(signal: Signal, rate: Fraction, low: float | None, high: float) -> Signal:
    """Apply MNE's default zero-phase FIR filter."""
    convolve = _fir(float(rate), low, high)
    reach = len(convolve.taps) // 2

    def read(first: int, last: int) -> Floats:
        return convolve(signal.padded(first - reach, last + reach, odd=True))

    return Signal(signal.length, read)


def resampled(signal: Signal, ratio: Fraction) -> Signal:
    """Resample by polyphase filtering, on a grid that starts with the signal."""
    if ratio == 1:
        return signal
    taps = _polyphase_taps(ratio)
    phases, reach = len(taps), taps.shape[1] // 2

    def read(first: int, last: int) -> Floats:
        # Whole numbers throughout, so that the grid does not drift in a day.
        origin, remainder = divmod(first * ratio.denominator, ratio.numerator)
        ahead, part = np.divmod(
            remainder + np.arange(last - first) * ratio.denominator, ratio.numerator
        )
        rows = signal.padded(origin - reach, origin + int(ahead[-1]) + reach + 1, odd=False)
        sums = np.empty((len(rows), len(ahead)))
        columns = aligned(math.ceil(_AT_ONCE / ratio) + taps.shape[1], WIDTH)
        phase, spare = part * phases // ratio.numerator, np.empty((_AT_ONCE, WIDTH))
        _weighted_sums(np.ascontiguousarray(rows), taps, ahead, phase, columns, spare, sums)
        return sums

    return Signal(resampled_length(signal.length, ratio), read)


def filter_reach(rate: float, low: float | None, high: float) -> float:
    """Give the seconds on each side that a filtered sample depends on."""
    return len(_fir(rate, low, high).taps) // 2 / rate


def resampled_length(length: int, ratio: Fraction) -> int:
    return max(round(length * ratio), 1)


@lru_cache(maxsize=64)
def _fir(rate: float, low: float | None, high: float) -> Convolution:
    return Convolution(default_fir(rate, low, high))


@lru_cache(maxsize=8)
def _polyphase_taps(ratio: Fraction) -> Floats:
    """Lay out SciPy's Kaiser filter with a row for each place of an output between two inputs."""
    phases = min(ratio.numerator, _MOST_PHASES)
    period = phases / min(ratio, Fraction(1))
    half = round(10 * period)
    kernel = phases * low_pass(np.kaiser(2 * half + 1, 5.0), float(1 / period))
    reach = half // phases + 1
    index = half + np.arange(phases)[:, None] - phases * np.arange(-reach, reach + 1)
    return np.where((index >= 0) & (index <= 2 * half), kernel[index.clip(0, 2 * half)], 0.0)


@bare_kernel
def _weighted_sums(
    rows: Floats,
    taps: Floats,
    starts: Ints,
    phases: Ints,
    columns: Floats,
    spare: Floats,
    sums: Floats,
) -> None:
    """Four sums grow side by side, so that none waits for its last addition."""
    width = taps.shape[1]
    for first in range(0, len(rows), WIDTH):
        for low in range(0, len(starts), _AT_ONCE):
            last = min(low + _AT_ONCE, len(starts)) - 1
            origin = starts[low]
            transpose(rows, first, origin, starts[last] + width, columns)
            for out in range(low, last + 1, 4):
                i, j, k = min(out + 1, last), min(out + 2, last), min(out + 3, last)
                a = b = c = d = filled(0.0)
                for tap in range(width):
                    shift = tap - origin
                    a = a + taps[phases[out], tap] * load(columns, (starts[out] + shift) * WIDTH)
                    b = b + taps[phases[i], tap] * load(columns, (starts[i] + shift) * WIDTH)
                    c = c + taps[phases[j], tap] * load(columns, (starts[j] + shift) * WIDTH)
                    d = d + taps[phases[k], tap] * load(columns, (starts[k] + shift) * WIDTH)
                for place, total in enumerate((a, b, c, d)):
                    store(spare, (out - low + place) * WIDTH, total)
            transpose_back(spare[: last + 1 - low], sums, first, low)
