"""The clinical trends take these numbers from each channel of a scanned block."""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.preprocessing.extremes import extremes
from edgescope.analysis.scanning.blocks import MARGIN, RATE, Block, Extractor
from edgescope.common.arrays import Floats
from edgescope.recording.channels import MICROVOLTS

Singles = NDArray[np.float32]

STEP = 10  # Seconds.
FREQUENCIES = np.arange(1, 51) / 2
"""The spectrogram has a bin around each of these, in hertz."""
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 25)}
COLUMNS = ("aeeg_lower", "aeeg_upper", "suppression", "rhythmicity", "rhythm_frequency", *BANDS)
"""The power of a band is in decibels, so that it fits half precision."""

_CELLS = 16  # Amplitudes are taken in this many cells a second.
_HALF_SECOND = _CELLS // 2
_SUPPRESSED, _DEAD = 10, 0.2  # Microvolts peak to peak. No living scalp is as quiet as the second.
_SEGMENT, _HOP = 4, 2  # Seconds.
_FINE = np.arange(103) / _SEGMENT  # The frequencies of a segment's spectrum that are kept.
_SHORT_RECORDING = 4 * 3600


def extractors(duration: float) -> tuple[Extractor, Extractor]:
    """A short recording can afford a finer spectrogram."""
    step = _HOP if duration <= _SHORT_RECORDING else STEP
    return (
        Extractor("clinical", STEP, len(COLUMNS), _clinical, np.float16, revision=2),
        Extractor("spectrogram", step, len(FREQUENCIES), partial(_spectrogram, step), np.float16),
    )


@lru_cache(maxsize=2)
def _gains(size: int) -> tuple[Singles, Singles]:
    """The aEEG's rises 12 dB a decade from 2 to 15 Hz, and is 1 at 10 Hz. Suppression's is flat."""
    frequency = np.arange(size // 2 + 1, dtype=np.float64) * (RATE / size)
    aeeg = (frequency / 10) ** 0.6 * _pass_band(frequency, 1, 2, 15, 20)
    return aeeg.astype(np.float32), _pass_band(frequency, 0, 0.5, 25, 35).astype(np.float32)


def _clinical(block: Block) -> Singles:
    import scipy.fft

    signals = _centred(block)
    size = scipy.fft.next_fast_len(signals.shape[1], real=True)
    spectrum, (aeeg_gain, flat_gain) = scipy.fft.rfft(signals, size), _gains(size)

    def peak_to_peak(gain: Singles) -> Singles:
        passed = scipy.fft.irfft(spectrum * gain, size, overwrite_x=True)
        return _peak_to_peak(passed[:, : signals.shape[1]], _HALF_SECOND)

    steps = partial(_in_steps, block, STEP, _CELLS)
    # Each half second is counted at its middle.
    envelope = np.roll(peak_to_peak(aeeg_gain), _HALF_SECOND // 2, axis=1)
    in_order = np.sort(steps(envelope))
    lower, upper = (in_order[..., round(q * (STEP * _CELLS - 1))] for q in (0.1, 0.9))
    amplitude = peak_to_peak(flat_gain)
    suppression = steps(_spread(amplitude < _SUPPRESSED, _HALF_SECOND)).mean(axis=2)
    power = _mean_power(block, STEP)
    widths = np.stack([_share_of_bins(*band) / _SEGMENT for band in BANDS.values()], axis=1)
    columns = np.dstack([lower, upper, suppression, *_rhythm(power), _decibels(power @ widths)])
    impossible = (steps(amplitude).max(axis=2) < _DEAD) | (upper > np.finfo(np.float16).max)
    columns[_unusable(block, STEP) | impossible] = np.nan
    return columns.astype(np.float32).swapaxes(0, 1)


def _spectrogram(step: int, block: Block) -> Singles:
    pooling = np.stack([_share_of_bins(f - 0.25, f + 0.25) / 2 for f in FREQUENCIES], axis=1)
    decibels = _decibels(_mean_power(block, step) @ pooling)
    decibels[_unusable(block, step)] = np.nan
    return decibels.swapaxes(0, 1)


@cache
def _waves() -> tuple[Floats, Singles]:
    """Give the lags in seconds, and the cosines that turn a spectrum into their correlations."""
    lags = np.geomspace(1 / 100, 1, 400)
    return lags, np.cos(2 * np.pi * _FINE[:, None] * lags).astype(np.float32)


def _rhythm(power: Singles) -> tuple[Floats, Floats]:
    """Give the autocorrelation's highest peak beyond its first dip, and that lag as a frequency."""
    lags, waves = _waves()
    power = power * _share_of_bins(1, 25)
    correlation = power @ waves / (power.sum(axis=2, keepdims=True) + 1e-20)
    dipped = np.logical_or.accumulate(correlation < 0, axis=2) & (lags >= 1 / 25)
    # A rhythm repeats at each multiple of its period too, so the shorter lag is preferred.
    best = np.where(dipped, correlation * (lags**-0.15).astype(np.float32), -1).argmax(axis=2)
    turn = 2 * np.pi * lags[best] / _SEGMENT
    of_taper = (1 - turn / (2 * np.pi)) * (2 + np.cos(turn)) / 3 + np.sin(turn) / (2 * np.pi)
    strength = np.take_along_axis(correlation, best[..., None], axis=2)[..., 0] / of_taper
    return np.where(best > 0, strength.clip(0, 1), 0), np.where(best > 0, 1 / lags[best], np.nan)


def _once_a_block(compute: Callable[[Block], Singles]) -> Callable[[Block], Singles]:
    def remembered(block: Block) -> Singles:
        if compute not in block.shared:
            block.shared[compute] = compute(block)
        return block.shared[compute]

    return remembered


@_once_a_block
def _centred(block: Block) -> Singles:
    """Missing samples are bridged, so that a filter spreads neither them nor a step."""
    signals = block.signals.copy()
    for row in np.flatnonzero(~np.isfinite(signals.sum(axis=1))):
        known = np.flatnonzero(np.isfinite(signals[row]))
        everywhere = np.arange(signals.shape[1])
        signals[row] = np.interp(everywhere, known, signals[row, known]) if len(known) else 0
    signals -= signals.mean(axis=1, keepdims=True)
    return signals


@_once_a_block
def _power(block: Block) -> Singles:
    """Give µV²/Hz by channel, segment and frequency. A segment is centred on each `_HOP`."""
    import scipy.fft

    length, first = _SEGMENT * RATE, (MARGIN - (_SEGMENT - _HOP) // 2) * RATE
    windows = np.lib.stride_tricks.sliding_window_view(_centred(block)[:, first:], length, axis=1)
    segments = windows[:, :: _HOP * RATE][:, : block.place.seconds // _HOP]
    taper = np.hanning(length + 1)[:-1].astype(np.float32)
    tapered = segments - segments.mean(axis=2, keepdims=True)
    tapered *= taper
    spectra = scipy.fft.rfft(tapered)
    return abs(spectra[..., : len(_FINE)]) ** 2 * (2 / RATE / (taper**2).sum())


@_once_a_block
def _stillness(block: Block) -> Singles:
    """A cell is 1 where the signal stands still or is missing."""
    cells = _HALF_SECOND - 2  # Resampling blurs both ends of a standstill.
    with np.errstate(invalid="ignore"):
        extent = _peak_to_peak(block.signals, cells)
    return _spread(~(extent > 1e-4), cells).astype(np.float32)


def _unusable(block: Block, step: int) -> NDArray[np.bool_]:
    in_other_units = np.array([each.unit != MICROVOLTS for each in block.derivations])
    unusable = _in_steps(block, step, _CELLS, _stillness(block)).any(axis=2)
    if block.still is not None:
        seconds = block.still[:, : unusable.shape[1] * step]
        unusable |= seconds.reshape(*unusable.shape, step).any(axis=2)
    return unusable | in_other_units[:, None]


def _mean_power(block: Block, step: int) -> Singles:
    power, steps, each = _power(block), block.place.seconds // step, step // _HOP
    return power[:, : steps * each].reshape(len(power), steps, each, -1).mean(axis=2)


def _in_steps(block: Block, step: int, rate: int, rows: NDArray[np.generic]) -> Singles:
    """Drop the margins, and give channels by steps by the values within a step."""
    first, steps = MARGIN * rate, block.place.seconds // step
    inner = rows[:, first : first + steps * step * rate].astype(np.float32, copy=False)
    return inner.reshape(len(rows), steps, -1)


def _peak_to_peak(signals: Singles, cells: int) -> Singles:
    """Give the extent of the signal over so many cells, from each cell on."""

    def extreme(pick: np.ufunc, each: Singles) -> Singles:
        over_cells = each.copy()
        for shift in range(1, cells):
            pick(over_cells[:, :-shift], each[:, shift:], out=over_cells[:, :-shift])
        return over_cells

    low, high = extremes(signals, RATE // _CELLS)
    return extreme(np.maximum, high) - extreme(np.minimum, low)


def _spread(begins: NDArray[np.bool_], cells: int) -> NDArray[np.bool_]:
    """Flag every cell of the stretches that begin at the flagged ones."""
    covered = begins.copy()
    for shift in range(1, cells):
        covered[:, shift:] |= begins[:, :-shift]
    return covered


def _pass_band(frequency: Floats, *corners: float) -> Floats:
    """The gain is 1 between the inner corners, and falls as a cosine to 0 at the outer ones."""
    return np.sin(np.pi / 2 * np.interp(frequency, corners, [0, 1, 1, 0])) ** 2


def _share_of_bins(low: float, high: float) -> Singles:
    inside = np.minimum(_FINE - low, high - _FINE) * _SEGMENT + 0.5
    return inside.clip(0, 1).astype(np.float32)


def _decibels(power: NDArray[np.floating]) -> Singles:
    return (10 * np.log10(power + 1e-12)).astype(np.float32)
