"""The user may overrule what is removed. A choice finds its component again by the map."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

import numpy as np

from edgescope.analysis.cleaning.fit import Component, Fit
from edgescope.common.records import Closed, Finite
from edgescope.common.settings_files import read_settings
from edgescope.errors import EdgeScopeError
from edgescope.recording.kept_files import newest_kept, write_kept
from edgescope.recording.model import Part, Recording

_ENDING = ".edgescope-cleaning.yaml"
_SAME_MAP = 0.95


@dataclass(frozen=True, kw_only=True)
class Choice(Closed):
    time: Finite
    """The choice holds for the fit around this second of its file."""
    removed: bool
    map: dict[str, Finite]


@dataclass(frozen=True, kw_only=True)
class _Stored(Closed):
    format: Literal[1] = 1
    choices: tuple[Choice, ...] = ()


def overrule(recording: Recording, fit: Fit, component: Component, removed: bool) -> None:
    """Store whether a component goes. Choosing what was proposed forgets the earlier choice."""
    if not recording.parts:
        raise EdgeScopeError("Only a recording that was opened from a file can keep a choice.")
    middle = (fit.start + fit.end) / 2
    home = recording.part_at(middle)
    for part in _parts_between(recording, fit.start, fit.end):
        before = _read(part.path)
        choices = tuple(
            choice
            for choice in before
            if not fit.start <= part.to_whole(choice.time) < fit.end
            or _meant(choice, fit) != component.number
        )
        if part.path == home.path and removed != component.proposed:
            weights = dict(zip(fit.channels, component.map.tolist(), strict=True))
            choices += (Choice(time=part.to_own(middle), removed=removed, map=weights),)
        if choices != before:
            write_kept(part.path, _ENDING, _Stored(choices=choices))
    _parsed.cache_clear()


def choices_between(recording: Recording, start: float, end: float) -> list[Choice]:
    return [
        choice
        for part in _parts_between(recording, start, end)
        for choice in _read(part.path)
        if start <= part.to_whole(choice.time) < end
    ]


def with_choices(recording: Recording, fit: Fit) -> Fit:
    choices = choices_between(recording, fit.start, fit.end)
    if not choices or not fit.components:
        return fit
    removed = {_meant(choice, fit): choice.removed for choice in choices}
    components = (replace(c, removed=removed.get(c.number, c.proposed)) for c in fit.components)
    return replace(fit, components=tuple(components))


def _meant(choice: Choice, fit: Fit) -> int | None:
    """Give the number of the component whose map is the choice's, in the channels of both."""
    rows = [row for row, name in enumerate(fit.channels) if name in choice.map]
    if 2 * len(rows) <= len(fit.channels):
        return None
    stored = np.array([choice.map[fit.channels[row]] for row in rows])
    maps = np.array([component.map[rows] for component in fit.components])
    likeness = abs(maps @ stored) / (np.linalg.norm(maps, axis=1) * np.linalg.norm(stored) + 1e-30)
    return fit.components[likeness.argmax()].number if likeness.max() >= _SAME_MAP else None


def _parts_between(recording: Recording, start: float, end: float) -> list[Part]:
    return [part for part in recording.parts if part.start < end and part.end > start]


def _read(path: Path) -> tuple[Choice, ...]:
    if not (file := newest_kept(path, _ENDING)):
        return ()
    state = file.stat()
    return _parsed(file, (state.st_mtime_ns, state.st_size))


@lru_cache(maxsize=256)
def _parsed(file: Path, _state: tuple[int, int]) -> tuple[Choice, ...]:
    return read_settings(file, _Stored, "file of cleaning choices").choices
