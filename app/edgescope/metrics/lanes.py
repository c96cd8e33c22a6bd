"""Kernels use these functions to work on eight numbers at once, each in a lane of its own.

Called from Python they are plain NumPy. In a kernel, `lane_code` turns them, and arithmetic and
comparisons on their results, into whatever vector instructions the processor has. No lane's
result depends on another lane or on the processor. Nothing checks that a kernel stays within
an array, so arrays are padded by `WIDTH`.
"""

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats

WIDTH = 8
Lanes = Floats
Mask = NDArray[np.bool_]


def load(array: Floats, first: int) -> Lanes:
    """Take eight numbers from a contiguous array, which is indexed as if it were flat."""
    return array.reshape(-1)[first : first + WIDTH].copy()


def store(array: Floats, first: int, lanes: Lanes) -> None:
    array.reshape(-1)[first : first + WIDTH] = lanes


def filled(value: float) -> Lanes:
    return np.full(WIDTH, value, float)


def pick(mask: Mask, if_true: Any, if_false: Any) -> Lanes:
    return np.where(mask, if_true, if_false).astype(float)


def bits(mask: Mask) -> int:
    """Give a byte whose lowest bit is the first lane."""
    return int(np.packbits(mask, bitorder="little")[0])


def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


def lowest(lanes: Lanes) -> float:
    return float(lanes.min())


def lane_sum(lanes: Lanes) -> float:
    fours = lanes[:4] + lanes[4:]
    return float((fours[0] + fours[2]) + (fours[1] + fours[3]))


def aligned(*shape: int) -> Floats:
    """Give an empty array that starts on a cache line, where eight numbers load twice as fast."""
    spare = np.empty(math.prod(shape) + WIDTH)
    first = -ctypes.addressof(ctypes.c_char.from_buffer(spare.data)) // 8 % WIDTH
    return spare[first : first - WIDTH].reshape(shape)


def transpose(rows: Floats, first: int, start: int, stop: int, columns: Floats) -> None:
    """Lay a stretch of eight rows into lanes. The last row fills the lanes that are left over."""
    last = len(rows) - 1
    for i in range(stop - start):
        for lane in range(WIDTH):
            columns[i, lane] = rows[np.uint64(min(first + lane, last)), np.uint64(start + i)]


def transpose_back(columns: Floats, rows: Floats, first: int, start: int) -> None:
    """Undo `transpose`. Lanes that are left over write to the last row what it holds already."""
    last = len(rows) - 1
    for i in range(len(columns)):
        for lane in range(WIDTH):
            rows[np.uint64(min(first + lane, last)), np.uint64(start + i)] = columns[i, lane]


def gather(rows: Floats, first: int, work: Floats) -> None:
    """Fill `work`, which is 3 by samples + 1 by `WIDTH`, from eight rows.

    It gets the samples, the running sums before each, and the rounding errors of those sums,
    with which a block's sum is as good as if it stood alone.
    """
    size = work.shape[1] * WIDTH
    transpose(rows, first, 0, rows.shape[1], work[0])
    total = error = filled(0.0)
    store(work, size, total)
    store(work, 2 * size, error)
    for i in range(0, size - WIDTH, WIDTH):
        sample = load(work, i)
        grown = total + sample
        added = grown - total
        error = error + ((total - (grown - added)) + (sample - added))
        total = grown
        store(work, size + i + WIDTH, total)
        store(work, 2 * size + i + WIDTH, error)


def block_sum(work: Floats, start: int, stop: int) -> Lanes:
    """Sum the samples that `gather` laid out, from `start` up to `stop`."""
    size = work.shape[1] * WIDTH
    low, high = size + start * WIDTH, size + stop * WIDTH
    return (load(work, high) - load(work, low)) + (load(work, size + high) - load(work, size + low))
