"""Eight rows at a time are convolved by Fourier's method, three times as fast as by NumPy's.

A block of 2n samples is a polynomial modulo x^2n + 1, so its two halves are the real and the
imaginary part of one modulo x^n - i. Each round splits x^2m - w² into x^m - w and x^m + w, down
to single values. Those are multiplied, and so need never be put in order.
"""

from functools import lru_cache

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.kernel import bare_kernel, kernel_part
from edgescope.metrics.lanes import (
    WIDTH,
    Lanes,
    aligned,
    filled,
    load,
    store,
    transpose,
    transpose_back,
)

Complex = tuple[Lanes, Lanes]
_SMALLEST = 16


class Convolution:
    """It gives only the samples that all the taps reach, as `np.convolve(…, "valid")` does."""

    def __init__(self, taps: Floats) -> None:
        self.taps = taps
        self._spectra: dict[int, Floats] = {}

    def __call__(self, rows: Floats) -> Floats:
        """A row with a missing sample comes out as NaN throughout."""
        result = np.empty((len(rows), rows.shape[1] - len(self.taps) + 1))
        size = _block_size(len(self.taps), result.shape[1])
        if size not in self._spectra:
            block = aligned(size, WIDTH)
            block[:] = np.pad(self.taps * (2 / size), (0, size - len(self.taps)))[:, None]
            _split(block, _roots(size))
            self._spectra[size] = block[:, 0].copy()
        block = aligned(size, WIDTH)
        _convolve(np.ascontiguousarray(rows), self._spectra[size], _roots(size), block, result)
        if rows.shape[1] > size:
            result[~np.isfinite(result[:, :: size - len(self.taps) + 1]).all(axis=1)] = np.nan
        return result


@lru_cache(maxsize=64)
def _block_size(taps: int, outputs: int) -> int:
    """Choose the power of two that needs the least work over all blocks."""
    sizes = (max(1 << (taps.bit_length() + more), _SMALLEST) for more in range(3))
    return min(sizes, key=lambda size: -(-outputs // (size - taps + 1)) * size * size.bit_length())


@lru_cache(maxsize=8)
def _roots(size: int) -> Floats:
    """Give w as cosine and sine for each node of the tree. Node k splits into 2k and 2k + 1."""
    turns = [np.zeros(1), np.array([1 / 8])]
    while 4 * len(turns[-1]) < size:
        turns.append((turns[-1][:, None] / 2 + [0, 1 / 4]).ravel())
    angles = 2 * np.pi * np.concatenate(turns)
    return np.column_stack([np.cos(angles), np.sin(angles)])


@bare_kernel
def _convolve(rows: Floats, spectrum: Floats, roots: Floats, block: Floats, result: Floats) -> None:
    size, half = len(block), len(block) // 2
    overlap = rows.shape[1] - result.shape[1]
    for first in range(0, len(rows), WIDTH):
        for start in range(0, result.shape[1], size - overlap):
            count = min(size, rows.shape[1] - start)
            transpose(rows, first, start, start + count, block)
            for i in range(count, size):
                store(block, i * WIDTH, filled(0.0))
            _split(block, roots)
            for i in range(half):
                (a, b), c, d = _at(block, i * WIDTH, half * WIDTH), spectrum[i], spectrum[half + i]
                _put(block, i * WIDTH, half * WIDTH, (a * c - b * d, a * d + b * c))
            _join(block, roots)
            transpose_back(block[overlap:count], result, first, start)


@bare_kernel
def _split(block: Floats, roots: Floats) -> None:
    """Two rounds are taken at once, and each part is finished while it is in the fastest cache."""
    half, leaves = len(block) // 2 * WIDTH, len(roots) // 4
    for leaf in range(leaves):
        node, span = leaves + leaf, WIDTH
        while node % 4 == 0:
            node, span = node // 4, span * 4
        start = 4 * leaf * WIDTH
        if node == 2:  # An odd number of rounds begins with one alone.
            for i in range(0, half // 2, WIDTH):
                a, b = _at(block, i, half), _at(block, i + half // 2, half)
                a, b = _apart(a, b, roots[1, 0], roots[1, 1])
                _put(block, i, half, a)
                _put(block, i + half // 2, half, b)
        while span >= WIDTH:
            x, y, u, v = roots[node, 0], roots[node, 1], roots[2 * node, 0], roots[2 * node, 1]
            for i in range(start, start + span, WIDTH):
                a, c = _apart(_at(block, i, half), _at(block, i + 2 * span, half), x, y)
                b, d = _apart(_at(block, i + span, half), _at(block, i + 3 * span, half), x, y)
                (a, b), (c, d) = _apart(a, b, u, v), _apart(c, d, -v, u)
                for place, each in enumerate((a, b, c, d)):
                    _put(block, i + place * span, half, each)
            node, span = node * 4, span // 4


@kernel_part
def _join(block: Floats, roots: Floats) -> None:
    """Undo `_split`, but for a factor of two in each round."""
    half, leaves = len(block) // 2 * WIDTH, len(roots) // 4
    for leaf in range(leaves):
        node, span, stop = leaves + leaf, WIDTH, 4 * (leaf + 1) * WIDTH
        while node:
            x, y, u, v = roots[node, 0], roots[node, 1], roots[2 * node, 0], roots[2 * node, 1]
            for i in range(stop - 4 * span, stop - 3 * span, WIDTH):
                a, b = _together(_at(block, i, half), _at(block, i + span, half), u, v)
                c, d = _at(block, i + 2 * span, half), _at(block, i + 3 * span, half)
                c, d = _together(c, d, -v, u)
                (a, c), (b, d) = _together(a, c, x, y), _together(b, d, x, y)
                for place, each in enumerate((a, b, c, d)):
                    _put(block, i + place * span, half, each)
            if node == 3:
                for i in range(0, half // 2, WIDTH):
                    a, b = _at(block, i, half), _at(block, i + half // 2, half)
                    a, b = _together(a, b, roots[1, 0], roots[1, 1])
                    _put(block, i, half, a)
                    _put(block, i + half // 2, half, b)
            node, span = node // 4 if node % 4 == 3 else 0, span * 4


@kernel_part
def _at(block: Floats, place: int, half: int) -> Complex:
    return load(block, place), load(block, half + place)


@kernel_part
def _put(block: Floats, place: int, half: int, value: Complex) -> None:
    store(block, place, value[0])
    store(block, half + place, value[1])


@kernel_part
def _apart(a: Complex, b: Complex, cosine: float, sine: float) -> tuple[Complex, Complex]:
    real, imaginary = b[0] * cosine - b[1] * sine, b[0] * sine + b[1] * cosine
    return (a[0] + real, a[1] + imaginary), (a[0] - real, a[1] - imaginary)


@kernel_part
def _together(a: Complex, b: Complex, cosine: float, sine: float) -> tuple[Complex, Complex]:
    real, imaginary = a[0] - b[0], a[1] - b[1]
    turned = real * cosine + imaginary * sine, imaginary * cosine - real * sine
    return (a[0] + b[0], a[1] + b[1]), turned
