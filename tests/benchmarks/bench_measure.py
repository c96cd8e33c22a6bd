"""`edgescope.measure` against NeuroKit2 and edgeofpy, on the same windows in one run.

    python tests/benchmarks/bench_measure.py [RECORDING]

Without a recording, the simulated demo is used.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import edgescope
from edgescope.analysis.measurer import Measurer
from edgescope.analysis.preprocess import prepare
from edgescope.analysis.protocol import load_protocol
from edgescope.export.demo import write_demo
from edgescope.metrics.registry import METRICS, Engine


def timed(work, *arguments, **options):
    start = perf_counter()
    result = work(*arguments, **options)
    return perf_counter() - start, result


def whole_windows(recording):
    """Each start is new to the process, so its time includes reading and filtering."""
    ratios = []
    print(f"{'start':>8} {'libraries':>11} {'EdgeScope':>11} {'ratio':>7} {'difference':>11}")
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        start = round(share * (recording.duration - 10), 2)
        ours, table = timed(edgescope.measure, recording, start)
        theirs, expected = timed(edgescope.measure, recording, start, engine="reference")
        difference = (table - expected).abs().max(axis=None)
        ratios.append(theirs / ours)
        print(
            f"{start:8} {theirs:9.2f} s {ours * 1e3:8.1f} ms {ratios[-1]:7.0f} {difference:11.0e}"
        )
    print(f"Median ratio: {median(ratios):.0f}\n")


def each_metric(recording):
    protocol = load_protocol()
    derivations = Measurer(recording, protocol).montage.derivations
    span = recording.runs[0], 1000, 1000 + protocol.samples
    seconds, window = timed(prepare, recording, derivations, protocol, *span)
    print(f"{'read, filter':<12} {'':>11} {seconds * 1e3:8.2f} ms")
    for metric in METRICS.values():
        rows = window.slow if metric.input == "slow" else window.band

        def run(engine, metric=metric, rows=rows):
            return [metric.compute(row, engine) for row in rows]

        ours = median(timed(run, Engine.FAST)[0] for _ in range(9))
        theirs = timed(run, Engine.REFERENCE)[0]
        print(f"{metric.id:<12} {theirs * 1e3:8.1f} ms {ours * 1e3:8.2f} ms {theirs / ours:7.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(sys.argv[1] if sys.argv[1:] else f"{folder}/demo.edf")
        if not sys.argv[1:]:
            write_demo(path)
        recording = edgescope.open_recording(path)
        for engine in Engine:  # Imports and compilation are not the subject.
            edgescope.measure(recording, 0, engine=engine)
        whole_windows(recording)
        each_metric(recording)
