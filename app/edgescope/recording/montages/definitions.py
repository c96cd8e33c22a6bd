"""This module holds the montages on offer: those that ship, and the user's own."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from edgescope.common.locations import RESOURCES, user_folder
from edgescope.common.records import Closed, Limits
from edgescope.common.settings_files import read_settings, write_settings
from edgescope.common.text import slug
from edgescope.errors import EdgeScopeError


@dataclass(frozen=True, kw_only=True)
class Definition(Closed):
    format: Literal[1] = 1
    name: Annotated[str, Limits(min_length=1, max_length=40)]
    order: int = 100
    chains: list[list[str]]
    reference: str | None = None
    """Without a reference the chains list pairs, and with one they list electrodes."""
    unit: str | None = None
    """In place of chains, the montage may have all MEG channels in this unit."""


def definitions() -> dict[str, Definition]:
    return _shipped() | _own(user_folder())[0]


def unreadable_montages() -> list[str]:
    return _own(user_folder())[1]


def is_shipped(montage_id: str) -> bool:
    return montage_id in _shipped()


def keep_montage(definition: Definition) -> str:
    """Save a montage among the user's own, and return its id."""
    montage_id = slug(definition.name)
    taken = {each.name.casefold() for each in _shipped().values()}
    if not montage_id or is_shipped(montage_id) or definition.name.casefold() in taken:
        raise EdgeScopeError("Give your montage a name of its own.")
    write_settings(user_folder() / "montages" / f"{montage_id}.yaml", definition)
    _own.cache_clear()
    return montage_id


@cache
def _shipped() -> dict[str, Definition]:
    found = {
        p.stem: read_settings(p, Definition, "montage")
        for p in (RESOURCES / "montages").glob("*.yaml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


@cache
def _own(folder: Path) -> tuple[dict[str, Definition], list[str]]:
    found, problems = {}, []
    for path in sorted((folder / "montages").glob("*.yaml")):
        try:
            if not is_shipped(path.stem):
                found[path.stem] = read_settings(path, Definition, "montage")
        except EdgeScopeError as error:
            problems.append(str(error))
    return found, problems
