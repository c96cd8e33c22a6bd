"""What a rater has seen is kept for each file in its own time, so a stay can gain or lose files.

It lies in the user folder, as the last view does, so that looking at a file leaves nothing by it.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from edgescope.annotations.spans import Span, intersection, union
from edgescope.annotations.store.places import rater_slug, recording_key
from edgescope.common.locations import user_folder
from edgescope.common.records import Finite
from edgescope.common.settings_files import read_settings, write_settings
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import Part, Recording

TOUCHING = 1e-3
"""Stretches less than this many seconds apart are one."""


@dataclass(frozen=True, kw_only=True)
class SeenFile:
    format: Literal[1] = 1
    seen: list[tuple[Finite, Finite]]


def load_seen(recording: Recording, rater: str) -> tuple[list[Span], list[str]]:
    """Return the stretches, and a notice for each file that cannot be read."""
    seen, notices = [], []
    for part in recording.parts:
        try:
            whole = [(part.to_whole(a), part.to_whole(b)) for a, b in _read(part, rater)]
        except (EdgeScopeError, OSError) as error:
            notices.append(f"{error} Delete it, so that what you see can be kept again.")
        else:
            seen += intersection(whole, [(part.shown_from, part.end)])
    return union(seen, TOUCHING), notices


def save_seen(recording: Recording, rater: str, seen: list[Span]) -> None:
    """Add stretches to what is stored. A file that cannot be read or written is left as it is."""
    for part in recording.parts:
        inside = intersection(seen, [(part.shown_from, part.end)])
        if own := [(part.to_own(start), part.to_own(end)) for start, end in inside]:
            with suppress(EdgeScopeError, OSError):
                spans = union([*_read(part, rater), *own], TOUCHING)
                write_settings(_path(part, rater), SeenFile(seen=spans))


def _read(part: Part, rater: str) -> list[Span]:
    if not (path := _path(part, rater)).is_file():
        return []
    return union(read_settings(path, SeenFile, "list of seen pages").seen)


def _path(part: Part, rater: str) -> Path:
    return user_folder() / "seen" / f"{recording_key(part.recording)}.{rater_slug(rater)}.yaml"
