"""The metrics' trends are filled in while nothing more urgent is going on."""

import time
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from edgescope.analysis.trends import cache
from edgescope.analysis.trends.series import Trends
from edgescope.common.progress import Progress
from edgescope.gui.features.trends.scan_model import ScanModel
from edgescope.gui.jobs import ShownJob
from edgescope.gui.session import Model, Session
from edgescope.metrics.terms import MAIN
from edgescope.recording.montages.deriving import derive_or_as_recorded

_BATCH = 8
_REPORT_SECONDS, _SAVE_SECONDS = 0.5, 20.0


class TrendsModel(Model):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.trends: Trends | None = None
        self.metrics: tuple[str, ...] = MAIN
        self._unsaved, self._cache = False, Path()
        self._wanted: dict[str, list[str]] = {}
        self.job: ShownJob[None] = ShownJob("trends", self, self.changed)
        self.job.withdraw("Waiting for the metrics…")
        self.job.show_progress("Computing… {:.0%}", step=1e-6)
        self._scan = ScanModel.of(session)
        self._waiting = False
        self._scan.changed.connect(self._follow_scan)

    @property
    def status(self) -> str:
        if self.trends and not len(self.trends.starts):
            return f"No {self._protocol.window:g} s window fits in this recording."
        return self.job.status

    def _start(self) -> None:
        self._marks.bad_changed.connect(self._fill_in)
        self._fill_in()

    def want(self, view: str, metrics: list[str]) -> None:
        self._wanted[view] = metrics
        self.metrics = tuple(dict.fromkeys(chain(MAIN, *self._wanted.values())))
        if self._session.is_started:
            self._fill_in()

    def has(self, metric: str) -> bool:
        return bool(self.trends and metric in self.trends.states)

    def _keep(self) -> None:
        if self.trends and self._unsaved:
            cache.save(self.trends, self._cache)
            self._unsaved = False

    def _follow_scan(self) -> None:
        if self._waiting:
            self._fill_in()

    def _fill_in(self) -> None:
        """The metrics wait for the scan, which is many times as quick and is needed first."""
        self._waiting = self._scan.pending
        if not self._waiting:
            self.job.submit(partial(self._compute, self.metrics, self._marks.bad))

    def _compute(self, metrics: tuple[str, ...], bad: frozenset[str], progress: Progress) -> None:
        trends = self._prepare(metrics, bad)
        missing, total = trends.missing(metrics), max(len(trends.starts), 1)
        progress(done := 1 - len(missing) / total)
        if not len(missing):
            return

        def give_way(_: float) -> None:
            progress(done)  # A share that has not changed is not reported again.

        analyzer = self._analyzer(bad, give_way).only(range(len(trends.montage.names)), metrics)
        reported = saved = time.monotonic()
        try:
            while len(missing):
                middle = (
                    self._position.page_start + (self._position.page_length - trends.length) / 2
                )
                for index in missing[np.argsort(abs(trends.starts[missing] - middle))[:_BATCH]]:
                    give_way(0)
                    trends.fill(analyzer, int(index), give_way)
                    self._unsaved = True
                missing = trends.missing(metrics)
                if time.monotonic() - reported > _REPORT_SECONDS * (1 + total / 2000):
                    done, reported = 1 - len(missing) / total, time.monotonic()
                if time.monotonic() - saved > _SAVE_SECONDS:
                    self._keep()
                    saved = time.monotonic()
        finally:
            self._keep()

    def _prepare(self, metrics: tuple[str, ...], bad: frozenset[str]) -> Trends:
        recording, trends = self._marks.store.recording, self.trends
        montage = derive_or_as_recorded(recording, self._protocol.montage, bad)
        if trends is None or trends.montage != montage:
            trends = Trends.empty(recording, self._protocol, montage)
            self._cache = cache.cache_path(recording, self._protocol, montage)
            cache.load_into(trends, self._cache)
        trends.leave_out(bad)
        trends.want(metrics)
        self.trends = trends
        return trends
