"""These kernels compute sample and permutation entropy by scale, as NeuroKit2 defines them.

They share the coarse-graining, and so must share a file: see `kernel`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats
from edgescope.metrics.kernel import bare_kernel, kernel_part
from edgescope.metrics.lanes import (
    WIDTH,
    Lanes,
    aligned,
    bits,
    block_sum,
    filled,
    gather,
    load,
    pick,
    root,
    store,
)

Words = NDArray[np.uint64]
Octets = NDArray[np.uint8]
DIMENSION = 3
_WORD = 64


def permutation_entropies(rows: Floats, scales: int) -> Floats:
    """Return permutation entropy by row and scale."""
    return _patterns(rows, scales)[1]


def pattern_counts(signal: Floats) -> Floats:
    """Count the triples by their ranks: 123, 132, 213, 231, 312 and 321."""
    return _patterns(signal[None], 1)[0][:, 0]


def _patterns(rows: Floats, scales: int) -> tuple[Floats, Floats]:
    counts, entropies = np.empty((6, WIDTH)), np.empty((len(rows), scales))
    work = aligned(3, rows.shape[1] + 1, WIDTH)
    _count_patterns(np.ascontiguousarray(rows), work, counts, entropies)
    return counts, entropies


def sample_entropy_by_scale(
    signal: Floats, scales: int, dimension: int, tolerance_in_sd: float
) -> Floats:
    return sample_entropy_of_rows(signal[None], scales, dimension, tolerance_in_sd)[0]


def sample_entropy_of_rows(
    rows: Floats, scales: int, dimension: int, tolerance_in_sd: float
) -> Floats:
    """Return sample entropy by row and scale, with NaN where no two templates match."""
    n, entropies = rows.shape[1], np.empty((len(rows), scales))
    work, coarse = aligned(3, n + 1, WIDTH), aligned((n + 1) * WIDTH + n + _WORD)
    rows, words = np.ascontiguousarray(rows), np.empty(n, np.uint64)
    octets = words.view(np.uint8)
    _count_pairs(rows, dimension, tolerance_in_sd, work, coarse, words, octets, entropies)
    return entropies


@kernel_part
def _coarse(work: Floats, scale: int, index: int) -> Lanes:
    if scale == 1:
        return load(work, index * WIDTH)
    return block_sum(work, index * scale, (index + 1) * scale) / scale


@bare_kernel
def _count_patterns(rows: Floats, work: Floats, counts: Floats, entropies: Floats) -> None:
    for first in range(0, len(rows), WIDTH):
        gather(rows, first, work)
        for scale in range(1, entropies.shape[1] + 1):
            rising = peak_up = dip_up = peak_down = dip_down = falling = a = b = filled(0.0)
            for i in range(rows.shape[1] // scale):
                c = _coarse(work, scale, i)
                if i >= 2:
                    peak, dip = (a <= b) & (b > c), (a > b) & (b <= c)
                    rising = pick((a <= b) & (b <= c), rising + 1, rising)
                    peak_up = pick(peak & (a <= c), peak_up + 1, peak_up)
                    dip_up = pick(dip & (a <= c), dip_up + 1, dip_up)
                    peak_down = pick(peak & (a > c), peak_down + 1, peak_down)
                    dip_down = pick(dip & (a > c), dip_down + 1, dip_down)
                    falling = pick((a > b) & (b > c), falling + 1, falling)
                a, b = b, c
            for place, count in enumerate((rising, peak_up, dip_up, peak_down, dip_down, falling)):
                store(counts, place * WIDTH, count)
            for lane in range(min(WIDTH, len(rows) - first)):
                entropy = 0.0
                for pattern in range(len(counts)):
                    if counts[pattern, lane]:
                        share = counts[pattern, lane] / (rows.shape[1] // scale - 2)
                        entropy -= share * math.log(share)
                entropies[first + lane, scale - 1] = entropy / math.log(6)


@bare_kernel
def _count_pairs(
    rows: Floats,
    dimension: int,
    tolerance_in_sd: float,
    work: Floats,
    coarse: Floats,
    words: Words,
    octets: Octets,
    entropies: Floats,
) -> None:
    """`coarse` holds a scale's samples in lanes, the lanes' tolerances, and one lane by itself."""
    size = rows.shape[1]
    tolerances, signal = coarse[size * WIDTH :], coarse[(size + 1) * WIDTH :]
    for first in range(0, len(rows), WIDTH):
        gather(rows, first, work)
        mean, squares = block_sum(work, 0, size) / size, filled(0.0)
        for i in range(size):
            deviation = load(work, i * WIDTH) - mean
            squares = squares + deviation * deviation
        store(tolerances, 0, tolerance_in_sd * root(squares / (size - 1)))
        for scale in range(1, entropies.shape[1] + 1):
            n = rows.shape[1] // scale
            for i in range(n):
                store(coarse, i * WIDTH, _coarse(work, scale, i))
            for lane in range(min(WIDTH, len(rows) - first)):
                for i in range(n):
                    signal[i] = coarse[np.uint64(i * WIDTH + lane)]
                short, long = _matching(signal, n, dimension, tolerances[lane], words, octets)
                entropies[first + lane, scale - 1] = math.log(short / long) if long else np.nan


@kernel_part
def _matching(
    signal: Floats, n: int, dimension: int, tolerance: float, words: Words, octets: Octets
) -> tuple[int, int]:
    """Word i says which of 64 successive samples are near sample i. `octets` are its bytes.

    Two templates match where a bit is set in a word, the next bit in the next word, and so on.
    """
    one, every = np.uint64(1), ~np.uint64(0)
    # The count joins the last three samples of a template, and passes before it join any others.
    near, far = np.uint64(min(dimension - 1, 1)), np.uint64(min(dimension - 1, 2))
    short = long = 0
    for last in range(n - dimension, 0, dimension - _WORD):
        first = max(last + dimension - _WORD, 0)
        a, b, c, d = _four_loads(signal, first)
        e, f, g, h = _four_loads(signal, first + 4 * WIDTH)
        for i in range(last + dimension):
            own = signal[i]
            for part, others in enumerate((a, b, c, d)):
                octets[np.uint64(8 * i + part)] = bits(abs(others - own) <= tolerance)
            if last + dimension > _WORD // 2:
                for part, others in enumerate((e, f, g, h)):
                    octets[np.uint64(8 * i + 4 + part)] = bits(abs(others - own) <= tolerance)
        for step in range(1, dimension - 2):
            for i in range(last + dimension - step):
                words[i] &= words[i + 1] >> one
        templates = every >> np.uint64(_WORD - (last - first))
        for i in range(last):
            here = np.uint64(i)
            match = words[here] & (words[here + near] >> near) & (words[here + far] >> far)
            match &= templates & (every << np.uint64(max(i + 1 - first, 0)))
            short += _bits_set(match)
            long += _bits_set(match & (words[here + far + one] >> (far + one)))
    return short, long


@kernel_part
def _four_loads(signal: Floats, first: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    return (
        load(signal, first),
        load(signal, first + WIDTH),
        load(signal, first + 2 * WIDTH),
        load(signal, first + 3 * WIDTH),
    )


@kernel_part
def _bits_set(word: np.uint64) -> int:
    """Count a word's bits, in a form that the compiler turns into one instruction."""
    u = np.uint64
    word = word - ((word >> u(1)) & u(0x5555555555555555))
    word = (word & u(0x3333333333333333)) + ((word >> u(2)) & u(0x3333333333333333))
    word = (word + (word >> u(4))) & u(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * u(0x0101010101010101)) >> u(56))  # type: ignore[return-value]
