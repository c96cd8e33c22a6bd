from dataclasses import replace
from datetime import UTC, datetime

import mne
import numpy as np
import pytest

from builders import everything, scalp
from edgescope import EdgeScopeError, measure, open_recording
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol


@pytest.fixture
def raw():
    labels, rows = zip(*scalp(seconds=30), strict=True)
    info = mne.create_info(list(labels), 200, "eeg")
    return mne.io.RawArray(np.array(rows) * 1e-6, info, first_samp=700, verbose="error")


@pytest.mark.parametrize("name", ["a_raw.fif", "a.vhdr", "a.set", "a.bdf"])
def test_formats_give_the_same_signal(raw, tmp_path, name):
    if name.endswith("fif"):
        raw.save(tmp_path / name, verbose="error")
    else:
        raw.export(tmp_path / name, verbose="error")
    recording = open_recording(tmp_path / name)
    assert recording.duration == 30
    assert everything(recording, 7) == pytest.approx(raw.get_data(7)[0] * 1e6, abs=1e-3)
    assert recording.channels[7].name == "T7"


@pytest.mark.parametrize("date", [None, datetime(2020, 1, 1, tzinfo=UTC)])
def test_events_count_from_the_first_sample(raw, tmp_path, date):
    raw.set_meas_date(date).set_annotations(mne.Annotations([5], [2], ["x"]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert open_recording(tmp_path / "a_raw.fif").events[0].onset == pytest.approx(5)


def test_a_raw_object_is_neither_changed_nor_followed(raw):
    before = raw.get_data()
    recording = open_recording(raw)
    table = measure(recording, start=10)
    assert (raw.get_data() == before).all()
    raw.drop_channels(["Fp1"])
    assert measure(recording, start=10).equals(table)


def test_a_brainvision_pause_is_a_gap(raw, tmp_path):
    raw.set_meas_date(datetime(2020, 1, 1, tzinfo=UTC))
    raw.export(tmp_path / "a.vhdr", verbose="error")
    with (tmp_path / "a.vmrk").open("a") as markers:
        markers.write("\nMk2=New Segment,,2001,1,0,20200101000100000000\nMk3=Comment,x,2401,1,0\n")
    recording = open_recording(tmp_path / "a.vhdr")
    assert (recording.gaps, recording.duration) == ([(10, 60)], 80)
    assert [event.onset for event in recording.events] == [62]


def test_joined_recordings_keep_their_break(raw):
    joined = mne.concatenate_raws([raw.copy(), raw.copy()], verbose="error")
    assert open_recording(joined).gaps == [(30, 30)]


def test_a_missing_companion_is_named(raw, tmp_path):
    raw.export(tmp_path / "a.vhdr", verbose="error")
    (tmp_path / "a.eeg").unlink()
    with pytest.raises(EdgeScopeError, match=r"missing: .*a\.eeg"):
        open_recording(tmp_path / "a.vhdr")


def test_odd_paths_open(edf):
    assert open_recording(str(edf("Señor's EEG [1]/NIGHT 1.EDF"))).duration == 60


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("a.edf", None, "no such file"),
        ("a.edf", b"", "empty"),
        ("a.edf", b"%PDF-1.7" * 99, "is a PDF"),
        ("a.edf", b"junk" * 99, "does not start like"),
        ("a.docx", b"PK" * 99, "not in an EEG format"),
        ("a.fif", b"junk" * 99, "does not start like a file in FIF format"),
        ("a.vhdr", b"junk" * 99, "does not start like"),
        ("a.set", b"junk" * 99, "does not start like"),
    ],
)
def test_bad_files_get_a_plain_message(tmp_path, name, content, reason):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(EdgeScopeError, match=f"Cannot open .*{name}: .*{reason}"):
        open_recording(tmp_path / name)


def test_missing_markers_are_named_and_upper_case_names_open(raw, tmp_path):
    raw.set_annotations(mne.Annotations([5], [0], ["x"])).export(
        tmp_path / "a.vhdr", verbose="error"
    )
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    assert len(open_recording(tmp_path / "A.EEG").events) == 1
    (tmp_path / "A.VMRK").unlink()
    assert "a.vmrk is missing" in open_recording(tmp_path / "A.VHDR").warnings[0]


def test_a_fif_that_is_cut_short_opens_as_far_as_it_goes(raw, tmp_path):
    raw.save(path := tmp_path / "a_raw.fif", verbose="error")
    path.write_bytes(path.read_bytes()[:200_000])
    recording = open_recording(path)
    assert recording.warnings == ["The file is cut short after 12 s."]
    assert not measure(recording, 2).isna().any(axis=None)


def test_fif_durations_keep_their_whole_epochs(tmp_path):
    raw = mne.io.RawArray(np.ones((1, 60_000)), mne.create_info(1, 100, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(np.arange(50) * 10.37, 10, "x"))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert {event.duration for event in open_recording(tmp_path / "a_raw.fif").events} == {10}


def test_an_empty_electrode_stays_out_of_the_average(raw):
    raw.apply_function(lambda samples: samples * np.nan, ["T3"])
    recording = open_recording(raw)
    result = WindowAnalyzer(recording, replace(load_protocol(), montage="average")).measure(0)
    assert {result.montage.names[row] for row, _ in result.reasons} == {"T7-Avg"}


@pytest.mark.parametrize("missing", [[0], [-1], [0, -1]])
def test_a_sample_missing_at_an_end_does_not_change_the_average(raw, missing):
    protocol = load_protocol().settings | {"montage": "average"}
    expected = measure(open_recording(raw), 10, protocol=protocol)
    raw[raw.ch_names.index("T3"), missing[0]] = raw[raw.ch_names.index("T3"), missing[-1]] = np.nan
    assert measure(open_recording(raw), 10, protocol=protocol).equals(expected)
