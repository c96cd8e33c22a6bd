import mne
import numpy as np
import pytest

import edgescope
from edgescope.analysis.cleaning import learning
from edgescope.analysis.cleaning.choices import overrule
from edgescope.analysis.cleaning.fitting import fit_at
from edgescope.analysis.cleaning.stretches import stretches_of
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol
from edgescope.analysis.provenance import signal_key
from edgescope.errors import EdgeScopeError
from planted_artifacts import as_raw, blinks, heartbeats, places_of

NAMES = ["Fp1", "Fp2", "F7", "F3", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "P3", "P4", "O1", "O2"]
RATE, NONE = 128, frozenset()
TIME = np.arange(60 * RATE) / RATE


def background(seed=0):
    """Simulated sources lie under the electrodes, and each reaches its neighbours."""
    random, places = np.random.default_rng(seed), places_of(NAMES)
    mixing = np.exp(-(np.linalg.norm(places[:, None] - places, axis=2) ** 2))
    noise = random.laplace(size=(len(NAMES), len(TIME)))
    return 8 * mixing @ mne.filter.filter_data(noise, RATE, 1, 30, verbose="error")


def cleaning(*steps, montage="as-recorded"):
    return load_protocol(load_protocol().settings | {"cleaning": steps, "montage": montage})


def opened(microvolts, names=NAMES):
    return edgescope.open_recording(as_raw(microvolts, names, RATE))


def band(recording, protocol, start=20):
    return WindowAnalyzer(recording, protocol).prepare(start)[1].band


def test_a_protocol_without_cleaning_is_stored_as_before():
    assert not {"cleaning", "pulse_span"} & load_protocol().settings.keys()
    assert cleaning("heart", "eyes", "eyes").settings["cleaning"] == ["eyes", "heart"]
    with pytest.raises(EdgeScopeError, match="bad-channels"):
        cleaning("ears")


@pytest.mark.parametrize(
    ("step", "plant", "size"), [("eyes", blinks, 150), ("heart", heartbeats, 50)]
)
def test_most_of_the_error_of_a_planted_artifact_goes(shared, step, plant, size):
    recording = edgescope.open_recording(shared / "data/healthy/H10_rest.edf")
    rows = [i for i in recording.brain_channels if recording.channels[i].electrode]
    names = [recording.channels[i].electrode for i in rows]
    eeg = recording.read(rows, recording.runs[0], 0, 60 * 250)
    artifact = plant(names, np.arange(60 * 250) / 250, np.random.default_rng(3), size)
    true, spoilt = (edgescope.open_recording(as_raw(x, names, 250)) for x in (eeg, eeg + artifact))

    def results(recording, protocol):
        analyzer = WindowAnalyzer(recording, protocol, ["lzc", "mse", "pe", "hurst", "fd_higuchi"])
        values = np.array([analyzer.measure(start).values for start in (5, 20, 35)])
        return band(recording, protocol), *values.T

    truth = results(true, cleaning())
    before, after = (
        np.array([abs(a - b).mean() for a, b in zip(results(spoilt, p), truth, strict=True)])
        for p in (cleaning(), cleaning(step))
    )
    signal, *metrics = after / before
    assert signal < 1 / 3 and np.mean(metrics) < 1 / 3


def test_a_fit_is_reused_from_disk_and_a_choice_outlives_it(tmp_path, monkeypatch):
    path, protocol = tmp_path / "a_raw.fif", cleaning("eyes")
    as_raw(background() + blinks(NAMES, TIME, np.random.default_rng(1), 200), NAMES, RATE).save(
        path
    )
    recording = edgescope.open_recording(path)
    cleaned, key = band(recording, protocol), signal_key(recording, protocol, NONE)
    assert cleaned[0].std() < band(recording, protocol.uncleaned)[0].std() / 2
    np.testing.assert_allclose(band(recording, protocol, 25)[:, :500], cleaned[:, 500:], atol=1e-8)
    with monkeypatch.context() as patch:
        patch.setattr(learning, "learn", None)
        assert (band(edgescope.open_recording(path), protocol) == cleaned).all()

    fit = fit_at(recording, protocol, NONE, 0)
    [blink] = fit.removed
    overrule(recording, fit, blink, removed=False)
    again = edgescope.open_recording(path)
    assert (band(again, protocol) == band(again, protocol.uncleaned)).all()
    assert signal_key(again, protocol, NONE) != key
    refitted = fit_at(again, protocol, frozenset({"O2"}), 0)
    assert [c.kind for c in refitted.components if c.overruled] == ["eyes"]
    overrule(recording, fit, blink, removed=True)
    assert signal_key(again, protocol, NONE) == key


@pytest.mark.parametrize("fault", [0, np.nan, np.random.default_rng(0).normal(0, 200, len(TIME))])
def test_a_bad_electrode_is_interpolated_as_mne_does(fault):
    eeg = background()
    eeg[NAMES.index("C3")] = fault
    raw = as_raw(np.nan_to_num(eeg), NAMES, RATE).set_montage("spherical_1005")
    raw.info["bads"] = ["C3"]
    expected = edgescope.open_recording(raw.interpolate_bads(origin=(0, 0, 0), verbose="error"))
    recording, protocol = opened(eeg), cleaning("bad-channels")
    np.testing.assert_allclose(band(recording, protocol), band(expected, cleaning()), atol=0.05)
    table = edgescope.measure(recording, 20, metrics="lzc", protocol=protocol.settings)
    assert table.notna().all(axis=None)
    assert list(table.attrs["cleaning"]["fits"][0]["interpolated"]) == ["C3"]


PAIRS = [f"{a}-{b}" for a, b in zip(NAMES, NAMES[1:] + NAMES[:1], strict=True)]


@pytest.mark.parametrize(
    ("names", "seconds", "step", "reason"),
    [
        (NAMES[:4], 60, "eyes", "too few channels"),
        (NAMES, 20, "heart", "too short"),
        (PAIRS, 60, "bad-channels", "bipolar pairs"),
    ],
)
def test_what_cannot_be_cleaned_has_a_reason_and_no_value(names, seconds, step, reason):
    recording = opened(background()[: len(names), : seconds * RATE], names)
    table = edgescope.measure(recording, 5, metrics="lzc", protocol=cleaning(step).settings)
    assert table.isna().all(axis=None)
    assert all(reason in table.attrs["notes"][name] for name in table.index)


def test_the_heart_is_taken_out_of_meg():
    def meg(signal):
        info = mne.create_info([f"MEG {n:03}" for n in range(len(NAMES))], RATE, "mag")
        return edgescope.open_recording(mne.io.RawArray(signal * 1e-15, info, verbose="error"))

    spoilt = meg(background() + heartbeats(NAMES, TIME, np.random.default_rng(2), 300))
    true = band(meg(background()), cleaning(montage="meg"))
    before, after = (band(spoilt, cleaning(*s, montage="meg")) - true for s in ((), ("heart",)))
    assert after.std() < before.std() / 3


def test_a_pulse_alone_gives_no_index(real):
    recording = edgescope.open_recording(real("rest-19ch.edf"))
    rows = [
        i
        for i in recording.brain_channels
        if recording.channels[i].electrode in (*NAMES, "Fz", "Pz", "P7", "P8")
    ]
    names = [recording.channels[i].electrode for i in rows]
    eeg, onsets = recording.read(rows, recording.runs[0], 0, 90 * 500), np.arange(5, 85, 2)
    field = np.exp(-np.linalg.norm(places_of(names) - places_of(["C3"]), axis=1))
    for onset in onsets:
        eeg[:, onset * 500 : onset * 500 + 2] += 1000 * field[:, None]
    pulsed, protocol = (
        edgescope.open_recording(as_raw(eeg, names, 500)),
        load_protocol("ruiz-de-miras"),
    )
    before, after = (
        edgescope.measure_trials(pulsed, onsets, metrics="fdi", protocol=each.settings)["fdi"]
        for each in (protocol.uncleaned, protocol)
    )
    assert before.notna().all() and after.isna().all()


def test_a_window_loses_the_pulses_at_events_and_nothing_at_other_events():
    eeg = background()
    eeg[:, 22 * RATE] += 5000
    events = mne.Annotations([22, 28], 0, ["TMS", "tone"])
    pulsed = edgescope.open_recording(as_raw(eeg, NAMES, RATE).set_annotations(events))
    [repaired, true] = [
        WindowAnalyzer(*each).prepare(20)[1].unfiltered[0]
        for each in ((pulsed, cleaning("pulse")), (opened(background()), cleaning()))
    ]
    assert abs(repaired - true).max() < 50
    np.testing.assert_allclose(repaired[3 * RATE :], true[3 * RATE :])


def test_a_long_recording_is_fitted_in_stretches():
    raw = as_raw(np.random.default_rng(0).normal(0, 20, (1, 6000 * 10)), ["Cz"], 10)
    assert stretches_of(edgescope.open_recording(raw)) == [(0, 1800), (1800, 3600), (3600, 6000)]


def test_frontal_periodic_discharges_are_not_taken_for_blinks(shared):
    recording = edgescope.open_recording(shared / "data/icu/sparcnet_GPD_sample1.edf")
    fit = fit_at(recording, cleaning("eyes"), NONE, 0)
    assert fit.components and not fit.removed
