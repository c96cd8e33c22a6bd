"""The panel lists the candidates, and gives the reason for the one under review."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QHeaderView, QSlider, QTableView

from edgescope.common.text import format_length
from edgescope.gui import theme, widgets
from edgescope.gui.features.candidates.model import CandidatesModel
from edgescope.gui.features.candidates.proposals import Kind, Proposal, Verdict
from edgescope.gui.features.candidates.wording import channels_of, extent, name_of
from edgescope.gui.session import Session
from edgescope.gui.widgets.short_lists import ShortLists

_Role = Qt.ItemDataRole
_Index = QModelIndex | QPersistentModelIndex
_HEADINGS = ("", "Onset", "Length", "Score", "Channels", "Reason")
_NUMBERS, _CHANNELS, _REASON = (2, 3), 4, 5
_SHOW_REJECTED = "Show rejected candidates"


class _Rows(QAbstractTableModel):
    def __init__(self, session: Session, parent: QTableView) -> None:
        super().__init__(parent)
        self._session = session
        self.rows: list[tuple[Proposal, Verdict]] = []
        self.names_kinds = False
        """Where labels differ, the label takes the place of the channels."""

    def fill(self, rows: list[tuple[Proposal, Verdict]], names_kinds: bool) -> None:
        self.beginResetModel()
        self.rows, self.names_kinds = rows, names_kinds
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, _: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if role != _Role.DisplayRole:
            return None
        return "Kind" if section == _CHANNELS and self.names_kinds else _HEADINGS[section]

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        proposal, verdict = self.rows[index.row()]
        if role == _Role.DisplayRole:
            return self._cells(proposal, verdict)[index.column()]
        if role == _Role.ToolTipRole and index.column() >= _CHANNELS:
            return self._cells(proposal, verdict)[index.column()]
        if role == _Role.TextAlignmentRole and index.column() in _NUMBERS:
            return widgets.RIGHT
        if role == _Role.ForegroundRole and verdict is Verdict.REJECTED:
            return QColor(theme.current().muted)
        return None

    def _cells(self, proposal: Proposal, verdict: Verdict) -> tuple[str, ...]:
        session = self._session
        what = [name_of(session, proposal)] if self.names_kinds else []
        what = [*what, channels_of(session, proposal)]
        onset, length = session.time_text(proposal.onset), format_length(proposal.duration)
        score = f"{proposal.score:.2f}"
        return verdict.value, onset, length, score, " · ".join(filter(None, what)), proposal.note


class CandidatesPanel(widgets.Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model = session, (model := CandidatesModel.of(session))
        self.chooser = widgets.modes("What to list", list(Kind), self._choose)
        self.chooser.menu().addSeparator()
        self.chooser.menu().addAction(_SHOW_REJECTED).setCheckable(True)
        self.progress = widgets.filler_label()
        self.table = QTableView()
        widgets.style_table(self.table, "Candidates")
        self._rows = _Rows(session, self.table)
        self.table.setModel(self._rows)
        self.table.setItemDelegateForColumn(_CHANNELS, ShortLists(self.table))
        self.table.setMinimumHeight(48)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(True)
        header.setMinimumSectionSize(16)
        header.setResizeContentsPrecision(20)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.table.clicked.connect(self._go_to)
        self.table.activated.connect(self._go_to)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Length of the list")
        self.slider.setToolTip("List fewer or more candidates")
        self.slider.valueChanged.connect(model.set_length)
        self.least = widgets.label()
        self.least.setMinimumWidth(self.fontMetrics().horizontalAdvance("Score ≥ 0.00000"))
        fewer, more = (widgets.label(text, "muted") for text in ("Fewer", "More"))
        self._lengths = self.least, fewer, self.slider, more
        self.title, self.reason = widgets.filler_label("heading"), widgets.label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.summary = widgets.label(style="muted", wrap=True)
        self.news = widgets.tool_button("", model.update_list)
        self.accept = widgets.push_button("Accept (Y)", model.accept)
        self.reject = widgets.push_button("Reject (R)", model.reject)
        self.next = widgets.push_button("Next (G)", lambda: model.step(1))
        for button in (self.accept, self.reject, self.next):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = widgets.column(
            widgets.row(*self._lengths),
            self.table,
            counts := widgets.row(self.summary, self.news),
            self.title,
            self.reason,
            widgets.row(self.accept, self.reject, self.next),
            spacing=4,
        )
        layout.setStretch(1, 1)
        counts.setStretch(0, 1)
        self.arrange(layout)
        model.changed.connect(self._refresh)
        model.finder.changed.connect(self._show_progress)
        session.display_changed.connect(self._fill)
        self._refresh()

    def resizeEvent(self, _: object) -> None:
        """In a narrow panel, the reason is given only for the candidate under review."""
        narrow = self.width() < self.fontMetrics().horizontalAdvance("0") * 85
        self.table.setColumnHidden(_REASON, narrow)

    def _refresh(self) -> None:
        model, ranking, listed = self._model, self._model.finder.ranking, self._model.listed
        self.chooser.setText(model.finder.kind)
        if [(each, model.verdicts[each]) for each in listed] != self._rows.rows:
            self._fill()
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(ranking.all))
        self.slider.setValue(ranking.length)
        self.slider.blockSignals(False)
        self.slider.setEnabled(bool(ranking.all))
        self.least.setText(f"Score ≥ {ranking.shown[-1].score:.2f}" if ranking.length else "")
        for part in self._lengths:
            part.setVisible(model.finder.kind is not Kind.CLEAN)
        self._show_current()
        self._show_progress()

    def _fill(self) -> None:
        model, place = self._model, self.table.verticalScrollBar().value()
        rows = [(each, model.verdicts[each]) for each in model.listed]
        self._rows.fill(rows, model.finder.kind not in (Kind.SEIZURES, Kind.ALIKE))
        for column in range(_CHANNELS):
            self.table.resizeColumnToContents(column)
        self.table.setColumnWidth(
            _CHANNELS,
            self.fontMetrics().horizontalAdvance("0")
            * (12 if self.table.isColumnHidden(_REASON) else 26),
        )
        self.table.verticalScrollBar().setValue(place)
        self._show_current()

    def _show_current(self) -> None:
        model, session, listed = self._model, self._session, self._model.listed
        proposal = model.current if model.current in listed else None
        verdict = model.verdicts[proposal] if proposal else None
        self.accept.setEnabled(verdict in (Verdict.OPEN, Verdict.REJECTED))
        self.reject.setEnabled(self.accept.isEnabled())
        self.reject.setText("Restore (R)" if verdict is Verdict.REJECTED else "Reject (R)")
        self.title.setText(extent(session, proposal) if proposal else "")
        if proposal:
            self.table.selectRow(listed.index(proposal))
            self.reason.setText(
                "\n".join(filter(None, (proposal.note, channels_of(session, proposal))))
            )
        else:
            self.table.clearSelection()
            self.reason.setText("G goes to the best candidate." if model.proposed else "")

    def _show_progress(self) -> None:
        finder = self._model.finder
        scanning = finder.is_searching and finder.scanned < 1
        self.progress.setText(f"Scanned {int(finder.scanned * 100)} %" if scanning else "")
        self.summary.setText(self._model.summary)
        fresh = len(finder.fresh)
        self.news.setText(f"Add {fresh} new")
        self.news.setVisible(fresh > 0)

    def _go_to(self, index: QModelIndex) -> None:
        self._model.go_to(self._rows.rows[index.row()][0])

    def _choose(self, action: QAction) -> None:
        if action.text() == _SHOW_REJECTED:
            self._model.show_rejected(action.isChecked())
        else:
            self._model.show(Kind(action.text()))
