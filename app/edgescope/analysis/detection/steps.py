"""The detectors read a scan's good channels as one series of steps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.detection.features import FEATURES, STEP, Singles
from edgescope.analysis.scanning.scan import Scan
from edgescope.analysis.spilled import Rows, stretches_of
from edgescope.common.arrays import Floats, Ints, true_ranges
from edgescope.recording.channels import MICROVOLTS
from edgescope.recording.montages.derivation import Derivation

_BLANKS = 8  # No smoothing reaches further.


@dataclass(frozen=True, eq=False)
class Steps:
    """Blank steps stand in each gap of the recording, so that nothing is smoothed across it."""

    stored: Rows
    channels: list[int]
    derivations: list[Derivation]
    rows: Ints
    """Each step has its row of `stored`, which is -1 for a blank."""
    starts: Floats

    @classmethod
    def of(cls, scan: Scan, bad: frozenset[str]) -> "Steps":
        derivations, starts = scan.montage.derivations, scan.starts(STEP)
        good = [row for row in scan.good_rows(bad) if derivations[row].unit == MICROVOLTS]
        gaps = np.repeat(np.flatnonzero(np.diff(starts) > STEP + 1e-6) + 1, _BLANKS)
        rows = np.insert(np.arange(len(starts)), gaps, -1)
        chosen = [derivations[row] for row in good]
        return cls(scan.values[FEATURES.id], good, chosen, rows, np.insert(starts, gaps, np.nan))

    def __len__(self) -> int:
        return len(self.rows)

    def values(self, first: int, last: int) -> Singles:
        """Give steps by channels by columns."""
        rows = self.rows[first:last]
        values = np.full((len(rows), len(self.channels), self.stored.shape[2]), np.nan, np.float32)
        if len(own := rows[rows >= 0]):
            values[rows >= 0] = self.stored[own[0] : own[-1] + 1].take(self.channels, axis=1)
        return values

    def known(self) -> NDArray[np.bool_]:
        """Flag the steps that have been scanned, and in which some channel has a signal."""
        columns = (self.stored[each, self.channels, -1] for each in stretches_of(self.stored))
        has_signal = np.concatenate([np.isfinite(each).any(axis=1) for each in columns])
        return np.asarray(has_signal[self.rows] & (self.rows >= 0))

    def stretches(self, flags: NDArray[np.bool_], pause: float) -> list[tuple[int, int]]:
        """Join flagged steps across pauses of up to so many seconds, but never across a gap."""
        joined: list[tuple[int, int]] = []
        for first, last in true_ranges(flags):
            end = joined[-1][1] if joined else 0
            if joined and (first - end) * STEP <= pause and (self.rows[end:first] >= 0).all():
                first = joined.pop()[0]
            joined.append((first, last))
        return joined

    def span(self, first: int, last: int) -> tuple[float, float]:
        """Give the onset and the duration of these steps."""
        return round(float(self.starts[first]), 9), float((last - first) * STEP)

    def leading(self, strength: Singles, count: int = 4) -> list[int]:
        """List the channels with the greatest strength, the strongest first."""
        return [int(i) for i in np.argsort(-strength)[:count] if np.isfinite(strength[i])]

    def names(self, channels: list[int]) -> tuple[str, ...]:
        return tuple(self.derivations[each].name for each in channels)
