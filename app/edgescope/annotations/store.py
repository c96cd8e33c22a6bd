"""All raters' marks on one recording. Each rater has a file of their own."""

import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import unquote

from edgescope.annotations.journal import Journal
from edgescope.annotations.model import RECORDING_RATER, Change, Mark, login_name
from edgescope.errors import EdgeScopeError
from edgescope.files import sidecar_folder
from edgescope.locations import user_folder
from edgescope.recording.model import Recording

SUFFIX = ".edgescope.jsonl"


class AnnotationStore:
    def __init__(self, recording: Recording, rater: str | None = None) -> None:
        if recording.path is None:
            raise EdgeScopeError("Only a recording that was opened from a file can be annotated.")
        rater = check_rater(login_name() if rater is None else rater)
        self.recording = recording
        self._prefix = f"{recording.path.name}."
        self._folder = sidecar_folder(recording.path)
        self._safety_folder = user_folder() / "annotations" / recording_key(recording)
        self._journals: dict[str, Journal] = {}
        self.own = self._journal(_slug(rater), rater)
        self._written = {self.own}
        self.refresh()

    @property
    def rater(self) -> str:
        return self.own.rater

    def marks(self) -> list[Mark]:
        return [mark for journal in self._journals.values() for mark in journal.marks.values()]

    def bad_for_anyone(self) -> frozenset[str]:
        return frozenset(name for journal in self._journals.values() for name in journal.bad)

    def journal_of(self, rater: str) -> Journal:
        slug = _slug(check_rater(rater))
        return self._journals.get(slug) or self._journal(slug, check_rater(rater))

    def apply(self, change: Change, rater: str | None = None, before: Iterable[Mark] = ()) -> bool:
        """Returns once the change is on disk, or the journal's `problem` says why it is not.

        Only an import names another rater. True if edits from another window came in as well.
        """
        journal = self.journal_of(rater) if rater else self.own
        put = tuple(replace(mark, rater=journal.rater) for mark in change.put)
        self._written.add(journal)
        return journal.record(replace(change, put=put), before)

    @property
    def problem(self) -> str:
        """Why a file beside the recording is not up to date."""
        return " ".join(filter(None, (journal.problem for journal in self._written)))

    @property
    def saved(self) -> bool:
        return all(journal.saved for journal in self._written)

    def refresh(self) -> bool:
        """Take in the edits of other windows and raters. True if there were any."""
        for folder in (self._folder, self._safety_folder):
            with suppress(OSError):
                for name in os.listdir(folder):  # noqa: PTH208 (ten times as fast in a large folder)
                    if name.startswith(self._prefix) and name.endswith(SUFFIX):
                        slug = name[len(self._prefix) : -len(SUFFIX)]
                        if slug and "." not in slug and slug not in self._journals:
                            self._journal(slug, unquote(slug))
        changed = [journal.reload() for journal in self._journals.values()]
        return any([*changed, *(journal.mend() for journal in self._written)])

    def take_notices(self) -> list[str]:
        notices = [notice for journal in self._journals.values() for notice in journal.notices]
        for journal in self._journals.values():
            journal.notices.clear()
        return list(dict.fromkeys(notices))

    def _journal(self, slug: str, rater: str) -> Journal:
        name = f"{self._prefix}{slug}{SUFFIX}"
        paths = self._folder / name, self._safety_folder / name
        self._journals[slug] = Journal(*paths, rater, self.recording)
        return self._journals[slug]


def check_rater(rater: str) -> str:
    rater = " ".join(rater.split())
    if not rater or rater.casefold() == RECORDING_RATER or len(_slug(rater).encode()) > 100:
        raise EdgeScopeError(
            f"'{rater}' cannot be a rater's name. Choose a short name or initials."
        )
    return rater


def recording_key(recording: Recording) -> str:
    """Tells recordings apart by place and content, without showing a file name."""
    place = recording.path and recording.path.parent.resolve() / recording.path.name
    return hashlib.sha256(os.fsencode(f"{place}\n{recording.fingerprint}")).hexdigest()[:20]


def _slug(rater: str) -> str:
    """Safe in a file name, and the same on file systems that ignore case."""

    def escaped(match: re.Match[str]) -> str:
        return "".join(f"%{byte:02x}" for byte in os.fsencode(match[0]))

    return re.sub(r"[^\w -]", escaped, rater.casefold())
