"""This module hands kernels to numba and finds a folder for their cache. It is slow to import."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from edgescope.common.locations import user_folder
from edgescope.metrics import lane_code, prebuilt  # noqa: F401 (importing it defines the lanes)

_UNREADABLE = (OSError, EOFError, pickle.UnpicklingError)
_uncached: list[object] = []
export_folder: Path | None = None
"""While a bundle is built, each kernel is compiled anew and written here."""


def all_cached() -> bool:
    """Tell whether every kernel used so far has a folder to be kept in."""
    return not _uncached


class _Cache(FunctionCache):
    """A cache that cannot be read or written, as on a full disk, costs only time."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        if export_folder:
            return None
        # numba would load its whole compiler here, though compiled code needs only the runtime.
        rtsys.initialize(context)
        with suppress(*_UNREADABLE):
            folder = prebuilt.FOLDER / prebuilt.family_of(context.codegen().magic_tuple()[2])
            shipped = (folder / prebuilt.file_name(self._py_func, signature)).read_bytes()
            return self._impl.rebuild(context, pickle.loads(shipped))
        with suppress(*_UNREADABLE):
            return self._load_overload(signature, context)
        return None

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return *super()._index_key(signature, codegen), prebuilt.shared_digest()

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if export_folder:
            file = export_folder / prebuilt.file_name(self._py_func, signature)
            file.write_bytes(serialize.dumps(self._impl.reduce(compiled)))
            return
        with suppress(*_UNREADABLE):
            super().save_overload(signature, compiled)


def dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    usual = numba.config.CACHE_DIR
    if not usual and not _is_writable(Path(function.__code__.co_filename).parent):
        numba.config.CACHE_DIR = str(user_folder() / "kernels")
    try:
        compiled._cache = _Cache(function)  # This is what numba's `cache=True` does.
    except RuntimeError:  # No folder can be written, not even numba's own.
        _uncached.append(function)
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


def _is_writable(package: Path) -> bool:
    folder = package / "__pycache__"
    return os.access(folder if folder.is_dir() else package, os.W_OK)
