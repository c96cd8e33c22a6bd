"""These functions steer how much memory a process holds on to. Off Linux they do nothing."""

import ctypes
import sys

import numpy as np

_M_ARENA_MAX = -8  # From glibc's malloc.h.


def keep_freed_blocks(megabytes: int) -> None:
    """Teach glibc to keep blocks up to this size, instead of faulting them in again each time.

    It learns that from one such block being freed, which is never touched.
    """
    np.empty(megabytes << 20, np.uint8)


def return_freed_blocks() -> None:
    """Give the system back what long work has left free in the middle of the heap."""
    _ask_glibc("malloc_trim", 0)


def share_one_heap() -> None:
    """glibc gives threads their own heaps, and each would keep the most that it ever held."""
    _ask_glibc("mallopt", _M_ARENA_MAX, 1)


def _ask_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
