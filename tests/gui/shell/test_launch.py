import subprocess
import sys

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QMargins, QObject
from PySide6.QtWidgets import QApplication, QLabel

from edgescope.cli.commands import app
from edgescope.cli.main import COMMANDS
from edgescope.gui import launch, theme
from edgescope.gui.jobs.scheduler import SCHEDULER
from edgescope.gui.shell.main_window import MainWindow
from edgescope.recording.corrections import Corrections, save_corrections
from edgescope.recording.opening import open_recording
from user import User


@pytest.fixture
def seen(qtbot, monkeypatch):
    """The texts in the window that the command shows."""
    texts = []

    class Application:
        class file_sent:
            connect = staticmethod(lambda slot: None)

        def exec(self):
            [window] = [w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow)]
            texts.extend(each.text() for each in window.findChildren(QLabel) if each.isVisible())
            window.close()
            window.deleteLater()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            return 0

    monkeypatch.setattr(launch, "start_qt", Application)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    return texts


def test_a_bad_file_opened_by_double_click_gives_a_window_with_the_message(run, seen, tmp_path):
    (file := tmp_path / "night.edf").write_bytes(b"")
    code, _, said = run(file)
    assert code == 1
    assert "night.edf: the file is empty" in said
    assert [text for text in seen if "the file is empty" in text]


def test_a_mistyped_name_opens_no_window(run, seen, tmp_path):
    code, _, said = run(tmp_path / "nihgt.edf")
    assert (code, seen) == (1, [])
    assert "no such file" in said


def test_no_command_is_mistaken_for_a_file():
    parsed = {each.callback.__name__ for each in app.registered_commands if not each.hidden}
    assert parsed == set(COMMANDS)


FIRST_PAGE = """
import os, sys
from edgescope.cli.main import main
from edgescope.gui import launch, theme
from edgescope.gui.shell.main_window import MainWindow

def report(window):
    slow = {"pyqtgraph", "typer", "numba", "scipy", "mne", "pandas", "pydantic"}
    slow |= {"edgescope.gui.features", "edgescope.metrics.registry"}
    print("page at", window.traces.page.start, *slow & set(sys.modules), flush=True)
    os._exit(0)

launch._PATIENCE_MS, MainWindow.furnish = 30_000, report
main(sys.argv[1:])
"""


def test_the_first_page_of_a_known_recording_waits_for_no_panel_or_slow_library(user):
    user.press("PgDown", "2")
    user.window.close()
    save_corrections(path := user.session.recording.path, Corrections(unit="mV"))
    command = [sys.executable, "-c", FIRST_PAGE, path]
    assert subprocess.check_output(command, text=True, timeout=60).strip() == "page at 15.0"


@pytest.mark.parametrize("page_first", [True, False])
def test_the_panels_join_a_window_that_began_with_its_traces(user, qtbot, page_first):
    recording, usual = user.session.recording, user.window.centralWidget().geometry()
    values = user.means()
    user.window.close()
    early = User(qtbot, window := MainWindow(furnished=False))
    window.resize(user.window.size())
    window.show_recording(recording)
    window.show()
    if page_first:
        qtbot.waitUntil(lambda: bool(early.page))
        assert window.centralWidget().geometry() == usual
    window.furnish()
    qtbot.waitUntil(lambda: window.session.is_started)
    early.settle()
    assert (window.centralWidget().geometry(), early.means()) == (usual, values)
    early.press("PgDown", "2")
    assert early.marks() == [(15, 10, "seizure")]
    window.close()
    window.deleteLater()


@pytest.fixture
def bare(qtbot):
    """A window that has yet to be furnished."""
    yield (window := MainWindow(furnished=False))
    window.close()
    window.deleteLater()
    SCHEDULER.drain()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme.apply(False)


def test_panels_that_joined_the_traces_restyle_in_the_new_theme(bare, edf):
    bare.show_recording(open_recording(edf()))
    bare.furnish()
    themes = []
    bare.session.display_changed.connect(lambda: themes.append(theme.current()))
    bare.commands["dark"].trigger()
    assert themes[-1] is theme.DARK


def test_an_opening_notice_gets_no_window_of_its_own(bare, edf):
    (file := edf()).write_bytes(file.read_bytes()[:-100])
    shown = []

    class Watch(QObject):
        def eventFilter(self, banner, event):
            if event.type() == QEvent.Type.Show:
                shown.append(banner.window())
            return False

    bare.banner.installEventFilter(Watch(bare))
    bare.show_recording(open_recording(file))
    bare.show()
    bare.furnish()
    assert shown == [bare]


def test_the_welcome_fills_a_window_whose_marks_cannot_be_opened(bare, edf):
    bare.settings.put("rater", "x" * 200)
    bare.show_recording(open_recording(edf()))
    bare.show()
    bare.furnish()
    assert bare.session is None
    assert bare.banner.isVisible()
    assert bare.contentsMargins() == QMargins()
