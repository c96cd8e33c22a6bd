"""The neighbouring pages get their marks and axes early, so that a turn only copies one."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QPixmap

from edgescope.gui.viewer.page import Page
from edgescope.gui.viewer.page_source import Drawn, PageSource

_REST_MS = 150


class BackdropsAhead(QObject):
    def __init__(self, pages: PageSource, paint: Callable[[Drawn], QPixmap], view: QObject) -> None:
        super().__init__(view)
        self._pages, self._paint = pages, paint
        self._kept: list[tuple[Page, QPixmap]] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._paint_one)
        pages.drawn_ahead.connect(self._paint_one)

    def forget(self) -> None:
        """Something on the pages has changed. They are painted again once that has settled."""
        self._kept = []
        self._timer.start(_REST_MS)

    def find(self, page: Page) -> QPixmap | None:
        return next((pixmap for kept, pixmap in self._kept if kept == page), None)

    def keep(self, page: Page, pixmap: QPixmap) -> None:
        """Keep the backdrop of a page that is being left, for the way back."""
        wanted = self._pages.neighbours()
        self._kept = [each for each in (*self._kept, (page, pixmap)) if each[0] in wanted]
        self._timer.start(_REST_MS)

    def _paint_one(self) -> None:
        for page in self._pages.neighbours():
            if not self.find(page) and (drawn := self._pages.find(page)):
                self.keep(page, self._paint(drawn))
                return
