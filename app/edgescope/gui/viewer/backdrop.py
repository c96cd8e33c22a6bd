"""The part of a view that holds still while the analysis window moves over it."""

from collections.abc import Callable

from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from edgescope.gui import theme


class Backdrop:
    def __init__(self, widget: QWidget, draw: Callable[[QPainter], None]) -> None:
        self._widget, self._draw = widget, draw
        self._pixmap = QPixmap()
        self._current = False

    def discard(self) -> None:
        self._current = False

    def paint(self, painter: QPainter) -> None:
        ratio = self._widget.devicePixelRatioF()
        if self._pixmap.size() != (size := self._widget.size() * ratio):
            self._pixmap, self._current = QPixmap(size), False
            self._pixmap.setDevicePixelRatio(ratio)
        if not self._current:
            self._pixmap.fill(QColor(theme.current().paper))
            with QPainter(self._pixmap) as own:
                own.setFont(self._widget.font())
                own.setPen(QColor(theme.current().text))
                self._draw(own)
            self._current = True
        painter.drawPixmap(0, 0, self._pixmap)
