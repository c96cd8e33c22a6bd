"""The window without a mouse, and through a screen reader."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QMenuBar,
    QTabBar,
    QToolBar,
    QWidget,
)

from edgescope.gui.shell.keyboard import takes_tab
from edgescope.metrics.registry import METRICS
from manual import PAGES

CONTROLS = QAbstractButton, QAbstractScrollArea, QAbstractSpinBox, QComboBox, QLineEdit
# Qt works their parts itself. The toolbar repeats the menus.
WHOLES = *CONTROLS, QHeaderView, QMenuBar, QTabBar, QToolBar


def controls(top):
    def is_part(widget):
        parent = widget.parentWidget()
        return isinstance(parent, WHOLES) and not parent.inherits("QScrollArea")

    return [
        each
        for each in top.findChildren(QWidget)
        if (isinstance(each, CONTROLS) or takes_tab(each))
        and each.isVisible()
        and each.isEnabled()
        and not is_part(each)
    ]


def faults(user, top):
    """Controls that have no name, or that Tab never comes to."""
    reached = set()
    while (focused := user.focus().focusWidget()) not in reached:
        reached.add(focused)
        user.press("Tab")
    found = []
    for control in controls(top):
        spoken = QAccessible.queryAccessibleInterface(control)
        name = control.accessibleName() or spoken.text(QAccessible.Text.Name)
        if isinstance(control, QComboBox) and name == control.currentText():
            name = "".join(label.text(QAccessible.Text.Name) for label, _ in spoken.relations())
        if not any(letter.isalnum() for letter in name):
            found.append(f"no name: {control} in {top.windowTitle()}")
        if control not in reached:
            found.append(f"out of reach: {name} in {top.windowTitle()}")
    return found


@pytest.mark.parametrize("protocol", ["van-loh", "ruiz-de-miras"])
def test_every_control_of_every_panel_has_a_name_and_takes_tab(user, protocol):
    user.press("1")
    user.use_protocol(protocol)
    found = []
    for title, dock in user.window.docks.items():
        if dock.toggleViewAction().isVisible():
            user.bring_up(title)
            user.views.traces.setFocus()
            assert controls(dock)
            found += faults(user, dock)
    assert not found


def test_every_dialog_fits_a_small_screen_and_its_controls_have_names_and_take_tab(user):
    user.press("1")
    found, titles = [], set()
    for name, action in user.window.controls.actions.items():
        if action.text().endswith("…") or name in ("keys", "manual", "about"):
            user.trigger(name)
            if not isinstance(dialog := user.dialog, QFileDialog):
                titles.add(dialog.windowTitle())
                found += faults(user, dialog)
                least = dialog.minimumSizeHint()  # 1920 × 1080 at 200 %, less a title bar.
                assert least.width() <= 940 and least.height() <= 500, name
            dialog.reject()
    assert len(titles) > 15
    assert not found


def test_f6_goes_round_the_panels_and_back_to_the_traces(user):
    docks, visited = user.window.docks, []
    user.press("F6")
    while not user.views.traces.hasFocus():
        visited += [t for t, dock in docks.items() if dock.isAncestorOf(user.window.focusWidget())]
        assert not user.window.focusWidget().accessibleName().startswith("Hide")
        user.press("F6")
    assert visited == [title for title, dock in docks.items() if not dock.isHidden()]
    user.press("Shift+F6")
    assert docks[visited[-1]].isAncestorOf(user.window.focusWidget())


def test_arrows_work_a_table_reached_by_key_and_steer_again_after_escape(user):
    user.choose("sensitivity", "10 µV/mm")  # Or it would follow the panels that F6 brings up.
    table, sensitivity = user.views.channels.table, user.session.display.sensitivity
    while not table.hasFocus():
        user.press("F6")
    user.press("Down", "Down", "Right", "Right", "Return")
    assert (user.session.display.sensitivity, user.place) == (sensitivity, (0, 0))
    assert user.session.pointed.name == "T7-P7"
    assert (user.inspector.row, user.inspector.metric) == (2, "k")
    user.press("Esc", "Right")
    assert user.place[1] == 1


def test_arrows_still_steer_after_a_click_in_a_table(user):
    table = user.views.channels.table
    user.click(table.visualItemRect(table.item(0, 1)).center(), table.viewport())
    user.press("Right")
    assert user.place[1] == 1


def test_each_metric_says_what_it_means(user):
    assert all(len(metric.meaning.split()) >= 8 for metric in METRICS.values())
    views = user.views
    for row, metric in enumerate(user.session.protocol.window_metrics):
        tips = views.metrics.table.item(row, 0), views.channels.table.horizontalHeaderItem(row + 1)
        assert all(METRICS[metric].meaning in each.toolTip() for each in tips)


def test_the_manual_opens_and_follows_its_links(user):
    user.trigger("manual")
    manual = user.dialog
    assert manual.text.toPlainText().startswith("Your first day of EEG")
    manual.text.anchorClicked.emit(QUrl("files.md#the-user-folder"))
    assert manual.pages.currentItem().text() == "Stored files"
    assert manual.text.textCursor().block().text() == "The user folder"


def test_the_manual_names_only_menu_entries_and_keys_that_exist(user):
    text = " ".join(" ".join(page.read_text("utf-8").split()) for page in PAGES)
    entries = {
        bar.text().replace("&", ""): [
            re.split("[…:]", each.text())[0] for each in bar.menu().actions() if each.text()
        ]
        for bar in user.window.menuBar().actions()
    }
    named = re.findall(rf"\b({'|'.join(entries)}) ▸ (?=(.{{60}}))", text)
    assert len(named) > 20
    for menu, words in named:
        # "File ▸ Open" is an entry, and must not vouch for a wrong "Open a …".
        entry = max((each for each in entries[menu] if words.startswith(each)), key=len, default="")
        assert entry and not re.match(" (a|the) ", words.removeprefix(entry)), (menu, words)
    bound = {key for action in user.window.controls.actions.values() for key in action.shortcuts()}
    keys = re.findall(  # V is the unit.
        r"\b(?:(?:Ctrl|Shift)\+)+(?:F\d+|[A-Z0-9])\b|(?<=`)(?:[A-UW-Z]|F[1-9])(?=`)", text
    )
    assert [key for key in keys if QKeySequence(key) not in bound] == []
