"""What a scan holds for each channel is gathered by side of the head, without the bad ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.scanning.scan import Scan
from edgescope.analysis.spilled import Rows, SpilledRows, stretches_of
from edgescope.analysis.trends.extraction import COLUMNS, Singles
from edgescope.common.arrays import Floats
from edgescope.recording.montages.deriving import Montage

BOTH, ALL = ("left", "right"), ("all",)


@dataclass(frozen=True, eq=False)
class Series:
    """A trend's values each stand for `step` seconds. NaN is no value."""

    starts: Floats
    step: float
    values: Rows
    """The axes are steps, sides and columns."""
    sides: tuple[str, ...] = ALL
    threshold: float | None = None
    """Values from here on are drawn to stand out."""

    def index_at(self, time: float) -> int | None:
        index = int(np.searchsorted(self.starts, time, "right")) - 1
        return index if index >= 0 and time <= self.starts[index] + self.step else None


def rows_by_side(montage: Montage, bad: frozenset[str]) -> dict[str, list[int]]:
    """The midline belongs to neither side. Where no channel has a side, all go together."""
    derivations = montage.derivations
    good = [row for row, each in enumerate(derivations) if not each.named_in(bad)]
    if not any(each.side in BOTH for each in derivations):
        return {ALL[0]: good}
    return {side: [row for row in good if derivations[row].side == side] for side in BOTH}


def mean_of_channels(values: NDArray[Any], rows: list[int]) -> NDArray[np.float32]:
    """Average the second axis over those of `rows` that have a value, one at a time for memory."""
    total = np.zeros((len(values), *values.shape[2:]), np.float32)
    count = np.zeros(total.shape, np.float32)
    for row in rows:
        channel = values[:, row].astype(np.float32)
        known = np.isfinite(channel)
        np.add(total, channel, out=total, where=known)
        count += known
    with np.errstate(invalid="ignore"):
        return total / count


@dataclass(frozen=True, eq=False)
class Stretch:
    """Trends are made from a few hours of the scan at a time, as days of it would fill memory."""

    values: NDArray[Any]

    def columns(self, *names: str) -> Singles:
        """Give steps by channels by these of `COLUMNS`."""
        return self.values[..., [COLUMNS.index(name) for name in names]].astype(np.float32)

    def power(self, *bands: str) -> Singles:
        return np.power(10, self.columns(*bands) / 10, dtype=np.float32)


class Sides:
    def __init__(self, scan: Scan, bad: frozenset[str]) -> None:
        self.scan, self.bad = scan, bad
        self.rows = rows_by_side(scan.montage, bad)

    def series(self, of: Callable[[Stretch], Singles], extractor: str = "clinical") -> Series:
        """Join what `of` makes of each stretch of an extractor's values: steps, sides, columns."""
        stored = self.scan.values[extractor]
        [step] = [each.step for each in self.scan.extractors if each.id == extractor]
        values: Rows | None = None
        for stretch in stretches_of(stored):
            part = of(Stretch(stored[stretch]))
            if values is None:
                # Only an image is large, and is drawn without ever taking all of it.
                is_large = part.shape[2] > len(COLUMNS) and len(part) < len(stored)
                store = SpilledRows if is_large else np.empty
                values = store((len(stored), *part.shape[1:]), part.dtype)
            values[stretch] = part
        assert values is not None
        return Series(self.scan.starts(step), step, values, tuple(self.rows))

    def means(self, of: Callable[[Stretch], NDArray[Any]], extractor: str = "clinical") -> Series:
        """Average over each side what `of` gives for each channel."""

        def by_side(stretch: Stretch) -> Singles:
            values = of(stretch)
            return np.stack([mean_of_channels(values, rows) for rows in self.rows.values()], axis=1)

        return self.series(by_side, extractor)

    def mirrored_pairs(self) -> list[tuple[int, int]]:
        """Pair each good channel on the left with the good one at its place on the right."""
        derivations = self.scan.montage.derivations
        left, right = (
            {row: place for row in self.rows.get(side, ()) if (place := derivations[row].place)}
            for side in BOTH
        )
        return [
            (one, other)
            for one, (x, y) in left.items()
            for other, place in right.items()
            if np.hypot(x + place[0], y - place[1]) < 0.02
        ]
