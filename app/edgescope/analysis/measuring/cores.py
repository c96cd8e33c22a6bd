"""Work that runs without the GIL can use a second core."""

import _thread
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")
_confined = ContextVar("confined", default=False)


@contextmanager
def one_core() -> Iterator[None]:
    """Keep to one core, in a worker that has as many siblings as there are cores."""
    from threadpoolctl import threadpool_limits

    token = _confined.set(True)
    try:
        with threadpool_limits(1):
            yield
    finally:
        _confined.reset(token)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_two_cores(
    tasks: Sequence[Callable[[], Result]], offered: Sequence[int], meanwhile: Callable[[], None]
) -> list[Result]:
    """A helper starts on the first of the `offered` tasks. This thread does the rest, and meets it.

    The rest begins with `meanwhile`.
    The helper ends with the call, so that no thread outlives its work or meets a fork.
    """
    if not offered or len(tasks) < 2 or usable_cores() < 2 or _confined.get():
        meanwhile()
        return [task() for task in tasks]
    waiting, own = deque(offered), [i for i in range(len(tasks)) if i not in offered]
    results: dict[int, Result] = {}
    failures: list[BaseException] = []

    def take(next_index: Callable[[], int]) -> None:
        while True:
            try:
                index = next_index()
            except IndexError:
                return
            results[index] = tasks[index]()

    def help_out() -> None:
        try:
            take(waiting.popleft)
        except BaseException as error:
            failures.append(error)
        finally:
            helping.release()

    # `threading` would wait until the thread runs, which takes as long as a small metric.
    (helping := _thread.allocate_lock()).acquire()
    _thread.start_new_thread(help_out, ())
    try:
        meanwhile()
        results.update({index: tasks[index]() for index in own})
        take(waiting.pop)
    finally:
        waiting.clear()
        helping.acquire()
    if failures:
        raise failures[0]
    return [results[index] for index in range(len(tasks))]
