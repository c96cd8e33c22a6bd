"""Each paper's starter file is run unedited, on a tiny simulated cohort with a planted effect."""

import re
from dataclasses import replace

import mne
import numpy as np
import pandas as pd
import pytest

import known_answers as known
from builders import noise, tal, write_edf
from edgescope.analysis.protocol import load_protocol
from edgescope.study.models import forest, threshold
from edgescope.study.statistics import comparisons

pytestmark = pytest.mark.usefixtures("no_report")
FOUR = ("F3", "C3", "P3", "O1")


@pytest.fixture
def start(study, run, monkeypatch):
    """To save time, metrics that the file does not name are left out, and so is exploring."""

    def only_named(name):
        protocol, words = load_protocol(name), re.findall(r"\w+", study.file.read_text())
        named = tuple(metric for metric in protocol.metrics if metric in words)
        return replace(protocol, metrics=named) if named else protocol

    monkeypatch.setattr("edgescope.study.definition.loading.load_protocol", only_named)
    for name in ("comparisons", "correlations"):
        monkeypatch.setattr(comparisons, name, lambda *_: pd.DataFrame(columns=["protocol"]))

    def start(paper, *people):
        (study.root / "participants.csv").write_text("\n".join(people))
        code, _, said = run("study", study.file, "--init", study.root / "data", "--paper", paper)
        assert code == 0, said
        study.run()
        return {path.stem: pd.read_csv(path) for path in study.root.glob("results/*.csv")}

    return start


def two_states(study, name, labels, seconds, rhythm, rate=100):
    """Write noise, to which the second half adds a rhythm of 3 Hz."""
    time, seed = np.arange(2 * seconds * rate) / rate, 10 * int(name[1:])
    wave = rhythm * np.sin(2 * np.pi * 3 * time) * (time >= seconds)
    signals = [(x, noise(2 * seconds, rate, seed + i) + wave * (i + 1)) for i, x in enumerate(FOUR)]
    notes = [tal(i * seconds, label, seconds) for i, label in enumerate(labels)]
    write_edf(study.root / "data" / f"{name}.edf", signals, 2 * seconds, notes=notes)


def test_van_loh(study, start, monkeypatch):
    make = forest._forest
    monkeypatch.setattr(forest, "_forest", lambda: make().set_params(n_estimators=3))
    people = [f"s{n},{'AAC'[n // 5]},{1 + 4 * (n % 2)}" for n in range(14)]
    for n in range(14):
        two_states(study, f"s{n}", ("artifact-free", "seizure"), 10, 60)
    tables = start("van-loh", "subject,site,outcome", *people)
    planned = tables["planned"]
    assert planned.metric.tolist() == ["lzc", "k", "lle", "mse"] * 2
    assert planned.difference_high[0] < 0
    assert planned.p_corrected[0] == pytest.approx(16 * 2 / 2**14)
    assert tables["forest"].tested_on.tolist() == [4] * 3
    assert "regularity mean" in set(tables["forest_importance"].feature)


def test_maschke(study, start):
    people = []
    for n, drug in enumerate(["propofol", "xenon", "ketamine"] * 2):
        two_states(study, f"s{n}", ("wake", drug), 10, 80)
        people += [f"s{n},wake,{0.5 + n / 100}", f"s{n},{drug},{0.2 + n / 100}"]
    tables = start("maschke", "subject,label,pci", *people)
    lzc = tables["planned"].query("metric == 'lzc'")
    assert lzc.second.tolist() == ["propofol", "xenon", "ketamine"]
    assert (lzc.difference < 0).all()
    assert tables["against"].query("metric == 'lzc'").r.iloc[0] > 0.9
    assert tables["ridge"].r_squared_of_the_label_mean[0] > 0.9
    assert tables["ridge_conditions"].r_squared.notna().tolist() == [True, False, False, False]
    assert "clusters" in tables


def test_alnes(study, start, monkeypatch):
    monkeypatch.setattr(threshold, "_PILOT_PERMUTATIONS", 5)
    tones = ["standard", "standard", "duration-deviant"] * 6
    notes, time = [tal(1 + i / 2, tone) for i, tone in enumerate(tones)], np.arange(1100) / 100
    # CPC 3 is a poor outcome, and a survivor.
    kinds = ["survivor,3", "non-survivor,5"] * 5 + ["control,"] * 2
    cohorts = ["pilot"] * 6 + ["validation"] * 4 + [""] * 2
    for n, kind in enumerate(kinds):
        size = 0 if "non" in kind else 10
        signals = [
            (x, noise(11, 100, 10 * n + i) / 4 + size * np.sin(2 * np.pi * (10 * time + i / 4)))
            for i, x in enumerate(FOUR)
        ]
        write_edf(study.root / "data" / f"s{n}.edf", signals, 11, notes=notes)
    people = [f"s{n},{kind},{cohorts[n]}" for n, kind in enumerate(kinds)]
    tables = start("alnes", "subject,group,outcome,cohort", *people)
    assert tables["overall"].query("metric == 'plv'").p.iloc[0] < 0.001
    assert len(tables["planned"]) == 6 * 3
    assert len(tables["pair_tests"])
    validation = tables["threshold"].iloc[1]
    assert validation[["accuracy", "outcome", "fdr"]].tolist() == [1, "survival", 0.01]


def test_moser(study, start):
    (study.root / "data").mkdir()
    for n in range(3):
        rows = [known.coloured(256 * 60, slope, n) * 100e-15 for slope in (0, -2)]
        info = mne.create_info(["control", "brain"], 256, "mag")
        raw = mne.io.RawArray(rows, info, verbose="error")
        raw.save(study.root / "data" / f"s{n}_raw.fif", verbose="error")
    planned = start("moser")["planned"].set_index("metric")
    assert len(planned) == 8
    assert planned.difference["lzw"] < 0
    assert planned.p_corrected["lzw"] == 2 / 2**3


def test_ruiz_de_miras(study, start):
    (study.root / "data").mkdir()
    for n, state in enumerate(["asleep", "xenon", "propofol"]):
        for label in ("awake", state):
            raw, _ = known.tms_recording(label == "awake", trials=20, strength=2, seed=n)
            raw.annotations.append(0, 20, label)
            raw.save(study.root / "data" / f"s{n}_{label}_raw.fif", verbose="error")
    tables = start("ruiz-de-miras", "subject", "s0", "s1", "s2")
    assert "fdi" in set(tables["mixed"].metric)
    assert tables["roc"][["cases", "auc"]].iloc[0].tolist() == [6, 1]


def test_a_paper_needs_a_known_name_and_a_folder(study, run):
    study.recording("a.edf")
    code, _, said = run("study", study.file, "--init", study.root, "--paper", "starter")
    assert code and "There are: van-loh, maschke" in said
    assert "needs --init" in run("study", study.file, "--paper", "alnes")[2]
    assert not study.file.exists()
