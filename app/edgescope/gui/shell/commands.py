"""These actions belong to the window itself, and to no feature."""

from functools import partial

from PySide6.QtWidgets import QMenu

from edgescope.gui.shell.help import AboutDialog, KeysDialog
from edgescope.gui.shell.keyboard import Keyboard
from edgescope.gui.shell.manual import ManualDialog
from edgescope.gui.workbench.entries import Submenu, always, setting, with_window
from edgescope.gui.workbench.feature import Menus
from edgescope.gui.workbench.workbench import Workbench

MENUS = ("&File", "&Edit", "&View", "&Go", "&Annotate", "A&nalyse", "&Help")


def _list_recent_files(window: Workbench, menu: QMenu) -> None:
    for path in window.settings.recent_files():
        menu.addAction(str(path).replace("&", "&&"), partial(window.opener.open, path))
    if menu.isEmpty():
        menu.addAction("No recent files").setEnabled(False)


def own_menus(keyboard: Keyboard) -> Menus:
    previous = "Previous recording in the folder"
    return {
        ("&File", 10): [
            always("open", "Open…", "Ctrl+O", lambda w: w.opener.ask()),
            always("open_folder", "Open a folder…", "", lambda w: w.opener.ask_for_folder()),
            Submenu("recent", "Open recent", _list_recent_files),
            always("demo", "Open the simulated demo", "", lambda w: w.opener.open_demo()),
            always(
                "demo_day", "Open the simulated day", "", lambda w: w.opener.open_simulated_day()
            ),
            with_window(
                "next_file", "Next recording in the folder", "F8", lambda w, _: w.opener.step(1)
            ),
            with_window("previous_file", previous, "F7", lambda w, _: w.opener.step(-1)),
        ],
        ("&File", 90): [always("quit", "Quit", "Ctrl+Q", lambda w: w.close())],
        ("&View", 90): [
            "panels",
            always("next_panel", "Keyboard to the next panel", "F6", lambda _: keyboard.step(1)),
            always(
                "last_panel", "Keyboard to the one before", "Shift+F6", lambda _: keyboard.step(-1)
            ),
            setting("dark", "Dark theme"),
        ],
        ("&Help", 10): [
            always(
                "keys", "Keys", "? F1", lambda w: KeysDialog(w, [w.menus[m] for m in MENUS]).open()
            ),
            always("manual", "Manual", "Shift+F1", lambda w: ManualDialog(w).show()),
            always("about", "About EdgeScope", "", lambda w: AboutDialog(w).open()),
        ],
    }
