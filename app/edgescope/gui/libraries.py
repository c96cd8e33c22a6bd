"""Loading numba, SciPy and the kernels on a worker's thread, after the first page is up."""

import gc
import threading

from edgescope.progress import Progress

_lock = threading.Lock()
_loaded = threading.Event()


def load_libraries(progress: Progress) -> None:
    """`progress` is called only while the kernels compile."""
    with _lock:
        if _loaded.is_set():
            return
        # A full collection over these libraries would freeze the window for 100 ms,
        # so none runs while they load, and later ones pass them over.
        gc.disable()
        try:
            from edgescope.analysis.warm_up import ready_kernels

            ready_kernels(lambda: progress(0.0))
            gc.freeze()
            _loaded.set()
        finally:
            gc.enable()
