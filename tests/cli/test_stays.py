"""Every command takes a folder of one patient's files."""

import json
from dataclasses import replace

import numpy as np
import pytest

import edgescope
from builders import everything, scalp
from edgescope.analysis.protocol import shipped_protocols
from edgescope.analysis.provenance import stored_key
from edgescope.annotations.importing.proposal import propose
from edgescope.annotations.importing.reading import Reading
from edgescope.annotations.labels import default_labels
from edgescope.annotations.model import REMOVED, Mark
from edgescope.export.deidentify.gate import Gate
from edgescope.export.plan import ExportPlan
from edgescope.export.segments.exporting import export_segments
from edgescope.recording.anchor import Anchor
from edgescope.recording.corrections import Corrections, save_corrections
from stay_builders import LABELS, cut, write_part

WHOLE = scalp(LABELS, 60)


@pytest.fixture
def folder(tmp_path):
    for name, start in (("first_Quimby", 0), ("second_Zwartjes", 20), ("third", 40)):
        recording = {"recording": f"Startdate X X {'Ostrander' if start == 40 else 'X'} X"}
        signals = cut(WHOLE, start, start + 20)
        write_part(tmp_path / "Vandersloot" / f"{name}.edf", start, 20, signals, **recording)
    return tmp_path / "Vandersloot"


def test_windows_across_a_join_measure_as_in_the_uncut_recording(folder, tmp_path):
    uncut = edgescope.open_recording(write_part(tmp_path / "uncut.edf", 0, 60, WHOLE))
    expected = edgescope.measure(uncut, 15, metrics=["lzc"])
    assert expected.notna().all().all()
    assert edgescope.measure(edgescope.open_recording(folder), 15, metrics=["lzc"]).equals(expected)


def test_info_lists_the_parts_and_the_anchor(folder, run):
    edgescope.open_recording(folder).set_anchor(Anchor("arrest", -7200))
    facts = json.loads(run("info", folder, "--json")[1])
    assert facts["anchor"] == {"name": "arrest", "time": -7200}
    assert [part["start"] for part in facts["parts"]] == [0, 20, 40]
    text = run("info", folder)[1]
    assert "arrest, 02:00:00 before" in text and "00:00:40–00:01:00  third.edf" in text


def test_an_export_spans_the_join_and_names_no_part(folder, tmp_path):
    stay = edgescope.open_recording(folder)
    notes = ("Vandersloot", "Quimby", "Zwartjes", "Ostrander", "Harriet")
    marks = [Mark(15, 10, "seizure", note=f"seen by {name}") for name in notes]
    assert {mark.note for mark in Gate(stay, marks).marks} == {REMOVED}
    protocol = replace(shipped_protocols()["maschke"], metrics=("lzc",))
    export_segments(stay, ExportPlan(tuple(marks[:1]), tuple(marks), protocol), folder)
    [segment] = folder.glob("rec-*.edf")
    exported = everything(edgescope.open_recording(segment), 0)
    np.testing.assert_allclose(exported, WHOLE[0][1][3000:5000], atol=0.05)
    assert len(edgescope.open_recording(folder).parts) == 3


@pytest.mark.parametrize(
    ("name", "text", "onsets"),
    [
        ("marks.csv", "onset,duration,label\n3,2,seizure\n", [3]),
        ("third_marks.csv", "onset,duration,label\n3,2,seizure\n", [43]),
        (
            "marks.csv",
            "file,onset,duration,label\nthird.edf,3,2,sz\nother.edf,1,1,sz\nsecond_Zwartjes,4,1,sz\n",
            [24, 43],
        ),
        (
            "summary.txt",
            "File Name: third.edf\nNumber of Seizures in File: 1\n"
            "Seizure Start Time: 5 seconds\nSeizure End Time: 9 seconds\n",
            [45],
        ),
    ],
)
def test_imported_marks_count_from_the_file_that_they_name(folder, tmp_path, name, text, onsets):
    (tmp_path / name).write_text(text)
    reading = Reading(edgescope.open_recording(folder), default_labels())
    assert [mark.onset for mark in propose(tmp_path / name, reading, [], "me").marks] == onsets


def test_stored_values_lapse_when_any_file_is_corrected(folder):
    def key():
        return stored_key(edgescope.open_recording(folder), protocol, frozenset())

    protocol = shipped_protocols()["maschke"]
    before = key()
    assert key() == before
    save_corrections(folder / "third.edf", Corrections(unit="mV"))
    assert key() != before
