"""The open study outlives the recordings that are opened from it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from edgescope.analysis.protocol import Protocol
from edgescope.common.progress import Progress
from edgescope.gui.features.study.clean_round import CleanRound
from edgescope.gui.jobs import Job

if TYPE_CHECKING:
    from edgescope.study.cohort.recordings import Entry
    from edgescope.study.definition.study import Study
    from edgescope.study.measuring.work_list import Standing
    from edgescope.study.results.points import Points

_ROWS_AT_ONCE = 20


class StudyModel(QObject):
    loaded = Signal()
    standings_changed = Signal(list)
    """The signal carries the rows that changed."""
    points_changed = Signal()
    status_changed = Signal()
    notice = Signal(str)
    restarted = Signal()
    """Earlier notices no longer hold."""
    visit_wanted = Signal(object, object)
    """The signal carries a recording's entry, and the start of an epoch or None."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study: Study | None = None
        self.protocol: Protocol | None = None
        self.metric = self.status = self._stage = ""
        self.standings: dict[int, Standing] = {}
        self.points: Points | None = None
        self.open_path: Path | None = None
        """This is the recording in the window."""
        self.clean = CleanRound(self)
        self._unread: list[int] = []
        self._loader = Job("study", self, self._take_study, self.notice.emit)
        self._lister = Job("work list", self, self._take_standings, self.notice.emit)
        self._reader = Job("points", self, self._take_points, self.notice.emit)
        self.runner = Job("study run", self, self._end_run, self._fail_run)
        self.runner.progressed.connect(self._note_progress)

    @property
    def k(self) -> str | None:
        """Name the K of the edge-of-chaos plane, if the protocol has both of its axes."""
        metrics = self.protocol.window_metrics if self.protocol else ()
        return next((k for k in ("k", "k_4hz") if k in metrics and "lzc" in metrics), None)

    @property
    def running(self) -> bool:
        return self.runner.busy

    def load(self, path: Path) -> None:
        self.create(lambda: path)

    def create(self, write: Callable[[], Path]) -> None:
        """Open the study file that `write` returns, on another thread."""
        self.restarted.emit()
        self._loader.submit(partial(_load, write))

    def choose(self, protocol: Protocol, metric: str) -> None:
        self.protocol, self.metric = protocol, metric
        if self.study:
            metrics = list(dict.fromkeys([metric, *(("lzc", self.k) if self.k else ())]))
            self._reader.submit(partial(_read_points, self.study, protocol.name, metrics))

    def recount(self, path: Path | None) -> None:
        """Count a recording's marks again, after they have changed."""
        entries = self.study.entries if self.study else []
        if rows := [row for row, entry in enumerate(entries) if entry.path == path]:
            self._unread = [*rows, *(row for row in self._unread if row not in rows)]
            self._list_more()

    def entry_named(self, name: str) -> Entry | None:
        return next((e for e in (self.study.entries if self.study else ()) if e.name == name), None)

    def run_or_stop(self) -> None:
        if self.runner.busy:
            self.runner.cancel()
            self._set_status("Stopped. Run goes on from here.")
        elif self.study:
            self._reader.cancel()
            self.restarted.emit()
            self.runner.submit(partial(self._run, self.study.file.path))
            self._set_status("Starting…")

    def _run(self, path: Path, progress: Progress) -> list[str]:
        from edgescope.study.running.background import run_elsewhere

        def report(stage: str, done: float) -> None:
            self._stage = stage
            progress(done)

        return run_elsewhere(path, report)

    def _take_study(self, study: Study) -> None:
        if not (self.study and self.study.file.path == study.file.path):
            self.runner.cancel()
            self.status = ""
        self.study, self.points, self.standings = study, None, {}
        self.clean.follow(study)
        self._unread = list(range(len(study.entries)))
        if self.protocol in study.protocols and self.protocol:
            self.choose(self.protocol, self.metric)
        else:
            self.choose(study.protocols[0], study.protocols[0].window_metrics[0])
        self._list_more()
        self.loaded.emit()

    def _list_more(self) -> None:
        if self.study and self._unread:
            self._lister.submit(partial(_standings, self.study, self._unread[:_ROWS_AT_ONCE]))

    def _take_standings(self, standings: dict[int, Standing]) -> None:
        changed = any(self.standings.get(row, new) != new for row, new in standings.items())
        if changed and self.points and not self.runner.busy:
            self._set_status("Marks have changed: run it again.")
        self.standings |= standings
        self._unread = self._unread[len(standings) :]
        self._list_more()
        self.standings_changed.emit(list(standings))

    def _take_points(self, points: Points | None) -> None:
        self.points = points
        self.points_changed.emit()

    def _note_progress(self, done: float) -> None:
        self._set_status(f"{self._stage}… {done:.0%}")

    def _end_run(self, messages: list[str]) -> None:
        for message in messages[:-1]:
            self.notice.emit(message)
        self._set_status(messages[-1])
        if self.study:
            path = self.study.file.path  # The run has read it anew.
            self._loader.submit(partial(_load, lambda: path))

    def _fail_run(self, message: str) -> None:
        self.notice.emit(message)
        self._set_status("The run failed.")

    def _set_status(self, status: str) -> None:
        if status != self.status:
            self.status = status
            self.status_changed.emit()


def _load(write: Callable[[], Path], _: Progress) -> Study:
    from edgescope.study.definition.loading import load_study

    return load_study(write())


def _standings(study: Study, rows: list[int], progress: Progress) -> dict[int, Standing]:
    from edgescope.study.measuring.work_list import standing_of

    standings = {}
    for row in rows:
        progress(0)
        standings[row] = standing_of(study, study.entries[row])
    return standings


def _read_points(study: Study, protocol: str, metrics: list[str], _: Progress) -> Points | None:
    from edgescope.study.results.points import read_points

    return read_points(study, protocol, metrics)
