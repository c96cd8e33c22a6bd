"""The panel shows a study's work list, and its epochs as points that lead back to the EEG."""

from functools import partial
from html import escape
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QLabel, QSizePolicy, QToolButton

from edgescope.analysis.protocol import Protocol
from edgescope.common.arrays import Ints
from edgescope.common.text import NOT_YET, counted, format_time, value_text
from edgescope.gui import theme, widgets
from edgescope.gui.features.study.model import StudyModel
from edgescope.gui.features.study.point_cloud import PointCloud
from edgescope.gui.widgets.plot_view import SYMBOLS
from edgescope.gui.widgets.values import add_metric, show_choice
from edgescope.metrics.registry import METRICS
from edgescope.study.definition.outputs import REPORT
from edgescope.study.results.categories import colours_of
from edgescope.study.results.points import Points

_STATES = {
    "marked": "✓ marked",
    "begun": "◐ begun",
    "unmarked": "○ unmarked",
    "outside": "– other hours",
    "unreadable": "⚠ unreadable",
}
_STATE_TIP = (
    "Marked: it has each of the study’s labels. Begun: it has some, and those are measured."
)


class StudyPanel(widgets.Panel):
    def __init__(self, model: StudyModel) -> None:
        super().__init__()
        self._model = model
        self.heading = widgets.filler_label("")
        self.chooser = widgets.menu_button("Metric of the distributions")
        self.run = widgets.tool_button("Run", model.run_or_stop)
        self.report = widgets.tool_button("Report", self._open_report)
        self.edit = widgets.tool_button("Edit", self._open_file)
        self.edit.setToolTip(
            "Labels, groups and models are set in the study file. Run reads it anew."
        )
        self.propose = widgets.tool_button("Clean minutes", model.clean.start_or_stop)
        self.propose.setToolTip(
            "Propose clean minutes for every recording. Y accepts, R asks for others, W skips."
        )
        self.tools: list[QToolButton] = [
            self.chooser,
            self.propose,
            self.edit,
            self.report,
            self.run,
        ]
        headings = ["Recording", "Group", "State", "Marks"]
        self.table = widgets.text_table("The study’s recordings", headings)
        if state_heading := self.table.horizontalHeaderItem(2):
            state_heading.setToolTip(_STATE_TIP)
        self.table.setMinimumHeight(50)
        self.table.cellClicked.connect(self._open_row)
        self.table.cellActivated.connect(self._open_row)
        self.distributions, self.plane = PointCloud(self._describe), PointCloud(self._describe)
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        plots = widgets.column(widgets.row(self.distributions, self.plane), self.legend, spacing=0)
        self._plots, self._sides = plots, widgets.row(self.table, plots)
        self._sides.setStretch(0, 4)
        self.arrange(self._sides)
        for cloud in (self.distributions, self.plane):
            cloud.chosen.connect(self._open_point)
        model.loaded.connect(self._list)
        model.standings_changed.connect(self._show_standings)
        model.clean.changed.connect(self._show_standings)
        model.clean.due.connect(self._select_row)
        model.points_changed.connect(self.plot)
        model.status_changed.connect(self._show_status)
        self._list()

    def _list(self) -> None:
        if not (study := self._model.study):
            return
        label = next(iter(study.labels), "")
        rows = [
            (e.name, study.group_of(e.subject, label or e.label), _STATES["unreadable"], "")
            for e in study.entries
        ]
        widgets.fill_table(self.table, rows)  # With the widest state, to size its column.
        self.table.setColumnHidden(1, not any(row[1] for row in rows))
        self.table.setColumnWidth(0, min(self.table.columnWidth(0), 150))
        self.table.clearSelection()
        for row in (row for row, e in enumerate(study.entries) if e.path == self._model.open_path):
            self.table.selectRow(row)
        self._show_standings(list(range(len(rows))))
        menu = self.chooser.menu()
        menu.clear()
        for protocol in study.protocols:
            menu.addSeparator()
            for metric in protocol.window_metrics:
                action = add_metric(menu, metric, f"\t{protocol.name}")
                action.triggered.connect(partial(self._choose, protocol, metric))
        self.plot()

    def _choose(self, protocol: Protocol, metric: str, _: bool = False) -> None:
        self._model.choose(protocol, metric)

    def _show_standings(self, rows: list[int]) -> None:
        for row in rows:
            standing = self._model.standings.get(row)
            state, marks = (_STATES[standing.state], standing.detail) if standing else (NOT_YET, "")
            proposal = "" if state == _STATES["unreadable"] else self._model.clean.detail(row)
            texts = state, " · ".join(filter(None, (proposal, marks)))
            for column, text in enumerate(texts, 2):
                if item := self.table.item(row, column):
                    item.setText(text)
                    item.setToolTip(texts[1])
        self._show_status()

    def _select_row(self, row: int, _: object) -> None:
        self.table.selectRow(row)

    def _show_status(self) -> None:
        model = self._model
        if study := model.study:
            marked = sum(each.state == "marked" for each in model.standings.values())
            counts = f"{marked} of {counted(len(study.entries), 'recording')} marked"
            counts += "" if study.labels else ", all measured whole"
            # What is going on comes first, since a narrow panel cuts off the end.
            parts = study.file.path.name, model.clean.status, model.status, counts
            self.heading.setText(" · ".join(filter(None, parts)))
            self.propose.setText("Stop searching" if model.clean.searching else "Clean minutes")
            self.run.setText("Stop" if model.running else "Run")
            self.report.setEnabled((study.output / REPORT).is_file() and not model.running)

    def plot(self) -> None:
        model, points = self._model, self._model.points
        show_choice(self.chooser, METRICS[model.metric])
        self.distributions.setVisible(bool(points))
        self.plane.setVisible(bool(points and model.k))
        self.legend.setAlignment(widgets.LEFT if points else widgets.CENTRE)
        self._plots.setStretch(0, 1 if points else 0)
        self._plots.setStretch(1, 0 if points else 1)
        self._sides.setStretch(1, 5 if points else 2)
        if not points:
            self.legend.setText(
                "W proposes clean minutes for every recording.<br><br>"
                "Run the study to see its epochs here. A click on one then opens its EEG."
            )
            return
        names, groups = np.unique(points.categories, return_inverse=True)
        colours = colours_of(names.tolist())
        self._plot_distributions(points, groups, colours)
        if model.k:
            places = np.c_[points.values[model.k], points.values["lzc"]]
            self.plane.show_points("LZC (up) against K", places, groups, colours)
        keys = [
            f'<span style="color: {colour}">{SYMBOLS[index % len(SYMBOLS)][1]}</span>&nbsp;'
            + escape(name).replace(" ", "&nbsp;")
            for index, (name, colour) in enumerate(zip(names[:12], colours, strict=False))
        ]
        shown = len(points.starts)
        sample = f"({shown:,} of {points.total:,} epochs, with the extremes)"
        self.legend.setText(
            " &nbsp; ".join([*keys, "─&nbsp;median", sample if shown < points.total else ""])
        )

    def _plot_distributions(self, points: Points, groups: Ints, colours: list[str]) -> None:
        metric, cloud = METRICS[self._model.metric], self.distributions
        values = points.values[metric.id]
        across = groups + np.random.default_rng(0).uniform(-0.3, 0.3, len(groups))
        cloud.show_points(f"{metric.title}, by epoch", np.c_[across, values], groups, colours)
        cloud.view.getAxis("bottom").setTicks([[]])
        for index in range(len(colours)):
            if np.isfinite(own := values[groups == index]).any():
                ends, median = [index - 0.4, index + 0.4], float(np.nanmedian(own))
                cloud.view.plot(ends, [median] * 2, pen=theme.current().text)

    def _describe(self, index: int) -> str:
        if not (points := self._model.points):
            return ""
        values = [
            f"{METRICS[m].short_name} {value_text(v[index])}" for m, v in points.values.items()
        ]
        where = f"{points.recordings[index]} at {format_time(points.starts[index])}"
        return f"{where}\n{' · '.join(values)}"

    def _open_point(self, index: int) -> None:
        model, points = self._model, self._model.points
        if not (points and model.study):
            return
        if not (entry := model.entry_named(points.recordings[index])):
            model.notice.emit(
                f"{points.recordings[index]} is no longer in the study. Run it again."
            )
            return
        for cloud in (self.distributions, self.plane):
            if cloud.isVisible():
                cloud.ring(index)
        self.table.selectRow(model.study.entries.index(entry))
        model.visit_wanted.emit(entry, points.starts[index])

    def _open_row(self, row: int) -> None:
        if self._model.study:
            self._model.visit_wanted.emit(self._model.study.entries[row], None)

    def _open_report(self) -> None:
        if study := self._model.study:
            self._open(study.output / REPORT)

    def _open_file(self) -> None:
        if study := self._model.study:
            self._open(study.file.path)

    def _open(self, path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self._model.notice.emit(f"No program on this computer opens {path}.")
