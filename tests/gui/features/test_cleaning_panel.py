import threading

from PySide6.QtCore import Qt

from blinking import write_blinking, write_cleaning_protocol
from edgescope import measure
from edgescope.analysis.cleaning import fitting
from edgescope.analysis.protocol import keep_protocol, load_protocol
from edgescope.annotations.model import Mark
from edgescope.common.text import value_text


def panel(user):
    return user.window.docks["Cleaning"].widget()


def test_a_component_is_removed_shown_and_overruled_and_all_values_follow(launch, tmp_path):
    user = launch(path := write_blinking(tmp_path / "in.edf"))
    assert not user.window.docks["Cleaning"].toggleViewAction().isVisible()
    user.session.editor.add(Mark(0, 20, "artifact-free"))
    user.settle()
    uncleaned, baseline = user.means(), user.means(2)
    user.trigger("protocols")
    user.dialog.copy()
    user.dialog.cleaning["eyes"].click()
    user.dialog.confirm()
    user.settle()
    assert user.window.docks["Cleaning"].isVisible()
    table, protocol = panel(user).table, user.session.protocol
    assert (table.item(0, 1).text(), table.item(0, 0).checkState()) == ("eyes", Qt.Checked)
    assert panel(user).map.data.values.argmax() in (0, 1)  # These are Fp1 and Fp2.
    assert user.means()["mse"] == value_text(
        measure(user.session.recording, 0, protocol=protocol.settings).mse.mean()
    )
    assert user.means(3) == uncleaned != user.means()
    assert user.means(2) != baseline

    table.item(0, 0).setCheckState(Qt.Unchecked)
    user.settle()
    assert "overruled" in panel(user).table.item(0, 2).text()
    assert (user.means(), user.means(2)) == (uncleaned, baseline)
    user.press("End", "Ctrl+Z")
    assert panel(user).table.item(0, 0).checkState() == Qt.Checked
    assert user.place[0] <= 5
    user.press("Home")
    assert user.means()["mse"] != uncleaned["mse"]
    for step in ("redo", "undo", "redo"):  # None waits for the one before.
        user.window.controls.actions[step].trigger()
    user.settle()
    user.window.opener.open(path)
    user.settle()
    assert panel(user).table.item(0, 0).checkState() == Qt.Unchecked
    user.use_protocol("van-loh")
    assert not user.window.docks["Cleaning"].isVisible()


def test_pages_turn_during_the_fit_and_are_overlaid_after_it(launch, tmp_path, monkeypatch, qtbot):
    keep_protocol(protocol := load_protocol(write_cleaning_protocol(tmp_path / "own.yaml")))
    user, go_on, fit = (
        launch(write_blinking(tmp_path / "in.edf")),
        threading.Event(),
        fitting._load_or_fit,
    )
    monkeypatch.setattr(fitting, "_load_or_fit", lambda *given: go_on.wait(60) and fit(*given))
    try:
        user.window.use_protocol(protocol)
        user.window.controls.actions["before_cleaning"].trigger()
        user.window.controls.actions["next_page"].trigger()
        qtbot.waitUntil(lambda: bool(user.page and user.page.start), timeout=30_000)
        assert user.page.display.as_analysed
        assert "Fitting" in panel(user).message.text()
        assert "Fitting" in user.views.metrics.heading.text()
        assert amber_pixels(user) == 0
    finally:
        go_on.set()
    user.settle()
    assert amber_pixels(user) > 20


def amber_pixels(user):
    """Count in the upper half, where the blinks are and the caption is not."""
    image = user.window.traces._image
    colours = (
        image.pixelColor(x, y)
        for x in range(image.width())
        for y in range(0, image.height() // 2, 8)
    )
    return sum(colour.alpha() > 100 and 30 < colour.hue() < 45 for colour in colours)


def test_too_few_channels_get_a_reason(launch, tmp_path):
    user = launch(write_blinking(tmp_path / "in.edf", ["Fp1", "F3", "C3", "P3"]))
    user.window.use_protocol(load_protocol(write_cleaning_protocol(tmp_path / "own.yaml")))
    user.settle()
    assert "too few channels" in panel(user).message.text()
    assert "too few channels" in user.views.metrics.notes.toolTip()
    assert user.means(3)["lzc"] != user.means()["lzc"]
