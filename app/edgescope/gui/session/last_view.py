"""A stored view says where the user left a recording, and how it was shown."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

from edgescope.annotations.store.placement import Placement, Times
from edgescope.annotations.store.places import recording_keys
from edgescope.common.locations import user_folder
from edgescope.common.records import Finite, Limits
from edgescope.common.settings_files import read_settings, write_settings
from edgescope.errors import EdgeScopeError
from edgescope.gui.session.display import Display
from edgescope.recording.model import Recording


@dataclass(frozen=True, kw_only=True)
class LastView:
    format: Literal[1] = 1
    page_start: Finite
    page_length: Annotated[float, Limits(ge=1, le=3600)]
    window_start: Finite
    display: Display


def recall_view(recording: Recording) -> LastView | None:
    """A view is a convenience: one that cannot be read is simply not used."""
    for path in _paths(recording):
        with suppress(EdgeScopeError):
            view = read_settings(path, LastView, "view")
            if view.display.is_on_offer():
                return _moved(view, Placement(recording).from_former)
    return None


def remember_view(recording: Recording, view: LastView) -> None:
    with suppress(EdgeScopeError):
        write_settings(_paths(recording)[0], _moved(view, Placement(recording).to_former))


def _moved(view: LastView, convert: Callable[[float], Times]) -> LastView:
    """A stored view counts time as a journal does. The window keeps its place on the page."""
    window_start, _ = convert(view.window_start)
    page_start = round(view.page_start + window_start - view.window_start, 9)
    return replace(view, page_start=page_start, window_start=window_start)


def _paths(recording: Recording) -> list[Path]:
    return [user_folder() / "views" / f"{key}.yaml" for key in recording_keys(recording)]
