"""Loading numba, SciPy and the kernels on a worker's thread, after the first page is up."""

import gc
import threading
from typing import TYPE_CHECKING

from edgescope.analysis.protocol import Protocol
from edgescope.progress import Progress
from edgescope.recording.model import Recording

if TYPE_CHECKING:
    from edgescope.analysis.measurer import Measurer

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


def load_measurer(
    recording: Recording, protocol: Protocol, bad: frozenset[str], progress: Progress
) -> "Measurer":
    load_libraries(progress)
    from edgescope.analysis.measurer import Measurer

    return Measurer(recording, protocol, bad=bad)
