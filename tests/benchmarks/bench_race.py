"""Viewers race on a 24 h file, timed from the key press to the screen's pixels. Linux only.

    python tests/benchmarks/bench_race.py [--runs 3] [--turns 10] [--file EDF] [VIEWER ...]

Each viewer starts in a new process, on a screen of 1920 × 1080 of its own, and shows 18 traces
with 1-70 Hz filters. EdgeScope keeps its usual page, with the panel on and the trends computing.
Memory is the resident size after the turns. This needs Xvfb, xdotool and EDFbrowser.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import psutil
from day_file import write_long
from Xlib import XK, X
from Xlib.display import Display
from Xlib.ext.xtest import fake_input

from edgescope import open_recording
from edgescope.recording.channels.electrodes import with_old_names

WIDE, HIGH = 1920, 1080
TRACES, VALUES = np.s_[160:500, 280:600:80], np.s_[130:330:2, 1500:1900:4]
WATCH, SETTLE, GIVE_UP = 0.3, 4.0, 20.0  # Seconds.
BANANA = "Fp1 F7 T3 T5 O1|Fp2 F8 T4 T6 O2|Fp1 F3 C3 P3 O1|Fp2 F4 C4 P4 O2|Fz Cz Pz"
VIEWERS = ("edgescope", "edfbrowser", "mne", "empty")
COLUMNS = ("first page, s", "panels, s", "forwards, ms", "back, ms", "values, ms", "memory, MB")


def show_in_mne(path):
    return f"""
import mne, PySide6.QtWidgets as qt
mne.set_log_level("error")
mne.viz.set_browser_backend("qt")
browser = mne.io.read_raw({str(path)!r}).plot(
    n_channels=18, duration=10, scalings=50e-6, highpass=1, lowpass=70,
    precompute=False, show=False, splash=False,
)
browser.move(0, 0)
browser.resize({WIDE}, {HIGH})
browser.show()
qt.QApplication.exec()
"""


EMPTY = f"""
import numpy, PySide6.QtWidgets as qt
application = qt.QApplication()
window = qt.QLabel()
window.setStyleSheet(
    "background: qlineargradient(spread: repeat, x2: 0, y2: 0.02, stop: 0 black, stop: 1 white)"
)
window.resize({WIDE}, {HIGH})
window.show()
application.exec()
"""


def write_montage(path, target):
    """EDFbrowser takes its traces and filters from an XML file."""

    def add(parent, tag, **fields):
        element = ElementTree.SubElement(parent, tag)
        for name, value in fields.items():
            ElementTree.SubElement(element, name).text = str(value)
        return element

    with path.open("rb") as file:
        count = int(file.read(256)[252:])
        labels = [file.read(16).decode() for _ in range(count)]
    names = [with_old_names(channel.name) for channel in open_recording(path).channels]
    label_of = dict(zip(names, labels, strict=False))
    root = ElementTree.Element("EDFbrowser_montage")
    pairs = [pair for chain in BANANA.split("|") for pair in pairwise(chain.split())]
    for offset, pair in zip(np.linspace(-380, 380, len(pairs)), pairs, strict=True):
        trace = add(
            root, "signalcomposition", num_of_signals=2, voltpercm=70, screen_offset=offset,
            polarity=1, color=2, filter_cnt=0, fidfilter_cnt=2, ravg_filter_cnt=0,
        )  # fmt: skip
        for site, sign in zip(pair, (1, -1), strict=True):
            add(trace, "signal", label=label_of[site], factor=sign)
        for kind, hz in enumerate((1, 70)):
            add(trace, "fidfilter", type=kind, frequency=hz, frequency2=hz, ripple=-1, order=2,
                model=0)  # fmt: skip
    ElementTree.SubElement(root, "pagetime").text = str(10 * 10**7)
    target.write_text('<?xml version="1.0"?>\n' + ElementTree.tostring(root, "unicode") + "\n")
    return target


def command_of(viewer, path, folder):
    if viewer == "edfbrowser":
        return ["edfbrowser", path, write_montage(path, folder / "banana.mtg")]
    if viewer == "edgescope":
        return [sys.executable, "-m", "edgescope", path]
    return [sys.executable, "-c", show_in_mne(path) if viewer == "mne" else EMPTY]


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        for each in (*psutil.Process(process.pid).children(True), process):
            each.terminate()
        process.wait()


def wait_for_traces(screen, since):
    """Traces are up once every watched column of pixels crosses many edges."""
    while np.count_nonzero(np.diff(screen[TRACES], axis=0), axis=0).min() < 12:
        if time.perf_counter() > since + GIVE_UP:
            sys.exit("The viewer showed no traces.")
        time.sleep(0.004)
    return time.perf_counter() - since


def wait_for_panels(screen, since):
    while np.ptp(screen[VALUES]) == 0 and time.perf_counter() < since + GIVE_UP:
        time.sleep(0.004)
    return time.perf_counter() - since


def time_turn(server, screen, keys):
    """Give the ms until the traces last changed, and until the panel first did, or infinity."""
    codes = [server.keysym_to_keycode(XK.string_to_keysym(key)) for key in keys.split("+")]
    traces, values = screen[TRACES].copy(), screen[VALUES].copy()
    turned = followed = np.inf
    pressed = time.perf_counter()
    for code in codes:
        fake_input(server, X.KeyPress, code)
    for code in reversed(codes):
        fake_input(server, X.KeyRelease, code)
    server.sync()
    while (passed := time.perf_counter() - pressed) < WATCH:
        if not np.array_equal(traces, screen[TRACES]):
            traces, turned = screen[TRACES].copy(), passed
        if np.isinf(followed) and not np.array_equal(values, screen[VALUES]):
            followed = passed
        time.sleep(0.001)
    return 1000 * turned, 1000 * followed


def race(viewer, path, turns, folder):
    size = f"{WIDE}x{HIGH}x24"
    xvfb = ["Xvfb", "-screen", "0", size, "-fbdir", folder, "-displayfd", "1"]
    with running(xvfb, stdout=subprocess.PIPE) as process:
        server = Display(name := f":{int(process.stdout.readline())}")
        frame = np.asarray(np.memmap(folder / "Xvfb_screen0", np.uint32, "r"))
        screen = frame[-WIDE * HIGH :].reshape(HIGH, WIDE)
        env = os.environ | {"DISPLAY": name, "QT_QPA_PLATFORM": "xcb"}
        env |= dict.fromkeys(("HOME", "EDGESCOPE_HOME"), str(folder))
        command, since = command_of(viewer, path, folder), time.perf_counter()
        with running(command, env=env, stdout=subprocess.DEVNULL) as shown:
            first, times = wait_for_traces(screen, since), [np.nan] * 3
            panels = wait_for_panels(screen, since) if viewer == "edgescope" else np.nan
            if viewer != "empty" and turns:
                find = f"xdotool search --all --onlyvisible --limit 1 --pid {shown.pid} --name ."
                fill = f"windowsize {WIDE} {HIGH} windowfocus"
                subprocess.run(f"{find} {fill}".split(), env=env, check=True)
                time.sleep(SETTLE)
                keys = ("Shift_L+Right", "Shift_L+Left") if viewer == "mne" else ("Next", "Prior")
                on, back = ([time_turn(server, screen, key) for _ in range(turns)] for key in keys)
                values = np.median(on + back, axis=0)[1] if viewer == "edgescope" else np.nan
                times = [np.median(on, axis=0)[0], np.median(back, axis=0)[0], values]
            family = (own := psutil.Process(shown.pid), *own.children(True))
            return first, panels, *times, sum(each.memory_info().rss for each in family) / 2**20


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("viewers", nargs="*", default=VIEWERS, help=", ".join(VIEWERS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument(
        "--turns", type=int, default=10, help="in each direction; 0 for start-up alone"
    )
    parser.add_argument("--file", type=Path, help="an EDF of the 10-20 system")
    options = parser.parse_args()
    if unknown := set(options.viewers) - set(VIEWERS):
        parser.error(f"There is no viewer called {unknown.pop()}.")
    with tempfile.TemporaryDirectory() as scratch:
        path = (options.file or write_long(Path(scratch) / "day.edf", 24)).resolve()
        if "edgescope" in options.viewers:  # This compiles the kernels, if they are not yet.
            warm_up = [sys.executable, "-m", "edgescope", "metrics", path, "--start", "0"]
            subprocess.run(warm_up, capture_output=True, check=True)
        print(" " * 10, *(f"{column:>14}" for column in COLUMNS))
        runs = {viewer: [] for viewer in options.viewers}
        for viewer in [*runs] * options.runs:  # In turns, since the host's speed drifts.
            runs[viewer].append(
                race(viewer, path, options.turns, Path(tempfile.mkdtemp(dir=scratch)))
            )
        for viewer, rows in runs.items():
            cells = (f"{x:14.2f}" if not np.isnan(x) else " " * 14 for x in np.median(rows, axis=0))
            print(f"{viewer:10}", *cells, flush=True)


if __name__ == "__main__":
    main()
