"""Pages drawn in the background: the one that is asked for, and then its neighbours."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from edgescope.gui.state.review import Review
from edgescope.gui.viewer.page import Page, render
from edgescope.gui.worker import Worker

Drawn = tuple[Page, QImage]
_KEPT = 4


class PageSource(QObject):
    ready = Signal(object)
    failed = Signal(str)

    def __init__(self, review: Review) -> None:
        super().__init__(review)
        self._review = review
        self._wanted: Page | None = None
        self._following: Page | None = None
        self._turning = False
        self._drawn: list[Drawn] = []
        self.worker = Worker("page", self, finish_running=True)
        self.worker.finished.connect(self._deliver)
        self.worker.failed.connect(self._fail)
        self._ahead = Worker("page ahead", self, finish_running=True)
        self._ahead.finished.connect(self._take_ahead)
        self._ahead.failed.connect(self._fail_ahead)

    def request(self, page: Page) -> None:
        if page == self._wanted:
            return
        self._turning = bool(self._wanted and abs(page.start - self._wanted.end) < 1e-6)
        self._wanted = page
        if drawn := self._find(page):
            self.worker.cancel()
            self._deliver(drawn)
        elif page == self._following and self._ahead.busy:
            self.worker.cancel()
        else:
            self._draw(self.worker, page)

    def _draw(self, worker: Worker, page: Page) -> None:
        recording, protocol = self._review.recording, self._review.protocol
        worker.submit(lambda _: (page, render(recording, protocol, page)))

    def _find(self, page: Page) -> Drawn | None:
        return next((drawn for drawn in self._drawn if drawn[0] == page), None)

    def _keep(self, drawn: Drawn) -> None:
        self._drawn = [drawn, *(other for other in self._drawn if other[0] != drawn[0])][:_KEPT]

    def _deliver(self, drawn: Drawn) -> None:
        self._keep(drawn)
        if self._turning:  # The next is drawn while this one is put on the screen.
            self.look_ahead()
        self.ready.emit(drawn)

    def _take_ahead(self, drawn: Drawn) -> None:
        if drawn[0] == self._wanted:
            self.worker.cancel()
            self._deliver(drawn)
        else:
            self._keep(drawn)

    def look_ahead(self) -> None:
        """The page before is usually still kept."""
        if (page := self._wanted) and not self.worker.busy:
            following = replace(page, start=self._review.position.possible_page(page.end))
            if not (self._find(following) or (following == self._following and self._ahead.busy)):
                self._following = following
                self._draw(self._ahead, following)

    def _fail_ahead(self, message: str) -> None:
        if self._following == self._wanted:
            self._fail(message)

    def _fail(self, message: str) -> None:
        self._wanted, self._drawn = None, []
        self.failed.emit(message)
