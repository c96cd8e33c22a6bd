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

    Two rules keep the last bit of its result the same from run to run:

    - Inner loops sum into local variables. A loop that writes to an array takes its vector
      or its scalar form by the arrays' addresses.
    - Only Python calls it, and it calls no kernel or NumPy reduction. A callee is optimised
      again inside its caller, and a process that has just compiled them runs the other copy
      than one that loads the cache.
    """
    flags = {"reassoc", "contract", "nnan", "ninf", "nsz"}
    compiler = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)
    return cast(Function, compiler(function))
