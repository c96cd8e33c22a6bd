"""A user's script against what release 0.2.0 added to the interface. It passes on that release too.

Nothing here may be changed to suit a later release. It runs in an empty folder.
"""

import contextlib
import io
import json
import sys
import warnings
from datetime import UTC, datetime, timedelta
from importlib.metadata import entry_points
from pathlib import Path

import mne
import numpy as np
import pandas as pd

import edgescope

TRENDS = """start side aeeg_lower aeeg_upper suppression rhythmicity rhythm_frequency asymmetry
seizure_score alpha_delta delta_power theta_power alpha_power beta_power""".split()  # noqa: SIM905
CANDIDATES = ["onset", "duration", "label", "channels", "score", "note"]
CAUSE = {"kind", "start", "end", "value_without", "evidence", "electrodes"}
[main] = (each.load() for each in entry_points(group="console_scripts", name="edgescope"))


def command(line):
    sys.argv, printed, code = ["edgescope", *line.split()], io.StringIO(), 0
    with contextlib.redirect_stdout(printed):
        try:
            main()
        except SystemExit as stop:
            code = stop.code
    assert not code, line
    return printed.getvalue()


def table(line, **options):
    return pd.read_csv(io.StringIO(command(line)), **options)


def find_things(demo):
    for trends in (
        table("trends demo.edf --metrics pe --protocol van-loh"),
        edgescope.trends(demo, metrics=["pe"], protocol="van-loh", bad=["Fp1"]),
    ):
        assert {*TRENDS, "pe"} <= set(trends)
        assert list(trends)[:5] == TRENDS[:5]
        assert (len(trends), set(trends.side)) == (36, {"left", "right"})
    for found in (table("suggest demo.edf", sep="\t"), edgescope.suggest(demo, bad=())):
        assert list(found) == CANDIDATES
        best = found.iloc[0]
        assert best.label.startswith("seizure") and best.onset < 80 < best.onset + best.duration
    line = "explain demo.edf --start 75 --channel C3-P3 --metric lzc --protocol van-loh"
    answer = edgescope.explain(demo, 75, "C3-P3", "lzc", protocol="van-loh", bad=())
    assert answer == json.loads(command(f"{line} --json"))
    assert {"value", "usual", "summary", "causes"} <= set(answer)
    assert answer["causes"][0]["kind"] == "rhythm" and set(answer["causes"][0]) >= CAUSE


def use_a_folder(raw):
    """Two files of 20 s lie 30 s apart."""
    Path("stay").mkdir()
    for start in (0, 50):
        part = mne.io.RawArray(raw.get_data(tmin=start, tmax=start + 20), raw.info, verbose="error")
        part.set_meas_date(datetime(2021, 3, 2, tzinfo=UTC) + timedelta(seconds=start))
        part.save(f"stay/at{start}_raw.fif", verbose="error")
    info = json.loads(command("info stay --json"))
    assert (info["duration"], info["gaps"], info["anchor"]) == (70, [[20, 50]], None)
    assert len(info["parts"]) == 2
    Path("list.csv").write_text("onset,duration,label,note\n55,10,seizure,спайк\n", "cp1251")
    command("annotations stay --import list.csv --encoding cp1251 --rater ab")
    marks = edgescope.read_annotations(edgescope.open_recording("stay"))
    assert list(marks) == ["onset", "duration", "label", "channels", "rater", "note"]
    assert marks[["onset", "rater", "note"]].to_numpy().tolist() == [[55, "ab", "спайк"]]
    command("annotations stay --export marks.csv --no-free-text --rater ab")
    assert "спайк" not in Path("marks.csv").read_text("utf-8")
    command("export stay --out segments --no-free-text")
    assert len(list(Path("segments").glob("*.edf"))) == 1
    assert "--no-free-text" in command("report --help")
    for paper in ("van-loh", "maschke", "alnes", "moser", "ruiz-de-miras"):
        command(f"study {paper}.yaml --init stay --paper {paper}")
        assert "format: " in Path(f"{paper}.yaml").read_text("utf-8")


def measure_more(demo, raw):
    values = edgescope.measure(demo, metrics=["pe"])
    assert values.attrs["engines"] == {"pe": "fast"}
    steps = ["bad-channels", "eyes", "muscle", "heart", "pulse"]
    own = values.attrs["protocol"] | {"name": "mine", "cleaning": steps}
    raw = raw.copy().crop(0, 32)
    values = edgescope.measure(edgescope.open_recording(raw), 5, metrics=["pe"], protocol=own)
    assert values.attrs["cleaning"] and values.pe.notna().any()
    values = edgescope.measure_stretch(demo, 0, 90, metrics=["fano_factor"])
    low, high = values.attrs["surrogates"]["fano_factor"]
    assert low < high
    raw.set_annotations(mne.Annotations(np.arange(4, 28), 0, ["low", "high"] * 12))
    values = edgescope.measure_trials(
        edgescope.open_recording(raw), "low > (high)", metrics=["plv"]
    )
    assert values.attrs["trials"] + sum(values.attrs["left_out"].values()) == 12


warnings.simplefilter("ignore")
command("demo demo.edf")
recording = edgescope.open_recording("demo.edf")
as_mne = mne.io.read_raw("demo.edf", verbose="error").set_annotations(None)
find_things(recording)
use_a_folder(as_mne)
measure_more(recording, as_mne)
assert not [name for name in sys.modules if name.startswith("PySide6")]
