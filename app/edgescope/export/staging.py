"""An export appears whole or not at all, and replaces nothing."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from edgescope.annotations.store.annotation_store import SUFFIX
from edgescope.common.files import refuse_overwrite, sync_file, sync_folder
from edgescope.common.path_case import is_same_file
from edgescope.common.settings_files import write_settings
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.recording.formats.arrays.source import RateNeeded
from edgescope.recording.model import Recording
from edgescope.recording.opening import open_recording


@dataclass
class Stage:
    path: Path
    may_replace: list[Path] = field(default_factory=list)
    """These are staged files that hold all of their namesake in the folder, and more."""


@contextmanager
def staged(folder: Path) -> Iterator[Stage]:
    """Yield a hidden folder whose files move into `folder` when the block succeeds."""
    existed = folder.exists()
    if existed and not folder.is_dir():
        raise EdgeScopeError(f"Cannot export to {folder}: it is a file, not a folder.")
    stage = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # `mkdtemp` would give its files owner-only rights on Windows, and there it tries for
        # ever in a folder that denies writing.
        (hidden := folder / f".partial-{uuid.uuid4().hex[:8]}").mkdir()
        stage = Stage(hidden)
        yield stage
        _publish(stage, folder)
    except OSError as error:
        raise EdgeScopeError(
            f"Cannot export to {folder}: {plain_reason(error)}. Nothing was exported."
        ) from error
    finally:
        if stage:
            shutil.rmtree(stage.path, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def refuse_recording(path: Path, recording: Recording) -> None:
    """Even when asked to replace a file, never replace one that holds a signal or marks."""
    if not path.is_file():
        return
    is_own = any(is_same_file(path, part.path) for part in recording.parts)
    try:
        if not (is_own or path.name.endswith(SUFFIX)):
            open_recording(path)
    except RateNeeded:
        pass
    except EdgeScopeError:
        return
    raise EdgeScopeError(f"{path} is a recording or its marks, and is never overwritten.")


def share_settings(path: Path, settings: object, recording: Recording) -> None:
    """Write settings to a place that the user has chosen."""
    refuse_recording(path, recording)
    write_settings(path, settings)


def _publish(stage: Stage, folder: Path) -> None:
    new = [
        path for path in stage.path.rglob("*") if path.is_file() and path not in stage.may_replace
    ]
    for path in new:
        refuse_overwrite(folder / path.relative_to(stage.path))
    for path in (*new, *stage.may_replace):
        sync_file(path)
    done = []
    try:
        for path in (*new, *stage.may_replace):
            target = folder / path.relative_to(stage.path)
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)
            if path not in stage.may_replace:
                done.append(target)
    except BaseException:
        for target in done:
            target.unlink()
        raise
    for parent in {parent for path in new for parent in path.relative_to(stage.path).parents}:
        sync_folder(folder / parent)
    sync_folder(folder.parent)
