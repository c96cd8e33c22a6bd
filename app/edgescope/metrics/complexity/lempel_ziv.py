"""Lempel-Ziv (1976) complexity counts the new phrases in the signal split at its mean."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.kernel import bare_kernel, kernel_part
from edgescope.metrics.metric import Metric, in_neurokit
from edgescope.metrics.plots import (
    Explanation,
    Plot,
    Series,
    TimeAxis,
)

Bits = NDArray[np.bool_]
Words = NDArray[np.uint32]
_WORD = 32


def lzc(signal: Floats) -> float:
    """Return phrases × log2(n) / n of the signal split at its mean: near 1 for white noise."""
    return parse(signal).value


def lzc_of_rows(rows: Floats) -> list[float]:
    n = rows.shape[1]
    counts = _phrase_marks(rows > rows.sum(axis=1, keepdims=True) / n)[1]
    return [count * math.log2(n) / n for count in counts.tolist()]


class Parse(NamedTuple):
    threshold: float
    bits: Bits
    starts: Ints
    value: float


def parse(signal: Floats) -> Parse:
    n = len(signal)
    threshold = signal.sum() / n
    starts = phrase_starts(bits := signal > threshold)
    return Parse(threshold, bits, starts, len(starts) * math.log2(n) / n)


def phrase_starts(bits: Bits | Ints) -> Ints:
    """A phrase ends with the first bit that makes it unlike anything that started earlier."""
    return np.flatnonzero(_phrase_marks(bits[None] > 0)[0])


def _phrase_marks(rows: Bits) -> tuple[Bits, Ints]:
    marks, counts = np.zeros(rows.shape, bool), np.zeros(len(rows), np.int64)
    _mark_phrases(np.ascontiguousarray(rows), np.empty(rows.shape[1], np.uint32), marks, counts)
    return marks, counts


@bare_kernel
def _mark_phrases(rows: Bits, words: Words, marks: Bits, counts: Ints) -> None:
    n = rows.shape[1]
    for row in range(len(rows)):
        word = 0
        for i in range(n - 1, -1, -1):
            word = (word >> 1) | (rows[row, i] << (_WORD - 1))
            words[i] = word
        start = 0
        while start < n:
            marks[row, start] = True
            counts[row] += 1
            start += _longest_match(words, start) + 1


@kernel_part
def _longest_match(words: Words, start: int) -> int:
    """Each word holds the bits from its place on, so the least difference is the best match."""
    own, least = words[start], np.uint32(0xFFFFFFFF)
    for earlier in range(start):
        least = min(least, np.uint32(words[earlier] ^ own))
    if least:
        return _leading_zeros(least)
    longest = 0
    for earlier in range(start):
        length = 0
        while start + length < len(words) and words[earlier + length] == words[start + length]:
            length += _WORD
        if start + length >= len(words):
            return length
        if length:
            unlike = words[earlier + length] ^ words[start + length]
            longest = max(longest, length + _leading_zeros(unlike))
    return longest


@kernel_part
def _leading_zeros(word: np.uint32) -> int:
    return _WORD - math.frexp(float(word))[1]


def explain_lzc(signal: Floats, axis: TimeAxis) -> Explanation:
    parsed, times = parse(signal), axis.of(signal)
    threshold = Series(times[[0, -1]], [parsed.threshold] * 2, role="result", name="threshold")
    phrases = Series(
        times[parsed.starts],
        np.full(len(parsed.starts), -0.4),
        "stems",
        "result",
        name="new phrase",
    )
    longest = np.diff(parsed.starts, append=len(signal)).max() / axis.rate
    return Explanation(
        [
            axis.plot("Signal and its threshold", signal, threshold),
            Plot(
                "Bits, and where phrases start",
                "s",
                [Series(times, parsed.bits.astype(float), name="bits"), phrases],
            ),
        ],
        f"{len(parsed.starts)} phrases in {len(signal)} bits, {parsed.bits.mean():.0%} ones. "
        f"The longest phrase lasts {longest:.2f} s.",
    )


METRICS = (
    Metric(
        id="lzc",
        name="Lempel-Ziv complexity",
        short_name="LZC",
        usual_range=(0.2, 0.8),
        meaning="How varied the signal is: low when it repeats itself, near 1 for noise.",
        source="Lempel and Ziv 1976, as in NeuroKit2",
        function=lzc,
        explanation=explain_lzc,
        reference=in_neurokit(lambda nk, x: nk.complexity_lempelziv(x)[0]),
        of_rows=lzc_of_rows,
    ),
)
