"""The panel sets a pinned window or label against another, with maps of the difference."""

from functools import partial

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHeaderView

from edgescope.common.text import NOT_YET, value_text
from edgescope.gui import widgets
from edgescope.gui.features.compare.model import THIS_WINDOW, CompareModel, Contrast, Side
from edgescope.gui.session import Session
from edgescope.gui.widgets.scalp_map import MapData, ScalpMap
from edgescope.gui.widgets.values import (
    cell,
    metric_chooser,
    metric_tip,
    set_headings,
    show_choice,
    value_table,
)
from edgescope.metrics.registry import METRICS, usual_maps


class ComparePanel(widgets.Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model = session, CompareModel.of(session)
        self.tools = [
            widgets.menu_button(name, fill=partial(self.offer_sides, index))
            for index, name in enumerate(("Pinned", "Compared with it"))
        ]
        metrics = session.protocol.window_metrics
        self.table = value_table("The two compared", [], [], len(metrics), selectable=True)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.message = widgets.label(style="muted")
        self._mapped = usual_maps(metrics)
        self.maps = [ScalpMap(session) for _ in self._mapped]
        self._choosers = [
            metric_chooser(metrics, partial(self._choose_metric, index))
            for index in range(len(self.maps))
        ]
        layout = widgets.row(widgets.column(self.table, self.message))
        layout.setStretch(0, 1)
        for chooser, scalp_map in zip(self._choosers, self.maps, strict=True):
            scalp_map.setMinimumHeight(60)
            scalp_map.setFixedWidth(140)
            layout.addLayout(card := widgets.column(widgets.row(None, chooser, None), spacing=0))
            card.addWidget(scalp_map, 1)
        self.arrange(layout)
        self._model.changed.connect(self._refresh)
        self._refresh()

    def offer_sides(self, index: int) -> None:
        session, menu = self._session, self.tools[index].menu()
        menu.clear()
        sides: dict[str, Side] = {"The window where it is now": session.position.window_start}
        if index:
            sides = {"The window, as it moves": THIS_WINDOW}
        used = sorted({mark.label for mark in session.marks.in_order if mark.duration})
        sides |= {session.marks.labels[label].name: label for label in used}
        for text, side in sides.items():
            menu.addAction(text.replace("&", "&&")).triggered.connect(
                partial(self._choose_side, index, side)
            )

    def _choose_side(self, index: int, side: Side, _: bool = False) -> None:
        self._model.choose(
            self._model.pinned if index else side, side if index else self._model.compared
        )

    def _choose_metric(self, index: int, action: QAction) -> None:
        self._mapped[index] = action.data()
        self._refresh()

    def _refresh(self) -> None:
        contrast, metrics = self._model.job.value, self._session.protocol.window_metrics
        titles = contrast.titles if contrast else ("choose", "choose")
        self.tools[0].setText(f"Pinned: {titles[0]}".replace("&", "&&"))
        self.tools[1].setText(f"Compared: {titles[1]}".replace("&", "&&"))
        self.message.setText(self._model.job.status)
        self.message.setVisible(bool(self._model.job.status))
        tips = ["", *titles, "Compared minus pinned"]
        set_headings(self.table, ["Metric", "Pinned", "Compared", "Difference"], tips)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        nothing = np.full((2, len(metrics)), np.nan)
        means = [each.means for each in contrast.summaries] if contrast else nothing
        for row, (metric, a, b) in enumerate(zip(metrics, *means, strict=True)):
            texts = value_text(a), value_text(b), value_text(b - a, signed=True)
            if contrast and any(metric in each.waiting for each in contrast.summaries):
                texts = NOT_YET, NOT_YET, NOT_YET
            for column, text in enumerate((METRICS[metric].title, *texts)):
                cell(self.table, row, column).setText(text)
            cell(self.table, row, 0).setToolTip(metric_tip(METRICS[metric]))
        for metric, chooser, scalp_map in zip(self._mapped, self._choosers, self.maps, strict=True):
            show_choice(chooser, METRICS[metric], "Δ ")
            scalp_map.setAccessibleName(f"Difference in {METRICS[metric].name}")
            scalp_map.show_data(
                _difference(contrast, metric, metrics.index(metric)) if contrast else None
            )


def _difference(contrast: Contrast, metric: str, column: int) -> MapData:
    pinned, compared = (summary.channel_means[:, column] for summary in contrast.summaries)
    low, high = METRICS[metric].usual_range
    values, derivations = compared - pinned, contrast.montage.derivations
    tips = [
        f"{d.name}: {value_text(value, signed=True)}"
        for d, value in zip(derivations, values, strict=True)
    ]
    return MapData(
        contrast.places, values, (low - high, high - low), True, derivations=derivations, tips=tips
    )
