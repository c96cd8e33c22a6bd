"""Memory is followed through random actions, of which only Quit is left out.

    python tests/benchmarks/bench_endurance.py [--rounds 4] [--actions 500] [--without ACTION ...]

Each action is first used once, so that a library that loads late does not count as growth.
After each round the same small recording is opened, its work is left to finish, and the
window is left alone for some seconds.
The simulated day and the study take minutes: `--without demo_day run_study` is quicker.
"""

import argparse
import gc
import os
import random
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))
REST = 8  # Seconds.


class Waiter:
    """This stands in for pytest-qt."""

    def waitUntil(self, ready, timeout=5000):
        from PySide6.QtWidgets import QApplication

        deadline = time.monotonic() + timeout / 1000
        while not ready():
            if time.monotonic() > deadline:
                raise TimeoutError("The window did not come to rest.")
            QApplication.processEvents()
            time.sleep(0.002)


def main(folder, rounds, actions, without):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["EDGESCOPE_HOME"] = str(folder)
    from edgescope.gui.launch import start_qt

    application = start_qt()
    from edgescope.gui.shell.main_window import MainWindow
    from random_user import act_at_random, dismiss_dialogs, several_files
    from user import User

    paths, chance, user = several_files(folder), random.Random(0), User(Waiter(), MainWindow())
    window, left_alone = user.window, {"quit", *without}

    def come_back():
        window.opener.open(paths[0])
        user.settle(fully=True)
        dismiss_dialogs(window)

    def report(title):
        come_back()
        gc.collect()
        rested = time.monotonic() + REST
        user.qtbot.waitUntil(lambda: time.monotonic() > rested, 2000 * REST)
        megabytes = psutil.Process().memory_info().rss / 2**20
        blocks, widgets = sys.getallocatedblocks(), len(application.allWidgets())
        print(f"{title:<18} {megabytes:5.0f} MB {blocks:9} objects {widgets:5} widgets", flush=True)

    window.showNormal()
    window.resize(1366, 768)
    come_back()
    for name in sorted(set(window.commands) - left_alone):
        if window.session.recording.path != paths[0]:
            come_back()
        if not user.inspector.job.value:
            user.trigger("inspect")
        user.trigger(name)
        dismiss_dialogs(window)
    report("each action once")
    for done in range(1, rounds + 1):
        act_at_random(user, paths, chance, actions, left_alone)
        report(f"{done * actions} at random")
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--actions", type=int, default=500, help="in each round")
    parser.add_argument("--without", nargs="*", default=[], metavar="ACTION")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), **vars(parser.parse_args()))
