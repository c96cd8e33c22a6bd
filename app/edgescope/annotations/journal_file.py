"""One file of edits: a header line, then one line of JSON for each edit, only ever appended."""

import json
import math
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from edgescope.annotations.model import Change, Mark, new_id
from edgescope.errors import EdgeScopeError
from edgescope.files import whole_file
from edgescope.text import decode_text

FORMAT, VERSION = "edgescope-annotations", 1


@dataclass(frozen=True)
class Edit:
    step: int
    """One more than any edit known when this one was made. Orders edits without a clock."""
    time: datetime
    id: str
    change: Change


class JournalFile:
    def __init__(self, path: Path, rater: str, fingerprint: str) -> None:
        self.path = path
        self.rater = rater
        self.fingerprint = fingerprint
        self.edits: dict[str, Edit] = {}
        self.damaged = False
        self._parsed: dict[str, Edit] = {}
        self._appendable = False
        self._seen: tuple[int, ...] | None = None

    def reload(self) -> bool:
        """Catch up with the disk. True if the file had changed."""
        state = self._state()
        if state == self._seen:
            return False
        content = self.path.read_bytes() if state else b""
        lines = [line for line in decode_text(content).split("\n") if line.strip()]
        has_header = bool(lines) and self._read_header(lines[0])
        self.edits, self.damaged = {}, bool(state) and not has_header
        for line in lines[has_header:]:
            try:
                edit = self._parsed.get(line) or _decode(json.loads(line), self.rater)
            except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
                self.damaged = True
            else:
                self.edits[edit.id] = self._parsed[line] = edit
        self._appendable = content.isascii() or _is_utf8(content)
        self._appendable &= content.endswith(b"\n") and not self.damaged
        self._seen = state
        return True

    def add(self, edits: list[Edit]) -> Path | None:
        """Put edits on disk. If the file was damaged, returns where its old content went."""
        aside = None
        if self._appendable:
            self._append(_lines(map(_encode, edits)))
        else:
            aside = self._set_aside() if self.damaged else None
            header = {"format": FORMAT, "version": VERSION, "rater": self.rater}
            everything = [*self.edits.values(), *edits]
            with whole_file(self.path) as scratch:
                scratch.write_bytes(
                    _lines([header | {"recording": self.fingerprint}, *map(_encode, everything)])
                )
        self.edits.update((edit.id, edit) for edit in edits)
        self._seen, self._appendable, self.damaged = self._state(), True, False
        return aside

    def _append(self, content: bytes) -> None:
        with self.path.open("ab", buffering=0) as file:
            size = os.fstat(file.fileno()).st_size
            try:
                while content:
                    content = content[file.write(content) :]
                os.fsync(file.fileno())
            except OSError:
                with suppress(OSError):  # A full disk must not leave half a line.
                    file.truncate(size)
                raise

    def _set_aside(self) -> Path:
        stamp = f"{datetime.now():%Y%m%d-%H%M%S}-{new_id()[:4]}"
        aside = self.path.with_name(f"{self.path.name}.damaged-{stamp}")
        with whole_file(aside) as scratch:
            shutil.copyfile(self.path, scratch)
        return aside

    def _state(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _read_header(self, line: str) -> bool:
        try:
            header = json.loads(line)
            if header["format"] != FORMAT:
                return False
            newer = header["version"] > VERSION
        except (ValueError, KeyError, TypeError, RecursionError):
            return False
        if newer:
            raise EdgeScopeError(
                f"{self.path} was written by a newer EdgeScope. Update EdgeScope to open it."
            )
        self.rater = str(header.get("rater", self.rater))
        self.fingerprint = str(header.get("recording", self.fingerprint))
        return True


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _lines(records: Iterable[dict[str, Any]]) -> bytes:
    text = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    return text.encode("utf-8", "backslashreplace")


def _encode(edit: Edit) -> dict[str, Any]:
    change = edit.change
    record: dict[str, Any] = {"step": edit.step, "time": edit.time.isoformat(), "edit": edit.id}
    if change.put:
        fields = ("id", "onset", "duration", "label", "channels", "note")
        record["put"] = [{name: getattr(mark, name) for name in fields} for mark in change.put]
    if change.remove:
        record["remove"] = change.remove
    if change.bad:
        record["bad"] = dict(change.bad)
    return record


def _decode(record: dict[str, Any], rater: str) -> Edit:
    step, time = int(record["step"]), datetime.fromisoformat(record["time"]).astimezone()
    change = Change(
        put=tuple(_decode_mark(fields, rater) for fields in record.get("put", ())),
        remove=tuple(map(str, record.get("remove", ()))),
        bad={str(name): bool(is_bad) for name, is_bad in dict(record.get("bad", {})).items()},
    )
    return Edit(step, time, str(record["edit"]), change)


def _decode_mark(fields: dict[str, Any], rater: str) -> Mark:
    onset, duration = float(fields["onset"]), float(fields["duration"])
    if not math.isfinite(onset + duration) or duration < 0:
        raise ValueError("impossible times")
    channels = tuple(map(str, fields["channels"]))
    label, note = str(fields["label"]), str(fields["note"])
    return Mark(onset, duration, label, channels, rater, note, str(fields["id"]))
