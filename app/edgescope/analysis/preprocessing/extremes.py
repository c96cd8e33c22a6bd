"""NumPy takes several times as long to find the extremes of many short stretches."""

import numpy as np
from numpy.typing import NDArray

from edgescope.metrics.kernel import bare_kernel

Singles = NDArray[np.float32]
Bits = NDArray[np.int32]


def extremes(rows: Singles, size: int) -> tuple[Singles, Singles]:
    """Give the lowest and highest of each `size` samples. A missing one makes either NaN."""
    low, high = np.empty((2, len(rows), rows.shape[1] // size), np.float32)
    bits = np.ascontiguousarray(rows, np.float32).view(np.int32)
    _find(bits, size, low.view(np.int32), high.view(np.int32))
    return low, high


def heights(rows: Singles, size: int) -> Singles:
    """Give each `size` samples' height from peak to peak, which is NaN if one is missing."""
    low, high = extremes(rows, size)
    return high - low


@bare_kernel
def _find(rows: Bits, size: int, lows: Bits, highs: Bits) -> None:
    """A float's bits rank as a whole number once those of negative ones are turned round."""
    for row in range(len(rows)):
        for part in range(lows.shape[1]):
            low, high = np.int32(0x7FFFFFFF), np.int32(-0x80000000)
            for i in range(size):
                bits = rows[row, np.uint64(part * size + i)]
                rank = np.int32(bits ^ ((bits >> 31) & 0x7FFFFFFF))
                low, high = min(low, rank), max(high, rank)
            lows[row, part] = low ^ ((low >> 31) & 0x7FFFFFFF)
            highs[row, part] = high ^ ((high >> 31) & 0x7FFFFFFF)
