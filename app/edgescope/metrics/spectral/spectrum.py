"""The spectral metrics, the trends and the checks share these spectra."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats
from edgescope.metrics.kernel import bare_kernel
from edgescope.metrics.lanes import WIDTH, filled, lane_sum, load


def power_spectrum(rows: Floats, rate: float, seconds: float = 2.0) -> tuple[Floats, Floats]:
    """Return frequencies and power per Hz, by Welch's method (Hann windows, half overlap).

    `scipy.signal.welch` gives the same at several times the cost for so short a signal.
    """
    frequency, spectra = segment_spectra(rows, rate, seconds)
    size = min(round(seconds * rate), rows.shape[-1])
    parts = spectra.view(np.float64)
    squares = np.einsum("...sf,...sf->...f", parts, parts)
    scale = spectra.shape[-2] * rate * (_taper(size) ** 2).sum()
    power = (squares[..., ::2] + squares[..., 1::2]) / scale
    power[..., 1 : (size + 1) // 2] *= 2
    return frequency, power


def segment_spectra(
    rows: Floats, rate: float, seconds: float
) -> tuple[Floats, NDArray[np.complex128]]:
    """Return the frequencies, and the transform of each of Welch's segments."""
    size = min(round(seconds * rate), rows.shape[-1])
    hop = size - size // 2
    tapered = np.empty((*rows.shape[:-1], (rows.shape[-1] - size) // hop + 1, size))
    flat = np.require(rows, np.float64, ("C", "W")).reshape(-1, rows.shape[-1])
    _cut(flat, hop, _taper(size), tapered.reshape(len(flat), *tapered.shape[-2:]))
    spectra = np.fft.rfft(tapered)
    return np.arange(spectra.shape[-1], dtype=np.float64) * (rate / size), spectra


@bare_kernel
def _cut(rows: Floats, hop: int, taper: Floats, pieces: Floats) -> None:
    """Each piece loses its mean and is tapered."""
    size, whole = len(taper), len(taper) // WIDTH * WIDTH
    for row in range(len(rows)):
        for index in range(pieces.shape[1]):
            samples, sums = rows[row, index * hop :], filled(0.0)
            for i in range(0, whole, WIDTH):
                sums = sums + load(samples, i)
            total = lane_sum(sums)
            for i in range(whole, size):
                total += samples[i]
            for i in range(size):
                pieces[row, index, i] = (samples[i] - total / size) * taper[i]


@lru_cache(maxsize=8)
def _taper(size: int) -> Floats:
    return np.hanning(size + 1)[:-1]


def band_rms(
    frequency: Floats, power: Floats, low: float, high: float, mains: bool = True
) -> Floats:
    inside = (frequency >= low) & (frequency <= high)
    if not mains:
        inside &= (abs(frequency - 50) > 2) & (abs(frequency - 60) > 2)
    return np.sqrt(power[..., inside].sum(axis=-1) * frequency[1])
