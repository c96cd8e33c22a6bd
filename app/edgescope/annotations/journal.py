"""One rater's marks on one recording: the union of a main file and its safety copy.

Every edit goes to both. Whatever one of them lacks, through damage, a full disk or a
read-only folder, is filled in from the other at the next chance.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from edgescope.annotations.journal_file import Edit, JournalFile
from edgescope.annotations.model import Change, Mark, new_id, rebased
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.recording.model import Recording

_LOCK_PATIENCE = 10.0


class Journal:
    def __init__(self, main: Path, safety_copy: Path, rater: str, recording: Recording) -> None:
        fingerprint = recording.fingerprint
        self._recording = recording
        self._main = JournalFile(main, rater, fingerprint)
        self._copy = JournalFile(safety_copy, rater, fingerprint)
        self._edits: dict[str, Edit] = {}
        self._unreadable: dict[Path, str] = {}
        self._last_step = 0
        self.marks: dict[str, Mark] = {}
        self.bad: frozenset[str] = frozenset()
        self.notices: list[str] = []
        self.problem = ""
        """Why the main file is not up to date."""
        self.saved = True
        """False while some edit is in neither file."""

    @property
    def rater(self) -> str:
        return self._main.rater if self._main.edits else self._copy.rater

    @property
    def path(self) -> Path:
        return self._main.path

    def history(self) -> list[Edit]:
        return sorted(self._edits.values(), key=lambda edit: (edit.step, edit.time, edit.id))

    def inverse(self, change: Change) -> Change:
        """What would undo a change that is about to be made."""
        touched = [*(mark.id for mark in change.put), *change.remove]
        return Change(
            put=tuple(self.marks[mark_id] for mark_id in touched if mark_id in self.marks),
            remove=tuple(mark.id for mark in change.put if mark.id not in self.marks),
            bad={name: name in self.bad for name in change.bad},
        )

    def change_back_to(self, edits: int) -> Change:
        """The change that restores the state after the first `edits` of the history."""
        marks, bad = replay(self.history()[:edits])
        put = tuple(mark for mark in marks.values() if self.marks.get(mark.id) != mark)
        remove = tuple(mark_id for mark_id in self.marks if mark_id not in marks)
        return Change(put, remove, {name: name in bad for name in bad ^ self.bad})

    def reload(self) -> bool:
        """Take in what others wrote. True if there were new edits."""
        known = len(self._edits)
        for file in (self._copy, self._main):
            try:
                if file.reload():
                    self._edits |= file.edits
                    self._note_oddities(file)
                self._unreadable.pop(file.path, None)
            except OSError as error:
                if file is self._main and file.path not in self._unreadable:
                    self.notices.append(f"Cannot read {file.path}: {plain_reason(error)}.")
                self._unreadable[file.path] = plain_reason(error)
        if len(self._edits) == known:
            return False
        history = self.history()
        self.marks, self.bad = replay(history)
        self._last_step = history[-1].step
        return True

    def record(self, change: Change, before: Iterable[Mark] = ()) -> bool:
        """`before` has the marks as the change found them, so that it undoes no other edit."""
        with self._locked():
            from_elsewhere = self.reload()
            was = {mark.id: mark for mark in before if mark.id in self.marks}
            put = (
                rebased(m, was[m.id], self.marks[m.id]) if m.id in was else m for m in change.put
            )
            change = replace(change, put=tuple(put))
            self._last_step += 1
            now = datetime.now().astimezone().replace(microsecond=0)
            edit = Edit(self._last_step, now, new_id(), change)
            self._edits[edit.id] = edit
            self.bad = _apply(change, self.marks, self.bad)
            self._write_missing(newest=edit)
        return from_elsewhere

    def mend(self) -> bool:
        """Bring both files up to date, if either is behind. True if new edits came in."""
        if not any(self._is_behind(file) for file in (self._main, self._copy)):
            return False
        with self._locked():
            from_elsewhere = self.reload()
            self._write_missing()
        return from_elsewhere

    def _is_behind(self, file: JournalFile) -> bool:
        return file.damaged or len(file.edits) < len(self._edits)

    def _write_missing(self, newest: Edit | None = None) -> None:
        failures = dict(self._unreadable)
        for file in (self._copy, self._main):
            if file.path in failures or not self._is_behind(file):
                continue
            if newest and len(file.edits) == len(self._edits) - 1:
                missing = [newest]
            else:
                missing = [edit for edit in self.history() if edit.id not in file.edits]
            try:
                # A folder that vanished with its recording must not be made anew.
                if file is self._main and self._recording.path and self._recording.path.exists():
                    file.path.parent.mkdir(parents=True, exist_ok=True)
                aside = file.add(missing)
            except (OSError, EdgeScopeError) as error:
                failures[file.path] = plain_reason(error.__cause__ or error)
                continue
            if file is self._main and aside:
                self.notices.append(f"The damaged file is kept as {aside.name}.")
            elif file is self._main and missing != [newest]:
                self.notices.append(f"{file.path.name} is filled in from the safety copy.")
        self.saved = len(failures) < 2
        self.problem = ""
        if self.path in failures:
            kept = f"The marks are kept in {self._copy.path}"
            self.problem = f"Cannot write {self.path}: {failures[self.path]}. " + (
                f"{kept}, and go beside the recording once that is possible."
                if self.saved
                else "The safety copy failed too, so the marks are NOT saved."
            )

    def _note_oddities(self, file: JournalFile) -> None:
        if file is not self._main:
            return
        if file.damaged:
            self.notices.append(
                f"{file.path.name} is damaged. Its intact edits and those in the safety copy "
                "on this computer are used; check the marks."
            )
        if file.fingerprint != self._recording.fingerprint:
            self.notices.append(
                f"{file.path.name} was made for a recording with other samples; "
                "check that its marks belong here."
            )

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with ExitStack() as stack:
            # Saving matters more than the lock: appended lines interleave safely without it.
            with suppress(OSError, Timeout):
                self._copy.path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self._copy.path.parent / "lock", _LOCK_PATIENCE))
            yield


def replay(edits: Iterable[Edit]) -> tuple[dict[str, Mark], frozenset[str]]:
    marks: dict[str, Mark] = {}
    bad: frozenset[str] = frozenset()
    for edit in edits:
        bad = _apply(edit.change, marks, bad)
    return marks, bad


def _apply(change: Change, marks: dict[str, Mark], bad: frozenset[str]) -> frozenset[str]:
    for mark_id in change.remove:
        marks.pop(mark_id, None)
    marks.update((mark.id, mark) for mark in change.put)
    return frozenset(name for name in (*bad, *change.bad) if change.bad.get(name, True))
