"""A person at the window: keys, clicks and drags, by Qt's test events or by a real X server."""

import subprocess
from types import SimpleNamespace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit

from edgescope.gui.features.candidates import CandidatesModel
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.live_metrics import LiveMetrics
from edgescope.gui.features.study import StudyLink
from edgescope.gui.features.trends.model import TrendsModel
from edgescope.gui.jobs.job import Job
from edgescope.gui.viewer.painting import handle_box

LEFT = Qt.MouseButton.LeftButton


DOCKS = {
    "metrics": "Metrics", "channels": "Per channel", "trends": "Trends", "heat_map": "Heat map",
    "inspector": "Inspector", "mark_list": "Annotations", "agreement": "Agreement",
    "compare": "Compare", "trials": "Trials",
}  # fmt: skip
LAST_JOBS = (
    "scan",
    "clinical trends",
    "slow trends",
    "trends",
    "oddest",
    "causes",
    "causes of the oddest",
    "flags",
    "costly window",
    "ahead",
)


def busy_jobs(window):
    """Name the jobs at work, but not the one that saves the view after a long pause."""
    return {job.objectName() for job in window.findChildren(Job) if job.busy} - {"view"}


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def session(self):
        return self.window.session

    @property
    def views(self):
        panels = {name: self.window.docks[title].widget() for name, title in DOCKS.items()}
        return SimpleNamespace(traces=self.window.traces, overview=self.window.overview, **panels)

    live = property(lambda self: LiveMetrics.of(self.session))
    inspector = property(lambda self: InspectorModel.of(self.session))
    trends = property(lambda self: TrendsModel.of(self.session))
    candidates = property(lambda self: CandidatesModel.of(self.session))
    study = property(lambda self: StudyLink.of(self.window))

    @property
    def page(self):
        return self.window.traces.page

    @property
    def dialog(self):
        return [each for each in self.window.findChildren(QDialog) if each.isVisible()][-1]

    @property
    def place(self):
        return self.session.position.page_start, self.session.position.window_start

    def marks(self):
        own = self.session.marks.store.own.marks.values()
        return sorted((mark.onset, mark.duration, mark.label) for mark in own)

    def means(self, column=1):
        """As the panel shows them."""
        table, ids = self.views.metrics.table, self.session.protocol.window_metrics
        return {metric: table.item(row, column).text() for row, metric in enumerate(ids)}

    def settle(self, fully=False):
        """Trends and flags come last, so only the tests of them wait for them."""

        def idle():
            if neighbours := self.window.findChild(Job, "stay"):
                neighbours.hurry()  # Its delay spares the first page, and would slow every test.
            busy = busy_jobs(self.window)
            if "ahead" in busy and self.page and self.page != self.window.traces.pages._wanted:
                return False  # The page that was turned to is the one being drawn ahead.
            return not busy.difference(() if fully else LAST_JOBS)

        for _ in range(2):
            QApplication.processEvents()
            self.qtbot.waitUntil(idle, timeout=120_000)

    def focus(self):
        shown = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        top = shown[-1] if shown else self.window
        top.activateWindow()
        self.qtbot.waitUntil(top.isActiveWindow)
        return top

    def press(self, *keys):
        for key in keys:
            self._press(self.focus(), key)
            self.settle()

    def type(self, text):
        QTest.keyClicks(self.focus().focusWidget(), text)

    def bring_up(self, title):
        self.window.docks.bring_up(title)
        self.settle(fully=True)
        return self.window.docks[title].widget()

    def trigger(self, action):
        self.window.controls.actions[action].trigger()
        self.settle()

    def pick_file(self, path):
        """In the file dialog that is open."""
        dialog = self.dialog
        dialog.setOption(dialog.Option.DontConfirmOverwrite)  # As if answered with Yes.
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def choose(self, menu, text):
        [action] = [a for a in self.window.controls.menus[menu].actions() if a.text() == text]
        action.trigger()
        self.settle()

    def use_protocol(self, name):
        menu = self.window.controls.menus["protocol"]
        menu.aboutToShow.emit()
        [action] = [a for a in menu.actions() if a.text().split("\t")[0] == name]
        action.trigger()
        self.settle()

    def at(self, time, row=5):
        return QPoint(round(self.page.x(time)), round(self.page.rows[row].y))

    def on_bar(self, time, lane=0):
        return QPoint(round(self.page.x(time)), 12 + 21 * lane)

    def on_handle(self):
        return (
            handle_box(self.session, self.page, self.window.traces.fontMetrics()).center().toPoint()
        )

    def point(self, where, widget=None):
        self.mouse("move", widget or self.window.traces, where)
        self.settle()

    def hold(self, where, widget=None):
        self.point(where, widget)
        self.mouse("press", widget or self.window.traces, where)

    def let_go(self, where, widget=None):
        self.mouse("release", widget or self.window.traces, where)
        self.settle()

    def click(self, where, widget=None):
        self.hold(where, widget)
        self.let_go(where, widget)

    def drag(self, start, end):
        self.hold(start)
        self.point((start + end) / 2)
        self.point(end)
        self.let_go(end)

    def _press(self, top, key):
        combination = QKeySequence(key)[0]
        QTest.keyClick(top.focusWidget() or top, combination.key(), combination.keyboardModifiers())

    def mouse(self, kind, widget, where):
        top = widget.window()
        handle, place = top.windowHandle(), widget.mapTo(top, where)
        if kind == "move":
            QTest.mouseMove(handle, place)
        else:
            send = QTest.mousePress if kind == "press" else QTest.mouseRelease
            send(handle, LEFT, Qt.KeyboardModifier.NoModifier, place)


class RealUser(User):
    _X_NAMES = (("PgDown", "Next"), ("PgUp", "Prior"), ("[", "bracketleft"), ("]", "bracketright"))

    def _press(self, top, key):
        self._xdotool("key", dict(self._X_NAMES).get(key, key.replace("Ctrl+E", "ctrl+e")))

    def mouse(self, kind, widget, where):
        if kind == "move":
            self._xdotool("mousemove", *map(str, widget.mapToGlobal(where).toTuple()))
        else:
            self._xdotool("mousedown" if kind == "press" else "mouseup", "1")

    def _xdotool(self, *arguments):
        subprocess.run(["xdotool", *arguments], check=True)
        self.qtbot.wait(120)
