"""The overview, the trends and the heat map share one time axis over the whole recording."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QWidget

from edgescope.gui.session import Session
from edgescope.gui.viewer.backdrop import BackdropView
from edgescope.gui.viewer.trace_view import RIGHT_MARGIN, left_margin


def strip_margin(session: Session, widget: QWidget) -> int:
    """Leave room for a channel's name or a trend's, so that a time is at one place in all."""
    trend = widget.fontMetrics().horizontalAdvance("Spectrogram R 000") + 10
    return max(left_margin(session, widget), trend)


class Strip(BackdropView):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__(name)
        self.session = session
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        session.display_changed.connect(self.redraw)
        session.position.window_changed.connect(self.follow)

    def follow(self) -> None:
        position = self.session.position
        start, end = position.page_start, position.page_start + position.page_length
        self.update_at(*map(self.x_of, (position.window_start, position.window_end, start, end)))

    def across(self, top: float, height: float) -> QRectF:
        left = strip_margin(self.session, self)
        return QRectF(left, top, self.width() - left - RIGHT_MARGIN, height)

    def x_of(self, time: float) -> float:
        span = self.across(0, 0)
        return span.left() + span.width() * min(time / self.session.recording.duration, 1)

    def time_at(self, x: float) -> float:
        span = self.across(0, 0)
        return (x - span.left()) / span.width() * self.session.recording.duration
