"""Writing a file so that it is either whole or absent."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edgescope.errors import EdgeScopeError, plain_reason


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once it is complete and on disk."""
    scratch = path.with_name(f".partial-{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise EdgeScopeError(f"Cannot write {path}: {plain_reason(error)}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def refuse_overwrite(path: Path) -> None:
    if path.exists():
        raise EdgeScopeError(f"{path} already exists. Choose another name, or remove it first.")
