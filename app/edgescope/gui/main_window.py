"""The main window. It only connects parts."""

import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog, QMainWindow, QMessageBox, QWidget

from edgescope.annotations.labels import default_labels, user_labels
from edgescope.annotations.model import login_name
from edgescope.annotations.store import AnnotationStore
from edgescope.errors import EdgeScopeError
from edgescope.gui import theme, widgets
from edgescope.gui.controls import Controls
from edgescope.gui.figures import Figures
from edgescope.gui.opener import Opener
from edgescope.gui.panels.agreement_panel import AgreementPanel
from edgescope.gui.panels.banner import Banner
from edgescope.gui.panels.channel_panel import ChannelPanel
from edgescope.gui.panels.dock import Docks
from edgescope.gui.panels.mark_list import MarkList
from edgescope.gui.panels.metrics_panel import MetricsPanel
from edgescope.gui.panels.status import Status
from edgescope.gui.panels.welcome import Welcome
from edgescope.gui.settings import Settings
from edgescope.gui.state.review import Review
from edgescope.gui.viewer.overview import Overview
from edgescope.gui.viewer.trace_view import TraceView
from edgescope.locations import RESOURCES
from edgescope.recording.model import Recording


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings: Settings = Settings()
        theme.apply(self.settings.flag("dark"))
        self.review: Review | None = None
        self.setWindowTitle("EdgeScope")
        self.setWindowIcon(QIcon(str(RESOURCES / "icons" / "edgescope.svg")))
        self.setAcceptDrops(True)
        self.docks: Docks = Docks(self)
        self.controls: Controls = Controls(self)
        self.controls.toolbar.hide()
        self.banner, self.status = Banner(), Status()
        self.setStatusBar(self.status)
        self.opener: Opener = Opener(self, self.settings)
        self.opener.hint.connect(self.status.hint)
        self.opener.worker.finished.connect(self.show_recording)
        self.opener.worker.failed.connect(self.banner.add)
        self.opener.worker.failed.connect(self.status.clearMessage)
        actions = self.controls.actions
        welcome = Welcome(
            self.windowIcon(), actions["open"], actions["demo"], self.settings.recent_files()
        )
        welcome.chosen.connect(self.opener.open)
        self._set_centre(welcome)
        if not self.restoreGeometry(self.settings.raw("geometry") or b""):
            self.resize(self.screen().availableSize().boundedTo(QSize(1920, 1080)))
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def rater(self) -> str:
        return self.settings.text("rater") or login_name()

    def show_recording(self, recording: Recording) -> None:
        """If it cannot be shown, the open recording stays."""
        if not self._may_leave():
            return
        if self.review:
            self.review.remember_view()
        try:
            labels, notices = user_labels(), []
        except EdgeScopeError as error:
            labels, notices = default_labels(), [f"{error} The default labels are in use."]
        try:
            review = Review(
                AnnotationStore(recording, self.rater), labels, self.settings.flag("blind")
            )
        except EdgeScopeError as error:
            self.banner.add(str(error))
            return
        first = self.review is None
        self._leave_review()
        self.review = review
        review.setParent(self)
        self.status.clearMessage()
        self.banner.clear()
        for notice in (*review.opening_notices(), *notices):
            self.banner.add(notice)
        review.notice.connect(self.banner.add)
        self._build_views(review)
        self.controls.follow(review)
        self.status.follow(review)
        self.setWindowTitle(f"{recording.name}{' (simulated)' * recording.simulated} – EdgeScope")
        self.opener.place = recording.path
        if recording.path:
            self.settings.add_recent_file(recording.path)
        if first:
            self.controls.toolbar.show()
            self.docks.lay_out(self.settings.raw("docks"))

    def drop_selection(self) -> None:
        if self.review:
            self.traces.gestures.abandon()
            self.review.editor.clear()
            self.traces.setFocus()

    def change_rater(self, rater: str) -> None:
        self.settings.put("rater", rater)
        if self.review:
            self.show_recording(self.review.recording)

    def toggle_blind(self) -> None:
        self.settings.put("blind", blind := not self.settings.flag("blind"))
        if self.review:
            self.review.marks.set_blind(blind)

    def toggle_theme(self) -> None:
        self.settings.put("dark", dark := not self.settings.flag("dark"))
        theme.apply(dark)
        if self.review:
            self.review.set_display()

    def report_crash(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        sys.__excepthook__(kind, error, trace)
        self.banner.add(f"Unexpected error ({kind.__name__}). Marks made so far are saved.")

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
        if self.review:
            self.settings.put("docks", self.saveState())
        self.opener.worker.stop()
        self._leave_review()
        self.settings.flush()

    def _may_leave(self) -> bool:
        """Asks only where marks could be written nowhere."""
        if not self.review or self.review.marks.store.saved:
            return True
        self.review.marks.refresh()
        store, button = self.review.marks.store, QMessageBox.StandardButton
        text = f"{store.problem}\n\nFile ▸ Export annotations can write them to another disk."
        return store.saved or button.Discard == QMessageBox.warning(
            self, "Marks are not saved", text, button.Discard | button.Cancel, button.Cancel
        )

    def _leave_review(self) -> None:
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        if self.review:
            self.review.stop()
            self.review.deleteLater()

    def _build_views(self, review: Review) -> None:
        self.traces, self.overview = TraceView(review), Overview(review)
        self.metrics, self.channels = MetricsPanel(review, self.settings), ChannelPanel(review)
        actions = self.controls.actions
        self.mark_list = MarkList(review)
        self.agreement = AgreementPanel(
            review, actions["previous_disagreement"], actions["next_disagreement"]
        )
        self.figures: Figures = Figures(review, self.metrics)
        self.traces.mark_opened.connect(actions["edit"].trigger)
        self._set_centre(self.traces, self.overview)
        self.docks["Metrics"].hold(self.metrics, self.controls.choice_button("map_scale", "quiet"))
        self.docks["Per channel"].hold(self.channels, self.channels.mode)
        self.docks["Annotations"].hold(
            self.mark_list, self.mark_list.filter, filler=self.mark_list.totals
        )
        self.docks["Agreement"].hold(self.agreement, *self.agreement.tools)
        self.traces.setFocus()

    def _set_centre(self, *views: QWidget) -> None:
        centre = QWidget()
        layout = widgets.column(self.banner, *views, spacing=0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretch(1, 1)
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        centre.show()  # Now, or the docks share out its room.
