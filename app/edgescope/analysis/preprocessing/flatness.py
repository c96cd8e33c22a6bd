"""A signal is flat where it stands still, as when an amplifier drops out."""

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.kernel import bare_kernel
from edgescope.metrics.lanes import WIDTH, filled, load, lowest, pick

FLAT_SECONDS = 0.5
_FAULTS = ("", "flat", "railed")


def flat_runs(signal: Floats, rate: float) -> tuple[Ints, Ints]:
    """Find the first sample and the length of each standstill of `FLAT_SECONDS` or more."""
    changes = np.flatnonzero(np.diff(signal, prepend=np.nan, append=np.nan) != 0)
    lengths = np.diff(changes)
    long = lengths >= FLAT_SECONDS * rate
    return changes[:-1][long], lengths[long]


def faults_of(rows: Floats) -> list[str]:
    """Say of each row whether it is flat throughout, or sits at its limits most of the time."""
    return [_FAULTS[_fault(np.ascontiguousarray(row, float))] for row in rows]


@bare_kernel
def repeats(signal: Floats) -> int:
    """Count the samples that equal the one before."""
    count = 0
    for i in range(len(signal) - 1):
        count += signal[i] == signal[i + 1]
    return count


@bare_kernel
def _fault(signal: Floats) -> int:
    """Give an index into `_FAULTS`. Missing samples are a fault that is sought elsewhere."""
    lows, highs, whole = filled(np.inf), filled(-np.inf), len(signal) // WIDTH * WIDTH
    for i in range(0, whole, WIDTH):
        some = load(signal, i)
        lows, highs = pick(some < lows, some, lows), pick(some > highs, some, highs)
    low, high = lowest(lows), -lowest(0 - highs)
    for i in range(whole, len(signal)):
        low, high = min(low, signal[i]), max(high, signal[i])
    at_limits = known = 0
    for i in range(len(signal)):
        at_limits += (signal[i] == low) | (signal[i] == high)
        known += signal[i] == signal[i]
    if known < len(signal):
        return 0
    if high - low <= 1e-12 * max(abs(low), abs(high)) < np.inf:
        return 1
    return 2 if 2 * at_limits > len(signal) else 0
