"""How long the window keeps a user waiting.

    python tests/benchmarks/bench_window.py [RECORDING] [--cold]

A 2 ms timer runs on the interface thread; the longest gap between its ticks is the worst stall.
The window moves 60 times a second, and an update is a panel with the values of a new place.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from time import perf_counter

import numpy as np


def watch(title, live, step, finished):
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, ticks, readings = QEventLoop(), [perf_counter()], []

    def note_reading():
        if live.reading and readings[-1:] != [live.reading.measurement.start]:
            readings.append(live.reading.measurement.start)

    clock, hand = QTimer(interval=2), QTimer(interval=16, timerType=Qt.TimerType.PreciseTimer)
    clock.timeout.connect(lambda: ticks.append(perf_counter()))
    hand.timeout.connect(lambda: loop.quit() if finished(ticks[-1] - ticks[0]) else step())
    connection = live.changed.connect(note_reading)
    clock.start()
    hand.start()
    loop.exec()
    live.disconnect(connection)
    seconds, gaps = ticks[-1] - ticks[0], np.diff(ticks) * 1e3
    print(
        f"{title:<34} {seconds:5.1f} s  {len(readings) / seconds:3.0f} panel updates/s  "
        f"stalls: 99 % under {np.quantile(gaps, 0.99):.0f} ms, worst {gaps.max():.0f} ms"
    )


def main(folder, recording, cold):
    os.environ.setdefault("QT_QPA_PLATFORM", "xcb" if os.environ.get("DISPLAY") else "offscreen")
    os.environ["EDGESCOPE_HOME"] = folder
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the window does when it starts.
    if cold:
        os.environ["NUMBA_CACHE_DIR"] = f"{folder}/kernels"
    from edgescope.gui.launch import start_qt

    start_qt()
    from PySide6.QtCore import Qt

    from edgescope import open_recording
    from edgescope.gui.features.live_metrics import LiveMetrics
    from edgescope.gui.jobs.scheduler import SCHEDULER
    from edgescope.gui.shell.main_window import MainWindow

    path = Path(folder) / "recording.edf"
    if recording:
        path = Path(recording)
    else:
        subprocess.run([sys.executable, "-m", "edgescope", "demo", path], check=True)
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1920, 1080)
    window.show_recording(open_recording(path))
    window.show()
    position, live, steps = window.session.position, LiveMetrics.of(window.session), count()

    def sweep(reach):
        return lambda: position.move_window(abs(next(steps) * 0.05 % (2 * reach) - reach))

    watch("Until the first values", live, sweep(5), lambda _: live.reading)
    watch("Dragging within the page", live, sweep(5), lambda seconds: seconds > 5)
    watch("Dragging, with the page scrolling", live, sweep(35), lambda seconds: seconds > 5)
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        try:
            watch("Dragging, with one core taken", live, sweep(5), lambda seconds: seconds > 5)
        finally:
            rival.kill()
    window.close()
    SCHEDULER.drain()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("recording", nargs="?")
    parser.add_argument("--cold", action="store_true", help="start with an empty cache of kernels")
    with tempfile.TemporaryDirectory() as folder:
        main(folder, **vars(parser.parse_args()))
