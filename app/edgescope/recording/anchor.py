"""The anchor is the event that hours count from, such as a cardiac arrest."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal

from edgescope.common.records import Check, Finite, validated
from edgescope.common.settings_files import read_settings
from edgescope.recording.kept_files import newest_kept, write_kept

CARDIAC_ARREST = "cardiac arrest"
_ENDING = ".edgescope-anchor.yaml"


@dataclass(frozen=True)
class Anchor:
    name: str
    time: float
    """This is in the recording's seconds, and negative for an event before the first sample."""


def _with_zone(moment: datetime) -> datetime:
    if moment.tzinfo is None:
        raise ValueError("The time needs its zone")
    return moment


@dataclass(frozen=True, kw_only=True)
class StoredAnchor:
    """Each file has the anchor in its own time, so that no added or removed file can move it."""

    format: Literal[1] = 1
    name: str = ""
    time: Finite | None = None
    """Without a time, the user has removed the anchor."""
    saved: Annotated[datetime, Check(_with_zone)]


def load_anchor(files: list[tuple[Path, float]]) -> Anchor | None:
    """Return the anchor that was set last in any of these files, each given with its start."""
    found = [
        (read_settings(kept, StoredAnchor, "anchor"), start)
        for path, start in files
        if (kept := newest_kept(path, _ENDING))
    ]
    if not found:
        return None
    stored, start = max(found, key=lambda each: each[0].saved)
    return None if stored.time is None else Anchor(stored.name, round(stored.time + start, 9))


def save_anchor(files: list[tuple[Path, float]], anchor: Anchor | None) -> None:
    now = datetime.now(UTC)
    for path, start in files:
        fields = {"name": anchor.name, "time": round(anchor.time - start, 9)} if anchor else {}
        write_kept(path, _ENDING, validated(StoredAnchor, {**fields, "saved": now}))
