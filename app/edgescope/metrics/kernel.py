"""These decorators make a function a numba kernel, without importing numba until it is called."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk and run without the GIL.

    The cache notices changes to the kernel's own file and to `lanes` only, so a kernel calls
    nothing from any other file. A basic metric's kernel calls no `mean` or `std` either, as
    loading it would then import SciPy's linear algebra.
    """
    return cast(Function, _Deferred(function))


def bare_kernel(function: Function) -> Function:
    """Make a kernel that creates no array, and so compiles faster and counts no references."""
    return cast(Function, _Deferred(function, _nrt=False))


def kernel_part(function: Function) -> Function:
    """Make a bare kernel that only other kernels call, so that it may take and give lanes."""
    return cast(Function, _Deferred(function, _nrt=False, no_cpython_wrapper=True))


def summing_kernel(function: Function) -> Function:
    """Make a kernel whose sums may be reordered into vector instructions. It needs finite input.

    Two rules keep the last bit of its result the same from run to run:

    - Inner loops sum into local variables. A loop that writes to an array takes its vector
      or its scalar form by the arrays' addresses.
    - Only Python calls it, and it calls no kernel or NumPy reduction. A callee is optimised
      again inside its caller, and a process that has just compiled them runs the other copy
      than one that loads the cache.
    """
    flags = {"reassoc", "contract", "nnan", "ninf", "nsz"}
    return cast(Function, _Deferred(function, fastmath=flags))


class _Deferred:
    """This stands in for a kernel until the first call of any kernel in its module."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.function, self.options = function, options
        self.compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None:
            _hand_to_numba(self.function.__globals__)
        return self.compiled(*arguments)


def _hand_to_numba(module: dict[str, Any]) -> None:
    """numba finds a kernel's callees among its module's names, so the real ones go there."""
    from edgescope.metrics.compiling import dispatcher

    with _lock:
        deferred = {
            name: each
            for name, each in module.items()
            if isinstance(each, _Deferred) and each.function.__globals__ is module
        }
        for name, each in deferred.items():
            module[name] = dispatcher(each.function, **each.options)
        # Only now may another thread call one, as compiling it needs all the names in place.
        for name, each in deferred.items():
            each.compiled = module[name]
