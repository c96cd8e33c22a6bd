"""The open study is connected with the window here, and outlives each session."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Slot

from edgescope.annotations.labels import ARTIFACT_FREE
from edgescope.common.progress import Progress
from edgescope.gui.features.candidates import CandidatesModel
from edgescope.gui.features.study.model import StudyModel
from edgescope.gui.jobs import Job, Priority
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import ask_for_path
from edgescope.gui.workbench.workbench import Workbench
from edgescope.recording.model import Recording
from edgescope.recording.opening import open_recording

if TYPE_CHECKING:
    from edgescope.gui.features.study.panel import StudyPanel
    from edgescope.study.cohort.recordings import Entry
    from edgescope.study.measuring.proposals import Proposal


class StudyLink(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window = window
        self.model = StudyModel(self)
        self.panel: StudyPanel | None = None
        self._job = Job("visit", self, self._show, window.messages.notify, Priority.PAGE)
        self._notices: list[str] = []
        self.model.notice.connect(self._tell)
        self.model.restarted.connect(self._withdraw_notices)
        self.model.loaded.connect(self._show_panel)
        self.model.visit_wanted.connect(self._visit)
        self._offer_job = Job("offer", self, self._offer, window.messages.notify, Priority.PAGE)
        self._offered: Path | None = None
        self.model.clean.due.connect(self._open_proposal)
        self.model.clean.said.connect(window.messages.hint)
        window.opener.study_chosen.connect(self.model.load)

    @classmethod
    def of(cls, window: Workbench) -> StudyLink:
        return next(child for child in window.children() if isinstance(child, cls))

    def ask(self) -> None:
        kinds = "Studies (*.yaml *.yml)"
        ask_for_path(
            self._window, "Open a study", self._window.opener.folder, kinds, self.model.load
        )

    def ask_for_new(self) -> None:
        title = "Choose the folder that holds the study’s recordings"
        ask_for_path(self._window, title, self._window.opener.folder, "", self._ask_where)

    def open_demo(self) -> None:
        def write() -> Path:
            from edgescope.study.cohort.simulated import cohort_path

            return cohort_path()

        self._window.messages.hint("Opening the simulated study…")
        self.model.create(write)

    def run_or_stop(self) -> None:
        if self.model.study:
            self._window.docks.bring_up("Study")
            self.model.run_or_stop()
        else:
            self._window.messages.hint("Open a study first.")

    def confirm_next(self) -> None:
        if self.model.study:
            self.model.clean.go_on()
        else:
            self._window.messages.hint("Open a study first.")

    def follow(self, session: Session) -> None:
        self.model.open_path = session.recording.path
        session.marks.settled.connect(self._recount, Qt.ConnectionType.UniqueConnection)

    @Slot()
    def _recount(self) -> None:
        if self._window.session:
            self.model.recount(self._window.session.recording.path)

    def _open_proposal(self, row: int, proposal: Proposal) -> None:
        if study := self.model.study:
            path, settings = study.entries[row].path, study.settings
            self._job.cancel()
            self._offered = None
            self._offer_job.submit(
                lambda _: (open_recording(path, rate=settings.rate, unit=settings.unit), proposal)
            )

    def _offer(self, opened: tuple[Recording, Proposal]) -> None:
        (recording, proposal), window = opened, self._window
        if not (window.session and window.session.recording.path == recording.path):
            window.show_recording(recording, self.model.protocol)
        if not ((session := window.session) and session.recording.path == recording.path):
            return
        self._offered, candidates = recording.path, CandidatesModel.of(session)
        candidates.clean_accepted.connect(self._confirm, Qt.ConnectionType.UniqueConnection)
        window.docks.bring_up("Candidates")
        candidates.offer_clean(proposal.pieces, proposal.near, proposal.length, proposal.outside)
        self._warn_of_unused_marks(session.marks.store.rater)

    def _warn_of_unused_marks(self, own: str) -> None:
        if not (study := self.model.study):
            return
        if (rater := study.settings.rater) and rater != own:
            self._tell(f"This study counts only the marks of {rater}, and you are not that rater.")
        if ARTIFACT_FREE not in study.labels:
            measured = "only other labels" if study.labels else "whole recordings"
            self._tell(
                f"This study measures {measured}. To measure the clean minutes, "
                f"press Edit in the Study panel and list {ARTIFACT_FREE} under labels."
            )

    @Slot()
    def _confirm(self) -> None:
        if self._window.session and self._window.session.recording.path == self._offered:
            self.model.clean.confirm()

    def _ask_where(self, folder: Path) -> None:
        write = partial(self._start_study, folder)
        ask_for_path(
            self._window, "Save the study", folder / "study.yaml", "*.yaml", write, save=True
        )

    def _start_study(self, folder: Path, path: Path) -> None:
        def write() -> Path:
            from edgescope.study.definition.starter import write_starter

            write_starter(path, folder)
            return path

        self.model.create(write)

    def _tell(self, notice: str) -> None:
        self._notices.append(notice)
        self._window.messages.notify(notice)

    def _withdraw_notices(self) -> None:
        self._window.banner.withdraw(self._notices)
        self._notices = []

    def _show_panel(self) -> None:
        from edgescope.gui.features.study.panel import StudyPanel

        docks = self._window.docks
        if self.panel is None:
            self.panel = StudyPanel(self.model)
            self._window.settings.toggled.connect(self.panel.plot)
            docks["Study"].hold(self.panel, *self.panel.tools, filler=self.panel.heading)
        if self.model.study:
            self._window.settings.add_recent_file(self.model.study.file.path)
        docks["Study"].needed = True
        docks.offer_needed()
        docks.bring_up("Study")

    def _visit(self, entry: Entry, start: float | None) -> None:
        session, study = self._window.session, self.model.study
        self.model.clean.stop_waiting()
        self._offer_job.cancel()
        if session and session.recording.path == entry.path:
            self._job.cancel()
            self._show((session.recording, start))
        elif study:
            rate, unit = study.settings.rate, study.settings.unit

            def load(_: Progress) -> tuple[Recording, float | None]:
                return open_recording(entry.path, rate=rate, unit=unit), start

            self._job.submit(load)

    def _show(self, visit: tuple[Recording, float | None]) -> None:
        """Open it with the study's protocol, so that the panel shows the point's own values."""
        (recording, start), window, protocol = visit, self._window, self.model.protocol
        focused, session = window.focusWidget(), window.session
        if not (session and session.recording is recording and session.protocol == protocol):
            window.show_recording(recording, protocol)
        if window.session and window.session.recording is recording and start is not None:
            window.session.position.go_to(start, exactly=True)
            if self.panel and focused and self.panel.isAncestorOf(focused):
                focused.setFocus()
        window.docks.bring_up("Study")
