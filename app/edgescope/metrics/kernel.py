"""What all kernels share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk and run without the GIL.

    The cache notices changes to the kernel's own file only, so a kernel calls no kernel
    from another file.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered into vector instructions. Needs finite input.

    Its inner loops must sum into local variables. For a loop that writes to an array, the
    compiler picks the vector or the scalar form by the arrays' addresses, and the last bit
    of the result would change from run to run.
    """
    flags = {"reassoc", "contract", "nnan", "ninf", "nsz"}
    compiler = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)
    return cast(Function, compiler(function))
