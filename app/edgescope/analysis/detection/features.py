"""Every two seconds, a few numbers describe the power, rhythm and periodicity of each channel.

Nothing above 45 Hz counts, so that neither the mains nor its notch filter can.
"""

from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from edgescope.analysis.preprocessing.extremes import heights
from edgescope.analysis.scanning.blocks import MARGIN, RATE, Block, Extractor

Singles = NDArray[np.float32]

STEP = 2  # Seconds.
_WINDOW, _LONG_WINDOW = 4, 8  # Seconds. Both are centred on their step.
_BANDS = ((1, 2.5), (2.5, 4.5), (4.5, 8), (8, 13), (13, 25), (30, 45))  # Hz.
_TINY = 1e-6


class Column(IntEnum):
    """Powers are in log10 µV², and heights in log10 µV peak to peak."""

    SLOW_DELTA = 0
    FAST_DELTA = 1
    THETA = 2
    ALPHA = 3
    BETA = 4
    MUSCLE = 5
    HEIGHT = 6
    """This is the height of the quieter second of the step."""
    ENTROPY = 7
    STEADINESS = 8
    """The power of the quietest of the four seconds is divided by their mean, under a root."""
    RHYTHM = 9
    """This is the autocorrelation at the dominant period."""
    FREQUENCY = 10
    PERIODICITY = 11
    """This is the autocorrelation of the envelope of sharp activity, at its dominant period."""
    DISCHARGE_RATE = 12
    CREST = 13
    """This says how far the peaks of that envelope stand above its median, in log10."""
    SKEW = 14
    """Blinks and electrode pops go one way, where most rhythms swing both ways."""


def describe(signals: Singles) -> Singles:
    """Turn rows of microvolts at `RATE`, with their margins, into steps by channels by columns."""
    from scipy import fft

    steps = (signals.shape[1] // RATE - 2 * MARGIN) // STEP
    missing = ~np.isfinite(signals)
    known = np.where(missing, np.nan, signals) if missing.any() else signals
    # Slopes lose no more than the missing samples, where any filling would add a jump.
    slopes = np.diff(known, axis=1, prepend=signals[:, :1])
    slopes[~np.isfinite(slopes)] = 0
    seconds = fft.next_fast_len(signals.shape[1] // RATE, real=True)
    spectrum = fft.rfft(slopes, seconds * RATE)

    def band(low: float, high: float, rate: int) -> Singles:
        gain = _gain(seconds, low, high, rate)
        return np.asarray(fft.irfft(spectrum[:, : len(gain)] * gain))

    def windows(rows: NDArray[Any], rate: int, length: int) -> NDArray[Any]:
        first = (MARGIN - (length - STEP) // 2) * rate
        return sliding_window_view(rows[:, first:], length * rate, axis=1)[:, :: STEP * rate][
            :, :steps
        ]

    out = np.empty((len(signals), steps, len(Column)), np.float32)
    _add_spectrum(out, windows(band(0.5, 60, RATE), RATE, _WINDOW))

    wave = band(1, 25, 64)
    by_second = wave.reshape(len(wave), -1, 64)
    power = windows(by_second.var(axis=2), 1, _WINDOW)
    out[..., Column.STEADINESS] = np.sqrt(power.min(axis=2) / (power.mean(axis=2) + _TINY))
    out[..., Column.HEIGHT] = np.log10(windows(heights(wave, 64), 1, STEP).min(2) + 0.1)
    out[..., Column.RHYTHM], out[..., Column.FREQUENCY] = _repeat(windows(wave, 64, _WINDOW), 64, 1)

    cubes = windows((by_second * by_second * by_second).mean(axis=2), 1, _WINDOW).mean(axis=2)
    squares = windows((by_second * by_second).mean(axis=2), 1, _WINDOW).mean(axis=2)
    out[..., Column.SKEW] = abs(cubes) / (squares**1.5 + _TINY)

    envelope = windows(_envelope(band(3, 18, 64)), 32, _LONG_WINDOW)
    _add_discharges(out, envelope, 32)

    raw = signals.reshape(len(signals), -1, RATE)
    flat = heights(signals, RATE) < 1e-3
    out[windows(flat | missing.reshape(raw.shape).any(axis=2), 1, _WINDOW).any(axis=2)] = np.nan
    return out.transpose(1, 0, 2)


@lru_cache(maxsize=6)
def _gain(seconds: int, low: float, high: float, rate: int) -> NDArray[np.complex64]:
    """Turn the spectrum of the slopes into that of one band of the signal, at a lower rate."""
    hertz = np.maximum(np.arange(seconds * rate // 2 + 1) / seconds, _TINY)
    integral = 1 / (1 - np.exp(-2j * np.pi * hertz / RATE))
    gain = integral * rate / RATE / (1 + (low / hertz) ** 4) / (1 + (hertz / high) ** 12)
    return np.asarray(gain, np.complex64)


def _add_spectrum(out: Singles, pieces: Singles) -> None:
    from scipy import fft

    taper = np.hanning(pieces.shape[2]).astype(np.float32)
    power = abs(fft.rfft(pieces * taper)[..., : 45 * _WINDOW]) ** 2
    power *= 2 / (len(taper) * (taper**2).sum())
    for column, (low, high) in enumerate(_BANDS):
        total = power[..., round(low * _WINDOW) : round(high * _WINDOW)].sum(axis=2)
        out[..., column] = np.log10(total + 0.01)
    # The background falls as 1/f, and would otherwise pass for a peak.
    bins = np.arange(round(1.5 * _WINDOW), 20 * _WINDOW)
    share = power[..., bins] * bins.astype(np.float32) + _TINY
    share /= share.sum(axis=2, keepdims=True)
    out[..., Column.ENTROPY] = -(share * np.log(share)).sum(axis=2) / np.log(len(bins))


def _add_discharges(out: Singles, envelope: Singles, rate: int) -> None:
    """Take the rate from the autocorrelation if that is clear, and otherwise count the peaks."""
    periodicity, repeats = _repeat(envelope, rate, 2.5)
    coarse = np.maximum(envelope[..., ::2], envelope[..., 1::2])
    size = coarse.shape[2]
    ranked = np.sort(coarse, axis=2) + _TINY
    low, high = ranked[..., size // 3, None], ranked[..., -size // 16, None]
    peaks = (coarse == _highest_of_nine(coarse)) & (coarse > 0.6 * low + 0.4 * high)
    span = size - 1 - peaks[..., ::-1].argmax(axis=2) - peaks.argmax(axis=2)
    count = peaks.sum(axis=2)
    counted = np.where((count > 2) & (span > size // 2), (count - 1) * rate / 2 / span.clip(1), 0)
    out[..., Column.PERIODICITY] = periodicity
    out[..., Column.DISCHARGE_RATE] = np.where(periodicity >= 0.5, repeats, counted)
    out[..., Column.CREST] = np.log10(high / low)[..., 0]


def _highest_of_nine(pieces: Singles) -> Singles:
    """Give the highest of each sample and the four on either side that lie in its piece."""
    padded = np.full((*pieces.shape[:2], pieces.shape[2] + 8), -np.inf, np.float32)
    padded[..., 4:-4] = pieces
    flat = padded.ravel()
    for shift in (1, 2, 4, 1):
        np.maximum(flat[:-shift], flat[shift:], out=flat[:-shift])
    return padded[..., :-8]


def _envelope(sharp: Singles) -> Singles:
    """Halve the rate, and smooth enough to join the phases of one discharge."""
    from scipy.ndimage import gaussian_filter1d

    power = sharp[:, ::2] ** 2 + sharp[:, 1::2] ** 2
    return np.asarray(np.sqrt(gaussian_filter1d(power, 1.8, axis=1)))


def _repeat(pieces: Singles, rate: int, longest: float) -> tuple[Singles, Singles]:
    """Find how well, and how often a second, each piece matches itself past its first mismatch."""
    from scipy import fft

    size, lags = pieces.shape[2], round(longest * rate) + 2
    padded = np.zeros((*pieces.shape[:2], size * 3 // 2), np.float32)
    np.subtract(pieces, pieces.mean(axis=2, keepdims=True), out=padded[..., :size])
    spectrum = fft.rfft(padded)
    parts = spectrum.view(np.float32).reshape(-1)
    parts *= parts
    spectrum.reshape(-1)[:] = parts[::2] + parts[1::2]
    match = fft.irfft(spectrum)[..., :lags]
    match = match / (match[..., :1] + _TINY)
    inner = match[..., 1:-1]
    is_peak = (inner >= match[..., :-2]) & (inner > match[..., 2:])
    peaks = np.where(is_peak & np.logical_or.accumulate(inner < 0, axis=2), inner, -1)
    # A multiple of the period may match a little better than the period itself.
    best = peaks.max(axis=2, keepdims=True)
    lag = (peaks >= np.minimum(0.7 * best, best)).argmax(axis=2)[..., None] + 1
    before, at, after = (np.take_along_axis(match, lag + k, axis=2)[..., 0] for k in (-1, 0, 1))
    shift = np.clip((after - before) / (2 * np.maximum(2 * at - before - after, _TINY)), -0.5, 0.5)
    found = best[..., 0] > 0
    strength = np.where(found, best[..., 0] * size / (size - lag[..., 0]), 0)
    return strength, np.where(found, rate / (lag[..., 0] + shift), 0)


def _compute(block: Block) -> Singles:
    return describe(block.signals)


FEATURES = Extractor("rhythms", STEP, len(Column), _compute, np.float16, revision=3)
