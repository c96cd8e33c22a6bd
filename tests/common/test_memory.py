import sys
from pathlib import Path

import numba
import pytest

from edgescope.common.memory import unload_code


def file_pages():
    return int(Path("/proc/self/status").read_text().split("RssFile:")[1].split()[0])


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux is asked to let go.")
def test_the_compiler_leaves_memory_and_still_works():
    assert numba.njit(lambda x: x + 1)(1) == 2
    before = file_pages()
    unload_code("llvmlite")
    assert file_pages() < before - 5_000
    assert numba.njit(lambda x: x * 3)(2) == 6
