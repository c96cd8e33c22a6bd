"""A view keeps the part that holds still as an image, so that a drag over it is cheap."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from edgescope.gui import theme


class BackdropView(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.backdrop: QPixmap | None = None
        self._places: list[int] = []
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paint_backdrop(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_front(self, painter: QPainter) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        """Paint the backdrop anew, where `update` paints only what is in front of it."""
        self.use_backdrop(None)

    def use_backdrop(self, painted: QPixmap | None) -> None:
        self.backdrop = painted
        self.update()

    def update_at(self, *places: float) -> None:
        """Paint the front only if these have moved by a pixel, as they seldom do in a long day."""
        if (pixels := [round(x * self.devicePixelRatioF()) for x in places]) != self._places:
            self._places = pixels
            self.update()

    def painted(self, paint: Callable[[QPainter], None]) -> QPixmap:
        ratio = self.devicePixelRatioF()
        pixmap = QPixmap(self.size() * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(QColor(theme.current().paper))
        with QPainter(pixmap) as painter:
            painter.setFont(self.font())
            painter.setPen(QColor(theme.current().text))
            paint(painter)
        return pixmap

    def paintEvent(self, _: QEvent) -> None:
        if not self.backdrop or self.backdrop.size() != self.size() * self.devicePixelRatioF():
            # A new backdrop may have another scale, on which the old places mean nothing.
            self.backdrop, self._places = self.painted(self.paint_backdrop), []
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self.backdrop)
            self.paint_front(painter)
