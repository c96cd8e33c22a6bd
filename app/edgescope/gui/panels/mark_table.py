"""Marks as the rows of a table."""

from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from edgescope.analysis.labelled import MarkedEpochs
from edgescope.annotations.model import Mark
from edgescope.gui import theme
from edgescope.gui.state.review import Review

Index = QModelIndex | QPersistentModelIndex
COLUMNS = ("Onset", "Duration", "Label", "Epochs", "Channels", "Rater", "Note")
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Listing:
    rows: list[Mark] = field(default_factory=list)
    row_of: dict[str, int] = field(default_factory=dict)
    epochs: MarkedEpochs | None = None


class MarkTable(QAbstractTableModel):
    def __init__(self, review: Review, parent: QObject) -> None:
        super().__init__(parent)
        self._review = review
        self.listing = Listing()
        self._answers: dict[tuple[int, int], dict[int, Any]] = {}

    def show(self, listing: Listing) -> None:
        self.beginResetModel()
        self.listing, self._answers = listing, {}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.listing.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        horizontal = orientation == Qt.Orientation.Horizontal
        return COLUMNS[section] if horizontal and role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        place = index.row(), index.column()
        if place not in self._answers:
            self._answers[place] = self._describe(self.listing.rows[place[0]], COLUMNS[place[1]])
        return self._answers[place].get(role)

    def _describe(self, mark: Mark, column: str) -> dict[int, Any]:
        label = self._review.marks.labels[mark.label]
        if column == "Epochs":
            return self._describe_epochs(mark)
        text = {
            "Onset": self._review.time_text(mark.onset, 2),
            "Duration": f"{mark.duration:.2f} s" if mark.duration else "point",
            "Label": label.name,
            "Channels": ", ".join(mark.channels) or "all",
            "Rater": mark.rater,
            "Note": " ".join(mark.note.split()),
        }[column]
        return {
            _Role.DisplayRole: text,
            _Role.DecorationRole: QColor(label.colour) if column == "Label" else None,
        }

    def _describe_epochs(self, mark: Mark) -> dict[int, Any]:
        if not (self.listing.epochs and mark.duration):
            return {}
        epochs, length = self.listing.epochs.of_mark(mark), self._review.protocol.window
        text = str(len(epochs.starts) or "⚠ none")
        return {
            _Role.DisplayRole: text + (f", {epochs.left_out} left out" if epochs.left_out else ""),
            _Role.ForegroundRole: None if epochs.starts else QColor(theme.current().danger),
            _Role.ToolTipRole: f"Whole {length:g} s epochs in it. {epochs.left_out_notice}",
        }
