"""Settings of one file are kept beside it, so that they travel with it, or in the user folder."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from edgescope.common.files import sidecar_folder
from edgescope.common.locations import user_folder
from edgescope.common.path_case import as_on_disk
from edgescope.common.settings_files import write_settings
from edgescope.errors import EdgeScopeError


def newest_kept(path: Path, ending: str) -> Path | None:
    # Release 0.1 went by the path as typed.
    spellings = dict.fromkeys((as_on_disk(path), path))
    files = [file for spelling in spellings for file in _places(spelling, ending)]
    saved = [file for file in files if os.path.isfile(file)]  # noqa: PTH113 (never raises)
    return max(saved, key=lambda file: file.stat().st_mtime_ns, default=None)


def write_kept(path: Path, ending: str, settings: object) -> None:
    beside, private = _places(as_on_disk(path), ending)
    try:
        write_settings(beside, settings)
    except EdgeScopeError:
        write_settings(private, settings)
    else:
        with suppress(OSError):
            private.unlink()


def _places(path: Path, ending: str) -> tuple[Path, Path]:
    key = hashlib.sha256(os.fsencode(path.parent.resolve() / path.name)).hexdigest()[:20]
    private = user_folder() / "corrections" / f"{key}{ending.removeprefix('.edgescope')}"
    return sidecar_folder(path) / f"{path.name}{ending}", private
