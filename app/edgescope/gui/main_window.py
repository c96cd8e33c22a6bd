"""The main window. It only connects parts."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog, QMainWindow, QWidget

from edgescope.annotations.labels import default_labels
from edgescope.annotations.store import AnnotationStore
from edgescope.errors import EdgeScopeError
from edgescope.gui import theme, widgets
from edgescope.gui.controls import Controls
from edgescope.gui.dialogs.base import ask_for_path
from edgescope.gui.panels.banner import Banner
from edgescope.gui.panels.channel_panel import ChannelPanel
from edgescope.gui.panels.dock import Dock
from edgescope.gui.panels.mark_list import MarkList
from edgescope.gui.panels.metrics_panel import MetricsPanel
from edgescope.gui.panels.status import Status
from edgescope.gui.panels.welcome import Welcome
from edgescope.gui.settings import Settings
from edgescope.gui.state.review import Review
from edgescope.gui.viewer.overview import Overview
from edgescope.gui.viewer.trace_view import TraceView
from edgescope.gui.worker import Worker
from edgescope.locations import RESOURCES
from edgescope.recording.model import Recording
from edgescope.recording.opening import RECORDING_SUFFIXES, open_recording

_Area = Qt.DockWidgetArea
_DOCKS = {
    "Metrics": _Area.RightDockWidgetArea,
    "Per channel": _Area.RightDockWidgetArea,
    "Annotations": _Area.BottomDockWidgetArea,
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings: Settings = Settings()
        theme.apply(self.settings.flag("dark"))
        self.review: Review | None = None
        self.setWindowTitle("EdgeScope")
        self.setWindowIcon(QIcon(str(RESOURCES / "icons" / "edgescope.svg")))
        self.setAcceptDrops(True)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self.docks = {title: Dock(title) for title in _DOCKS}
        for title, dock in self.docks.items():
            self.addDockWidget(_DOCKS[title], dock)
            dock.hide()
        self.controls: Controls = Controls(self)
        self.controls.toolbar.hide()
        self.banner, self.status = Banner(), Status()
        self.setStatusBar(self.status)
        self.opener = Worker("open", self)
        self.opener.finished.connect(self.show_recording)
        self.opener.failed.connect(self.banner.add)
        actions = self.controls.actions
        welcome = Welcome(
            self.windowIcon(), actions["open"], actions["demo"], self.settings.recent_files()
        )
        welcome.chosen.connect(self.open_path)
        self._set_centre(welcome)
        if not self.restoreGeometry(self.settings.raw("geometry") or b""):
            self.resize(self.screen().availableSize().boundedTo(QSize(1920, 1080)))
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def ask_for_recording(self) -> None:
        folder = next((path.parent for path in self.settings.recent_files()), Path.cwd())
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in RECORDING_SUFFIXES)
        ask_for_path(
            self,
            "Open a recording",
            folder,
            f"Recordings ({patterns});;All files (*)",
            self.open_path,
        )

    def open_path(self, path: Path) -> None:
        self._open(path.name, partial(open_recording, path))

    def open_demo(self) -> None:
        def open_demo() -> Recording:
            from edgescope.export.demo import demo_path

            return open_recording(demo_path())

        self._open("the simulated demo", open_demo)

    def show_recording(self, recording: Recording) -> None:
        """If it cannot be shown, the open recording stays."""
        try:
            review = Review(AnnotationStore(recording), default_labels())
        except EdgeScopeError as error:
            self.banner.add(str(error))
            return
        first = self.review is None
        self._leave_review()
        self.review = review
        review.setParent(self)
        self.status.clearMessage()
        self.banner.clear()
        for notice in review.opening_notices():
            self.banner.add(notice)
        review.notice.connect(self.banner.add)
        self._build_views(review)
        self.controls.follow(review)
        self.status.follow(review)
        self.setWindowTitle(f"{recording.name}{' (simulated)' * recording.simulated} – EdgeScope")
        if recording.path:
            self.settings.add_recent_file(recording.path)
        if first:
            self._lay_out_docks()

    def drop_selection(self) -> None:
        if self.review:
            self.traces.gestures.abandon()
            self.review.editor.clear()
            self.traces.setFocus()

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
        self.open_path(Path(local[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.settings.put("geometry", self.saveGeometry())
        if self.review:
            self.settings.put("docks", self.saveState())
        self.opener.stop()
        self._leave_review()
        self.settings.flush()

    def _open(self, name: str, load: Callable[[], Recording]) -> None:
        self.status.hint(f"Opening {name}…")
        self.opener.submit(lambda _: load())

    def _leave_review(self) -> None:
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        if self.review:
            self.review.stop()
            self.review.deleteLater()

    def _build_views(self, review: Review) -> None:
        self.traces, self.overview = TraceView(review), Overview(review)
        self.metrics, self.channels = MetricsPanel(review, self.settings), ChannelPanel(review)
        self.mark_list = MarkList(review)
        self._set_centre(self.traces, self.overview)
        self.docks["Metrics"].hold(self.metrics, self.controls.choice_button("map_scale", "quiet"))
        self.docks["Per channel"].hold(self.channels, self.channels.mode)
        self.docks["Annotations"].hold(self.mark_list)
        self.traces.setFocus()

    def _set_centre(self, *views: QWidget) -> None:
        centre = QWidget()
        layout = widgets.column(self.banner, *views, spacing=0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretch(1, 1)
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        centre.show()  # Now, or the docks share out its room.

    def _lay_out_docks(self) -> None:
        for part in (self.controls.toolbar, *self.docks.values()):
            part.show()
        if not self.restoreState(self.settings.raw("docks") or b""):
            width = self.fontMetrics().horizontalAdvance("0") * 54
            width = max(width, min(self.width() * 27 // 100, width * 4 // 3))
            self.resizeDocks([self.docks["Metrics"]], [width], Qt.Orientation.Horizontal)
            height = self.fontMetrics().height() * (8 if self.height() < 900 else 11)
            self.resizeDocks([self.docks["Annotations"]], [height], Qt.Orientation.Vertical)
