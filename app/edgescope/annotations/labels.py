"""Labels come in sets. An id such as `seizure/focal` is a kind of `seizure`, in any set."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, ClassVar, Literal

from edgescope.common.locations import RESOURCES, user_folder
from edgescope.common.records import Closed, Filled, Limits
from edgescope.common.settings_files import read_settings, write_settings

ARTIFACT_FREE = "artifact-free"
SEIZURE = "seizure"
ARTIFACT = "artifact"
_BAD_SPAN = re.compile(r"(?i:bad)(?![a-z])")  # `BAD_blink` or `Bad Interval`, but not `badge`.
_UNLISTED_COLOUR = "#64748b"


@dataclass(frozen=True, kw_only=True)
class Label:
    __pydantic_config__: ClassVar = {"extra": "forbid", "coerce_numbers_to_str": True}

    id: Filled
    name: Filled
    colour: Annotated[str, Limits(pattern=r"^#[0-9a-fA-F]{6}$")]
    key: Annotated[int, Limits(ge=1, le=9)] | None = None


@dataclass(frozen=True, kw_only=True)
class LabelSet(Closed):
    format: Literal[1] = 1
    name: str = "Own labels"
    labels: Annotated[tuple[Label, ...], Limits(min_length=1)]

    def __post_init__(self) -> None:
        for field in ("id", "key"):
            values = [getattr(label, field) for label in self.labels if getattr(label, field)]
            if repeated := [value for value in values if values.count(value) > 1]:
                raise ValueError(f"Two labels have the {field} {repeated[0]}")

    @cached_property
    def _by_id(self) -> dict[str, Label]:
        return {label.id: label for label in self.labels}

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {
            _plain(text): each.id for each in self.labels[::-1] for text in (each.name, each.id)
        }

    def __getitem__(self, label_id: str) -> Label:
        """Marks keep labels that the set lacks; those get their family's colour, or grey."""
        listed = self._by_id
        if label_id in listed:
            return listed[label_id]
        family = listed.get(family_of(label_id))
        colour = family.colour if family else _UNLISTED_COLOUR
        return Label(id=label_id, name=label_id, colour=colour, key=None)

    def with_key(self, key: int) -> Label | None:
        return next((label for label in self.labels if label.key == key), None)

    def find(self, text: str) -> str | None:
        """Return the id of the label that `text` spells, by id or by name."""
        return self._by_spelling.get(_plain(text))

    def id_for(self, text: str) -> str:
        """Text that spells no label is a label of its own."""
        return self.find(text) or text.strip()


def family_of(label_id: str) -> str:
    """A slash in running text, as in `seizure (3/3 votes)`, makes no family."""
    if is_bad_span(label_id):
        return ARTIFACT
    return found[1] if (found := re.match(r"([\w-]+)/", label_id)) else label_id


def is_a(label_id: str, wanted: str) -> bool:
    if label_id == wanted or label_id.startswith(f"{wanted}/"):
        return True
    return wanted == ARTIFACT and is_bad_span(label_id)


def is_bad_span(label_id: str) -> bool:
    """MNE leaves out spans with such a text. Here they keep it, and are a kind of artifact."""
    return bool(_BAD_SPAN.match(label_id))


@cache
def default_labels() -> LabelSet:
    return read_labels(RESOURCES / "labels" / "default.yaml")


def user_labels() -> LabelSet:
    return read_labels(_user_file()) if _user_file().exists() else default_labels()


def save_user_labels(labels: LabelSet) -> None:
    write_settings(_user_file(), labels)


def read_labels(path: Path) -> LabelSet:
    return read_settings(path, LabelSet, "label set")


def _user_file() -> Path:
    return user_folder() / "labels.yaml"


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]+", "", text.casefold()).replace("artefact", "artifact")
