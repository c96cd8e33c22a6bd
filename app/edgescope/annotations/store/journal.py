"""A journal holds one rater's marks: the union of a main file and its safety copy.

Every edit goes to both. Whatever one of them lacks, through damage, a full disk or a
read-only folder, is filled in from the other at the next chance.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from edgescope.annotations.model import Change, Mark, new_id, rebased
from edgescope.annotations.store.disk import Disk
from edgescope.annotations.store.journal_file import Edit, JournalFile
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.recording.model import Recording

_LOCK_PATIENCE = 10.0


@dataclass
class State:
    marks: dict[str, Mark] = field(default_factory=dict)
    verdicts: dict[str, bool | None] = field(default_factory=dict)
    overruled: dict[str, bool] = field(default_factory=dict)

    def apply(self, *edits: Edit) -> "State":
        for change in (edit.change for edit in edits):
            for mark_id in change.remove:
                self.marks.pop(mark_id, None)
            self.marks.update((mark.id, mark) for mark in change.put)
            self.verdicts.update(change.bad)
            self.overruled.update(change.overrule)
        return self


def new_edit(step: int, change: Change) -> Edit:
    return Edit(step, datetime.now().astimezone().replace(microsecond=0), new_id(), change)


class Journal:
    def __init__(
        self, main: Path, safety_copy: Path, rater: str, recording: Recording, disk: Disk
    ) -> None:
        self._recording, self._disk = recording, disk
        self._main = JournalFile(main, rater, recording, disk)
        self._copy = JournalFile(safety_copy, rater, recording)
        self._former_copies: dict[Path, JournalFile] = {}
        self._edits: dict[str, Edit] = {}
        self._unreadable: dict[Path, str] = {}
        self.last_step = 0
        self._state = State()
        self.notices: list[str] = []
        self.problem = ""
        """This is why the main file is not up to date."""
        self.saved = True
        """This is false while some edit is in neither file."""

    @property
    def rater(self) -> str:
        return next((file for file in self._files()[::-1] if file.edits), self._copy).rater

    @property
    def marks(self) -> dict[str, Mark]:
        return self._state.marks

    @property
    def bad(self) -> frozenset[str]:
        """These are the channels that this rater marked bad.

        `AnnotationStore.bad` adds the file's.
        """
        return frozenset(name for name, is_bad in self._state.verdicts.items() if is_bad)

    @property
    def good(self) -> frozenset[str]:
        return frozenset(name for name, is_bad in self._state.verdicts.items() if is_bad is False)

    @property
    def overruled(self) -> frozenset[str]:
        """These are the ids of the recording's own bad spans that this rater does not accept."""
        return frozenset(span for span, overruled in self._state.overruled.items() if overruled)

    @property
    def path(self) -> Path:
        return self._main.path

    @property
    def verdicts(self) -> dict[str, bool | None]:
        return self._state.verdicts

    def take_notices(self) -> list[str]:
        notices, self.notices = self.notices, []
        return notices

    def also_read(self, path: Path) -> None:
        """Take in a safety copy that was made under another spelling of the recording's path."""
        if path != self._copy.path and path not in self._former_copies:
            self._former_copies[path] = JournalFile(path, self.rater, self._recording)

    def history(self) -> list[Edit]:
        return sorted(self._edits.values(), key=lambda edit: (edit.step, edit.time, edit.id))

    def inverse(self, change: Change) -> Change:
        """Return what would undo a change that is about to be made."""
        touched = [*(mark.id for mark in change.put), *change.remove]
        return Change(
            put=tuple(self.marks[mark_id] for mark_id in touched if mark_id in self.marks),
            remove=tuple(mark.id for mark in change.put if mark.id not in self.marks),
            bad={name: self._state.verdicts.get(name) for name in change.bad},
            overrule={span: span in self.overruled for span in change.overrule},
        )

    def change_back_to(self, edits: int) -> Change:
        """Return the change that restores the state after the first `edits` of the history."""
        then, now = State().apply(*self.history()[:edits]), self._state
        return Change(
            put=tuple(mark for mark in then.marks.values() if now.marks.get(mark.id) != mark),
            remove=tuple(mark_id for mark_id in now.marks if mark_id not in then.marks),
            bad={
                n: then.verdicts.get(n)
                for n, v in now.verdicts.items()
                if then.verdicts.get(n) != v
            },
            overrule={
                s: not on for s, on in now.overruled.items() if then.overruled.get(s, False) != on
            },
        )

    def has_changed(self) -> bool:
        """Tell whether `reload` would find anything.

        This changes nothing, so any thread may ask.
        """
        return any(file.has_changed() for file in (self._copy, self._main))

    def reload(self) -> bool:
        """Take in what others wrote, and tell whether there were new edits."""
        known = len(self._edits)
        for file in self._files():
            try:
                if file.reload():
                    for edit in file.edits.values():
                        if edit.detailed or not self._edits.get(edit.id, edit).detailed:
                            self._edits[edit.id] = edit
                    self._add_notices(file)
                self._unreadable.pop(file.path, None)
            except OSError as error:
                if file is self._main and file.path not in self._unreadable:
                    self.notices.append(f"Cannot read {file.path}: {plain_reason(error)}.")
                self._unreadable[file.path] = plain_reason(error)
        if len(self._edits) == known:
            return False
        history = self.history()
        self._state = State().apply(*history)
        self.last_step = history[-1].step
        return True

    def record(self, change: Change, before: Iterable[Mark] = (), like: Edit | None = None) -> bool:
        """`before` has the marks as the change found them, so that it undoes no other edit.

        A gesture that changes several files has the id and time of `like` in all of them.
        """
        with self._locked():
            from_elsewhere = self.reload()
            was = {mark.id: mark for mark in before if mark.id in self.marks}
            put = (
                rebased(m, was[m.id], self.marks[m.id]) if m.id in was else m for m in change.put
            )
            change = replace(change, put=tuple(put))
            like = like or new_edit(self.last_step + 1, change)
            self.last_step = max(self.last_step + 1, like.step)
            edit = replace(like, step=self.last_step, change=change)
            self._edits[edit.id] = edit
            self._state.apply(edit)
            self._write_missing(newest=edit)
        return from_elsewhere

    def mend(self) -> bool:
        """Bring both files up to date, and tell whether new edits came in."""
        if not self.needs_mending():
            return False
        with self._locked():
            from_elsewhere = self.reload()
            self._write_missing()
        return from_elsewhere

    def needs_mending(self) -> bool:
        return any(self._is_behind(file) for file in (self._main, self._copy))

    def _files(self) -> list[JournalFile]:
        return [*self._former_copies.values(), self._copy, self._main]

    def _make_folder(self) -> None:
        # A folder that vanished with its recording must not be made anew.
        if self._recording.path and self._recording.path.exists():
            self.path.parent.mkdir(parents=True, exist_ok=True)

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
                if file is self._main:
                    self._disk.run(self._make_folder)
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

    def _add_notices(self, file: JournalFile) -> None:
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
        from filelock import FileLock, Timeout  # A recording opens without it.

        with ExitStack() as stack:
            # Saving matters more than the lock: appended lines interleave safely without it.
            with suppress(OSError, Timeout):
                self._copy.path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self._copy.path.parent / "lock", _LOCK_PATIENCE))
            yield
