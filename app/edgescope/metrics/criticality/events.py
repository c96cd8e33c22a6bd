"""Events are large excursions, and an avalanche is a run of them on any channels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.metric import MASCHKE, Metric, Undefined
from edgescope.metrics.outcome import Stretch
from edgescope.metrics.surrogates import channel_shifts
from edgescope.metrics.terms import Per

_FEWEST_AVALANCHES = 50

AvalancheMetric = partial(
    Metric,
    source=MASCHKE,
    per=Per.STRETCH,
    whole_head=True,
    varies_with_channels=True,
    needs_rate=125,
)


@dataclass(frozen=True, eq=False)
class Events:
    """Each event has a channel and a sample, and they are in order of time."""

    channels: Ints
    samples: Ints
    shape: tuple[int, ...]
    bin: int
    """Events up to this many samples apart belong to one avalanche."""

    @cached_property
    def _edges(self) -> Ints:
        """The last avalanche is left out, since the stretch's end may have cut it."""
        return np.r_[0, np.flatnonzero(np.diff(self.samples) > self.bin) + 1]

    @property
    def sizes(self) -> Ints:
        return np.diff(self._edges)

    @property
    def lengths(self) -> Ints:
        """A length counts samples, where a duration counts bins."""
        return self.samples[self._edges[1:] - 1] - self.samples[self._edges[:-1]] + 1

    @property
    def durations(self) -> Ints:
        return -(-self.lengths // self.bin)

    @property
    def patterns(self) -> NDArray[np.bool_]:
        """Each distinct set of channels that an avalanche involves is a row."""
        sizes = self.sizes
        involved = np.zeros((len(sizes), self.shape[0]), bool)
        involved[np.repeat(np.arange(len(sizes)), sizes), self.channels[: sizes.sum()]] = True
        packed = np.packbits(involved, axis=1)
        return involved[np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1]]

    def counts(self, size: int) -> Ints:
        """Count the events in each whole bin of `size` samples."""
        bins = self.shape[1] // size
        return np.bincount(self.samples // size, minlength=bins)[:bins]

    def shortage(self) -> str:
        found = len(self.sizes)
        reason = f"only {found} avalanches, {_FEWEST_AVALANCHES} needed"
        return reason if found < _FEWEST_AVALANCHES else ""

    def surrogates(self) -> Iterator["Events"]:
        """Each channel keeps its events, and loses its timing against the others."""
        for shifts in channel_shifts(*self.shape):
            samples = (self.samples + shifts[self.channels]) % self.shape[1]
            order = samples.argsort()
            copy = replace(self, channels=self.channels[order], samples=samples[order])
            if not copy.shortage():
                yield copy


def events_of(stretch: Stretch) -> Events:
    """Find the events by the stretch's settings, or raise `Undefined` if they are too few."""
    size = whole_bin(stretch.avalanche_bin, stretch.rate)
    if not size:
        raise Undefined(
            f"a rate of {stretch.rate:g} Hz gives no whole bins of "
            f"{1000 * stretch.avalanche_bin:g} ms"
        )
    return enough(peak_events(stretch.rows, stretch.avalanche_threshold, size))


def enough(events: Events) -> Events:
    if events.shape[0] < 2:
        raise Undefined("avalanches need two good channels or more")
    if reason := events.shortage():
        raise Undefined(reason)
    return events


def whole_bin(seconds: float, rate: float) -> int:
    """Return a bin's samples, or 0 if the nearest whole number is over an eighth off."""
    size = round(seconds * rate)
    return size if abs(size / rate - seconds) <= seconds / 8 else 0


def peak_events(rows: Iterable[Floats], threshold: float, bin_samples: int) -> Events:
    """Take the extreme of each excursion. edgeofpy's own function fails from NumPy 1.24."""
    peaks, length = [], 0
    for signal in rows:
        peaks.append(_peaks((signal - signal.mean()) / signal.std(), threshold))
        length = len(signal)
    samples = np.concatenate(peaks)
    channels, order = np.repeat(np.arange(len(peaks)), list(map(len, peaks))), samples.argsort()
    return Events(channels[order], samples[order], (len(peaks), length), bin_samples)


def _peaks(z: Floats, threshold: float) -> Ints:
    beyond = np.flatnonzero(abs(z) > threshold)
    begins = (np.diff(beyond, prepend=-2) > 1) | (np.diff(np.sign(z[beyond]), prepend=0) != 0)
    largest_first = np.lexsort((-abs(z[beyond]), begins.cumsum()))
    return beyond[largest_first[begins]]
