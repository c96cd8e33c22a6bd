"""Choices of components are stored in the order in which they were made, and can be undone."""

from collections import deque
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from edgescope.analysis.cleaning.choices import overrule
from edgescope.analysis.cleaning.fit import Component, Fit
from edgescope.common.progress import Progress
from edgescope.gui.jobs import Job
from edgescope.gui.session.marks import Marks


class Overruling(QObject):
    """This belongs to the marks, whose undo stack outlives the session that each choice ends."""

    stored = Signal(int)
    """The signal carries the number of the component."""
    refused = Signal(str)

    def __init__(self, marks: Marks) -> None:
        super().__init__(marks)
        self._marks = marks
        self._waiting: deque[Callable[[], None]] = deque()
        self._job: Job[int] = Job("overruling", self, self.stored.emit, self.refused.emit)

    def choose(self, fit: Fit, component: Component, removed: bool, time: float) -> None:
        """Undo and redo return to `time`, so that their effect is in view."""
        title = f"{'remove' if removed else 'keep'} component {component.number}"
        store, revisit = partial(self._store, fit, component), self._marks.revisited.emit
        self._marks.undo_stack.push(_Command(title, store, removed, partial(revisit, time, time)))

    def _store(self, fit: Fit, component: Component, removed: bool) -> None:
        self._waiting.append(
            partial(overrule, self._marks.store.recording, fit, component, removed)
        )
        self._job.submit(partial(self._write, component.number))

    def _write(self, number: int, _: Progress) -> int:
        """A newer request overtakes an older one, so each writes all that waits."""
        while self._waiting:
            self._waiting.popleft()()
        return number


class _Command(QUndoCommand):
    def __init__(
        self, title: str, store: Callable[[bool], None], removed: bool, revisit: Callable[[], None]
    ) -> None:
        super().__init__(title)
        self._store, self._removed, self._revisit = store, removed, revisit
        self._is_new = True

    def redo(self) -> None:
        self._store(self._removed)
        if not self._is_new:
            self._revisit()
        self._is_new = False

    def undo(self) -> None:
        self._store(not self._removed)
        self._revisit()
