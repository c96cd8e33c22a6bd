import os
import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest

from builders import noise, scalp, with_gap
from edgescope import EdgeScopeError, measure, open_recording
from edgescope.analysis.measuring.summary import summarise
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol


def test_all_reference_rows_are_matched(shared):
    reference = pd.read_csv(shared / "reference" / "van_loh.csv", index_col="channel")
    assert len(reference) == 234
    for (name, start), expected in reference.groupby(["file", "start"]):
        table = measure(open_recording(shared / "data" / "recordings" / name), start=start)
        pd.testing.assert_frame_equal(table, expected.iloc[:, 2:], atol=1e-9, rtol=0)


def test_both_engines_agree(edf):
    recording = open_recording(edf(signals=scalp(["Fz", "Cz"])))
    fast, slow = (measure(recording, 12.34, engine=engine) for engine in ("fast", "reference"))
    pd.testing.assert_frame_equal(fast, slow, atol=1e-9, rtol=0)
    assert slow.attrs["engine"] == "reference"
    assert slow.attrs["protocol"]["name"] == "van-loh"


def test_measuring_needs_no_qt_and_no_reference_library(edf):
    script = (
        f"import edgescope, sys; edgescope.measure(edgescope.open_recording({str(edf())!r}), 20.0);"
        "sys.exit(any(name in sys.modules for name in ('PySide6', 'neurokit2', 'edgeofpy')))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_other_channels_at_other_rates_change_nothing(edf):
    mixed = [*scalp(), ("ECG", noise(rate=400)), ("SpO2", np.full(60, 97.0))]
    with_others = measure(open_recording(edf("mixed.edf", signals=mixed)), 20)
    assert with_others.equals(measure(open_recording(edf()), 20))


def test_a_run_after_a_gap_is_measured_like_a_file_of_its_own(edf):
    gapped = open_recording(edf("gap.edf", **with_gap(25, 15.003)))
    alone = open_recording(edf(signals=[(n, x[5000:]) for n, x in scalp()], seconds=35))
    assert measure(gapped, 41.003).equals(measure(alone, 1))
    for start in (20, 30):
        across = measure(gapped, start)
        assert across.isna().all(axis=None)
        assert "gap at 25 s" in across.attrs["notes"]["Fz-Cz"]


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        (np.zeros(12_000), "flat"),
        (np.full(12_000, 3000.0), "flat"),
        (noise().clip(-2, 2), "railed"),
    ],
)
def test_a_dead_electrode_has_a_reason_and_harms_no_other(edf, samples, reason):
    healthy = measure(open_recording(edf()), 20)
    table = measure(open_recording(edf("dead.edf", signals=[("Fp1", samples), *scalp()[1:]])), 20)
    touched = ["Fp1-F7", "Fp1-F3"]
    assert table.loc[touched].isna().all(axis=None)
    assert table.drop(touched).equals(healthy.drop(touched))
    assert f"electrode Fp1 is {reason}" in table.attrs["notes"]["Fp1-F7"]


def test_a_reference_stored_as_zeros_is_no_dead_electrode(edf):
    x = dict(scalp())
    referred = open_recording(edf("cz.edf", signals=[(name, x[name] - x["Cz"]) for name in x]))
    pd.testing.assert_frame_equal(measure(referred, 20), measure(open_recording(edf()), 20))


def test_bridged_electrodes_give_a_flat_pair(edf):
    table = measure(open_recording(edf(signals=[("Fz", noise()), ("Cz", noise())])), 20)
    assert table.attrs["notes"]["Fz-Cz"].endswith("the signal is flat")


def test_nan_samples_spoil_only_their_channel_and_their_neighbourhood():
    labels, rows = zip(*scalp(), strict=True)
    samples = np.array(rows) * 1e-6
    samples[0, 5000] = np.nan
    info = mne.create_info(list(labels), 200, "eeg")
    recording = open_recording(mne.io.RawArray(samples, info, verbose="error"))
    table = measure(recording, 20)
    assert list(table.index[table.isna().any(axis=1)]) == ["Fp1-F7", "Fp1-F3"]
    assert "NaN" in table.attrs["notes"]["Fp1-F7"]
    assert not measure(recording, 40).isna().any(axis=None)


def test_a_short_or_slow_recording_gives_reasons(edf):
    short = measure(open_recording(edf(seconds=4)))
    assert "shorter than the 10 s window" in short.attrs["notes"]["Fz-Cz"]
    slow = measure(open_recording(edf(signals=scalp(rate=40))))
    assert "40 Hz is too low" in slow.attrs["notes"]["Fz-Cz"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": -1}, "from 0 to 50 s"),
        ({"start": 50.01}, "from 0 to 50 s"),
        ({"start": float("nan")}, "from 0 to 50 s"),
        ({"metrics": ["lz"]}, "No metric is called 'lz'"),
        ({"engine": "quick"}, "No engine"),
        ({"protocol": "vanloh"}, "one of: .*van-loh"),
    ],
)
def test_bad_arguments_are_refused(edf, options, message):
    with pytest.raises(EdgeScopeError, match=message):
        measure(open_recording(edf()), **options)


def test_means_leave_out_bad_channels(edf):
    recording = open_recording(edf())
    analyzer = WindowAnalyzer(recording, load_protocol())
    summary = summarise([analyzer.measure(0), analyzer.measure(10)], frozenset({"O1", "Fz-Cz"}))
    tables = [measure(recording, start).drop(["P7-O1", "P3-O1", "Fz-Cz"]) for start in (0, 10)]
    assert summary.means == pytest.approx(pd.concat(tables).mean().to_numpy())
    assert summary.channel_sds[0] == pytest.approx(pd.concat(tables).loc["Fp1-F7"].std().to_numpy())


@pytest.mark.parametrize("labels", [["Fz-A1", "Cz-A1"], ["Fz", "Cz", "Pz"]])
def test_zeros_that_cannot_be_the_reference_are_a_dead_electrode(edf, labels):
    signals = [(label, noise() * label.startswith("Cz")) for label in labels]
    assert measure(open_recording(edf(signals=signals)), 20).isna().all(axis=None)


def test_a_window_gives_the_same_bits_wherever_its_arrays_lie_in_memory(edf):
    recording, random = open_recording(edf()), np.random.default_rng(0)
    protocol = load_protocol().settings | {"montage": "average", "rate": 200, "window": 5}
    protocol["metrics"] += ("k_denoised",)
    clutter, seen = [], set()
    for _ in range(40):
        clutter = clutter[::2] + [np.empty(size) for size in random.integers(1, 3000, 30)]
        seen.add(measure(recording, 1.1, protocol=protocol).to_numpy().tobytes())
    assert len(seen) == 1


def test_bad_channels_go_by_any_of_their_names_and_an_unknown_one_is_told(edf):
    recording = open_recording(edf())
    for spelling in ("T7", "t3"):
        table = measure(recording, metrics="lzc", bad=[spelling, "fz-cz"])
        assert list(table.index[table.lzc.isna()]) == ["F7-T7", "T7-P7", "Fz-Cz"]
    with pytest.warns(UserWarning, match="no channel nope"):
        measure(recording, metrics="lzc", bad="nope")


def test_kernels_just_compiled_and_kernels_from_the_cache_give_the_same_bits(edf, tmp_path):
    protocol = load_protocol().settings | {"montage": "average", "rate": 200}
    protocol["metrics"] += ("k_denoised",)
    script = (
        f"import edgescope; recording = edgescope.open_recording({str(edf())!r})\n"
        "for start in range(0, 60, 10):\n"
        f"    print(edgescope.measure(recording, start, protocol={protocol!r}).to_csv())"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    compiled, cached = (
        subprocess.check_output([sys.executable, "-c", script], env=environment).splitlines()
        for _ in range(2)
    )
    assert any((tmp_path / "kernels").rglob("*.nbc"))
    assert len(compiled) > 6 * 19
    assert compiled == cached
