"""A scan holds what the extractors found in a recording, and is filled in block by block."""

from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.measuring.cores import usable_cores
from edgescope.analysis.scanning.blocks import Extractor, places_in, read_block
from edgescope.analysis.spilled import SpilledRows
from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress, unwatched
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import DOUBLE_BANANA, derive_or_as_recorded

_CHANNELS_AT_ONCE = 12  # More would take more memory, and be no faster.


def threads_for_scans() -> int:
    return min(usable_cores(), 4)


class Scan:
    """One thread may fill it while others read it. A block is `done` only after its values."""

    def __init__(self, recording: Recording, extractors: Sequence[Extractor]) -> None:
        self.recording, self.extractors = recording, tuple(extractors)
        self.montage = derive_or_as_recorded(recording, DOUBLE_BANANA)
        self.places = places_in(recording)
        self.done = np.zeros(len(self.places), bool)
        self._first_rows = {
            each.step: np.cumsum([0, *(place.seconds // each.step for place in self.places)])
            for each in extractors
        }
        self._starts: dict[int, Floats] = {}
        channels = len(self.montage.derivations)
        self.values = {
            each.id: SpilledRows(
                (self._first_rows[each.step][-1], channels, each.columns), each.dtype
            )
            for each in extractors
        }
        """Each extractor has steps by channels by columns, which are NaN until they are filled."""

    def starts(self, step: int) -> Floats:
        """Give the time at which each row of an extractor with this step begins."""
        if step not in self._starts:
            each = [place.start + step * np.arange(place.seconds // step) for place in self.places]
            self._starts[step] = np.concatenate([[], *each])
            self._starts[step].flags.writeable = False
        return self._starts[step]

    def good_rows(self, bad: frozenset[str]) -> list[int]:
        return [row for row, each in enumerate(self.montage.derivations) if not each.named_in(bad)]

    def fill(self, index: int) -> None:
        block = read_block(self.recording, self.montage.derivations, self.places[index])
        # Missing samples change how all channels are centred, so such a block stays whole.
        at_once = _CHANNELS_AT_ONCE if np.isfinite(block.signals).all() else len(block.signals)
        found: dict[Extractor, list[NDArray[np.floating]]] = {
            each: [] for each in self.extractors if block.place.seconds >= each.step
        }
        for row in range(0, len(block.signals), at_once):
            some = block.only(slice(row, row + at_once))
            for each, parts in found.items():
                parts.append(each.compute(some))
        for each, parts in found.items():
            first, last = self._first_rows[each.step][index : index + 2]
            self.values[each.id][first:last] = np.concatenate(parts, axis=1)
        self.done[index] = True

    def complete(self, progress: Progress = unwatched, order: Iterable[int] | None = None) -> None:
        """Fill the missing blocks, a few at a time, so that `progress` can pause or stop that."""
        indices = range(len(self.done)) if order is None else order
        missing = (index for index in indices if not self.done[index])
        at_once = threads_for_scans()
        begun: deque[Future[None]] = deque()
        with ThreadPoolExecutor(at_once, "scan") as pool:
            for index in missing:
                # One block waits its turn, so that no thread idles until the others finish.
                if len(begun) > at_once:
                    begun.popleft().result()
                progress(float(self.done.mean()))
                begun.append(pool.submit(self.fill, index))
            for each in begun:
                each.result()
