"""The main window only connects parts."""

import re
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMargins, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog, QMessageBox, QSizePolicy, QWidget

from edgescope.analysis.protocol import Protocol
from edgescope.annotations.store.annotation_store import AnnotationStore
from edgescope.common.locations import RESOURCES
from edgescope.error_log import log_unexpected
from edgescope.errors import EdgeScopeError
from edgescope.gui import theme, widgets
from edgescope.gui.jobs import stop_jobs
from edgescope.gui.session import Session
from edgescope.gui.session.marks import Marks
from edgescope.gui.viewer.overview import Overview
from edgescope.gui.viewer.trace_view import TraceView
from edgescope.gui.workbench.docks import Docks, usual_size
from edgescope.gui.workbench.feature import Feature
from edgescope.gui.workbench.workbench import Workbench
from edgescope.recording.model import Recording

_LEAST_PAGE = QSize(400, 300)


class MainWindow(Workbench):
    def __init__(self, furnished: bool = True) -> None:
        """Unless it is `furnished`, the window shows only traces, and can take no input yet."""
        super().__init__()
        self.setWindowTitle("EdgeScope")
        self.messages.notified.connect(self.banner.add)
        # This comes before any session's connection, so that its views restyle in the new theme.
        self.settings.toggled.connect(self._apply_theme)
        self._features: Sequence[Feature] = ()
        if not self.restoreGeometry(self.settings.raw("geometry") or b""):
            self.resize(self.screen().availableSize().boundedTo(QSize(1920, 1080)))
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if furnished:
            self.furnish()
        else:
            self.setContentsMargins(self._room_for_furniture())

    def furnish(self) -> None:
        """Add the menus and panels. They are imported here, after the first page."""
        from edgescope.gui.shell.commands import own_menus
        from edgescope.gui.shell.controls import Controls
        from edgescope.gui.shell.keyboard import Keyboard
        from edgescope.gui.shell.registry import FEATURES
        from edgescope.gui.shell.status import Status
        from edgescope.gui.shell.welcome import Welcome
        from edgescope.gui.workbench.opener import Opener

        self._features = FEATURES
        self.setWindowIcon(QIcon(str(RESOURCES / "icons" / "edgescope.svg")))
        self.setAcceptDrops(True)
        self.docks = Docks(self, (plan for feature in FEATURES for plan in feature.docks))
        self.opener = Opener(self, self.settings, self.messages)
        self.keyboard, self.status = Keyboard(self, self.docks), Status()
        self.controls = Controls(self, [own_menus(self.keyboard), *(f.menus for f in FEATURES)])
        self.controls.toolbar.hide()
        self.setStatusBar(self.status)
        self.messages.hinted.connect(self.status.hint)
        self.opener.opened.connect(self.show_recording)
        for feature in FEATURES:
            feature.set_up(self)
        if self.session:
            self._furnish_session(self.session, first=True)
            return
        self.setContentsMargins(QMargins())
        self._welcome = Welcome(self)
        self._set_centre(self._welcome)
        for dock in self.docks.values():
            dock.toggleViewAction().toggled.connect(self._offer_welcome)

    def _room_for_furniture(self) -> QMargins:
        """Put the first page where it will stay: where it was last time, or usually is."""
        if re.fullmatch(r"(\d{1,4} ){3}\d{1,4}", kept := self.settings.text(self._kept("margins"))):
            margins, room = QMargins(*map(int, kept.split())), self.screen().availableSize()
            if room.shrunkBy(margins).expandedTo(_LEAST_PAGE) == room.shrunkBy(margins):
                return margins
        line, docks = self.fontMetrics().height(), usual_size(self)
        below = 0 if widgets.is_cramped(self) else docks.height() + 3
        return QMargins(0, 2 * line + 33, docks.width() + 5, below + line + 7)

    def show_recording(self, recording: Recording, protocol: Protocol | None = None) -> None:
        if not self._may_leave():
            return
        labels, usual, notices = self.settings.labels_and_protocol()
        try:
            store = AnnotationStore(recording, self.rater)
            self._show(
                Marks(store, labels, self.settings, self.messages), protocol or usual, notices
            )
        except EdgeScopeError as error:
            self.banner.add(str(error))

    def use_protocol(self, protocol: Protocol) -> None:
        self.settings.put("protocol", protocol.name)
        if self.session:
            self._show(self.session.marks, protocol, [])

    def renew_session(self) -> None:
        if self.session:
            self._show(self.session.marks, self.session.protocol, [])

    def _show(self, marks: Marks, protocol: Protocol, notices: list[str]) -> None:
        if self.session:
            self.session.remember_view()
        session = Session(marks, protocol, self.settings, self.messages)
        recording, first = session.recording, self.session is None
        self._leave_session(keep=marks)
        marks.setParent(self)
        self.session = session
        session.setParent(self)
        self.banner.clear()
        for notice in (*session.opening_notices(), *notices):
            self.banner.add(notice)
        self.traces, self.overview = TraceView(session), Overview(session)
        name = f"{recording.name} (simulated)" if recording.simulated else recording.name
        self.setWindowTitle(f"{name} – EdgeScope")
        if self._features:
            self._furnish_session(session, first)
        else:
            self._set_centre(self.traces, self.overview)

    def _furnish_session(self, session: Session, first: bool) -> None:
        self.status.clearMessage()
        self.traces.page_shown.connect(session.start)
        for feature in self._features:
            feature.build(self, session)
        if not self.traces.parent():
            self._set_centre(self.traces, self.overview)
        self.traces.setFocus()
        self.controls.follow(session)
        self.status.follow(session)
        self.opener.place = path = session.recording.path
        if path:
            self.settings.add_recent_file(path)
        if first:
            self.controls.toolbar.show()
            self.setContentsMargins(QMargins())
            self.docks.lay_out(self.settings.raw(self._kept("docks")) or self.settings.raw("docks"))
        self.docks.offer_needed()
        if self.traces.has_answer:
            self.traces.redraw()  # The features have not seen it painted.
            # The session's jobs would delay painting the panels.
            QTimer.singleShot(0, session, session.start)

    def _kept(self, key: str) -> str:
        """A cramped screen has a layout of its own, so that a laptop's does not reach a monitor."""
        return f"{key}-cramped" if widgets.is_cramped(self) else key

    def _offer_welcome(self) -> None:
        """A panel that opens before any recording, as a study's does, takes the page's place."""
        if not self.session and (centre := self.centralWidget()):
            shown = [dock for dock in self.docks.values() if not dock.isHidden()]
            self._welcome.setVisible(not shown)
            policy = QSizePolicy.Policy
            centre.setSizePolicy(policy.Preferred, policy.Maximum if shown else policy.Preferred)
            self.resizeDocks(shown, [self.height()] * len(shown), Qt.Orientation.Vertical)

    def _apply_theme(self, _: str) -> None:
        theme.apply(self.settings.flag("dark"))

    def report_crash(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        saved = not self.session or self.session.marks.store.saved
        comfort = " Marks made so far are saved." if saved else ""
        self.messages.notify(log_unexpected(error) + comfort)  # Any thread may report one.

    def focusNextPrevChild(self, next: bool) -> bool:
        moved = super().focusNextPrevChild(next)
        self.keyboard.hand_over()
        return moved

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        local = [url for url in event.mimeData().urls() if url.isLocalFile()]
        self.opener.open(Path(local[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_leave():
            event.ignore()
            return
        self.settings.put("geometry", self.saveGeometry())
        if self.session and (centre_widget := self.centralWidget()):
            self.settings.put(self._kept("docks"), self.docks.layout_to_keep())
            centre, whole = centre_widget.geometry(), self.rect()
            right, bottom = whole.right() - centre.right(), whole.bottom() - centre.bottom()
            self.settings.put(
                self._kept("margins"), f"{centre.left()} {centre.top()} {right} {bottom}"
            )
        stop_jobs(self)
        self._leave_session()
        self.settings.flush()

    def _may_leave(self) -> bool:
        """Ask the user only where marks could be written nowhere."""
        if not self.session or self.session.marks.store.saved:
            return True
        self.session.marks.refresh()
        store, button = self.session.marks.store, QMessageBox.StandardButton
        text = f"{store.problem}\n\nFile ▸ Export annotations can write them to another disk."
        return store.saved or button.Discard == QMessageBox.warning(
            self, "Marks are not saved", text, button.Discard | button.Cancel, button.Cancel
        )

    def _leave_session(self, keep: Marks | None = None) -> None:
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        if self.session:
            self.session.stop()
            self.session.deleteLater()
            if self.session.marks is not keep:
                self.session.marks.stop()
                self.session.marks.deleteLater()

    def _set_centre(self, *views: QWidget) -> None:
        widgets.stack(centre := QWidget(), self.banner, *views).setStretch(1, 1)
        self.setCentralWidget(centre)
        centre.show()  # Now, or the docks share out its room.
