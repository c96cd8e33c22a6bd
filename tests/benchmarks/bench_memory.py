"""The window's memory against the recording's length, while pages turn and the trends compute.

    python tests/benchmarks/bench_memory.py [HOURS ...]

Each simulated file takes 39 MB an hour on disk, and is opened in a process of its own.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import psutil

AFTER_THE_SCAN = 10  # Seconds.


def watch(path):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from edgescope.gui.features.trends import ScanModel

    [window] = [each for each in QApplication.topLevelWidgets() if hasattr(each, "session")]
    window.showNormal()
    window.resize(1920, 1080)
    scan, scanning, after = ScanModel.of(window.session), [], []

    def turn():
        window.commands["next_page"].trigger()
        (scanning if scan.pending else after).append(psutil.Process().memory_info().rss / 2**20)
        if len(after) == AFTER_THE_SCAN:
            usual, most = np.median(scanning), max(scanning + after)
            print(f"{path.stem:>6} {usual:12.0f} {after[-1]:10.0f} {most:8.0f}", flush=True)
            window.close()

    timer = QTimer(window, interval=1000)
    timer.timeout.connect(turn)
    timer.start()


def show(path):
    from edgescope.gui import launch

    open_window = launch._open_window
    launch._open_window = lambda *given: (open_window(*given), watch(path))[0]
    launch.launch(path, False, None, None)


def main(lengths):
    from day_file import write_long

    print(f"{'':6} {'scanning, MB':>12} {'after, MB':>10} {'most, MB':>8}", flush=True)
    for hours in lengths:
        with tempfile.TemporaryDirectory() as folder:
            path = write_long(Path(folder) / f"{hours} h.edf", hours)
            platform = {} if os.environ.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"}
            env = os.environ | platform | {"EDGESCOPE_HOME": folder}
            subprocess.run([sys.executable, __file__, "--show", path], env=env, check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--show"]:
        show(Path(sys.argv[2]))
    else:
        main([int(hours) for hours in sys.argv[1:]] or [6, 24, 96])
