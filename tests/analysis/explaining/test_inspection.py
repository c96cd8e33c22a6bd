import numpy as np
import pytest
import scipy.signal

from builders import noise, scalp, with_gap
from edgescope import measure, open_recording
from edgescope.analysis.explaining import robustness
from edgescope.analysis.explaining.inspection import flag_window, inspect
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol
from edgescope.common.progress import unwatched
from edgescope.metrics.registry import SHIPPED, of_kind
from edgescope.metrics.spectral.spectrum import power_spectrum
from edgescope.metrics.terms import Per

TIME = np.arange(12_000) / 200
X = dict(scalp())
FAST = scipy.signal.sosfilt(
    scipy.signal.butter(4, 35, "high", fs=200, output="sos"), noise(seed=50)
)


def analyzer_for(edf, **changed):
    return WindowAnalyzer(open_recording(edf(signals=list((X | changed).items()))), load_protocol())


@pytest.mark.parametrize(
    ("changed", "name", "evidence"),
    [
        ({"Pz": X["Pz"] + 400 * np.exp(-(((TIME - 23) / 0.15) ** 2))}, "Transient", "at 23.0 s"),
        ({"Pz": X["Pz"].clip(-35, 35)}, "Clipped", "Pz sits at its limit"),
        (
            {"Pz": np.where(abs(TIME - 25) < 1, X["Cz"], X["Pz"])},
            "Flat signal",
            "2.0 s from 24.0 s",
        ),
        ({"Pz": X["Pz"] + 5 * FAST}, "Muscle", "above 30 Hz"),
        (
            {"Pz": X["Pz"] + 42.5 * np.sin(2 * np.pi * 50 * TIME)},
            "Mains noise",
            "30 µV RMS at 50 Hz",
        ),
        ({"Pz": X["Cz"] + X["Pz"] / 50}, "Bridged electrodes", "This pair is only 0.4 µV"),
        ({"Pz": X["Cz"] + X["Pz"] * np.where(TIME < 25, 0.04, 1)}, "Suppression", "under 10 µV"),
        ({"Pz": np.full(12_000, 9.0)}, "No usable signal", "Electrode Pz is flat"),
    ],
)
def test_each_planted_fault_is_named_with_its_evidence_on_its_channel_alone(
    edf, changed, name, evidence
):
    analyzer = analyzer_for(edf, **changed)
    flags = flag_window(analyzer, 20)
    assert (list(flags.of_signal), flags.of_window) == ([17], [])
    doubts = {
        doubt.name: doubt.evidence for doubt in inspect(analyzer, 20, 17, "lzc").explanation.doubts
    }
    assert evidence in doubts[name]


def test_a_slow_wave_has_too_few_extrema_and_a_fast_rhythm_a_poor_fit(edf):
    slow = analyzer_for(edf, Pz=2000 * np.sin(2 * np.pi * 0.7 * TIME))
    assert "Too few extrema" in [doubt.name for doubt in flag_window(slow, 20).of(17, "k")]
    assert "14 extrema" in inspect(slow, 20, 17, "k").reason
    rhythm = analyzer_for(edf, Pz=2000 * np.sin(2 * np.pi * 12 * TIME))
    assert [doubt.name for doubt in flag_window(rhythm, 20).of(17, "fd_higuchi")] == ["Poor fit"]


@pytest.mark.parametrize(
    ("start", "names"),
    [(1, ["Near the file’s edge"]), (5, []), (13, ["Near a gap"]), (41, ["Near a gap"]), (20, [])],
)
def test_an_edge_or_gap_within_the_filters_reach(edf, start, names):
    analyzer = WindowAnalyzer(open_recording(edf(**with_gap(25, 15))), load_protocol())
    assert [doubt.name for doubt in flag_window(analyzer, start).of_window] == names


@pytest.mark.parametrize("metric", of_kind(SHIPPED, Per.WINDOW))
def test_the_inspector_has_the_value_of_measure_and_a_spectrum(edf, metric):
    wide = load_protocol().settings | {"band": (0.5, 40), "window": 30, "montage": "as-recorded"}
    time = np.arange(12_000) / 200
    bursts = (X["Cz"] + 30 * np.sin(19 * time)) * np.where(time % 10 < 2, 0.02, 1)
    recording = open_recording(edf(signals=[("Cz", bursts), ("Pz", X["Pz"])]))
    inspection = inspect(WindowAnalyzer(recording, load_protocol(wide)), 20, 0, metric)
    assert inspection.value == measure(recording, 20, metrics=metric, protocol=wide).iloc[0, 0]
    assert inspection.explanation.plots[-1].title.startswith("Spectrum")


@pytest.mark.parametrize("rate", [100, 173.61])
def test_the_spectrum_is_welchs(rate):
    expected = scipy.signal.welch(X["Cz"][:2000], rate, nperseg=round(2 * rate))
    for ours, theirs in zip(power_spectrum(X["Cz"][:2000], rate), expected, strict=True):
        assert ours == pytest.approx(theirs)


def test_k_denoised_never_fails_on_the_neonatal_bursts(shared):
    recording = open_recording(shared / "data" / "recordings" / "neonatal-bursts.edf")
    for start in range(0, 201, 10):
        table = measure(recording, start, metrics="k_denoised")
        assert table.k_denoised.between(-1, 1).all(), table.attrs["notes"]


@pytest.mark.parametrize("length", [999, 1000])
def test_a_surrogate_keeps_the_spectrum_and_nothing_else(length):
    signal = X["Cz"][:length]
    copy = robustness.phase_randomised(signal, np.random.default_rng(0))
    assert abs(np.fft.rfft(copy)) == pytest.approx(abs(np.fft.rfft(signal)))
    assert abs(np.corrcoef(signal, copy)[0, 1]) < 0.2


def test_awake_k_is_no_more_than_its_spectrum_and_a_seizures_is(shared):
    for name, start, verdict in [("rest-19ch", 20, "inside"), ("spike-wave", 35, "outside")]:
        recording = open_recording(shared / "data" / "recordings" / f"{name}.edf")
        subject = robustness.Subject(recording, load_protocol(), frozenset(), start, 0, "k")
        finding = robustness.surrogates(subject, unwatched)
        assert f"lies {verdict}" in finding.text
        assert finding.text == robustness.surrogates(subject, unwatched).text


def test_the_other_probes_give_the_values_of_measure(edf):
    recording, own = open_recording(edf()), load_protocol().settings
    subject = robustness.Subject(recording, load_protocol(), frozenset(), 20, 1, "k")

    def k(start=20, **settings):
        return measure(recording, start, metrics="k", protocol=own | settings).k

    shifted, cutoffs = (
        probe(subject, unwatched).plots[0].series[0]
        for probe in (robustness.shifts, robustness.low_pass)
    )
    assert (shifted.x[0], shifted.y[0]) == (-0.5, pytest.approx(k(19.5)["F7-T7"]))
    assert (cutoffs.x[-1], cutoffs.y[-1]) == (12, pytest.approx(k(slow_low_pass=12)["F7-T7"]))
    rows = {row[0]: row[1:] for row in robustness.other_settings(subject, unwatched).table}
    assert rows["1–40 Hz"][:2] == (
        f"{k(band=(1, 40))['F7-T7']:.3f}",
        f"{k(band=(1, 40)).mean():.3f}",
    )
    assert rows["Cz reference"][0] == f"{k(montage='cz')[['F7-Cz', 'T7-Cz']].mean():.3f}"
    checked = robustness.reference_library(subject, unwatched)
    assert checked.text.startswith("They agree")
    assert (checked.table[2][0], float(checked.table[2][1])) == (
        "edgeofpy",
        pytest.approx(k()["F7-T7"]),
    )


def test_identical_electrodes_are_called_bridged(edf):
    assert [d.name for d in flag_window(analyzer_for(edf, Pz=X["Cz"]), 20).of(17, "k")] == [
        "Bridged electrodes"
    ]


def test_the_reference_check_says_where_edgeofpy_itself_fails(edf):
    spike = X["Pz"] + 900 * np.exp(-(((TIME - 20.1) / 0.05) ** 2))
    recording = analyzer_for(edf, Pz=spike).recording
    subject = robustness.Subject(recording, load_protocol(), frozenset(), 20, 17, "k_denoised")
    assert "edgeofpy's denoiser fails" in robustness.reference_library(subject, unwatched).text
