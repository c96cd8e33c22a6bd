"""numba, SciPy and the kernels load on a job's thread, after the first page is up."""

import gc
import threading
from typing import TYPE_CHECKING

from edgescope.analysis.protocol import Protocol
from edgescope.common.progress import Progress
from edgescope.gui.jobs.scheduler import SCHEDULER
from edgescope.metrics.terms import BASIC
from edgescope.recording.model import Recording

if TYPE_CHECKING:
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

_lock = threading.Lock()
_ready: set[tuple[str, ...]] = set()


def load_libraries(progress: Progress, kernels: tuple[str, ...] = BASIC) -> None:
    """Load them once. `progress` is called only while the kernels compile."""
    if kernels in _ready:
        return
    with _lock, SCHEDULER.never_giving_way():
        if kernels in _ready:
            return
        # A full collection over these libraries would freeze the window for 100 ms,
        # so none runs while they load, and later ones pass them over.
        gc.disable()
        try:
            from edgescope.analysis.measuring.warm_up import ready_kernels

            ready_kernels(kernels, lambda: progress(0.0))
            gc.freeze()
            _ready.add(kernels)
        finally:
            gc.enable()


def load_analyzer(
    recording: Recording, protocol: Protocol, bad: frozenset[str], progress: Progress
) -> "WindowAnalyzer":
    from edgescope.metrics.registry import further_kernels

    load_libraries(progress)
    if further := further_kernels(protocol.window_metrics):
        load_libraries(progress, further)
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

    return WindowAnalyzer(recording, protocol, bad=bad)
