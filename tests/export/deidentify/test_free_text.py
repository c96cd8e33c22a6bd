"""Which text the gate lets out."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import scalp, tal
from edgescope import measure, open_recording
from edgescope.analysis.protocol import load_protocol
from edgescope.annotations.labels import is_a
from edgescope.annotations.model import REMOVED, Mark, marks_in_recording
from edgescope.export.deidentify.dates import could_be_date
from edgescope.export.deidentify.gate import Gate

DATES = (
    "02MAY51", "DOB 020551", "March 5th, 2019", "2019/3/5", "2019年3月5日", "14:32:10", "am 5.3.",
    "三月五日", "2 V 51", "02 05 51", "le 5 février", "at 2 pm", "14h32", "on the 5th", "5 марта",
    "2019-03-05T14:32", "1951", "5/3", "14.32", "\uff12\uff10\uff11\uff19", "3 Hz since 5.3.19",
    "02MAR51", "May 5", "2019년 3월", "1551794400", "fifth of March", "1432h", "born 51",
)  # fmt: skip
CLINICAL = (
    "3 Hz spike-wave, 120 µV, 2.5 s", "1.5-30 Hz", "F7-T3 and T3/T5, 2-3 spikes", "LH1-2 onset",
    "Jacksonian march, may be focal", "2nd seizure, 1000 uV", "SpO2 95%", "seizure (3/3 votes)",
    "10-20 system", "K is 0.85", "propofol 2 mg/kg/h", "2,5 s, 3/s", "typical one", "眼球運動",
    "Fp1 F3 C3", "Stimulus/S  1",
)  # fmt: skip
DATE_FORMATS = ("%d%b%y", "%d.%m.%y", "%m/%d/%Y", "%y%m%d", "%B %d", "%d %b", "%H:%M", "%d_%m_%y")


def note_after(path, note):
    return Gate(open_recording(path), [Mark(1, 1, "seizure", note=note)]).marks[0].note


@pytest.mark.parametrize("note", DATES)
def test_a_note_that_could_hold_a_date_is_withheld_whole(edf, note):
    assert note_after(edf(signals=scalp(["Cz"])), f"spikes, {note}") == REMOVED


@given(st.datetimes(), st.sampled_from(DATE_FORMATS), st.sampled_from(CLINICAL))
def test_any_date_is_found_beside_clinical_text(moment, form, text):
    assert could_be_date(f"{text}; {moment:{form}}")
    assert could_be_date(f"{moment:{form}}; {text}")


@pytest.mark.parametrize("note", CLINICAL)
def test_clinical_notes_go_out(edf, note):
    path = edf(signals=scalp(["Cz"]), patient="MRN120003 F 02-MAY-1951 Kowalska_Anna")
    assert note_after(path, note) == note


@pytest.mark.parametrize(
    ("file", "patient", "note"),
    [
        ("a.edf", "X F X Kowalska_Anna", "napad pani Kowalskiej"),
        ("a.edf", "X F X Kowalska_Anna", "u Anny"),
        ("a.edf", "X M X Virtanen", "Virtasen kohtaus"),
        ("a.edf", "X F X Ivanova", "приступ Ивановой"),
        ("a.edf", "X M X Alexander", "Alex moves"),
        ("a.edf", "X M X Mueller", "FamilieMüller"),
        ("a.edf", "X M X 山田太郎", "山田さんの発作"),
        ("a.edf", "X M X 王小明", "王先生发作"),
        ("a.edf", "X M X 김민수", "김민수의 발작"),
        ("a.edf", "X M X Tanaka", "これはTanakaの発作"),
        ("a.edf", "AB-773-12 M X X", "no. 773"),
        ("Okonkwo_night.edf", "X X X X", "Okonkwo's usual"),
        ("okonkwo/night 1/a.edf", "X X X X", "OKONKWO"),
    ],
)
def test_a_note_with_part_of_the_name_is_withheld_whole(edf, file, patient, note):
    assert note_after(edf(file, signals=scalp(["Cz"]), patient=patient), note) == REMOVED


def test_withheld_labels_stay_apart_and_in_their_families(edf):
    path = edf(patient="X F X Okonkwo", notes=[tal(1, "BAD_Nebenperson", 2)])
    recording = open_recording(path)
    labels = ("artifact/Okonkwo", "Okonkwo sleeps", "Okonkwo wakes")
    marks = [*marks_in_recording(recording), *(Mark(5, 1, label) for label in labels)]
    public = [mark.label for mark in Gate(recording, marks).marks]
    assert [is_a(label, "artifact") for label in public] == [True, False, False, True]
    assert (len(set(public)), public[0][:4]) == (4, "BAD_")
    assert not any("kon" in label or "Neben" in label for label in public)


def test_free_text_is_listed_and_can_be_left_out(edf):
    recording = open_recording(edf(signals=scalp(["Cz", "XYZ1"])))
    marks = [Mark(1, 1, "odd twitch", rater="dr b", note="like before"), Mark(2, 1, "seizure")]
    protocol = replace(load_protocol(), name="my lab")
    listed = [text for _, text in Gate(recording, marks).free_text(protocol)]
    assert listed == ["like before", "odd twitch", "dr b", "my lab", "XYZ1"]
    without = Gate(recording, marks, free_text=False)
    assert without.free_text(protocol) == []
    assert [(m.label, m.note, m.rater) for m in without.marks] == [
        (REMOVED, "", "rater 1"),
        ("seizure", "", ""),
    ]


def test_channel_labels_keep_what_is_known_and_stay_unique(edf):
    kept = ["EEG Fp1-Ref", "T8-P8-0", "RAH12", "LeftHipp1", "Température", "MEG 0113", "POL $A1"]
    changed = ["ECG Stranger", "ECG 02.05.1951", "Stranger1", "Stranger2", "Stranger", "EMG Li"]
    recording = open_recording(edf(signals=scalp(kept + changed), patient="X F X Li"))
    labels = [channel.stored.label for channel in Gate(recording).recording.channels]
    assert labels[: len(kept)] == kept
    assert labels[len(kept) : -2] == ["ECG", "ECG-1", "LeadA1", "LeadA2"]
    assert (labels[-2].split()[1], labels[-1]) == ("12", "EMG")


def test_renamed_channels_give_the_same_numbers_and_keep_their_references_apart(edf):
    labels = ["Fp1-Okonkwo", "F7-Okonkwo", "T7-Stranger", "P7-Stranger", "O1-Ref"]
    recording = open_recording(edf(signals=scalp(labels)))
    gate, expected = Gate(recording), measure(recording, 5, metrics=["lzc"])
    public = [channel.stored.label for channel in gate.recording.channels]
    assert public == ["Fp1-Ref2", "F7-Ref2", "T7-Ref3", "P7-Ref3", "O1-Ref"]
    result = gate.analysis(load_protocol(), frozenset()).window_analyzer().measure(5)
    assert result.montage.names == list(expected.index)
    assert list(result.values[:, result.metrics.index("lzc")]) == list(expected.lzc)


def test_the_reference_sensors_and_the_response_line_of_a_meg_keep_their_labels(edf):
    labels = ["Cz", "MzA", "MLxaA", "GxxA", "GzyA", "RESPONSE", "UACurrent"]
    gate = Gate(open_recording(edf(signals=scalp([*labels, "MiA"]))))
    assert [channel.stored.label for channel in gate.recording.channels] == [*labels, "AUX 8"]
