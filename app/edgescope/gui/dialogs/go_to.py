from PySide6.QtWidgets import QLineEdit, QWidget

from edgescope.errors import EdgeScopeError
from edgescope.gui import widgets
from edgescope.gui.dialogs.base import Dialog
from edgescope.gui.state.review import Review


class GoToDialog(Dialog):
    def __init__(self, parent: QWidget, review: Review) -> None:
        super().__init__(parent, "Go to time", "Go")
        self._review = review
        self.time = QLineEdit(review.time_text(review.position.window_start, 2))
        self.time.setAccessibleName("Time")
        self.time.selectAll()
        kind = "clock time" if review.display.clock_time else "elapsed time"
        self.arrange(widgets.label(f"Seconds from the start, or {kind} as hh:mm:ss"), self.time)

    def confirm(self) -> None:
        review = self._review
        time = review.read_time(self.time.text(), review.position.window_start)
        if time > review.recording.duration:
            end = review.time_text(review.recording.duration)
            raise EdgeScopeError(f"The recording runs from {review.time_text(0)} to {end}.")
        review.position.go_to(time)
        self.accept()
