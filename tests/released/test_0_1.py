"""What release 0.1 stored still opens, and what was written against it still runs."""

import json
import shutil

import mne
import numpy as np
import pytest

import edgescope
from builders import STEP
from released.stored import HERE, bad_channels, listed, measured, restore_key, run_script
from released_recordings import steps, write_recordings

MARKS = {
    "night.edf": [
        (2, 20, "artifact-free", "", "ab", ""),
        (45, 12.5, "seizure", "F7-T7", "ab", "évolue\t=1"),
        (46, 0, "spindle", "", "Zoë", ""),
    ],
    # Stored at 2, 10 and 15 s by a release that did not read the pause of 600 s after 12 s.
    "paused.lay": [
        (2, 3, "artifact", "", "ab", ""),
        (10, 604, "spindle", "", "ab", ""),
        (615, 11, "seizure", "", "ab", ""),
    ],
    "depth.edf": [(5, 10, "seizure", "LH2", "ab", "")],
    "numbers.txt": [(1.5, 10, "seizure", "", "ab", "")],
}


@pytest.fixture
def ward(tmp_path, home):
    """The recordings with their stored files, and the user folder as that release left it."""
    folder = tmp_path.resolve() / "ward"
    shutil.copytree(HERE / "0.1" / "ward", folder)
    shutil.copytree(HERE / "0.1" / "home", home, dirs_exist_ok=True)
    write_recordings(folder)
    for name in MARKS:
        header = (folder / f"{name}.ab.edgescope.jsonl").read_bytes().splitlines()[0]
        restore_key(home, folder / name, json.loads(header)["recording"])
    return folder


@pytest.mark.parametrize("name", MARKS)
@pytest.mark.parametrize("lost", ["nothing", "main file", "safety copy"])
def test_the_marks_are_found_and_stay_put(run, ward, home, name, lost):
    for path in ward.glob("*.jsonl") if lost == "main file" else ():
        path.unlink()
    if lost == "safety copy":
        shutil.rmtree(home / "annotations")
    assert listed(run, ward / name) == MARKS[name]
    listed(run, ward / name, "--add", "other", 0, 1, "--rater", "ab")
    assert listed(run, ward / name) == [(0, 1, "other", "", "ab", ""), *MARKS[name]]


def test_a_mark_after_a_pause_covers_the_samples_that_were_marked(run, ward, tmp_path):
    out = tmp_path / "out"
    assert run("export", ward / "paused.lay", "--out", out, "--label", "seizure")[0] == 0
    [file] = out.glob("*.edf")
    exported = mne.io.read_raw(file, verbose="error").get_data([0], units="uV")[0]
    marked = steps("paused Fp1", 36 * 128)[15 * 128 : 26 * 128] * STEP
    np.testing.assert_allclose(exported, marked, atol=STEP / 2)


@pytest.mark.parametrize(
    ("name", "bad"), [("night.edf", {"P8-O2", "P4-O2"}), ("depth.edf", {"C3"})]
)
def test_the_bad_channels(run, ward, name, bad):
    assert bad_channels(run, ward / name) == bad


def test_the_corrections_the_montage_and_the_protocol(ward):
    assert edgescope.open_recording(ward / "numbers.txt").duration == pytest.approx(3000 / 173.61)
    table = edgescope.measure(edgescope.open_recording(ward / "night.edf"), protocol="narrow")
    assert list(table.index) == ["Fp1-F7", "F7-T7", "Fz-Oz"]
    assert table.lzc.notna().all()
    assert table.attrs["protocol"]["band"] == [1, 20]


@pytest.mark.parametrize(("name", "place"), [("night.edf", (43, 44)), ("paused.lay", (614, 615))])
def test_the_settings_the_labels_and_the_view(launch, ward, name, place):
    user = launch(ward / name)
    session = user.session
    assert user.place == place
    shown = session.display
    assert (shown.montage, shown.sensitivity, shown.notch) == ("short-chain", 20, 50)
    assert (user.window.rater, session.protocol.name) == ("ab", "narrow")
    assert session.spelled("F7-T7") == "F7-T3"
    assert user.window.palette().window().color().lightness() < 100
    user.press("4")
    assert (place[1], 10, "spindle") in user.marks()


def test_the_study_file_its_results_and_the_export_manifest(run, ward):
    before, study = measured(ward), ward / "study.yaml"
    assert [row[2] for row in before] == [2, 12, 45]
    # The manifest keeps an exported segment from counting as another recording.
    shutil.copyfile(ward / "night.edf", ward / "export" / "rec-c255d852_002_seizure.edf")
    study.write_text(study.read_text().replace("[night.edf]", '[night.edf, "rec-*.edf"]'))
    code, _, said = run("study", study, "--jobs", 1)
    assert code == 0, said
    assert "from 1 recording" in said
    assert measured(ward) == before


def test_a_script_of_the_whole_interface(tmp_path):
    run_script("script_0_1.py", tmp_path)
