"""What is painted in parts must end as a whole painting would."""

import random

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
