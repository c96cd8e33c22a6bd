"""The session's one scan serves the trends and the detectors, and is filled in the background."""

import time
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import Signal

from edgescope.analysis.scanning import cache
from edgescope.analysis.scanning.scan import Scan
from edgescope.common.memory import return_freed_blocks
from edgescope.common.progress import Progress
from edgescope.gui.jobs import ShownJob, load_libraries
from edgescope.gui.jobs.result import Waiting
from edgescope.gui.session import Model, Session

_REPORT_SECONDS, _SAVE_SECONDS = 1.0, 60.0
_AT_EASE = 1.5  # The reader counts as busy for this many seconds after a move.


class ScanModel(Model):
    """`changed` comes about once a second while the scan fills, and when it ends or fails."""

    completed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.scan: Scan | None = None
        self.job: ShownJob[None] = ShownJob(
            "scan", self, self.changed, then=lambda _: self.completed.emit()
        )
        self._busy_until = 0.0
        self._position.window_changed.connect(self._note_move)
        self.job.withdraw("Reading the recording…")
        self.job.show_progress("Reading the recording… {:.0%}", step=1e-6)

    @property
    def status(self) -> str:
        """This text gives the progress or the failure, and is empty once the scan is whole."""
        return self.job.status

    @property
    def complete(self) -> bool:
        return not self.job.status

    @property
    def pending(self) -> bool:
        """The scan has neither ended nor failed."""
        return isinstance(self.job.result, Waiting)

    def _start(self) -> None:
        self.job.submit(self._compute)

    def _note_move(self) -> None:
        self._busy_until = time.monotonic() + _AT_EASE

    def _compute(self, progress: Progress) -> None:
        from edgescope.analysis.extractors import all_extractors

        scan = Scan(self._session.recording, all_extractors(self._session.recording))
        cache.load_into(scan, path := cache.cache_path(scan))
        self.scan = scan
        if scan.done.all():
            return
        progress(shown := float(scan.done.mean()))
        load_libraries(lambda _: progress(shown))
        reported, saved, kept = 0.0, time.monotonic(), scan.done.sum()

        def report(done: float) -> None:
            nonlocal shown, reported, saved
            if time.monotonic() - reported > _REPORT_SECONDS and done > shown:
                shown, reported = done, time.monotonic()
            if time.monotonic() - saved > _SAVE_SECONDS:
                cache.save(scan, path)
                saved = time.monotonic()
            progress(shown)

        try:
            scan.complete(report, self._for_all_cores(scan, report))
        finally:
            if scan.done.sum() > kept:
                cache.save(scan, path)
            return_freed_blocks()

    def _for_all_cores(self, scan: Scan, progress: Progress) -> Iterator[int]:
        """While the reader is busy, blocks are filled here one by one, which leaves a core free."""
        for index in self._nearest_first(scan):
            if time.monotonic() > self._busy_until:
                yield index
            elif not scan.done[index]:
                progress(float(scan.done.mean()))
                scan.fill(index)

    def _nearest_first(self, scan: Scan) -> Iterator[int]:
        """The order follows the page, also when that moves meanwhile."""
        middles = np.array([place.start + place.seconds / 2 for place in scan.places])
        for _ in scan.places:
            yield (index := int(abs(middles - self._position.page_start).argmin()))
            middles[index] = np.inf
