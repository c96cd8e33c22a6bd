"""These functions steer how much memory a process holds on to. Off Linux they do nothing."""

import ctypes
import mmap
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np


def keep_freed_blocks(megabytes: int) -> None:
    """Teach glibc to keep blocks up to this size, instead of faulting them in again each time.

    It learns that from one such block being freed, which is never touched.
    """
    np.empty(megabytes << 20, np.uint8)


def return_freed_blocks() -> None:
    """Give the system back what long work has left free in the middle of the heap."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def unload_code(library: str) -> None:
    """Let go of the code of a library that has done its work. It is read again when called.

    Only executable mappings are dropped, which hold nothing that is not in the library's file.
    """
    if sys.platform != "linux":
        return
    with suppress(OSError):
        for line in Path("/proc/self/maps").read_bytes().splitlines():
            addresses, rights, *_ = line.split()
            if rights == b"r-xp" and library.encode() in line.rpartition(b"/")[2]:
                start, end = (int(each, 16) for each in addresses.split(b"-"))
                place, size = ctypes.c_void_p(start), ctypes.c_size_t(end - start)
                ctypes.CDLL(None).madvise(place, size, mmap.MADV_DONTNEED)
