"""The marks that are in view, kept in time order, and the undoable way to change them."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from edgescope.annotations.labels import LabelSet
from edgescope.annotations.model import RECORDING_RATER, Change, Mark, marks_in_recording
from edgescope.annotations.store import AnnotationStore
from edgescope.errors import EdgeScopeError
from edgescope.gui.worker import Worker

_POLL_MS = 2000


def _order(mark: Mark) -> tuple[float, float, str]:
    return mark.onset, mark.duration, mark.id


class Marks(QObject):
    changed = Signal()
    bad_changed = Signal()
    labels_changed = Signal()
    revisited = Signal(float, float)
    """Undo or redo changed this stretch."""
    notice = Signal(str)

    def __init__(self, store: AnnotationStore, labels: LabelSet, parent: QObject) -> None:
        super().__init__(parent)
        self.store, self.labels = store, labels
        self.undo_stack = QUndoStack(self)
        self.in_order: list[Mark] = []
        self.raters: list[str] = []
        """Whose marks are shown: one's own first, the recording's last."""
        self._by_id: dict[str, Mark] = {}
        self._events: list[Mark] = []
        self._problem = ""
        self._rebuild()
        self.worker = Worker("events", self)
        self.worker.finished.connect(self._take_events)
        self.worker.failed.connect(self.notice)
        self.poll = QTimer(self, interval=_POLL_MS)
        self.poll.timeout.connect(self.refresh)

    def start(self) -> None:
        recording = self.store.recording
        self.worker.submit(lambda _: marks_in_recording(recording))
        self.poll.start()
        self._report()

    @property
    def bad(self) -> frozenset[str]:
        return self.store.own.bad

    def get(self, mark_id: str) -> Mark | None:
        return self._by_id.get(mark_id)

    def is_own(self, mark: Mark) -> bool:
        return mark.rater == self.store.rater

    def between(self, start: float, end: float) -> list[Mark]:
        begun = self.in_order[: bisect_left(self.in_order, (end + 1e-9, 0.0, ""), key=_order)]
        return [mark for mark in begun if mark.onset + mark.duration >= start]

    def commit(self, title: str, change: Change) -> None:
        own = self.store.own.marks
        touched = [*(mark.id for mark in change.put), *change.remove]
        inverse = Change(
            put=tuple(own[mark_id] for mark_id in touched if mark_id in own),
            remove=tuple(mark.id for mark in change.put if mark.id not in own),
            bad=None if change.bad is None else self.bad,
        )
        self.undo_stack.push(_Command(self, title, change, inverse))

    def set_labels(self, labels: LabelSet) -> None:
        self.labels = labels
        self.labels_changed.emit()
        self.changed.emit()

    def refresh(self) -> None:
        """Take in what other windows and raters have done, and retry what failed to save."""
        self._take_in(None)

    def write(self, change: Change) -> None:
        self._take_in(change)

    def _take_in(self, change: Change | None) -> None:
        bad, problem = self.bad, self.store.problem
        try:
            from_elsewhere = self.store.apply(change) if change else self.store.refresh()
        except EdgeScopeError as error:
            self.poll.stop()
            self.notice.emit(str(error))
            return
        if from_elsewhere:
            self._rebuild()
        elif change:
            self._update(change)
        if from_elsewhere or change or problem != self.store.problem:
            self.changed.emit()
        if bad != self.bad:
            self.bad_changed.emit()
        self._report()

    def _update(self, change: Change) -> None:
        if len(change.put) + len(change.remove) > 100:
            self._rebuild()
            return
        for mark_id in (*change.remove, *(mark.id for mark in change.put)):
            if old := self._by_id.pop(mark_id, None):
                del self.in_order[bisect_left(self.in_order, _order(old), key=_order)]
        for mark in change.put:
            self._by_id[mark.id] = self.store.own.marks[mark.id]
            insort(self.in_order, self._by_id[mark.id], key=_order)

    def _rebuild(self) -> None:
        own = self.store.own.marks
        # A store file copied under another rater's name repeats its ids.
        others: Iterable[Mark] = (
            replace(mark, id=f"{mark.rater}/{mark.id}")
            for mark in self.store.marks()
            if not self.is_own(mark)
        )
        self.in_order = sorted((*own.values(), *others, *self._events), key=_order)
        self._by_id = {mark.id: mark for mark in self.in_order}
        present = {mark.rater for mark in self.in_order} - {self.store.rater}
        self.raters = [self.store.rater, *sorted(present, key=lambda r: (r == RECORDING_RATER, r))]

    def _take_events(self, events: list[Mark]) -> None:
        self._events = events
        self._rebuild()
        self.changed.emit()

    def _report(self) -> None:
        problem = self.store.problem
        for notice in (*self.store.take_notices(), problem if problem != self._problem else ""):
            if notice:
                self.notice.emit(notice)
        self._problem = problem


class _Command(QUndoCommand):
    def __init__(self, marks: Marks, title: str, change: Change, inverse: Change) -> None:
        super().__init__(title)
        self._marks, self._change, self._inverse = marks, change, inverse
        self._is_new = True

    def redo(self) -> None:
        self._marks.write(self._change)
        if not self._is_new:
            self._return_to(self._change.put or self._inverse.put)
        self._is_new = False

    def undo(self) -> None:
        self._marks.write(self._inverse)
        self._return_to(self._inverse.put or self._change.put)

    def _return_to(self, marks: tuple[Mark, ...]) -> None:
        if marks:
            self._marks.revisited.emit(marks[0].onset, marks[0].end)
