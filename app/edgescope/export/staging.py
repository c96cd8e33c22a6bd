"""An export appears whole or not at all, and replaces nothing."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.files import refuse_overwrite


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a hidden folder whose files move into `folder` when the block succeeds."""
    existed = folder.exists()
    if existed and not folder.is_dir():
        raise EdgeScopeError(f"Cannot export to {folder}: it is a file, not a folder.")
    stage = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
        yield stage
        _publish(stage, folder)
    except OSError as error:
        raise EdgeScopeError(
            f"Cannot export to {folder}: {plain_reason(error)}. Nothing was exported."
        ) from error
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def _publish(stage: Path, folder: Path) -> None:
    moves = {path: folder / path.relative_to(stage) for path in stage.rglob("*") if path.is_file()}
    for target in moves.values():
        refuse_overwrite(target)
    done = []
    try:
        for path, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            done.append(path.rename(target))
    except OSError:
        for target in done:
            target.unlink()
        raise
