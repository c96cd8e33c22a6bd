"""What the window does with causes. They are scripted here; finding them is tested elsewhere."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QRect

from builders import scalp
from edgescope.analysis.explaining import causes
from edgescope.analysis.explaining.causes import Account, Cause

SITES = ["Fp1", "F7", "T3", "T5", "O1"]


def scripted(analyzer, start, *_):
    pop = Cause("electrode", start + 2, start + 2.5, 100 + start, "A <b>pop", ("F7",))
    rhythm = Cause("rhythm", start + 5, start + 8, 0.5, "Waves", ("O1",))
    return Account(0.25, (pop, rhythm), pop.evidence)


@pytest.fixture
def user(launch, edf, monkeypatch):
    monkeypatch.setattr(causes, "explain_value", scripted)
    user = launch(edf(signals=scalp(SITES, 20), seconds=20))
    user.press("I")
    user.qtbot.waitUntil(lambda: bool(user.session.overlays.shades), timeout=20_000)
    return user


def test_causes_come_first_and_are_shaded_on_their_channels_only(user):
    panel = user.views.inspector
    text = panel.words.toPlainText()
    assert text.startswith("▸ 1 Electrode 00:00:02.0–00:00:02.5") and "A <b>pop" in text
    assert [shade.name for shade in panel.plots[0].shading.shades] == ["1 Electrode", "2 Rhythm"]
    page, places = user.page, [user.at(2.25, row) for row in range(len(user.page.rows))]
    shaded = user.window.traces.grab().toImage()
    user.session.overlays.all[:] = []
    user.session.overlays.changed.emit()
    plain = user.window.traces.grab().toImage()
    tinted = [
        row.derivation.name
        for row, place in zip(page.rows, places, strict=True)
        if shaded.pixel(place) != plain.pixel(place)
    ]
    assert tinted == ["Fp1-F7", "F7-T7"]


def test_causes_are_never_shown_against_another_window(user, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(causes, "explain_value", lambda *a: release.wait(9) and scripted(*a))
    user.press("Right", "Shift+A")
    assert (user.session.overlays.shades, user.marks()) == ([], [])
    assert "Without it" not in user.views.inspector.words.toPlainText()
    release.set()
    user.qtbot.waitUntil(lambda: "is 101" in user.views.inspector.words.toPlainText())


def test_one_key_makes_a_mark_or_a_bad_channel_in_one_undo_step(user):
    marks = user.session.marks
    user.press("Shift+A")
    [mark] = marks.store.own.marks.values()
    assert (mark.onset, mark.end, mark.label, mark.channels) == (2, 2.5, "artifact", ("F7",))
    user.press("Shift+B")
    assert (marks.bad, marks.undo_stack.count()) == ({"F7"}, 2)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (marks.bad, user.marks()) == (set(), [])


def test_a_cause_of_the_brain_is_marked_only_after_a_warning(user):
    user.press("J", "Shift+A")
    assert "brain’s own" in user.window.status.currentMessage() and not user.marks()
    user.press("Shift+A")
    assert user.marks() == [(5, 3, "artifact")]


def test_the_large_inspector_fits_follows_the_viewer_and_keeps_the_keys(user):
    user.window.docks["Inspector"].close()
    user.press("Shift+I")
    large = user.dialog
    large.resize(1366, 700)
    user.press("Right")
    assert "00:00:01.00" in large.panel.heading.text()
    plots = large.panel.plots
    assert all(
        plot.isVisible() and QRect(plot.parentWidget().rect()).contains(plot.geometry())
        for plot in plots
    )
    assert "threshold" in plots[0].legend.text()
    assert [plot.negative_up for plot in plots] == [True, *np.zeros(len(plots) - 1, bool)]
    user.session.set_display(positive_up=True)
    assert not plots[0].negative_up
    user.press("Esc")
    assert not user.inspector.is_watched


def test_the_oddest_list_has_one_line_for_a_loose_electrode_and_x_leaves_it(launch, edf):
    signals = dict(scalp(SITES, 120))
    time = np.arange(len(signals["T3"])) * 120 / len(signals["T3"])
    for pop in (15, 45, 75):
        signals["T3"] = signals["T3"] + 900 * (time > pop) * np.exp(-abs(time - pop) / 0.3)
    user = launch(edf(signals=list(signals.items()), seconds=120))
    oddest = user.bring_up("Oddest")
    [loose] = [group for group in oddest.listed if "T7" in group.title]
    assert loose is oddest.listed[0] and loose.count >= 6
    (line := oddest.tree.topLevelItem(0)).setExpanded(True)
    user.click(oddest.tree.visualItemRect(line.child(1)).center(), oddest.tree.viewport())
    assert user.place[1] == loose.members[1].start
    user.press("X")
    assert oddest.tree.currentItem() is oddest.tree.topLevelItem(1)


def test_a_widespread_cause_is_shaded_on_the_inspected_trace_too(launch, demo):
    user = launch(demo)
    user.inspector.inspect(81, "C3-P3", "k")
    user.qtbot.waitUntil(lambda: bool(user.session.overlays.shades), timeout=20_000)
    assert {"C3-P3", "C3", "P3"} & set(user.session.overlays.shades[0].channels)
