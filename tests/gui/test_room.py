"""On a small screen, nothing is squeezed or cut off."""

from PySide6.QtCore import QPoint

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
