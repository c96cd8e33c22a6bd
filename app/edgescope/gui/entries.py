"""The kinds of entry that a menu can have, and short ways to declare them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edgescope.gui.state.display import options
from edgescope.gui.state.review import Review

if TYPE_CHECKING:
    from edgescope.gui.main_window import MainWindow


@dataclass(frozen=True)
class Command:
    id: str
    text: str
    keys: tuple[str, ...]
    run: Callable[[MainWindow], object]
    needs_recording: bool = False
    is_on: Callable[[MainWindow], bool] | None = None
    """Makes it a switch."""


@dataclass(frozen=True)
class Choice:
    """One field of `Display`, as a submenu and perhaps a toolbar button."""

    id: str
    text: str

    @property
    def options(self) -> dict[Any, str]:
        return options(self.id)


@dataclass(frozen=True)
class Slot:
    """A place that is filled when the window runs."""

    id: str
    text: str = ""


Entry = Command | Choice | Slot | None
"""None is a separator."""


def always(id: str, text: str, keys: str, run: Callable[[MainWindow], object]) -> Command:
    return Command(id, text, tuple(keys.split()), run)


def on_review(id: str, text: str, keys: str, run: Callable[[Review], object]) -> Command:
    return Command(id, text, tuple(keys.split()), lambda w: w.review and run(w.review), True)


def with_window(
    id: str, text: str, keys: str, run: Callable[[MainWindow, Review], object]
) -> Command:
    return Command(id, text, tuple(keys.split()), lambda w: w.review and run(w, w.review), True)


def switch(field: str, text: str, keys: str = "") -> Command:
    def is_on(window: MainWindow) -> bool:
        return bool(window.review and getattr(window.review.display, field))

    def flip(window: MainWindow) -> None:
        if window.review:
            window.review.set_display(**{field: not is_on(window)})

    return Command(field, text, tuple(keys.split()), flip, True, is_on)
