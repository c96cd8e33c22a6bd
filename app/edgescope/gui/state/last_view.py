"""Where the user left a recording, and how it was shown."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from edgescope.annotations.store import recording_key
from edgescope.errors import EdgeScopeError
from edgescope.gui.state.display import Display
from edgescope.locations import user_folder
from edgescope.recording.model import Recording
from edgescope.settings_files import read_settings, write_settings


class LastView(BaseModel):
    format: Literal[1] = 1
    page_start: float = Field(allow_inf_nan=False)
    page_length: float = Field(ge=1, le=3600)
    window_start: float = Field(allow_inf_nan=False)
    display: Display


def recall_view(recording: Recording) -> LastView | None:
    """A view is a convenience: one that cannot be read is simply not used."""
    with suppress(EdgeScopeError):
        view = read_settings(_path(recording), LastView, "view")
        if view.display.is_on_offer():
            return view
    return None


def remember_view(recording: Recording, view: LastView) -> None:
    with suppress(EdgeScopeError):
        write_settings(_path(recording), view)


def _path(recording: Recording) -> Path:
    return user_folder() / "views" / f"{recording_key(recording)}.yaml"
