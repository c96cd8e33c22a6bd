import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from builders import with_gap
from edgescope.analysis.scanning.scan import Scan
from edgescope.analysis.trends.series import Trends
from edgescope.gui.theme import LIGHT

SINE = 25 * np.sin(2 * np.pi * 10 * np.arange(12_000) / 200)
PAIRS = [("C3-P3", SINE), ("C4-P4", SINE / 2.5), ("F4-C4", SINE * 2)]


def at(view, time, lane=0):
    return QPoint(round(view.x_of(time)), round(view.lanes[lane][1].center().y()))


@pytest.fixture
def reader(launch, edf):
    user = launch(edf(signals=PAIRS, **with_gap(40, 20)))
    user.bring_up("Trends").choice.choose_set("Coma")
    user.settle(fully=True)
    return user


def test_the_read_out_names_values_and_gaps_and_follows_bad_channels(reader):
    view = reader.views.trends
    reader.session.editor.toggle_bad(next(d for d in reader.session.shown if d.name == "F4-C4"))
    reader.settle(fully=True)
    assert view.read_out(QPointF(at(view, 25))) == "00:00:25 · aEEG L 50.0–50.0 µV, R 20.0–20.0 µV"
    assert view.read_out(QPointF(at(view, 50))) == "00:00:50 · Gap"


def test_a_click_goes_there_and_a_drag_in_a_zoomed_view_is_labelled(reader):
    view = reader.views.trends
    reader.click(at(view, 25), view)
    assert reader.place[1] == pytest.approx(20, abs=0.2)
    reader.press("Ctrl+=")
    assert (view.choice.start, view.choice.end) == pytest.approx(
        (25 - 40 / 3, 25 + 40 / 3), abs=0.2
    )
    reader.hold(at(view, 15), view)
    reader.point(at(view, 32), view)
    reader.let_go(at(view, 32), view)
    reader.press("2")
    [(onset, duration, label)] = reader.marks()
    assert ((onset, duration), label) == (pytest.approx((15, 17), abs=0.1), "seizure")
    reader.press("End")
    assert view.choice.end == pytest.approx(80)
    reader.press("Ctrl+0")
    assert (view.choice.start, view.choice.end) == (0, 80)


def test_more_room_shows_more_lanes(reader):
    few = len(reader.views.trends.lanes)
    reader.press("Ctrl+T")
    reader.qtbot.waitUntil(lambda: len(reader.views.trends.lanes) > few)


def test_reopening_remembers_ones_own_set_and_reads_nothing(reader, launch, monkeypatch):
    reader.views.trends.choice.toggle("suppression")
    shown, path = reader.views.trends.choice.shown, reader.session.recording.path
    reader.window.close()
    monkeypatch.delattr(Scan, "fill")
    view = launch(path).bring_up("Trends")
    assert (view.choice.name, view.choice.shown) == ("My own", shown)
    assert "suppression" not in shown and "L 50.0" in view.read_out(QPointF(at(view, 25)))


def test_the_window_exports_what_the_command_prints(reader, run, tmp_path):
    reader.trigger("export_trends")
    reader.pick_file(out := tmp_path / "trends.csv")
    assert out.read_text() == run("trends", reader.session.recording.path)[1]


def test_the_metrics_wait_for_the_scan(launch, edf, monkeypatch):
    order, scan, measure = [], Scan.fill, Trends.fill
    monkeypatch.setattr(
        Scan, "fill", lambda *a: scan(*a) or time.sleep(0.3) or order.append("scan")
    )
    monkeypatch.setattr(Trends, "fill", lambda *a: order.append("metric") or measure(*a))
    launch(edf(signals=PAIRS)).settle(fully=True)
    assert order[:2] == ["scan", "metric"]


def test_an_aeeg_above_its_axis_is_a_bar_and_no_thin_line(launch, edf):
    rising = SINE * np.repeat([1, 1.7, 6], [4000, 1000, 7000])  # 50, 85 and 300 µV peak to peak.
    view = launch(edf(signals=[("C3-P3", rising), ("C4-P4", rising)])).bring_up("Trends")
    [box] = [box for lane, box in view.lanes if lane.trend.id == "aeeg"]
    image, rows = view.grab().toImage(), range(round(box.top()), round(box.bottom()))
    low, rising, high = (
        sum(image.pixelColor(round(view.x_of(time)), y).name() == LIGHT.caution for y in rows)
        for time in (5, 25, 45)
    )
    assert low == 0 and rising == high >= 4
