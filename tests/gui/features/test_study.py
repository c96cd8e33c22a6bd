import multiprocessing

import pandas as pd
import pytest
from PySide6.QtCore import QPoint, QPointF

from builders import scalp, write_edf
from edgescope.common.text import value_text


@pytest.fixture
def folder(tmp_path, run):
    for number, name in enumerate("abc"):
        signals = scalp(["F3", "C3", "P3", "O1", "Fz"][number:])
        write_edf(tmp_path / "data" / f"{name}.edf", signals)
    (tmp_path / "data" / "d.edf").write_bytes(b"broken")
    run("annotations", tmp_path / "data" / "a.edf", "--add", "seizure", 3.37, 30)
    (tmp_path / "own.yaml").write_text(
        "{name: own, montage: as-recorded, band: [1, 30], rate: 128, window: 5, metrics: [k, lzc]}"
    )
    (tmp_path / "s.yaml").write_text(
        "{recordings: data, protocol: own.yaml, labels: seizure, output: o}"
    )
    return tmp_path


def states(panel):
    return [panel.table.item(row, 2).text()[2:] for row in range(panel.table.rowCount())]


def test_from_the_work_list_through_a_run_to_an_epochs_eeg(launch, folder):
    user = launch(folder / "s.yaml")
    panel = user.study.panel
    assert states(panel) == ["marked", "unmarked", "unmarked", "unreadable"]
    user.click(QPoint(20, panel.table.rowHeight(0) + 5), panel.table.viewport())
    assert (user.session.recording.name, user.session.protocol.name) == ("b.edf", "own")
    user.press("2")
    assert states(panel)[1] == "marked"
    assert panel.table.item(1, 3).text() == "0:05 seizure of 1:00"

    user.click(panel.run.rect().center(), panel.run)
    assert panel.heading.text().startswith("s.yaml · 7 results from 4 recordings")
    assert [index.row() for index in panel.table.selectionModel().selectedRows()] == [1]
    assert any("d.edf" in notice for notice in user.window.banner.notices)
    means = (
        pd.read_csv(folder / "o" / "epochs.csv")
        .groupby(["recording", "start"])[["k", "lzc"]]
        .mean()
    )
    assert panel.plane.points == pytest.approx(means.to_numpy())

    view = panel.plane.view
    place = view.mapFromScene(view.getViewBox().mapViewToScene(QPointF(*means.iloc[2])))
    user.click(place, view.viewport())
    assert (user.session.recording.name, user.place[1]) == means.index[2]
    assert user.means() == {metric: value_text(value) for metric, value in means.iloc[2].items()}
    assert user.window.docks["Study"].in_view

    panel.chooser.menu().actions()[-1].trigger()
    user.settle()
    panel.distributions.view.setFocus()
    sensitivity = user.session.display.sensitivity
    user.press("Up")
    assert (user.session.recording.name, user.place[1]) == means.lzc.idxmin()
    assert user.session.display.sensitivity == sensitivity
    user.session.position.move_window(45)
    user.press("2")
    assert "Marks have changed: run it again" in panel.heading.text()


def test_a_run_can_be_stopped_or_left(launch, folder):
    user = launch(folder / "s.yaml")
    panel = user.study.panel
    for end in (panel.run.click, user.window.close):
        panel.run.click()
        user.qtbot.waitUntil(lambda: bool(multiprocessing.active_children()), timeout=30_000)
        assert panel.run.text() == "Stop"
        end()
        user.qtbot.waitUntil(lambda: not multiprocessing.active_children(), timeout=30_000)


def test_a_wrong_study_is_explained_and_a_new_one_starts_from_a_folder(launch, folder):
    (folder / "s.yaml").write_text("recordings: data\nprotocol: cri\nouput: o\n")
    user = launch(folder / "s.yaml")
    assert "line 3, ouput: there is no such setting" in user.window.banner.notices[0]
    assert not user.window.docks["Study"].isVisible()
    user.trigger("new_study")
    user.pick_file(folder / "data")
    user.pick_file(folder / "new.yaml")
    assert user.study.panel.heading.text() == "new.yaml · 1 of 4 recordings marked"
    assert user.study.model.study.labels == ("seizure",)
    assert not user.window.banner.notices
    user.press("W", "W")
    assert sum("list artifact-free under labels" in n for n in user.window.banner.notices) == 1


def test_the_simulated_study_opens_from_the_menu(launch):
    user = launch()
    user.trigger("demo_study")
    assert "24 of 24 recordings marked" in user.study.panel.heading.text()


def test_clean_minutes_are_confirmed_one_recording_after_another(launch, folder):
    (folder / "s.yaml").write_text(
        "{recordings: data, protocol: own.yaml, labels: artifact-free, output: o,"
        " clean_minutes: 0.5}"
    )
    user = launch(folder / "s.yaml")
    panel = user.study.panel
    user.press("W")
    assert user.session.recording.name == "b.edf"  # All of a.edf is near its marked seizure.
    assert "nothing clean" in panel.table.item(0, 3).text()
    assert "2 to confirm" in panel.heading.text()
    user.press("W")
    assert user.session.recording.name == "c.edf"
    user.press("Y")
    assert user.session.recording.name == "b.edf"
    assert states(panel) == ["unmarked", "unmarked", "marked", "unreadable"]
    user.press("Y")
    assert states(panel)[1] == "marked"
    assert panel.table.item(1, 3).text() == "0:30 artifact-free of 1:00"
    assert "to confirm" not in panel.heading.text()
