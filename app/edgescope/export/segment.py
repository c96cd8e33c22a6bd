"""A stretch of signal with its marks, ready for any writer."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np

from edgescope.analysis.epochs import Span
from edgescope.analysis.lazy_signal import Signal
from edgescope.analysis.stages import resampled
from edgescope.annotations.model import Mark
from edgescope.arrays import Floats
from edgescope.recording.channels import Channel
from edgescope.recording.model import Identity, Recording, Run
from edgescope.recording.montage import channels_named

_CHUNK = 60_000  # Samples read at a time, so that a segment is in memory only once.


@dataclass(frozen=True)
class Segment:
    channels: tuple[Channel, ...]
    rate: Fraction
    samples: Floats
    """In each channel's `unit`."""
    marks: tuple[Mark, ...] = ()
    """In seconds from the first sample."""
    identity: Identity = field(default_factory=Identity)
    start_time: datetime | None = None
    simulated: bool = False

    @property
    def duration(self) -> float:
        return float(self.samples.shape[1] / self.rate)

    def labels(self, width: int = 64, ascii_only: bool = False) -> list[str]:
        """The stored labels, made unique and fit for a format."""
        labels: list[str] = []
        for channel in self.channels:
            text = channel.stored.label or channel.name
            text = text.encode("ascii", "replace").decode() if ascii_only else text
            label, copy = text[:width].strip(), 0
            while label in labels:
                copy += 1
                label = f"{text[: width - len(str(copy)) - 1]}-{copy}"
            labels.append(label)
        return labels

    def channels_of(self, mark: Mark, labels: Sequence[str]) -> list[str]:
        return [labels[index] for index in channels_named(self.channels, mark.channels)]


def read_as_recorded(recording: Recording, run: Run, first: int, last: int) -> Floats:
    """Every channel at the rate of the EEG: faster ones resampled, slower ones held."""
    samples = np.empty((len(recording.channels), last - first))
    for rate in {channel.rate for channel in recording.channels}:
        rows = [i for i, channel in enumerate(recording.channels) if channel.rate == rate]
        signal = _at_eeg_rate(recording, rows, run)
        for start in range(first, last, _CHUNK):
            stop = min(start + _CHUNK, last)
            samples[rows, start - first : stop - first] = signal.read(start, stop)
    return samples


def _at_eeg_rate(recording: Recording, rows: list[int], run: Run) -> Signal:
    rate = recording.channels[rows[0]].rate
    stored = Signal(run.sample_count(rate), lambda *span: recording.read(rows, run, *span))
    ratio = recording.rate / rate
    if ratio <= 1:
        return resampled(stored, ratio)

    def held(first: int, last: int) -> Floats:
        picks = np.arange(first, last) * ratio.denominator // ratio.numerator
        return stored.read(int(picks[0]), int(picks[-1]) + 1)[:, picks - picks[0]]

    return Signal(run.sample_count(recording.rate), held)


def marks_within(marks: Sequence[Mark], wanted: Span, written: Span) -> tuple[Mark, ...]:
    """The marks that touch `wanted`, cut to the samples `written` and timed from the first.

    The two differ by a few samples, which must not bring in a sliver of a neighbouring mark.
    """
    start, end = written
    inside = []
    for mark in marks:
        overlap = min(mark.end, wanted[1]) - max(mark.onset, wanted[0])
        if overlap > 1e-9 or (mark.duration == 0 and wanted[0] <= mark.onset < wanted[1]):
            onset = min(max(mark.onset, start), end)
            duration = round(max(min(mark.end, end) - onset, 0), 9)
            inside.append(replace(mark, onset=round(onset - start, 9), duration=duration))
    return tuple(inside)


def clock_time(recording: Recording, time: float) -> datetime | None:
    return recording.start_time and recording.start_time + timedelta(seconds=time)
