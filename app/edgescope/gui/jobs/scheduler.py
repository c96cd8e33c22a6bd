"""The scheduler decides which background work goes on and which gives way.

Each job has a thread to itself while it works, so a short job never queues behind a long one.
Priority acts at progress calls: work sleeps there while something more urgent is running.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from time import monotonic
from typing import Any

from edgescope.common.memory import return_freed_blocks
from edgescope.common.progress import Cancelled, Progress
from edgescope.errors import EdgeScopeError
from edgescope.gui.jobs.result import Failed, Ready, Result, T, Waiting

Work = Callable[[Progress], T]

# Work that has given way for `PATIENCE` seconds runs freely for a `TURN`, so nothing starves.
PATIENCE, TURN = 5.0, 0.5
_IDLE, _TIDY_EVERY = 1.0, 5.0  # Free memory goes back to the system while the user rests.
_LINGER = 0.04  # Longer than a frame of a drag.
_CALM = 0.1  # The rest also waits this long after urgent work, to sit out the whole of a drag.


class Priority(IntEnum):
    PAGE = 0
    LIVE = 1
    REST = 2


@dataclass(eq=False)
class Lane:
    """A lane holds one job's numbered requests, of which one may run and one may wait."""

    name: str
    priority: Priority
    report: Callable[[int, Result[Any]], None]
    waiting: Work[Any] | None = None
    newest: int = 0
    oldest_wanted: int = 0
    turn_ends: float = 0.0
    done: float | None = None
    wake: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(0))

    @property
    def is_wanted(self) -> bool:
        return self.newest >= self.oldest_wanted


class Scheduler:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._running: dict[Lane, threading.Thread] = {}
        self._resting: dict[Lane, threading.Thread] = {}
        self._awaited: set[threading.Thread] = set()
        self._calm_from = self._tidy_from = 0.0

    def start(self, lane: Lane, work: Work[Any]) -> None:
        with self._changed:
            lane.waiting, lane.newest = work, lane.newest + 1
            if lane in self._running:
                return
            if lane in self._resting:
                self._running[lane] = self._resting.pop(lane)
                lane.wake.release()
            else:
                self._running[lane] = threading.Thread(None, self._serve, lane.name, [lane])
                self._running[lane].start()

    def cancel(self, lane: Lane) -> None:
        with self._changed:
            lane.waiting, lane.oldest_wanted = None, lane.newest + 1
            if lane in self._running:
                self._changed.notify_all()

    def drain(self) -> None:
        """Cancel everything and let it clean up. This waits, so it is for the process's end."""
        with self._changed:
            threads = self._running | self._resting
        for lane in threads:
            self.cancel(lane)
        for thread in threads.values():
            thread.join()

    @contextmanager
    def never_giving_way(self) -> Iterator[None]:
        """Work that holds a lock must go on, since more urgent work may be waiting for it."""
        self._awaited.add(threading.current_thread())
        try:
            yield
        finally:
            self._awaited.discard(threading.current_thread())

    def _serve(self, lane: Lane) -> None:
        while self._work_off(lane) or self._rest(lane):
            pass
        if not self._running and monotonic() > max(self._calm_from + _IDLE, self._tidy_from):
            self._tidy_from = monotonic() + _TIDY_EVERY
            return_freed_blocks()

    def _work_off(self, lane: Lane) -> bool:
        with self._changed:
            work, number, lane.waiting, lane.done = lane.waiting, lane.newest, None, None
            if work is None:
                self._resting[lane] = self._running.pop(lane)
                if lane.priority < Priority.REST:
                    self._calm_from = monotonic() + _CALM
                    self._changed.notify_all()
                return False
        with suppress(Cancelled):
            lane.report(number, _outcome(work, partial(self._progress, lane, number)))
        return True

    def _rest(self, lane: Lane) -> bool:
        """Wait a moment for more work, since starting a thread makes the interface wait for it."""
        if lane.wake.acquire(timeout=_LINGER):
            return True
        with self._changed:
            return self._resting.pop(lane, None) is None and lane.wake.acquire()

    def _progress(self, lane: Lane, number: int, done: float) -> None:
        if done != lane.done:
            lane.done = done
            lane.report(number, Waiting(done=done))
        with self._changed:
            deadline = monotonic() + PATIENCE
            while number >= lane.oldest_wanted:
                if (pause := self._pause_for(lane)) <= 0:
                    return
                self._changed.wait(min(pause, deadline - monotonic()))
                if monotonic() >= deadline:
                    lane.turn_ends = monotonic() + TURN
        raise Cancelled

    def _pause_for(self, lane: Lane) -> float:
        if monotonic() < lane.turn_ends or threading.current_thread() in self._awaited:
            return 0
        if any(other.priority < lane.priority and other.is_wanted for other in self._running):
            return math.inf
        return self._calm_from - monotonic() if lane.priority is Priority.REST else 0


def _outcome(work: Work[T], progress: Progress) -> Result[T]:
    try:
        return Ready(work(progress))
    except Cancelled:
        raise
    except EdgeScopeError as error:
        return Failed(str(error))
    except Exception as error:
        return Failed(f"Unexpected error ({type(error).__name__}).", error)


SCHEDULER = Scheduler()
