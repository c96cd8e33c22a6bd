"""A recording is scanned in blocks of minutes, at one rate, in the double banana if it can be."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import DTypeLike, NDArray

from edgescope.analysis.preprocessing.lazy_signal import Signal
from edgescope.common.arrays import Floats
from edgescope.recording.model import Recording
from edgescope.recording.montages.derivation import Derivation, by_rate, combine, stored_channels
from edgescope.recording.timeline import Run

RATE = 128  # Hz. It keeps what the scalp shows of seizures, and enough of muscle.
LENGTH, MARGIN = 300, 10  # Seconds.
_PIECE = 40  # Seconds that are read at once.
_LOOKS = 32  # So many samples of each second are enough to tell that a channel is alive.


@dataclass(frozen=True)
class Place:
    """A block covers these whole seconds of a run."""

    run: Run
    first: int
    seconds: int

    @property
    def start(self) -> float:
        return self.run.start + self.first


@dataclass(frozen=True)
class Block:
    place: Place
    derivations: tuple[Derivation, ...]
    signals: NDArray[np.float32]
    """Each derivation has a row of unfiltered microvolts at `RATE`, with `MARGIN` on each side.

    Beyond the run's ends the margin is mirrored. Missing samples are NaN.
    """
    shared: dict[object, NDArray[np.float32]] = field(default_factory=dict)
    """Extractors keep here what others may need too, such as a spectrum."""
    still: NDArray[np.bool_] | None = None
    """It tells by derivation and second where an electrode holds one value, which a pair hides."""

    def only(self, rows: slice) -> "Block":
        still = None if self.still is None else self.still[rows]
        return Block(self.place, self.derivations[rows], self.signals[rows], still=still)


@dataclass(frozen=True)
class Extractor:
    """An extractor gives numbers for each channel and each whole step of a block.

    They are kept per channel, so that marking a channel bad needs no new scan.
    """

    id: str
    step: int
    """The seconds between rows, which must divide `LENGTH`."""
    columns: int
    compute: Callable[[Block], NDArray[np.floating]]
    """It gives an array of `place.seconds // step` rows by channels by columns."""
    dtype: DTypeLike = np.float32
    revision: int = 1
    """Raising it discards what is cached."""


def places_in(recording: Recording) -> list[Place]:
    return [
        Place(run, first, min(LENGTH, int(run.length) - first))
        for run in recording.runs
        for first in range(0, int(run.length), LENGTH)
    ]


def read_block(recording: Recording, derivations: tuple[Derivation, ...], place: Place) -> Block:
    signals = np.empty((len(derivations), (place.seconds + 2 * MARGIN) * RATE), np.float32)
    still = np.zeros((len(derivations), place.seconds), bool)
    for rows in by_rate(derivations).values():
        group = [derivations[row] for row in rows]
        signals[rows], still[rows] = _read_group(recording, group, place)
    return Block(place, derivations, signals, still=still)


def _read_group(
    recording: Recording, group: list[Derivation], place: Place
) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    """Read derivations of one rate in pieces, as the stored samples take the most memory."""
    from edgescope.analysis.preprocessing.filters import resampled

    rate, indices = group[0].rate, stored_channels(group)
    length = place.run.sample_count(rate)
    times = place.first + np.arange(place.seconds * _LOOKS) / _LOOKS
    picks = (times * float(rate)).astype(int).clip(0, length - 1)
    looked_at = np.full((len(indices), len(picks)), np.nan)

    def read(first: int, last: int) -> Floats:
        stored = recording.read(indices, place.run, first, last)
        inside = slice(*picks.searchsorted([first, last]))
        looked_at[:, inside] = stored[:, picks[inside] - first]
        return combine(group, stored)

    values = resampled(Signal(length, read), RATE / rate)
    # The resampler's gain ripples a little, which would turn a large offset into a rhythm.
    gain = resampled(Signal(length, lambda first, last: np.ones((1, last - first))), RATE / rate)
    start, end = (place.first - MARGIN) * RATE, (place.first + place.seconds + MARGIN) * RATE
    signals = np.empty((len(group), end - start), np.float32)
    for first in range(start, end, _PIECE * RATE):
        last = min(first + _PIECE * RATE, end)
        # Where whole samples are dropped, each that is left has the same gain.
        gains = gain.padded(first, first + 1 if (RATE / rate).numerator == 1 else last, odd=False)
        signals[:, first - start : last - start] = values.padded(first, last, odd=False) / gains
    return signals, _still(group, looked_at.reshape(len(indices), place.seconds, _LOOKS))


def _still(group: list[Derivation], seconds: Floats) -> NDArray[np.bool_]:
    rows = dict(zip(stored_channels(group), np.ptp(seconds, axis=2) == 0, strict=True))
    own = (each.own_and_average[0] if each.own_and_average else each.terms for each in group)
    return np.array([np.any([rows[index] for index, _ in terms], axis=0) for terms in own])
