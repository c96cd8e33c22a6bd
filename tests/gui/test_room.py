"""On a small screen, nothing is squeezed or cut off."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QToolButton

from edgescope.gui.widgets.short_lists import shortened


def test_a_dialog_grows_for_its_progress_bar_and_its_complaint(user):
    user.trigger("report")
    dialog = user.dialog
    for crowd in (lambda: dialog._set_running(True), lambda: dialog.complain("Too long. " * 30)):
        crowd()
        user.settle()
        assert dialog.free_text.geometry().bottom() < dialog.no_free_text.geometry().top()


def test_a_time_is_at_one_place_in_the_overview_and_the_trends(user):
    def places(view):
        return [view.mapTo(user.window, QPoint(round(view.x_of(t)), 0)).x() for t in (0, 25, 60)]

    for title in ("Trends", "Heat map"):
        assert places(user.bring_up(title)) == places(user.views.overview)


def test_the_table_shows_a_whole_side_of_the_double_banana(user):
    table = user.views.channels.table
    assert table.viewport().height() >= 8 * table.rowHeight(0)


def test_a_list_of_channels_is_cut_between_names_and_counts_the_rest():
    text = "Eye artifact · Fp1-F7, Fp2-F8, F7-T7"
    assert [shortened(text, lambda t, n=n: len(t) <= n) for n in (40, 33, 25, 5)] == [
        text,
        "Eye artifact · Fp1-F7, Fp2-F8 +1",
        *["Eye artifact · Fp1-F7 +2"] * 2,
    ]


def test_a_narrow_toolbar_keeps_the_filters_and_export_and_all_keys(launch, edf):
    user = launch(edf(), size=(960, 540))

    def buttons():
        found = user.window.controls.toolbar.findChildren(QToolButton)
        return {each.text() for each in found if each.isVisible()}

    assert {"Export…", "2  Seizure", "LFF 1 Hz", "Notch off"} <= buttons()
    user.press("3")
    assert user.marks() == [(0, 10, "artifact")]
    user.window.resize(1600, 900)
    user.settle()
    assert {"Open", "3  Artifact", "15 s/page"} <= buttons()


def test_enlarging_the_trends_twice_gives_their_height_back(user):
    user.settle(fully=True)
    height = user.views.trends.height()
    user.press("Ctrl+T")
    user.qtbot.waitUntil(lambda: user.views.trends.height() > 2 * height)
    user.press("Ctrl+T")
    user.qtbot.waitUntil(lambda: user.views.trends.height() == height, timeout=2000)


def test_the_inspected_channel_stays_in_view_when_the_traces_lose_room(launch, edf):
    user = launch(edf(), size=(1366, 700))
    user.session.light(user.session.shown[-1], chosen=True)
    user.press("Ctrl+T")
    user.qtbot.waitUntil(lambda: user.page.area.height() < 230)
    user.settle()
    assert user.page.rows[-1].derivation == user.session.shown[-1]
    assert user.page.rows[-1].y < user.page.area.bottom()
