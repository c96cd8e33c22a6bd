"""What is painted in parts must end as a whole painting would."""

import random

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QApplication


def on_screen(widget):
    window = widget.window()
    whole = window.screen().grabWindow(window.winId()).toImage()
    return whole.copy(QRect(widget.mapTo(window, QPoint()), widget.size()))


def test_a_drag_leaves_nothing_behind(user):
    user.settle(fully=True)
    chance, traces = random.Random(0), user.views.traces
    for _ in range(20):
        for _ in range(chance.randint(1, 3)):
            user.session.position.move_window(chance.uniform(0, 5))
        QApplication.processEvents()
        in_parts = on_screen(traces)
        traces.repaint()
        assert in_parts == on_screen(traces)


def test_the_lanes_that_came_in_the_background_are_those_of_a_new_painting(user):
    user.settle(fully=True)
    trends = user.views.trends
    before = trends.grab().toImage()
    for derivation in user.session.shown[:8]:
        user.session.editor.toggle_bad(derivation)
    user.settle(fully=True)
    after = trends.grab().toImage()
    for keys in ("Ctrl+=", "Ctrl+0"):
        user.press(keys)
        trends.grab()
    assert before != after == trends.grab().toImage()


def test_a_page_that_was_painted_early_shows_what_has_changed_since(user):
    session, traces, chance = user.session, user.views.traces, random.Random(0)

    def mark_anywhere():
        start = chance.uniform(0, 55)
        session.editor.select_stretch(start, start + 4)
        session.editor.label("seizure")

    changes = [
        mark_anywhere, mark_anywhere, session.marks.undo_stack.undo, session.editor.clear,
        lambda: session.point_at(chance.choice(session.shown)), lambda: None,
        lambda: session.settings.toggle("old_names"), lambda: user.trigger("time_format"),
    ]  # fmt: skip
    for change in changes * 2:
        user.settle(fully=True)
        user.qtbot.waitUntil(lambda: all(map(traces._ahead.find, traces.pages.neighbours())))
        change()
        user.trigger(chance.choice(["next_page", "previous_page"]))
        shown = traces.grab().toImage()
        traces.redraw()
        assert shown == traces.grab().toImage()


def test_the_trends_show_a_mark_at_its_time_through_a_zoom_and_until_it_is_undone(user):
    trends, seizure = user.views.trends, user.session.marks.labels["seizure"].colour

    def marked():
        image = trends.grab().toImage()
        row = [image.pixelColor(x, 5).name() == seizure for x in range(image.width())]
        return [trends.time_at(x) for x, is_marked in enumerate(row) if is_marked]

    assert not marked()
    user.session.editor.select_stretch(4, 9)
    for keys in (("2", "Esc"), ("Ctrl+=",)):
        user.press(*keys)
        assert (marked()[0], marked()[-1]) == pytest.approx((4, 9), abs=0.2)
    user.press("Ctrl+Z")
    assert not marked()
