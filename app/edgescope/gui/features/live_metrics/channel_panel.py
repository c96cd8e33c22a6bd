"""A table shows every metric for every channel."""

from collections.abc import Mapping
from time import monotonic

import numpy as np
from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QTableWidgetItem

from edgescope.common.text import NOT_YET, value_text
from edgescope.gui import theme, widgets
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.live_metrics.model import LiveMetrics
from edgescope.gui.jobs import Job
from edgescope.gui.session import Session
from edgescope.gui.viewer.page import trace_colour
from edgescope.gui.widgets.values import cell, metric_tip, value_table
from edgescope.metrics.registry import METRICS
from edgescope.recording.montages.derivation import Derivation

WINDOW, BASELINE, DIFFERENCE = "This window", "Artifact-free mean", "Window minus artifact-free"
_ALL_AT_ONCE = 64  # Rows.
_BETWEEN = 0.06  # Seconds.


class ChannelPanel(widgets.Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._live = session, LiveMetrics.of(session)
        self._derivations: tuple[Derivation, ...] = ()
        self._cells: list[list[QTableWidgetItem]] = []
        self._explained: object = None
        self.mode = widgets.modes(
            "Values in this table", (WINDOW, BASELINE, DIFFERENCE), self._choose_mode
        )
        metrics = [METRICS[metric] for metric in session.protocol.window_metrics]
        self.table = table = value_table(
            "Metrics per channel",
            ["Channel", *(metric.short_name for metric in metrics)],
            ["Untick a channel to mark it bad", *map(metric_tip, metrics)],
        )
        table.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("−0.000") + 14
        )
        for column in range(1, table.columnCount()):
            heading = table.horizontalHeader().sectionSizeHint(column)
            table.setColumnWidth(column, max(table.columnWidth(column), heading))
        table.setMouseTracking(True)
        table.viewport().installEventFilter(self)
        table.cellEntered.connect(self._point_at_row)
        table.currentCellChanged.connect(self._point_at_row)
        table.cellClicked.connect(self._inspect)
        table.cellActivated.connect(self._inspect)
        table.itemChanged.connect(self._tick_changed)
        table.verticalScrollBar().valueChanged.connect(self._fill_rows_in_view)
        self.arrange(widgets.column(table))
        self._pause: Job[None] = Job("table", session, self._catch_up, session.messages.notify)
        self._due = 0.0
        self._live.changed.connect(self._follow)
        session.display_changed.connect(self._restyle)
        session.pointed_changed.connect(self._light_rows)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 70)

    def _follow(self) -> None:
        """So many numbers cannot be read in flight, and painting them would slow the maps."""
        if (wait := self._due - monotonic()) <= 0 or not self._live.reading:
            self._catch_up()
        elif not self._pause.busy:
            self._pause.submit(lambda _: None, wait)

    def _catch_up(self, _: None = None) -> None:
        self._pause.cancel()
        self._due = monotonic() + _BETWEEN
        self.refresh()

    def refresh(self) -> None:
        live = self._live
        result = live.reading and live.reading.measurement
        if result and result.montage.derivations != self._derivations:
            self._derivations = result.montage.derivations
            self._cells = []
            self.table.setRowCount(len(self._derivations))
            self._restyle()
            return
        nothing = np.full((len(self._derivations), self.table.columnCount() - 1), np.nan)
        summary = live.usual
        window = result.values if result else nothing
        usual = summary.channel_means if summary else nothing
        usual = usual if usual.shape == window.shape else nothing
        mode = self.mode.text()
        shown = {WINDOW: window, BASELINE: usual, DIFFERENCE: window - usual}[mode]
        reasons, metrics = result.reasons if result else {}, self._session.protocol.window_metrics
        waiting = {
            *(result.waiting if result and mode != BASELINE else ()),
            *(summary.waiting if summary and mode != WINDOW else ()),
        }
        late = [metric in waiting for metric in metrics]
        self.table.blockSignals(True)
        for row in (rows := self._rows_to_fill()):
            for item, value, is_late in zip(
                self._cells[row], shown[row].tolist(), late, strict=True
            ):
                item.setText(NOT_YET if is_late else value_text(value, mode == DIFFERENCE))
        if (facts := (rows, reasons, live.flags, usual.tobytes())) != self._explained:
            self._explained = facts
            for row in rows:
                self._explain(row, reasons, usual[row].tolist())
        self.table.blockSignals(False)

    def _explain(
        self, row: int, reasons: Mapping[tuple[int, int], str], means: list[float]
    ) -> None:
        """Write a row's tooltips, which seldom change during a drag."""
        found, metrics = self._live.flags, self._session.protocol.window_metrics
        for column, (item, mean) in enumerate(zip(self._cells[row], means, strict=True)):
            doubts = found.of(row, metrics[column]) if found else []
            flags = "".join(f"\n⚠ {d.name}: {d.evidence}" for d in doubts)
            item.setToolTip(
                reasons.get((row, column)) or f"Artifact-free: {value_text(mean)}{flags}"
            )
        flagged = found and any(found.of(row, metric) for metric in metrics)
        name = self._session.spelled(self._derivations[row].name)
        cell(self.table, row, 0).setText(f"{name} ⚠" if flagged else name)

    def _rows_to_fill(self) -> range:
        """Filling every row of a dense cap would stall a drag, so the rest follow on scrolling."""
        if (rows := len(self._cells)) <= _ALL_AT_ONCE:
            return range(rows)
        first = max(self.table.rowAt(0), 0)
        fitting = self.table.height() // self.table.verticalHeader().defaultSectionSize() + 1
        return range(first, min(first + fitting, rows))

    def _fill_rows_in_view(self) -> None:
        if len(self._derivations) > _ALL_AT_ONCE:
            self.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._session.point_at(None)
        elif event.type() == QEvent.Type.Resize:
            self._fill_rows_in_view()
        return False

    def _restyle(self) -> None:
        colours = theme.current()
        self.table.blockSignals(True)
        for row, derivation in enumerate(self._derivations):
            bad = bool(derivation.named_in(self._session.marks.bad))
            font = self.font()
            font.setStrikeOut(bad)
            for column in range(self.table.columnCount()):
                colour = colours.text if column else trace_colour(derivation, colours)
                cell(self.table, row, column).setFont(font)
                cell(self.table, row, column).setForeground(
                    QColor(colours.muted if bad else colour)
                )
            name = cell(self.table, row, 0)
            name.setText(f"{derivation.name} ⚠")  # At its widest, to size the column.
            name.setCheckState(Qt.CheckState.Unchecked if bad else Qt.CheckState.Checked)
        columns, self._explained = range(1, self.table.columnCount()), None
        self._cells = [
            [cell(self.table, row, column) for column in columns]
            for row in range(len(self._derivations))
        ]
        self.table.blockSignals(False)
        self.table.resizeColumnToContents(0)
        self.refresh()

    def _light_rows(self) -> None:
        lit = [row for row, each in enumerate(self._derivations) if self._session.is_lit(each)]
        model, selection = self.table.model(), self.table.selectionModel()
        selection.clearSelection()
        flags = selection.SelectionFlag.Select | selection.SelectionFlag.Rows
        for row in lit:
            selection.select(model.index(row, 0), flags)
        if lit and not self.table.underMouse():
            across = self.table.horizontalScrollBar().value()
            self.table.scrollTo(model.index(lit[0], 0))
            self.table.horizontalScrollBar().setValue(across)

    def _point_at_row(self, row: int) -> None:
        if 0 <= row < len(self._derivations):
            self._session.point_at(self._derivations[row])

    def _inspect(self, row: int, column: int) -> None:
        if column:
            metric = self._session.protocol.window_metrics[column - 1]
            InspectorModel.of(self._session).inspect(None, self._derivations[row].name, metric)

    def _tick_changed(self, item: QTableWidgetItem) -> None:
        self._session.editor.toggle_bad(self._derivations[item.row()])

    def _choose_mode(self, action: QAction) -> None:
        self.mode.setText(action.text())
        self.refresh()
