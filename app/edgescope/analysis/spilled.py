"""What grows with a recording's length is kept on disk, and read a stretch at a time.

The file has no name, so it goes with the process however that ends. A memory map would not do,
as each page that was ever read would count as the process's own.
"""

import math
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from edgescope.common.arrays import true_ranges
from edgescope.common.locations import user_folder

STRETCH_BYTES = 1 << 19


class SpilledRows:
    """This is indexed like an array, but gives copies. Threads may share it.

    The first index is a row or a slice of rows. Rows that cannot go to disk stay in memory.
    """

    def __init__(self, shape: tuple[int, ...], dtype: DTypeLike, fill: float = np.nan) -> None:
        self.shape, self.dtype, self._fill = tuple(map(int, shape)), np.dtype(dtype), fill
        self.written = np.zeros(self.shape[0], bool)
        """The other rows hold `fill`."""
        self._row_bytes = math.prod(self.shape[1:]) * self.dtype.itemsize
        self._lock = threading.Lock()
        self._memory: NDArray[Any] | None = None
        self._in_memory = np.zeros(self.shape[0], bool)
        self._file = _nameless_file() if len(self) * self._row_bytes > STRETCH_BYTES else None
        if self._file:
            weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[:], dtype)

    def __getitem__(self, index: Any) -> Any:
        rows, *others = index if isinstance(index, tuple) else (index,)
        if rows is ...:
            return self[:][index]
        first, last = self._range(rows)
        values = np.empty((last - first, *self.shape[1:]), self.dtype)
        with self._lock:
            if not (written := self.written[first:last]).all():
                values[~written] = self._fill
            in_memory = self._in_memory[first:last]
            if self._file:
                for low, high in true_ranges(written & ~in_memory):
                    self._file.seek((first + low) * self._row_bytes)
                    self._file.readinto(values[low:high])  # type: ignore[attr-defined]
            if self._memory is not None:
                values[in_memory] = self._memory[first:last][in_memory]
        return values[slice(None) if isinstance(rows, slice) else 0, *others]

    def __setitem__(self, rows: int | slice, values: Any) -> None:
        first, last = self._range(rows)
        shape = last - first, *self.shape[1:]
        values = np.ascontiguousarray(np.broadcast_to(values, shape), self.dtype)
        with self._lock:
            if not (on_disk := self._write(first, values)):
                if self._memory is None:
                    self._memory = np.empty(self.shape, self.dtype)
                self._memory[first:last] = values
            self._in_memory[first:last], self.written[first:last] = not on_disk, True

    def _range(self, rows: int | slice) -> tuple[int, int]:
        if not isinstance(rows, slice):
            return (row := range(len(self))[rows]), row + 1
        first, last, step = rows.indices(len(self))
        if step != 1:
            raise IndexError("Only successive rows can be taken")
        return first, max(first, last)

    def _write(self, first: int, values: NDArray[Any]) -> bool:
        with suppress(OSError):
            if self._file:
                self._file.seek(first * self._row_bytes)
                return self._file.write(values.data) == values.nbytes
        return False


Rows = NDArray[Any] | SpilledRows


def stretches_of(rows: Rows) -> Iterator[slice]:
    """Cut the rows into stretches that take little memory. There is always one."""
    count = max(STRETCH_BYTES // max(math.prod(rows.shape[1:]) * rows.dtype.itemsize, 1), 1)
    return (slice(first, first + count) for first in range(0, max(len(rows), 1), count))


def _nameless_file() -> IO[bytes] | None:
    """The user folder comes first, as the system's temporary one may itself lie in memory."""
    for folder in (user_folder(), None):
        with suppress(OSError):
            return tempfile.TemporaryFile(buffering=0, dir=folder)
    return None
