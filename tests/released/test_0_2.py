"""What release 0.2.0 stored still opens, and what was written against it still runs."""

import json
import shutil

import pytest

import edgescope
from edgescope.gui.features.candidates.rejections import Rejections
from edgescope.gui.features.reading.seen import SeenModel
from edgescope.recording.montages.wiring import as_recorded
from released.stored import HERE, bad_channels, listed, measured, restore_key, run_script
from released_recordings import write_recordings_0_2

STAY = "stays/p1"
MARKS = {
    # The first lies across a join, and the second in a gap.
    STAY: [(31, 20, "artifact-free"), (100, 5, "artifact"), (150, 12.5, "seizure")],
    f"{STAY}/c.edf": [(10, 12.5, "seizure")],
    "paused.lay": [(100, 2, "artifact"), (615, 11, "seizure")],
    "depth.edf": [(5, 10, "seizure")],
}


@pytest.fixture
def ward(tmp_path, home):
    """The recordings with their stored files, and the user folder as that release left it."""
    folder = tmp_path.resolve() / "ward"
    shutil.copytree(HERE / "0.2" / "ward", folder)
    shutil.copytree(HERE / "0.2" / "home", home, dirs_exist_ok=True)
    write_recordings_0_2(folder)
    for name, fingerprint in json.loads((HERE / "0.2" / "fingerprints.json").read_text()).items():
        restore_key(home, folder / name, fingerprint)
    return folder


def test_the_marks_and_bad_channels_are_found_and_stay_put(run, ward, home):
    shutil.rmtree(home / "annotations")
    for name, marks in MARKS.items():
        assert [row[:3] for row in listed(run, ward / name)] == marks
    assert listed(run, ward / "depth.edf")[0][3] == "C3"
    assert bad_channels(run, ward / "depth.edf") == {"A1"}
    assert bad_channels(run, ward / STAY) == {"P8-O2", "P4-O2"}


def test_a_stays_marks_come_back_from_the_safety_copy(run, ward):
    for path in (ward / STAY).glob("*.jsonl"):
        path.unlink()
    assert [row[:3] for row in listed(run, ward / STAY)] == MARKS[STAY]


def test_an_overruled_bad_span_of_the_file_stays_overruled(run, ward):
    printed = run("metrics", ward / "blinks.edf", "--all", "--protocol", "quick")[1]
    assert {float(line.split(",")[0]) for line in printed.splitlines()[1:]} == {0, 10, 20}


def test_the_corrections_and_the_event(ward):
    cap = edgescope.open_recording(ward / "cap.edf")
    assert (cap.channels[32].kind, cap.channels[32].gain) == ("iEEG", 1000)
    assert all(each.place for each in as_recorded(cap, range(32)))
    for name, time in ((STAY, -43_200), (f"{STAY}/c.edf", -43_340)):
        anchor = edgescope.open_recording(ward / name).anchor
        assert (anchor.name, anchor.time) == ("arrêt cardiaque", time)


def test_the_protocol_that_cleans_and_the_choice_to_keep_the_blinks(ward):
    def lzc(protocol):
        recording = edgescope.open_recording(ward / "blinks.edf")
        return edgescope.measure(recording, protocol=protocol).lzc["Fp1-F7"]

    assert lzc("tidy") == pytest.approx(lzc("quick"))
    (ward / "blinks.edf.edgescope-cleaning.yaml").unlink()
    assert lzc("tidy") != pytest.approx(lzc("quick"))


def test_the_settings_the_view_the_seen_pages_and_the_rejections(launch, ward):
    user = launch(ward / STAY)
    session = user.session
    assert (user.place, session.display.sensitivity) == ((149, 150), 20)
    assert (user.window.rater, session.protocol.name) == ("ab", "quick")
    assert session.time_text(150) == "+12:02:30"
    assert user.bring_up("Trends").choice.shown[-1] == "suppression"
    assert SeenModel.of(session).seen == [(0, 60), (149, 164)]
    (rejections := Rejections.of(session)).refresh()
    assert [(mark.onset, mark.duration) for mark in rejections.all] == [(60, 15)]


def test_the_study_file_its_results_and_the_export_manifest(run, ward):
    before = measured(ward)
    assert [row[2] for row in before] == [31, 41, 150]
    # The manifest keeps an exported segment from counting as a file of the stay.
    [manifest] = (ward / "export").glob("*.json")
    shutil.move(manifest, ward / STAY)
    segment = manifest.name.replace("manifest.json", "001_artifact-free.edf")
    shutil.copyfile(ward / "blinks.edf", ward / STAY / segment)
    code, _, said = run("study", ward / "study.yaml", "--jobs", 1)
    assert code == 0, said
    assert measured(ward) == before


def test_a_script_of_what_it_added_to_the_interface(tmp_path):
    run_script("script_0_2.py", tmp_path)
