"""The panel lists the components, and shows the map, trace and spectrum of the chosen one."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableWidgetItem, QWidget

from edgescope.analysis.cleaning.describing import in_words
from edgescope.analysis.cleaning.fit import Component, Fit
from edgescope.gui import widgets
from edgescope.gui.features.cleaning.model import CleaningModel
from edgescope.gui.features.cleaning.overruling import Overruling
from edgescope.gui.session import Session
from edgescope.gui.widgets.plot_view import PlotView
from edgescope.gui.widgets.scalp_map import MapData, ScalpMap
from edgescope.gui.widgets.values import cell
from edgescope.metrics.plots import Plot, Series, TimeAxis
from edgescope.recording.montages.wiring import as_recorded

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class CleaningPanel(widgets.Panel):
    def __init__(
        self, session: Session, overruling: Overruling, flip_overlay: Callable[[], None]
    ) -> None:
        super().__init__()
        self._session, self._model = session, CleaningModel.of(session)
        self._overruling = overruling
        self.summary, self.evidence = widgets.filler_label(), widgets.filler_label("")
        self.overlay = widgets.tool_button("Before and after", flip_overlay)
        self.overlay.setCheckable(True)
        self.message = widgets.label(wrap=True)
        self.message.setAlignment(widgets.CENTRE)
        self.table = table = widgets.text_table("Components", ["Remove", "Kind", "Confidence"])
        table.setSelectionMode(table.SelectionMode.SingleSelection)
        table.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 34)
        table.itemChanged.connect(self._overrule)
        table.currentCellChanged.connect(self._choose)
        self.map, self.trace, self.spectrum = ScalpMap(session), PlotView(), PlotView()
        self.map.setFixedWidth(140)
        plots = widgets.row(self.trace, self.spectrum)
        plots.setStretch(0, 2)
        plots.setStretch(1, 1)
        self._body = QWidget()
        beside = widgets.column(self.evidence, plots, spacing=2)
        side_by_side = widgets.row(table, self.map, beside)
        side_by_side.setSpacing(10)
        widgets.stack(self._body, side_by_side)
        self.arrange(widgets.column(self.message, self._body))
        self.setMinimumHeight(self.map.minimumHeight() + 4)  # The traces stay put when a fit comes.
        self._model.changed.connect(self.refresh)
        overruling.refused.connect(self.refresh)  # This takes the tick back.
        session.time_format_changed.connect(self.refresh)
        session.display_changed.connect(self._restyle)
        self.refresh()

    def refresh(self) -> None:
        model, components = self._model, self._model.components
        fit, words = model.fitting.value, model.fitting.status
        if fit:
            words = f"{self._session.span_text(fit.start, fit.end, 0)}: {in_words(fit)}."
        self.summary.setText(self._session.spelled(words) if components else "")
        self.message.setText(self._session.spelled(words))
        self.message.setVisible(not components)
        self._body.setVisible(bool(components))
        self.table.blockSignals(True)
        widgets.fill_table(self.table, [_cells(each) for each in components])
        for row, each in enumerate(components):
            cell(self.table, row, 0).setCheckState(_TICKED if each.removed else _UNTICKED)
        numbers = [each.number for each in components]
        self.table.setCurrentCell(numbers.index(model.chosen) if model.chosen in numbers else 0, 0)
        self.table.blockSignals(False)
        self._restyle()

    def _restyle(self) -> None:
        display = self._session.display
        self.overlay.setChecked(display.as_analysed and display.before_cleaning)
        if (fit := self._model.fitting.value) and fit.components:
            self._show(fit, self._model.components[max(self.table.currentRow(), 0)])

    def _choose(self, row: int) -> None:
        if row >= 0:
            self._model.chosen = self._model.components[row].number
            self._restyle()

    def _overrule(self, item: QTableWidgetItem) -> None:
        position, component = self._session.position, self._model.components[item.row()]
        middle = (position.window_start + position.window_end) / 2
        if fit := self._model.fitting.value:
            self._overruling.choose(fit, component, item.checkState() == _TICKED, middle)

    def _show(self, fit: Fit, component: Component) -> None:
        state = "removed" if component.removed else "kept"
        by = " by your choice" if component.overruled else ""
        why = f"Evidence for its kind: {component.evidence}."
        self.evidence.setText(f"Component {component.number} is {state}{by}. {why}")
        traces = tuple(as_recorded(self._session.recording, fit.indices))
        tips = [f"{t.name}: {x:.3g} {t.unit}" for t, x in zip(traces, component.map, strict=True)]
        reach, places = float(abs(component.map).max()), tuple(each.place for each in traces)
        self.map.setAccessibleName(f"Scalp map of component {component.number}")
        self.map.show_data(
            MapData(places, component.map, (-reach, reach), True, derivations=traces, tips=tips)
        )
        title = f"Trace from {self._session.time_text(component.trace_start)}"
        self.trace.show_plot(TimeAxis(0, component.trace_rate).plot(title, component.trace))
        decibels = 10 * np.log10(np.maximum(component.spectrum, 1e-12))
        self.spectrum.show_plot(
            Plot("Spectrum, dB", "Hz", [Series(component.frequencies, decibels)])
        )


def _cells(component: Component) -> list[str]:
    by_user = " (overruled)" if component.overruled else ""
    return [str(component.number), component.kind, f"{component.confidence:.0%}{by_user}"]
