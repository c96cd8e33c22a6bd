"""Draw the manual's screenshots from the simulated demo: python docs/make_screenshots.py"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from edgescope.annotations.model import Mark
from edgescope.gui.launch import start_qt
from edgescope.gui.main_window import MainWindow
from edgescope.gui.worker import Worker


def settle(window: MainWindow) -> None:
    QTest.qWait(400)
    while any(worker.busy for worker in window.findChildren(Worker)):
        time.sleep(0.1)  # Unlike qWait, it lets the workers run.
        QTest.qWait(1)
    QTest.qWait(400)


def save(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(Path(__file__).with_name(name)))


def main() -> None:
    start_qt()
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1600, 960)
    window.show()
    window.opener.open_demo()
    settle(window)
    review = window.review
    for mark in (
        Mark(0, 30, "artifact-free"),
        Mark(48, 6, "artifact"),
        Mark(56, 13.5, "artifact-free"),
        Mark(70, 25, "seizure"),
    ):
        review.editor.add(mark)
    review.set_display(sensitivity=15, timebase="20 s/page")
    review.position.move_page(62)
    review.position.move_window(71)
    settle(window)
    window.docks.bring_up("Edge of chaos")
    save(window, "window.png")
    review.marks.undo_stack.setIndex(0)
    window.docks.bring_up("Oddest")
    settle(window)
    review.focus.step_oddest(1)
    save(window, "inspector.png")
    window.study.open_demo()
    settle(window)
    window.study.run_or_stop()
    settle(window)
    window.study.state.status = ""  # It names the scratch folder.
    window.study.state.status_changed.emit()
    window.study.panel.plane.chosen.emit(4)
    window.docks.bring_up("Per channel")
    window.status.clearMessage()
    save(window, "study.png")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"EDGESCOPE_HOME": home, "LOGNAME": "demo"}
        main()
