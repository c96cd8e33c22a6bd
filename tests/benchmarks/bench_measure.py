"""`edgescope.measure` against NeuroKit2 and edgeofpy, on the same windows in one run.

    python tests/benchmarks/bench_measure.py [RECORDING] [--windows 5]

Without a recording, the simulated demo is used. The libraries take about 10 s for each window.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import mne
import numpy as np

import edgescope
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol
from edgescope.export.demo import write_demo
from edgescope.metrics.metric import Engine
from edgescope.metrics.registry import METRICS


def timed(work, *arguments, **options):
    start = perf_counter()
    result = work(*arguments, **options)
    return perf_counter() - start, result


def typical(work, *arguments, **options):
    return median(timed(work, *arguments, **options)[0] for _ in range(9))


def whole_windows(recording, count):
    """Each start is new to the process, so its time includes reading and filtering."""
    ratios = []
    print(f"{'start':>8} {'libraries':>11} {'EdgeScope':>11} {'ratio':>7} {'difference':>11}")
    for share in ((index + 0.5) / count for index in range(count)):
        start = round(share * (recording.duration - 10), 2)
        # As in a drag: windows that follow each other, with the last being the one compared.
        times = [
            timed(edgescope.measure, recording, start + step / 10) for step in range(8, -1, -1)
        ]
        ours, table = median(seconds for seconds, _ in times), times[-1][1]
        theirs, expected = timed(edgescope.measure, recording, start, engine="reference")
        difference = (table - expected).abs().max(axis=None)
        ratios.append(theirs / ours)
        print(
            f"{start:8} {theirs:9.2f} s {ours * 1e3:8.1f} ms {ratios[-1]:7.0f} {difference:11.0e}"
        )
    print(f"Median ratio: {median(ratios):.0f}\n")


def each_metric(recording):
    """On one core, with antropy beside the metrics that it has."""
    import antropy

    peers = {
        "lzc": lambda x: antropy.lziv_complexity(x > x.mean(), normalize=True),
        "pe": lambda x: antropy.perm_entropy(x, normalize=True),
        "fd_higuchi": antropy.higuchi_fd,
        "fd_katz": antropy.katz_fd,
    }
    analyzer = WindowAnalyzer(recording, load_protocol())
    _, window = analyzer.prepare(10)
    print(f"{'one core':<12} {'libraries':>11} {'EdgeScope':>11} {'ratio':>7} {'antropy':>11}")
    print(f"{'read, filter':<12} {'':>11} {typical(analyzer.prepare, 10) * 1e3:8.2f} ms")
    for metric in (METRICS[each] for each in analyzer.metric_ids):
        rows = window.input_of(metric)
        ours, theirs = (
            typical(metric.compute_rows, rows),
            timed(metric.compute_rows, rows, Engine.REFERENCE)[0],
        )
        line = f"{metric.id:<12} {theirs * 1e3:8.1f} ms {ours * 1e3:8.2f} ms {theirs / ours:7.0f}"
        if peer := peers.get(metric.id):
            line += f" {typical(np.apply_along_axis, peer, 1, rows) * 1e3:8.2f} ms"
        print(line)


def growth():
    """The cost of `measure` on noise at 256 Hz, as a multiple of 18 channels and 10 s."""
    base, settings = None, load_protocol().settings | {"montage": "as-recorded"}
    for channels, seconds in ((18, 10), (64, 10), (256, 10), (18, 60)):
        samples = np.random.default_rng(0).standard_normal((channels, 256 * 90)).cumsum(axis=1)
        raw = mne.io.RawArray(
            samples * 1e-6, mne.create_info(channels, 256, "eeg"), verbose="error"
        )
        recording = edgescope.open_recording(raw)
        cost = typical(edgescope.measure, recording, 10, protocol=settings | {"window": seconds})
        base = base or cost
        print(f"{channels:3} channels, {seconds} s: {cost * 1e3:6.1f} ms, {cost / base:4.1f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", nargs="?")
    parser.add_argument("--windows", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(options.recording or f"{folder}/demo.edf")
        if not options.recording:
            write_demo(path)
        recording = edgescope.open_recording(path)
        for engine in Engine:  # Imports and compilation are not the subject.
            analyzer = WindowAnalyzer(recording, load_protocol(), engine=engine)
            (analyzer if engine is Engine.FAST else analyzer.only([0])).measure_for_table(0)
        whole_windows(recording, options.windows)
        each_metric(recording)
        growth()
