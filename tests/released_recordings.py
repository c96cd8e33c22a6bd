"""The simulated recordings that the stored files in `released/` belong to.

Their samples come from a hash and not from a library's generator, so they can never change.
"""

import hashlib

import numpy as np

from builders import STEP, TEN_TWENTY, tal, with_gap, write_edf

CONTACTS = [f"{shaft}{number}" for shaft in ("A", "C", "LH") for number in range(1, 7)]


def steps(name, count):
    """Whole digital steps, of about 20 µV."""
    raw = hashlib.shake_128(name.encode()).digest(count + 7)
    return np.convolve(np.frombuffer(raw, np.int8).astype(int), np.ones(8, int), "valid")


def write_recordings(folder):
    def signals(labels, count):
        return [(label, steps(label, count) * STEP) for label in labels]

    write_edf(folder / "night.edf", signals([*TEN_TWENTY, "X1"], 12_000), **with_gap())
    write_edf(folder / "depth.edf", signals(CONTACTS, 6000), seconds=30)
    np.savetxt(folder / "numbers.txt", steps("numbers", 3000), "%d")
    _write_paused(folder)


def _write_paused(folder):
    """Persyst: 12 s, a pause of 600 s, and 24 s more."""
    samples = np.array([steps(f"paused {label}", 36 * 128) for label in TEN_TWENTY], "<i2")
    (folder / "paused.dat").write_bytes(samples.T.tobytes())
    lines = [
        "[FileInfo]", "File=paused.dat", "FileType=Interleaved", "SamplingRate=128",
        "HeaderLength=0", "Calibration=0.1", "WaveformCount=19", "DataType=0",
        "[Patient]", "Sex=X", "Hand=", "ID=0", "BirthDate=01/01/80", "TestDate=03/03/2021",
        "TestTime=09:00:00",
        "[ChannelMap]", *(f"{label}-Ref={n}" for n, label in enumerate(TEN_TWENTY, 1)),
        "[SampleTimes]", "0=32400.000", "1536=33012.000",
    ]  # fmt: skip
    (folder / "paused.lay").write_text("\n".join(lines) + "\n")


def write_recordings_0_2(folder):
    """Add a stay of 40 s files at 0, 40 and 140 s, a file with blinks, and a cap."""
    write_recordings(folder)
    for name, time in (("a", "23.58.00"), ("b", "23.58.40"), ("c", "00.00.20")):
        signals = [(label, steps(f"{name} {label}", 4000) * STEP) for label in TEN_TWENTY]
        date = "03.03.21" if name == "c" else "02.03.21"
        header = {"patient": "P1 X X X", "date": date, "time": time}
        write_edf(folder / "stays" / "p1" / f"{name}.edf", signals, 40, **header)
    blinks = np.maximum(30 - abs(np.arange(8000) % 900 - 450), 0)
    field = {"Fp1": 100, "Fp2": 100, "F7": 30, "F8": 30, "F3": 30, "F4": 30, "Fz": 30}
    signals = [(x, (steps(x, 8000) + field.get(x, 0) * blinks) * STEP) for x in TEN_TWENTY]
    write_edf(folder / "blinks.edf", signals, 40, notes=[tal(12, "BAD_move", 2), tal(32, "BAD", 2)])
    labels = [*(f"E{number}" for number in range(1, 33)), "X1"]
    write_edf(folder / "cap.edf", [(x, steps(x, 1000) * STEP) for x in labels], 10)
