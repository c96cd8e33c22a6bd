"""Draw the manual's screenshots from simulated recordings: python docs/make_screenshots.py"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from edgescope.annotations.model import Mark
from edgescope.gui.features.study import StudyLink
from edgescope.gui.jobs.job import Job
from edgescope.gui.launch import start_qt
from edgescope.gui.shell.main_window import MainWindow

METRIC_TRENDS = "trends", "slow trends", "oddest"
"""These jobs take minutes for a day, and its picture shows none of their results."""


def settle(window: MainWindow, *ignored: str) -> None:
    QTest.qWait(400)
    while any(job.busy and job.objectName() not in ignored for job in window.findChildren(Job)):
        time.sleep(0.1)  # Unlike qWait, it lets the jobs run.
        QTest.qWait(1)
    QTest.qWait(400)


def save(window: MainWindow, name: str, *ignored: str) -> None:
    settle(window, *ignored)
    window.grab().save(str(Path(__file__).with_name(name)))


def draw_demo(window: MainWindow) -> None:
    window.opener.open_demo()
    settle(window)
    session = window.session
    for mark in (
        Mark(0, 30, "artifact-free"),
        Mark(48, 6, "artifact"),
        Mark(56, 13.5, "artifact-free"),
        Mark(70, 25, "seizure"),
    ):
        session.editor.add(mark)
    session.set_display(sensitivity=15, timebase="20 s/page")
    session.position.move_page(62)
    session.position.move_window(71)
    settle(window)
    window.docks.bring_up("Metrics")
    save(window, "window.png")
    session.marks.undo_stack.setIndex(0)
    window.docks.bring_up("Oddest")
    settle(window)
    window.commands["oddest"].trigger()
    save(window, "inspector.png")


def draw_study(window: MainWindow) -> None:
    study = StudyLink.of(window)
    study.open_demo()
    settle(window)
    study.run_or_stop()
    settle(window)
    study.model.status = ""  # It names the scratch folder.
    study.model.status_changed.emit()
    study.panel.plane.chosen.emit(4)
    window.docks.bring_up("Metrics")
    window.status.clearMessage()
    save(window, "study.png")
    window.docks["Study"].hide()


def draw_day(window: MainWindow) -> None:
    window.docks.bring_up("Per channel")
    window.opener.open_simulated_day()
    settle(window, *METRIC_TRENDS)
    window.banner.clear()
    window.docks.bring_up("Trends")
    window.resizeDocks([window.docks["Trends"]], [380], Qt.Orientation.Vertical)
    window.commands["suggest"].trigger()
    save(window, "day.png", *METRIC_TRENDS)


def main() -> None:
    start_qt()
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1600, 960)
    window.show()
    for draw in (draw_demo, draw_study, draw_day):
        draw(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"EDGESCOPE_HOME": home, "LOGNAME": "demo"}
        main()
