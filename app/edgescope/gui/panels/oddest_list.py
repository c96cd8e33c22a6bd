"""The oddest channel-windows, and those without a value. A click inspects one."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTableWidget

from edgescope.analysis.oddities import Oddity
from edgescope.gui import widgets
from edgescope.gui.panels.values import cell, metric_tip
from edgescope.gui.state.review import Review
from edgescope.metrics.registry import METRICS
from edgescope.text import counted, value_text

USUAL, WHOLE, UNDEFINED = "Against artifact-free", "Against the whole recording", "Undefined values"


class OddestList(widgets.Panel):
    def __init__(self, review: Review) -> None:
        super().__init__()
        self._review, self._mode = review, USUAL
        self.listed: list[Oddity] = []
        self.mode = widgets.modes(
            self, "What to list", (USUAL, WHOLE, UNDEFINED), self._choose_mode
        )
        self.table = QTableWidget(0, 5)
        widgets.style_table(self.table, "Oddest values")
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setMinimumHeight(40)
        self.table.cellClicked.connect(self._inspect)
        self.table.cellActivated.connect(self._inspect)
        self.note = widgets.filler_label()
        self.arrange(widgets.column(self.table, self.note, spacing=2))
        review.survey.ranked.connect(self._refresh)
        review.display_changed.connect(self._respell)
        self._refresh()

    def _refresh(self) -> None:
        survey, lacking = self._review.survey, self._mode == UNDEFINED
        ranking = survey.ranking
        self.mode.setText(
            UNDEFINED if lacking else USUAL if ranking.against_artifact_free else WHOLE
        )
        listed = ranking.undefined if lacking else ranking.oddest
        names = ", ".join(METRICS[metric].short_name for metric in survey.metrics)
        missing = counted(sum(each.windows for each in ranking.undefined), "undefined value")
        self.note.setText(" · ".join(filter(None, (names, missing, survey.status))))
        if listed == self.listed and listed:
            return
        self.listed = listed
        last = ("Windows", "Reason") if lacking else ("Value", "Robust z")
        self.table.setHorizontalHeaderLabels(["Start", "Channel", "Metric", *last])
        widgets.fill_table(self.table, list(map(self._cells, listed)))
        for row, oddity in enumerate(listed):
            cell(self.table, row, 2).setToolTip(metric_tip(METRICS[oddity.metric]))

    def _respell(self) -> None:
        self.listed = []
        self._refresh()

    def _cells(self, oddity: Oddity) -> tuple[str, ...]:
        review = self._review
        where = (
            review.time_text(oddity.start),
            review.spelled(review.focus.channels[oddity.row].name),
        )
        if oddity.reason:
            return *where, METRICS[oddity.metric].short_name, str(oddity.windows), oddity.reason
        z = f"{oddity.z:+.1f}".replace("-", "−")
        return *where, METRICS[oddity.metric].short_name, value_text(oddity.value), z

    def _inspect(self, row: int) -> None:
        self._review.focus.inspect_oddity(self.listed[row])

    def _choose_mode(self, action: QAction) -> None:
        self._mode = action.text()
        if self._mode != UNDEFINED:
            self._review.survey.rank_against(whole_recording=self._mode == WHOLE)
        if self._mode == USUAL and not self._review.survey.ranking.against_artifact_free:
            self._review.editor.hint.emit("That needs two artifact-free epochs or more.")
        self._refresh()
