"""The other papers' protocols in the window."""

import threading

import mne
import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint

import known_answers as known
from builders import scalp, tal
from edgescope import measure, measure_stretch, measure_trials
from edgescope.analysis.protocol import load_protocol
from edgescope.analysis.sources.estimate import sphere_forward
from edgescope.annotations.model import Mark
from edgescope.common.text import value_text
from edgescope.metrics.metric import Metric
from edgescope.metrics.registry import METRICS

FOUR = ["F3", "F4", "P3", "P4"]


def with_metrics(protocol, *metrics):
    return load_protocol(load_protocol(protocol).settings | {"name": "own", "metrics": metrics})


def listed(panel):
    return [panel.table.item(row, 1).text() for row in range(panel.table.rowCount())]


def offered(user):
    return [t for t in ("Stretch", "Trials") if user.window.docks[t].toggleViewAction().isVisible()]


def test_the_default_window_shows_nothing_of_them_and_each_protocol_brings_its_own(launch, edf):
    user = launch(edf(signals=scalp(FOUR)))
    for protocol, docks in (("van-loh", []), ("maschke", ["Stretch"]), ("alnes", ["Trials"])):
        user.use_protocol(protocol)
        assert offered(user) == docks
        assert [t for t in ("Stretch", "Trials") if user.window.docks[t].isVisible()] == docks
    assert "no events" in user.views.trials.words.toPlainText()
    assert user.views.trends.choice.sets["Complexity"][:3] == [
        "slope_2_40",
        "slope_2_20",
        "slope_20_40",
    ]
    user.use_protocol("van-loh")
    assert offered(user) == []
    assert len(set(user.views.trends.choice.offered) & set(METRICS)) == 10
    assert not [
        a
        for a in user.window.controls.menus["montage"].actions()
        if a.isVisible() and "MEG" in a.text()
    ]


def test_slow_metrics_arrive_later_and_never_against_another_window(launch, edf, monkeypatch):
    user, gate, compute = launch(edf(signals=scalp(FOUR))), threading.Event(), Metric.compute_rows

    def held_up(metric, rows, engine, rate, progress):
        while metric.costly and not gate.wait(0.01):
            progress(0)
        return compute(metric, rows, engine, rate, progress)

    monkeypatch.setattr(
        Metric, "compute_rows", lambda m, *a: (held_up if m.costly else compute)(m, *a)
    )
    user.window.use_protocol(protocol := with_metrics("maschke", "lzc", "k_2hz", "pcf"))
    live = user.live
    for start in (0, 7):
        user.session.position.move_window(start)
        user.qtbot.waitUntil(
            lambda at=start: bool(
                live.reading and live.reading.measurement.start == at and live.costly.busy
            ),
            timeout=60_000,
        )
        quick = measure(
            user.session.recording, start, metrics="lzc", protocol=protocol.settings
        ).lzc.mean()
        assert user.means() == {"lzc": value_text(quick), "k_2hz": "…", "pcf": "…"}
    gate.set()
    user.press("1")
    user.settle(fully=True)
    table = measure(user.session.recording, 7, protocol=protocol.settings)
    assert user.means()["k_2hz"] == user.means(2)["k_2hz"] == value_text(table.k_2hz.median())
    assert user.views.metrics.cards[2].map.message == "One value for the whole head"

    user.session.editor.toggle_bad(user.inspector.channels[0])
    user.settle(fully=True)
    without = measure(user.session.recording, 7, protocol=protocol.settings, bad="F3").pcf.mean()
    assert user.means()["pcf"] == user.means(2)["pcf"] == value_text(without)
    compared = user.bring_up("Compare").table
    assert compared.item(2, 2).text() == value_text(without)


def test_the_stretch_follows_the_marks_and_is_saved(launch, edf, tmp_path):
    user = launch(edf(signals=scalp(FOUR, 120, 250), seconds=120))
    user.window.use_protocol(protocol := with_metrics("maschke", "lzc", "fano_factor", "dfa_alpha"))
    panel = user.bring_up("Stretch")
    assert "Mark 90 s or more" in panel.words.toPlainText()
    width_without_plots = panel.minimumSizeHint().width()
    user.session.editor.add(Mark(0, 100, "artifact-free"))
    user.settle()
    expected = measure_stretch(user.session.recording, 0, 100, protocol=protocol.settings)
    assert listed(panel) == list(map(value_text, expected.mean()))
    low, high = map(float, panel.table.item(0, 2).text().split(" to "))
    assert 0.9 < low < high < 1.1  # Independent events have a Fano factor near 1.
    assert [plot.isVisible() for plot in panel.plots] == [True] * 2
    assert panel.minimumSizeHint().width() == width_without_plots
    user.click(QPoint(20, panel.table.rowHeight(0) + 5), panel.table.viewport())
    assert panel.map.isVisible()
    assert all(name in panel.plots[0].legend.text() for name in ("channel", "mean", "fit"))
    assert panel.map.data.values == pytest.approx(expected.dfa_alpha.to_numpy())
    panel.save.menu().actions()[0].trigger()
    user.pick_file(tmp_path / "stretch.csv")
    assert pd.read_csv(tmp_path / "stretch.csv").fano_factor[0] == pytest.approx(
        expected.fano_factor.iloc[0]
    )
    np.savetxt(samples := tmp_path / "samples.csv", np.arange(500.0))
    panel.save.menu().actions()[0].trigger()
    user.pick_file(samples)
    assert "is never overwritten" in user.window.banner.notices[-1]
    assert len(np.loadtxt(samples)) == 500

    user.session.editor.add(Mark(60, 1, "artifact"))
    user.settle()
    assert panel.heading.text() == "Artifact-free · 00:00:00.00–00:01:00.00"
    assert "too short" in panel.words.toPlainText()
    assert listed(panel) == ["—", "—"]


def test_trials_around_chosen_events_as_a_matrix_and_on_the_head(launch, edf, tmp_path):
    notes = [tal(second, "rare" if second % 4 == 0 else "usual") for second in range(1, 59)]
    user = launch(edf(signals=scalp(FOUR), notes=notes))
    user.use_protocol("alnes")
    panel = user.bring_up("Trials")
    assert panel.heading.text() == "usual · 44 trials"
    panel.offer_events()
    usual, rare = panel.events.menu().actions()
    rare.trigger()
    usual.trigger()
    user.settle()
    expected = measure_trials(user.session.recording, "rare")
    assert listed(panel) == list(map(value_text, expected.mean()))
    panel.table.setCurrentCell(2, 0)
    assert np.array_equal(panel.matrix.values, expected.attrs["pairs"]["plv"], equal_nan=True)
    strongest = np.unravel_index(np.nanargmax(panel.matrix.values), (4, 4))
    assert panel.map.data.links[0] == strongest
    user.settle()
    cell = panel.matrix.grid().topRight().toPoint() + QPoint(-3, 3)
    user.point(cell, panel.matrix)
    assert panel.matrix.toolTip() == f"F3 to P4: {value_text(panel.matrix.values[0, -1])}"
    panel.save.menu().actions()[1].trigger()
    user.pick_file(tmp_path / "pairs.csv")
    assert len(pd.read_csv(tmp_path / "pairs.csv")) == 12


def test_the_index_with_the_sphere_and_with_ones_own_model(launch, tmp_path):
    known.tms_recording(True)[0].save(tmp_path / "tms_raw.fif", verbose="error")
    mne.write_forward_solution(tmp_path / "a-fwd.fif", sphere_forward(known.CAP), verbose="error")
    user = launch(tmp_path / "tms_raw.fif")
    user.use_protocol("ruiz-de-miras")
    panel = user.views.trials
    assert float(listed(panel)[0]) > 3
    assert "sphere of three shells" in panel.words.toPlainText()
    panel.offer_heads()
    panel.head.menu().actions()[1].trigger()
    user.pick_file(tmp_path / "a-fwd.fif")
    assert "your forward model" in panel.words.toPlainText()


def test_meg_beside_eeg_is_shown_in_its_own_unit(launch, tmp_path):
    rows = np.array([known.coloured(256 * 20, -1, seed) for seed in range(3)])
    info = mne.create_info(["Cz", "MEG 0111", "MEG 0112"], 256, ["eeg", "mag", "grad"])
    raw = mne.io.RawArray(rows * [[20e-6], [400e-15], [5e-12]], info, verbose="error")
    raw.save(tmp_path / "meg_raw.fif", verbose="error")
    user = launch(tmp_path / "meg_raw.fif")
    for montage, name, unit in (
        ("MEG", "MEG 0111", "fT/mm"),
        ("MEG, planar gradiometers", "MEG 0112", "fT/cm/mm"),
    ):
        user.choose("montage", montage)
        assert [each.name for each in user.session.shown] == [name]
        step, shown_unit = user.window.controls.actions["sensitivity"].text().split()
        assert shown_unit == unit
        assert 1.5 < {"fT/mm": 400, "fT/cm/mm": 50}[unit] / int(step) < 4  # The SD, in mm.


@pytest.mark.parametrize("name", ["alnes", "moser", "ruiz-de-miras", "maschke"])
def test_the_editor_keeps_every_setting_of_a_protocol(user, name, tmp_path):
    user.trigger("protocols")
    user.dialog.known.setCurrentText(name)
    user.dialog.share(tmp_path / "shared.yaml")
    assert load_protocol(tmp_path / "shared.yaml") == load_protocol(name)


def test_the_inspector_estimates_the_embedding(launch, edf):
    sine = 50 * np.sin(2 * np.pi * 2.03 * np.arange(12_000) / 200)
    user = launch(edf(signals=[("Cz", sine + scalp(["Cz"])[0][1] / 2)]))
    user.trigger("embedding")
    delay = int(user.dialog.text.text().split("delay of ")[1].split()[0])
    assert delay == pytest.approx(100 / 2.03 / 4, abs=3)  # A quarter of the period.
    assert len(user.dialog.plots) == 2
