"""The Qt application passes on the files that the system sends."""

from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    file_sent = Signal(Path)
    """The macOS Finder sends files this way, and passes no arguments."""

    def __init__(self) -> None:
        super().__init__(["edgescope", "-style", "Fusion"])
        self.setApplicationName("EdgeScope")
        self.setDesktopFileName("edgescope")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_sent.emit(Path(event.file()))
            return True
        return super().event(event)
