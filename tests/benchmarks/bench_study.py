"""A study with one thread and with two workers, and its memory at two sizes.

python tests/benchmarks/bench_study.py [RECORDINGS]
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from day_file import write_long


def run(folder, recordings, jobs):
    """Seconds from start to report, and the peak of all its processes together in MB."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "list.csv").write_text("\n".join(["path", *recordings]))
    (folder / "study.yaml").write_text("{recordings: list.csv, protocol: van-loh, output: out}")
    command = [
        sys.executable,
        "-m",
        "edgescope",
        "study",
        folder / "study.yaml",
        "--jobs",
        str(jobs),
    ]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = (process, *process.children())
            peak = max(peak, sum(each.memory_info().rss for each in family))
        except psutil.NoSuchProcess:
            pass
        time.sleep(0.2)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 2**20


def main(count):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_long(folder / "short.edf", 1)
        write_long(first := folder / "0.edf", 6)
        long = [shutil.copy(first, folder / f"{n}.edf").name for n in range(1, count + 1)]
        run(folder, ["short.edf"], 1)  # So that the kernels are compiled.
        small, one, two = run(folder, ["short.edf"], 2), run(folder, long, 1), run(folder, long, 2)
    hours, ratio = 6 * count, one[0] / two[0]
    print(f"{hours} h: one thread {one[0]:.0f} s, two workers {two[0]:.0f} s, ratio {ratio:.2f}")
    print(f"Peak memory, two workers: {small[1]:.0f} MB for 1 h, {two[1]:.0f} MB for {hours} h")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 8)
