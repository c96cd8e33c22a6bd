"""These functions steer how much memory a process holds on to. Off Linux they do nothing."""

import ctypes
import sys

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
