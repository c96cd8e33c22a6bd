"""Pages are drawn in the background: the one that is asked for, and then its two neighbours."""

from dataclasses import replace
from time import monotonic

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from edgescope.gui.jobs import Job, Priority
from edgescope.gui.session import Session
from edgescope.gui.viewer.page import Page, render

Drawn = tuple[Page, QImage]
_KEPT = 4
# The next page waits for the values of this one, and longer where pages are not being turned.
_VALUES_FIRST, _REST = 0.04, 0.15  # Seconds.


class PageSource(QObject):
    ready = Signal(object)
    failed = Signal(str)
    drawn_ahead = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._wanted: Page | None = None
        self._following: Page | None = None
        self.direction = 0
        """This is 1 or -1 if the wanted page was reached by a turn, and otherwise 0."""
        self._shown_at = 0.0
        self._drawn: list[Drawn] = []
        self._job = Job("page", self, self._deliver, self._fail, Priority.PAGE, True)
        self._ahead = Job("ahead", self, self._take_ahead, self._fail_ahead, Priority.PAGE, True)

    def request(self, page: Page) -> None:
        if page == self._wanted:
            return
        turns = (page.start - self._wanted.start) / page.length if self._wanted else 0
        self.direction = round(turns) if abs(abs(turns) - 1) < 1e-6 else 0
        self._wanted = page
        if drawn := self.find(page):
            self._job.cancel()
            self._deliver(drawn)
        elif page == self._following and self._ahead.busy:
            self._job.cancel()
            self._ahead.hurry()
        else:
            self._draw(self._job, page)

    def _draw(self, job: Job[Drawn], page: Page, delay: float = 0.0) -> None:
        recording, protocol = self._session.recording, self._session.protocol
        job.submit(lambda _: (page, render(recording, protocol, page)), delay)

    def find(self, page: Page) -> Drawn | None:
        return next((drawn for drawn in self._drawn if drawn[0] == page), None)

    def _keep(self, drawn: Drawn) -> None:
        self._drawn = [drawn, *(other for other in self._drawn if other[0] != drawn[0])][:_KEPT]

    def _deliver(self, drawn: Drawn) -> None:
        self._keep(drawn)
        self.ready.emit(drawn)
        flying = self._session.playing or monotonic() < self._shown_at + _REST
        self._shown_at, turning = monotonic(), 0 if flying else _VALUES_FIRST
        self._look_ahead(turning if self.direction else _REST)

    def _take_ahead(self, drawn: Drawn) -> None:
        if drawn[0] == self._wanted:
            self._job.cancel()
            self._deliver(drawn)
        else:
            self._keep(drawn)
            self.drawn_ahead.emit()
            if not self._ahead.busy:
                self._look_ahead(_VALUES_FIRST)

    def neighbours(self) -> list[Page]:
        """The one that the reader is heading for comes first."""
        if not (page := self._wanted):
            return []
        step = page.length * (self.direction or 1)
        starts = map(self._session.position.possible_page, (page.start + step, page.start - step))
        return [replace(page, start=start) for start in starts if start != page.start]

    def _look_ahead(self, delay: float) -> None:
        """Draw a neighbour that is missing."""
        if self._job.busy:
            return
        missing = []
        for neighbour in self.neighbours():
            if drawn := self.find(neighbour):
                self._keep(drawn)
            else:
                missing.append(neighbour)
        if missing and not (missing[0] == self._following and self._ahead.busy):
            self._following = missing[0]
            self._draw(self._ahead, missing[0], delay)

    def _fail_ahead(self, message: str) -> None:
        if self._following == self._wanted:
            self._fail(message)

    def _fail(self, message: str) -> None:
        self._wanted, self._drawn = None, []
        self.failed.emit(message)
