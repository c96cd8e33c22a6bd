"""What is painted in parts must end as a whole painting would."""

import random

from PySide6.QtWidgets import QApplication


def on_screen(window):
    return window.screen().grabWindow(window.winId()).toImage()


def test_a_drag_leaves_nothing_behind_and_nothing_old(user):
    user.settle(fully=True)
    chance = random.Random(0)
    for _ in range(30):
        for _ in range(chance.randint(1, 3)):
            user.session.position.move_window(chance.uniform(0, 5))
        QApplication.processEvents()
    user.settle(fully=True)
    in_parts = on_screen(user.window)
    user.views.channels.refresh()
    user.window.update()
    user.settle(fully=True)
    assert in_parts.size() == user.window.size()
    assert on_screen(user.window) == in_parts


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
