"""Arrays that are slow to compute are kept on disk. The least recently used go first."""

import math
import os
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from edgescope.analysis.spilled import SpilledRows, stretches_of
from edgescope.common.files import whole_file
from edgescope.common.locations import user_folder
from edgescope.errors import EdgeScopeError

SIZE_LIMIT = 2 << 30  # Bytes.


def cache_folder() -> Path:
    return user_folder() / "cache"


def cached_arrays(
    path: Path, names: Iterable[str] | None = None, spilled: Callable[[str], bool] = lambda _: False
) -> dict[str, Any]:
    """Give these arrays or all. A file that lacks one, or is damaged, gives none.

    Those whose names are `spilled` come as `SpilledRows`, and are never in memory as a whole.
    """
    arrays: dict[str, Any] = {}
    try:
        with zipfile.ZipFile(path) as stored:
            for name in names or [each.removesuffix(".npy") for each in stored.namelist()]:
                with stored.open(f"{name}.npy") as file:
                    arrays[name] = _read_rows(file) if spilled(name) else npy.read_array(file)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return {}
    with suppress(OSError):
        os.utime(path)
    return arrays


def keep_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    """A failure is passed over, because the arrays can be computed again."""
    with suppress(OSError, EdgeScopeError):
        with whole_file(path, make_folder=True) as scratch, zipfile.ZipFile(scratch, "w") as stored:
            for name, array in arrays.items():
                with stored.open(f"{name}.npy", "w", force_zip64=True) as file:
                    _write(file, array)
        room = SIZE_LIMIT
        for kept in sorted(path.parent.glob("*.npz"), key=lambda each: -each.stat().st_mtime_ns):
            room -= kept.stat().st_size
            if room < 0:
                kept.unlink()


def _read_rows(file: IO[bytes]) -> SpilledRows:
    npy.read_magic(file)
    shape, by_column, dtype = npy.read_array_header_1_0(file)
    if by_column or not shape or dtype.hasobject:
        raise ValueError("These are no rows of numbers")
    rows = SpilledRows(shape, dtype)
    for stretch in stretches_of(rows):
        own_shape = len(range(len(rows))[stretch]), *shape[1:]
        content = file.read(math.prod(own_shape) * dtype.itemsize)
        rows[stretch] = np.frombuffer(content, dtype).reshape(own_shape)
    return rows


def _write(file: IO[bytes], array: Any) -> None:
    if not isinstance(array, SpilledRows):
        npy.write_array(file, np.asarray(array))
        return
    header = {"descr": array.dtype.str, "fortran_order": False, "shape": array.shape}
    npy.write_array_header_1_0(file, header)
    for stretch in stretches_of(array):
        file.write(array[stretch].tobytes())
