"""Test recordings, written byte by byte so that they can be as wrong as real ones."""

from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T3 C3 Cz C4 T4 T5 P3 Pz P4 T6 O1 O2".split()  # noqa: SIM905
STEP = 0.1  # Microvolts per digital unit.


def noise(seconds=60, rate=200, seed=0):
    """Pinkish, about 20 µV, and exact at the file's resolution."""
    white = np.random.default_rng(seed).standard_normal(round(seconds * rate) + 19)
    return np.round(np.convolve(white, 0.8 ** np.arange(20), "valid") * 12 / STEP) * STEP


def scalp(labels=TEN_TWENTY, seconds=60, rate=200):
    return [(label, noise(seconds, rate, seed)) for seed, label in enumerate(labels)]


def write_edf(
    path, signals=None, seconds=60, record=1, stamps=None, notes=(), unit="uV", scale=1, **header
):
    """`signals` are (label, microvolts); `stamps` the records' times; `notes` raw TAL bytes."""
    signals = scalp(seconds=seconds) if signals is None else signals
    records = round(seconds / record)
    rows = [np.round(x / STEP).astype("<i2").reshape(records, -1) for _, x in signals]
    units = unit if isinstance(unit, list) else [unit] * len(signals)
    limit = f"{30000 * STEP * scale:g}"
    described = [
        (label, "", unit, f"-{limit}", limit, -30000, 30000, "", row.shape[1], "")
        for (label, _), unit, row in zip(signals, units, rows, strict=True)
    ]
    plus = stamps is not None or notes
    if plus:
        stamps = [round(i * record, 6) for i in range(records)] if stamps is None else stamps
        texts = [f"+{stamp}\x14\x14\0".encode() for stamp in stamps]
        texts[0] += b"".join(notes)
        width = max(map(len, texts)) // 2 + 1
        rows.append([np.frombuffer(text.ljust(2 * width, b"\0"), "<i2") for text in texts])
        described.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", width, ""))
    fields = {
        "version": "0", "patient": "X X X X", "recording": "Startdate X X X X",
        "date": "02.03.21", "time": "10.20.30", "bytes": 256 * (len(described) + 1),
        "reserved": "EDF+C" if plus else "", "records": records, "duration": record,
        "count": len(described),
    } | header  # fmt: skip

    def padded(value, width):
        return (value if isinstance(value, bytes) else str(value).encode()).ljust(width)

    content = b"".join(map(padded, fields.values(), (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)))
    for column, width in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        content += b"".join(padded(signal[column], width) for signal in described)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content + b"".join(r[i].tobytes() for i in range(records) for r in rows))
    return path


def with_gap(at=25, length=15, seconds=60):
    """Options for an EDF+D file."""
    stamps = [second + (length if second >= at else 0) for second in range(seconds)]
    return {"stamps": stamps, "reserved": "EDF+D", "seconds": seconds}


def tal(onset, text, duration=None):
    timing = f"+{onset}" + (f"\x15{duration}" if duration else "")
    return (
        timing.encode() + b"\x14" + (text.encode() if isinstance(text, str) else text) + b"\x14\0"
    )


def everything(recording, index):
    """All samples of one channel, run after run."""
    rate = recording.channels[index].rate
    runs = recording.runs
    return np.hstack([recording.read([index], r, 0, r.sample_count(rate))[0] for r in runs])
