"""The kernels are readied here without slowing the calling process.

Compiling holds the GIL for many seconds, so another process does it and
this one loads the result from numba's cache. Where no cache can be written, this one compiles.
"""

import multiprocessing
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from edgescope.analysis.preprocessing.extremes import extremes
from edgescope.analysis.preprocessing.filters import filtered, resampled
from edgescope.analysis.preprocessing.flatness import faults_of, repeats
from edgescope.analysis.preprocessing.lazy_signal import Signal
from edgescope.metrics import compiling, prebuilt
from edgescope.metrics.complexity.envelope_lz import lz78_words
from edgescope.metrics.complexity.false_neighbours import parting_ratios
from edgescope.metrics.metric import Undefined
from edgescope.metrics.registry import METRICS, SHIPPED, further_kernels
from edgescope.metrics.spectral.spectrum import power_spectrum
from edgescope.metrics.terms import BASIC


class _NotCached(Exception):
    pass


class _RefuseToCompile(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: Any) -> None:
        if threading.current_thread() is self._thread:
            raise _NotCached

    def on_end(self, _: Any) -> None:
        pass


def ready_kernels(metrics: Sequence[str], while_compiling: Callable[[], None]) -> None:
    """`while_compiling` is called many times a second during a compilation, and may raise."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            _run_each_kernel(metrics)
    except _NotCached:
        if compiling.all_cached():
            _compile_elsewhere(metrics, while_compiling)
        else:
            while_compiling()
        _run_each_kernel(metrics)


def compile_ahead(folder: Path | None = None) -> None:
    """Compile into this machine's cache, or into a bundle's `folder` for any processor."""
    if folder is None:
        _run_each_kernel((*BASIC, *further_kernels(SHIPPED)))
        # These two serve no metric of a window.
        lz78_words(np.arange(100) % 2)
        parting_ratios(np.random.default_rng(0).standard_normal(500))
        return
    # numba takes its target once in a process, so each family has its own.
    script = f"import sys, {__spec__.name} as module; module._export(sys.argv[1])"
    for family in prebuilt.families():
        target = {"NUMBA_CPU_NAME": family, "NUMBA_CPU_FEATURES": ""}
        command = [sys.executable, "-c", script, str(folder / family)]
        subprocess.run(command, env=os.environ | target, check=True)


def _export(folder: str) -> None:
    compiling.export_folder = Path(folder)
    compiling.export_folder.mkdir(parents=True, exist_ok=True)
    compile_ahead()


def _compile_elsewhere(metrics: Sequence[str], while_compiling: Callable[[], None]) -> None:
    context = multiprocessing.get_context("spawn")
    process = context.Process(target=_run_each_kernel, args=(metrics,), daemon=True)
    process.start()
    try:
        while process.is_alive():
            while_compiling()
            process.join(0.05)
    finally:
        process.terminate()
        process.join()


def _run_each_kernel(metrics: Sequence[str]) -> None:
    noise = np.random.default_rng(0).standard_normal((1, 1000))
    stored = Signal(1000, lambda first, last: noise[:, first:last])
    rows = resampled(filtered(stored, Fraction(200), None, 45), Fraction(1, 2)).read(0, 500)
    [signal] = rows
    faults_of(rows)
    repeats(signal)
    extremes(rows.astype(np.float32), 10)
    power_spectrum(signal, 100)
    for metric in (METRICS[each] for each in metrics):
        with suppress(Undefined):
            metric.compute(signal, rate=100)
        metric.compute_rows(rows, rate=100)


if __name__ == "__main__":
    compile_ahead(Path(sys.argv[1]) if sys.argv[1:] else None)
