"""A stretch of a recording is derived, filtered and resampled as its protocol says."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

import numpy as np

from edgescope.analysis.cleaning.cleaner import Cleaner
from edgescope.analysis.preprocessing.filters import filtered, resampled
from edgescope.analysis.preprocessing.flatness import faults_of
from edgescope.analysis.preprocessing.lazy_signal import Signal
from edgescope.analysis.protocol import Protocol
from edgescope.common.arrays import Floats
from edgescope.metrics.metric import Metric, Passband
from edgescope.recording.channels import COMMON_REFERENCE
from edgescope.recording.channels.electrodes import EARS
from edgescope.recording.model import Recording
from edgescope.recording.montages.derivation import Derivation, by_rate, combine, stored_channels
from edgescope.recording.timeline import Run


@dataclass(frozen=True)
class Prepared:
    """The prepared signals have a row per derivation, at the protocol's rate."""

    band: Floats
    slow: Floats
    faults: dict[int, str]
    """A row that must not be measured has its reason here."""
    unfiltered: dict[int, Floats] = field(default_factory=dict)
    """The unfiltered rows are at the recording's own rate."""
    inputs: dict[int, Floats] = field(default_factory=dict)
    """The stored channels behind the rows are keyed by their index in the recording."""
    refilters: list[tuple[list[int], Callable[[Passband], Floats]]] = field(default_factory=list)
    """Each group of rows has a function that filters its band again."""
    _refiltered: dict[Passband, Floats] = field(default_factory=dict)

    def input_of(self, metric: Metric) -> Floats:
        if isinstance(metric.input, str):
            return self.slow if metric.input == "slow" else self.band
        if metric.input not in self._refiltered:
            self._refiltered[metric.input] = samples = np.full(self.band.shape, np.nan)
            for rows, refilter in self.refilters:
                samples[rows] = refilter(metric.input)
        return self._refiltered[metric.input]


def prepare(
    recording: Recording,
    derivations: Sequence[Derivation],
    protocol: Protocol,
    run: Run,
    first: int,
    last: int,
    bad: frozenset[str] = frozenset(),
    pulses: Sequence[float] = (),
) -> Prepared:
    """Prepare the samples from `first` up to `last` of the protocol's grid in one run.

    Only cleaning needs the `bad` channels, and the times of the trials' `pulses`.
    """
    middle = run.time_of((first + last) // 2, protocol.rate)
    cleaner = Cleaner(recording, protocol, bad, middle, pulses)
    shape = (len(derivations), last - first)
    prepared = Prepared(np.empty(shape), np.empty(shape), {})
    for rate, rows in by_rate(derivations).items():
        if protocol.band[1] >= float(rate) / 2:
            reason = (
                f"{float(rate):g} Hz is too low a rate for a band up to {protocol.band[1]:g} Hz"
            )
            prepared.faults.update(dict.fromkeys(rows, reason))
            prepared.band[rows] = prepared.slow[rows] = np.nan
            continue
        group = _SameRate(recording, [derivations[row] for row in rows], run, protocol, cleaner)
        prepared.refilters.append((rows, partial(group.refilter, first, last)))
        with np.errstate(invalid="ignore"):
            prepared.band[rows], prepared.slow[rows] = group.prepare(first, last)
            uncleaned, stored, derived = group.cut(
                *(round(end * rate / protocol.rate) for end in (first, last))
            )
            faults = group.faults(uncleaned, derived)
        prepared.unfiltered.update(zip(rows, derived, strict=True))
        prepared.inputs.update(zip(group.indices, stored, strict=True))
        whole = np.asarray(np.isfinite(prepared.slow).all(axis=1))
        for row, fault in zip(rows, faults, strict=True):
            if reason := fault or cleaner.why_not(derivations[row]):
                prepared.faults[row] = reason
            elif not whole[row]:
                prepared.faults[row] = "samples are missing (NaN) within the filter's reach"
    return prepared


class _SameRate:
    """Derivations of one rate are read together, and what was read is kept to look for faults."""

    def __init__(
        self,
        recording: Recording,
        derivations: list[Derivation],
        run: Run,
        protocol: Protocol,
        cleaner: Cleaner,
    ) -> None:
        self._recording, self._derivations, self._run = recording, derivations, run
        self._rate = derivations[0].rate
        self.indices = stored_channels(derivations)
        self._protocol, self._cleaner = protocol, cleaner
        self._band_reads: dict[tuple[int, int], Floats] = {}

    def _band(self) -> Signal:
        raw, protocol = Signal(self._run.sample_count(self._rate), self._read), self._protocol
        return resampled(filtered(raw, self._rate, *protocol.band), protocol.rate / self._rate)

    def refilter(self, first: int, last: int, passband: Passband) -> Floats:
        """Filter the band again. Most such filters have one reach, and so share one reading."""
        band, reads = self._band(), self._band_reads

        def read_once(start: int, stop: int) -> Floats:
            if (start, stop) not in reads:
                reads[start, stop] = band.read(start, stop)
            return reads[start, stop]

        rate = Fraction(self._protocol.rate)
        with np.errstate(invalid="ignore"):
            return filtered(Signal(band.length, read_once), rate, *passband).read(first, last)

    def prepare(self, first: int, last: int) -> tuple[Floats, Floats]:
        band, protocol = self._band(), self._protocol
        kept: dict[int, Floats] = {}

        def read_and_keep(start: int, stop: int) -> Floats:
            return kept.setdefault(start, band.read(start, stop))

        keeping = Signal(band.length, read_and_keep)
        slow = filtered(keeping, Fraction(protocol.rate), None, protocol.slow_low_pass)
        slow_rows = slow.read(first, last)
        [(start, band_rows)] = kept.items()
        return band_rows[:, first - start : last - start], slow_rows

    def cut(self, first: int, last: int) -> tuple[Floats, Floats, Floats]:
        """Give the stored samples before and after cleaning, and the derived, without margins."""
        window = slice(max(first - self._first, 0), max(last, first + 1) - self._first)
        return self._uncleaned[:, window], self._stored[:, window], self._derived[:, window]

    def faults(self, stored: Floats, derived: Floats) -> list[str]:
        dead = {
            index: f"electrode {self._recording.channels[index].name} is {fault}"
            for index, fault in zip(self.indices, faults_of(stored), strict=True)
            if fault and not self._is_stored_reference(index, stored)
        }
        faults = [f"the signal is {fault}" if fault else "" for fault in faults_of(derived)]
        for row, derivation in enumerate(self._derivations if dead else ()):
            # A share in an average is too small to spoil the other electrodes.
            inputs = [index for index, weight in derivation.terms if abs(weight) >= 0.5]
            faults[row] = faults[row] or next((dead[i] for i in inputs if i in dead), "")
        return faults

    def _read(self, first: int, last: int) -> Floats:
        self._first = first
        self._uncleaned, self._stored = self._cleaner.read(self.indices, self._run, first, last)
        self._derived = combine(self._derivations, self._stored)
        return self._derived

    def _is_stored_reference(self, index: int, stored: Floats) -> bool:
        """Some systems store their one reference electrode too, as zeros."""
        channels = self._recording.channels
        zeros = [i for i, row in zip(self.indices, stored, strict=True) if abs(row).max() < 1]
        candidates = [
            i for i in zeros if (e := channels[i].electrode) and (e.endswith("z") or e in EARS)
        ]
        channel = channels[index]
        return candidates == [index] and channel.reference in (COMMON_REFERENCE, channel.electrode)
