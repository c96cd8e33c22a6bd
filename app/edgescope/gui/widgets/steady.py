"""A label whose text changes many times a second must not lay the whole window out each time."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget


class Steady(QWidget):
    """This holds the label without a layout, at the height of so many lines."""

    def __init__(self, label: QLabel, lines: int = 1) -> None:
        super().__init__()
        self._label, self._lines = label, lines
        label.setParent(self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(0, self._label.fontMetrics().lineSpacing() * self._lines)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._label.resize(event.size())
