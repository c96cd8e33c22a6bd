"""The panel lists the metrics of a stretch or of trials, and explains the chosen one."""

import io
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TextIO

import numpy as np
from PySide6.QtWidgets import QHeaderView, QMenu, QTableWidget, QTextBrowser, QWidget

from edgescope.analysis.measuring.segment_analyzer import SegmentResult
from edgescope.common.files import whole_file
from edgescope.common.text import NO_VALUE, NOT_YET, value_text
from edgescope.display.scalp import places_of, strongest_links
from edgescope.errors import EdgeScopeError
from edgescope.export import tables
from edgescope.export.deidentify.gate import Gate
from edgescope.export.deidentify.measured import public_result
from edgescope.export.staging import refuse_recording
from edgescope.gui import widgets
from edgescope.gui.features.stretches.model import SegmentModel
from edgescope.gui.features.stretches.pair_matrix import PairMatrix
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import ask_for_path
from edgescope.gui.widgets.plot_view import PlotView
from edgescope.gui.widgets.scalp_map import MapData, ScalpMap
from edgescope.gui.widgets.values import cell, explanation_html, metric_tip, value_table
from edgescope.metrics.metric import Metric
from edgescope.metrics.plots import Explanation
from edgescope.metrics.registry import METRICS, of_kind
from edgescope.metrics.surrogates import COPIES
from edgescope.metrics.terms import Per

Table = Callable[[TextIO, SegmentResult, frozenset[str]], None]
"""A table is written from a result and its bad channels."""
_PLOT_WIDTH = 140
_SURROGATES_TIP = (
    f"The range of {COPIES} random copies, whose channels are shifted against each other in time,\n"
    "or for DFA have random phases. A value inside it could be chance."
)


class SegmentPanel(widgets.Panel):
    def __init__(self, session: Session, model: SegmentModel) -> None:
        super().__init__()
        self._session, self.model = session, model
        self._metrics = [METRICS[each] for each in of_kind(session.protocol.metrics, model.per)]
        self.heading = widgets.filler_label("")
        self.save = widgets.dropdown(self._save_menu(), "Save a table", "quiet")
        self.save.setText("Save")
        self.tools = [self.save]
        self.table = self._make_table()
        self.words = QTextBrowser()
        self.words.setAccessibleName("About the chosen value")
        self.words.setMinimumSize(190, 50)
        self.plots: list[PlotView] = []
        self.matrix, self.map = PairMatrix(), ScalpMap(session)
        self.map.setMinimumHeight(60)
        self._figures = widgets.row(self.matrix, self.map)
        behind = widgets.row(self.words, self._figures)
        behind.setContentsMargins(0, 0, 0, 0)
        behind.setStretch(0, 1)
        behind.setStretch(1, 3)
        (holder := widgets.Panel()).setLayout(behind)
        # Scrolled, or three plots would make the window wider than a small screen.
        self.arrange(widgets.row(self.table, widgets.scrolled(holder, "What is behind the value")))
        self.table.currentCellChanged.connect(self._show_chosen)
        model.changed.connect(self._refresh)
        session.display_changed.connect(self._show_chosen)
        self._refresh()

    def _make_table(self) -> QTableWidget:
        name = f"Metrics per {self.model.per}"
        tips = {"Metric": "", "Value": "For the whole head, or the channel mean"}
        if self.model.per is Per.STRETCH:
            tips["Surrogates"] = _SURROGATES_TIP
        table = value_table(name, [*tips], [*tips.values()], len(self._metrics), selectable=True)
        for row, metric in enumerate(self._metrics):
            cell(table, row, 0).setText(metric.title)
            cell(table, row, 0).setToolTip(metric_tip(metric))
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        advance = self.fontMetrics().horizontalAdvance
        table.setColumnWidth(1, advance("−0.000") + 14)
        widest = max((advance(metric.title) for metric in self._metrics), default=0)
        table.setColumnWidth(2, advance("0.000 to 0.000") + 14)
        table.setFixedWidth(widest + sum(map(table.columnWidth, range(1, len(tips)))) + 28)
        table.setCurrentCell(0, 0)
        return table

    def _save_menu(self) -> QMenu:
        kinds: dict[str, Table] = {"Values": _write_stretch}
        if self.model.per is Per.TRIALS:
            kinds = {
                "Values": tables.write_trials,
                "Pairs": lambda file, result, _: tables.write_pairs(file, result),
                "Time series": lambda file, result, _: tables.write_series(file, result),
            }
        menu = QMenu(self)
        for name, table in kinds.items():
            menu.addAction(f"{name}…").triggered.connect(partial(self._ask_to_save, name, table))
        return menu

    def _ask_to_save(self, name: str, table: Table, _: bool = False) -> None:
        if result := self.model.job.value:
            start = self._session.folder / f"{self.model.per}-{name.lower().replace(' ', '-')}.csv"
            write = partial(self._write, table, result)
            ask_for_path(self.window(), f"Save: {name}", start, "CSV (*.csv)", write, save=True)

    def _write(self, table: Table, result: SegmentResult, path: Path) -> None:
        try:
            refuse_recording(path, self._session.recording)
            gate, text = Gate(self._session.recording), io.StringIO()
            table(text, public_result(gate, result), gate.bad(self._session.marks.bad))
            with whole_file(path) as scratch:
                scratch.write_text(text.getvalue(), "utf-8", newline="")
        except EdgeScopeError as error:
            self._session.messages.notify(str(error))
        else:
            self._session.messages.hint(" ".join((f"Saved {path}.", *gate.notices)))

    def _refresh(self) -> None:
        model, result = self.model, self.model.job.value
        counts = result.trials_notice if result and model.per is Per.TRIALS else ""
        self.heading.setText(" · ".join(filter(None, (model.subject, counts))))
        self.heading.setToolTip(self.heading.text())
        self.save.setEnabled(bool(result))
        means = result.means(self._session.marks.bad) if result else None
        lacking = NOT_YET if model.subject else NO_VALUE
        for row, metric in enumerate(self._metrics):
            if model.per is Per.STRETCH:
                ends = result.surrogates.get(metric.id, ()) if result else ()
                cell(self.table, row, 2).setText(" to ".join(map(value_text, ends)))
            cell(self.table, row, 1).setText(lacking if means is None else value_text(means[row]))
        self._show_chosen()

    def _show_chosen(self) -> None:
        result, column = self.model.job.value, max(self.table.currentRow(), 0)
        shown: list[QWidget] = []
        if result:
            metric = self._metrics[column]
            explanation = result.explanations.get(metric.id, Explanation([]))
            nothing = bool(np.isnan(result.values[:, column]).all())
            reason = result.commonest_reason(column) if nothing else ""
            self.words.setHtml(explanation_html(reason, explanation, metric.meaning))
            shown += self._show_plots(explanation)
            if not (nothing or metric.whole_head):
                shown += self._show_channels(result, metric, column)
        else:
            self.words.setPlainText(self.model.job.status)
        for figure in (*self.plots, self.matrix, self.map):
            figure.setVisible(figure in shown)

    def _show_plots(self, explanation: Explanation) -> list[PlotView]:
        while len(self.plots) < len(explanation.plots):
            self._figures.insertWidget(len(self.plots), view := PlotView(), 2)
            view.setMinimumWidth(_PLOT_WIDTH)
            self.plots.append(view)
        for view, plot in zip(self.plots, explanation.plots, strict=False):
            view.show_plot(plot)
        return self.plots[: len(explanation.plots)]

    def _show_channels(self, result: SegmentResult, metric: Metric, column: int) -> list[QWidget]:
        values, names = result.values[:, column], result.montage.names
        tips = [
            f"{name}: {result.reasons.get((row, column)) or value_text(values[row])}"
            for row, name in enumerate(names)
        ]
        pairs = result.pairs.get(metric.id)
        low, high = metric.usual_range
        scale = low, max(high, float(np.nanmax(values if pairs is None else pairs)))
        self.map.setAccessibleName(f"Scalp map of {metric.name}")
        places, derivations = places_of(result.montage), result.montage.derivations
        links = () if pairs is None else strongest_links(pairs)
        data = MapData(places, values, scale, derivations=derivations, tips=tips, links=links)
        self.map.show_data(data)
        if pairs is None:
            return [self.map]
        keys = [self._session.spelled(each.key) for each in derivations]
        self.matrix.show_pairs(pairs, keys, scale)
        return [self.matrix, self.map]


def _write_stretch(file: TextIO, result: SegmentResult, bad: frozenset[str]) -> None:
    tables.write_stretches(file, [result], result.metrics, bad)
