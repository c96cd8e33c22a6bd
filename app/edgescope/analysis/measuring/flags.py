"""These checks say what may be wrong with a signal, plainly and with evidence.

Every table carries their names, so each check takes all channels at once.
"""

import typing
from collections.abc import Iterator

import numpy as np

from edgescope.analysis.epoching.windows import Window
from edgescope.analysis.preprocessing.extremes import heights
from edgescope.analysis.preprocessing.filters import filter_reach
from edgescope.analysis.preprocessing.flatness import FLAT_SECONDS, flat_runs, repeats
from edgescope.analysis.preprocessing.prepare import Prepared
from edgescope.analysis.protocol import Protocol
from edgescope.common.arrays import Floats
from edgescope.metrics.background.recovery_index import SUPPRESSED_HEIGHT, suppressed
from edgescope.metrics.plots import Flag
from edgescope.metrics.spectral.spectrum import band_rms, power_spectrum
from edgescope.recording.channels import MICROVOLTS
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import Montage

NEAR_GAP = "Near a gap"
_CLIPPED_SHARE = 0.02
_TRANSIENT_SHARE = 0.6  # Of the variance, in the loudest tenth of the time.
_MUSCLE_RATIO, _MUSCLE_RMS = 0.6, 5.0
_MAINS_RATIO, _MAINS_RMS = 4.0, 3.0
_SUPPRESSED_SHARE = 0.3
_BRIDGE_RATIO = 0.1


Found = Iterator[tuple[int, Flag]]


class Analyzer(typing.Protocol):
    recording: Recording
    protocol: Protocol
    montage: Montage


def window_flags(analyzer: Analyzer, window: Window) -> list[Flag]:
    """Give the flags that hold for every channel of a window."""
    protocol, runs = analyzer.protocol, analyzer.recording.runs
    reach = filter_reach(protocol.rate, *protocol.band)
    run, end = window.run, window.start + protocol.window
    sides = (
        (window.start - run.start, "after", "the start" if run is runs[0] else "a gap"),
        (run.end - end, "before", "the end" if run is runs[-1] else "a gap"),
    )
    return [
        Flag(
            NEAR_GAP if what == "a gap" else "Near the file’s edge",
            f"The window lies {max(distance, 0):.1f} s {side} {what}, and the filter reaches "
            f"{reach:.1f} s, so part of its input is mirrored signal.",
        )
        for distance, side, what in sides
        if window.fits and distance < reach - 1e-6
    ]


def channel_flags(analyzer: Analyzer, window: Window, prepared: Prepared) -> list[list[Flag]]:
    """Give each channel's flags, with the fault of one that cannot be measured."""
    flags = _Checks(analyzer, prepared, window.start).run()
    for row, reason in prepared.faults.items():
        terms = analyzer.montage.derivations[row].terms
        inputs = [prepared.inputs.get(index, np.zeros(1)) for index, _ in terms]
        if reason == "the signal is flat" and len(inputs) == 2 and all(map(np.ptp, inputs)):
            evidence = "Both electrodes are live, and carry the same signal."
            flags[row].append(Flag("Bridged electrodes", evidence))
        elif window.fits:
            flags[row].append(Flag("No usable signal", f"{reason[0].upper()}{reason[1:]}."))
    return flags


def flag_names(analyzer: Analyzer, prepared: Prepared, start: float) -> dict[int, list[str]]:
    """Name by row the flags of the channels that can be measured."""
    found = enumerate(_Checks(analyzer, prepared, start).run())
    return {row: list(dict.fromkeys(each.name for each in flags)) for row, flags in found if flags}


class _Checks:
    def __init__(self, analyzer: Analyzer, prepared: Prepared, start: float) -> None:
        self._analyzer, self._prepared, self._start = analyzer, prepared, start
        self._derivations, self._rate = analyzer.montage.derivations, analyzer.protocol.rate
        self._stored_rates = [float(each.rate) for each in self._derivations]
        self._rows = [row for row in range(len(prepared.band)) if row not in prepared.faults]
        self._band = prepared.band[self._rows] if prepared.faults else prepared.band

    def run(self) -> list[list[Flag]]:
        flags: list[list[Flag]] = [[] for _ in self._derivations]
        checks = self._flat, self._clipped, self._transient, self._bridged, self._suppression
        for check in (*checks, self._fast_noise) if self._rows else ():
            for row, flag in check():
                flags[row].append(flag)
        return flags

    def _flat(self) -> Found:
        for row in self._rows:
            raw, rate = self._prepared.unfiltered[row], self._stored_rates[row]
            if repeats(raw) + 1 < FLAT_SECONDS * rate:
                continue
            firsts, lengths = flat_runs(raw, rate)
            if len(lengths):
                seconds, since = lengths.max() / rate, self._start + firsts[lengths.argmax()] / rate
                evidence = f"It does not change for {seconds:.1f} s from {since:.1f} s."
                yield row, Flag("Flat signal", evidence)

    def _clipped(self) -> Found:
        shares = {index: _clipped_share(stored) for index, stored in self._prepared.inputs.items()}
        for row in self._rows if any(shares.values()) else ():
            for index, weight in self._derivations[row].terms:
                if abs(weight) >= 0.5 and (share := shares[index]):
                    name = self._analyzer.recording.channels[index].name
                    evidence = f"{name} sits at its limit for {share:.0%} of the window."
                    yield row, Flag("Clipped", evidence)

    def _transient(self) -> Found:
        size = self._band.shape[1]
        ranked, count = np.sort(self._band), -(-size // 10)
        middle = (ranked[:, (size - 1) // 2, None] + ranked[:, size // 2, None]) / 2
        ranked -= middle
        # No tenth of the time holds more than the largest tenth of the samples, wherever they lie.
        largest = np.maximum(-ranked[:, :count], ranked[:, -count:])
        suspect = np.vecdot(largest, largest) >= _TRANSIENT_SHARE * np.vecdot(ranked, ranked)
        if not suspect.any():
            return
        from scipy.ndimage import uniform_filter1d

        rows, power = np.compress(suspect, self._rows), (self._band[suspect] - middle[suspect]) ** 2
        loudest = uniform_filter1d(power, max(self._rate // 5, 1)).argpartition(-count)[:, -count:]
        shares = np.take_along_axis(power, loudest, 1).sum(axis=1) / power.sum(axis=1)
        for place in np.flatnonzero(shares >= _TRANSIENT_SHARE):
            row, peak = int(rows[place]), int(power[place].argmax())
            evidence = (
                f"The loudest {count / self._rate:.1f} s hold {shares[place]:.0%} of the variance, "
                f"with a peak of {power[place, peak] ** 0.5:.0f} {self._derivations[row].unit} at "
                f"{self._start + peak / self._rate:.1f} s. A blink, a pop or a burst sets the "
                "scale for the whole window."
            )
            yield row, Flag("Transient", evidence)

    def _bridged(self) -> Found:
        """Flag a pair that is nearly silent, or two electrodes that are nearly the same."""
        if (count := len(self._rows)) < 3:
            return
        centred = self._band - self._band.mean(axis=1, keepdims=True)
        covariance = centred @ centred.T / centred.shape[1]
        own = covariance.diagonal()
        is_pair = np.array([len(self._derivations[row].electrodes) == 2 for row in self._rows])
        # A pair is held against the other pairs' sizes, and an electrode against its distances.
        squares = np.where(is_pair[:, None], own, own + own[:, None] - 2 * covariance)
        others = np.sqrt(squares.clip(0))[~np.eye(count, dtype=bool)].reshape(count, -1)
        ranked = np.sort(others)
        usual = (ranked[:, count // 2 - 1] + ranked[:, (count - 1) // 2]) / 2
        sizes = np.where(is_pair, np.sqrt(own), ranked[:, 0])
        for place in np.flatnonzero(sizes < _BRIDGE_RATIO * usual):
            row, nearest = self._rows[place], int(others[place].argmin())
            twin = self._derivations[self._rows[nearest + (nearest >= place)]].name
            what = "This pair" if is_pair[place] else f"Its difference from {twin}"
            size = f"{sizes[place]:.1f} {self._derivations[row].unit}"
            evidence = f"{what} is only {size} RMS, against {usual[place]:.1f} elsewhere."
            yield row, Flag("Bridged electrodes", evidence)

    def _suppression(self) -> Found:
        low, high = self._analyzer.protocol.band
        if low > 2 or high < 15:  # The rule is made for the whole EEG, not for one band of it.
            return
        # Each suppression holds whole quarter seconds, which cover a third of it at the least.
        size = max(self._rate // 4, 1)
        # The margin allows for single precision, as the exact rule follows.
        quiet = heights(self._band.astype(np.float32), size) < 1.1 * SUPPRESSED_HEIGHT
        for place in np.flatnonzero(quiet.mean(axis=1) >= _SUPPRESSED_SHARE / 4):
            row, share = self._rows[place], suppressed(self._band[place], self._rate).mean()
            if share >= _SUPPRESSED_SHARE and self._derivations[row].unit == MICROVOLTS:
                evidence = (
                    f"For {share:.0%} of the window it stays under {SUPPRESSED_HEIGHT:g} µV peak "
                    "to peak. The metrics ignore amplitude, so there they measure whatever is "
                    "left: noise, pulse or breathing."
                )
                yield row, Flag("Suppression", evidence)

    def _fast_noise(self) -> Found:
        """Flag muscle and mains noise in the unfiltered signal, where they show best."""
        rates = {
            row: self._stored_rates[row]
            for row in self._rows
            if self._derivations[row].unit == MICROVOLTS
        }
        for rate in set(rates.values()):
            alike = [row for row in rates if rates[row] == rate]
            # Minutes of many channels at a high rate would take too much memory at once.
            batch = max(2**18 // len(self._prepared.unfiltered[alike[0]]), 1)
            for rows in (alike[first : first + batch] for first in range(0, len(alike), batch)):
                raw = np.array([self._prepared.unfiltered[row] for row in rows])
                for place, flag in self._noise_in(*power_spectrum(raw, rate)):
                    yield rows[place], flag

    def _noise_in(self, frequency: Floats, power: Floats) -> Found:
        fast = band_rms(frequency, power, 30, 90, mains=False)
        slow = band_rms(frequency, power, 1, 30)
        for i in np.flatnonzero((fast >= _MUSCLE_RMS) & (fast >= _MUSCLE_RATIO * slow)).tolist():
            evidence = (
                f"{fast[i]:.0f} µV RMS above 30 Hz, against {slow[i]:.0f} µV from 1 to 30 Hz."
            )
            yield i, Flag("Muscle", evidence)
        for mains in (50, 60):
            hum = band_rms(frequency, power, mains - 1, mains + 1)
            beside = band_rms(frequency, power, mains - 5, mains - 3)
            effect = (
                "It is inside the band"
                if self._analyzer.protocol.band[1] > mains - 5
                else "The filter removes it, but it points to poor contact"
            )
            for i in np.flatnonzero((hum >= _MAINS_RMS) & (hum >= _MAINS_RATIO * beside)).tolist():
                yield i, Flag("Mains noise", f"{hum[i]:.0f} µV RMS at {mains} Hz. {effect}.")


def _clipped_share(stored: Floats) -> float:
    """Return the share of samples that are held at an extreme, or 0 if that is no clipping."""
    if repeats(stored) < _CLIPPED_SHARE * (len(stored) - 1):
        return 0.0
    held = stored[1:][stored[1:] == stored[:-1]]
    share = np.count_nonzero((held == stored.min()) | (held == stored.max())) / (len(stored) - 1)
    # A signal of a few digital steps sits at its extremes by nature.
    return float(share) if share >= _CLIPPED_SHARE and len(np.unique(stored)) > 20 else 0.0
