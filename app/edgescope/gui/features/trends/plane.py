"""The edge-of-chaos plane shows LZC against K, with a point per window."""

from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from edgescope.analysis.explaining.outliers import inside, oddest_channel
from edgescope.analysis.measuring.measurement import mean_of_defined
from edgescope.annotations.model import RECORDING_RATER
from edgescope.annotations.spans import covered_by
from edgescope.common.arrays import Floats
from edgescope.gui import theme, widgets
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.live_metrics import LiveMetrics
from edgescope.gui.features.trends.model import TrendsModel
from edgescope.gui.session import Session
from edgescope.gui.widgets.plot_view import SYMBOLS, nearest_point, quiet_plot, restyle

_CRITICAL_K = 0.85
_LINE_KEY = f"┊&nbsp;K&nbsp;=&nbsp;{_CRITICAL_K}, as in noise"


class Plane(widgets.Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._watched = session, False
        self._model, self._live = TrendsModel.of(session), LiveMetrics.of(session)
        self.view: Any = None
        self.groups: dict[str, Any] = {}
        """Each label has its points here, and the unmarked ones are under ""."""
        self._points: Floats = np.empty((0, 2))
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._layout = widgets.column(self.legend, spacing=0)
        self.arrange(self._layout)
        for signal in (self._model.changed, session.marks.settled, session.display_changed):
            signal.connect(self._refresh)
        self._live.changed.connect(self._move_ring)

    def set_watched(self, watched: bool) -> None:
        """The plot is slow to make, so it waits until someone looks."""
        self._watched = watched
        if watched and self.view is None:
            self._make_plot()
        self._refresh()

    def _make_plot(self) -> None:
        import pyqtgraph

        self.view = quiet_plot("LZC against K")
        self.view.setMinimumHeight(60)
        self.view.setToolTip(
            f"A point per window. The dotted line is K = {_CRITICAL_K}, which noise also gives."
        )
        self.view.addLine(
            x=_CRITICAL_K, pen=pyqtgraph.mkPen(theme.current().muted, style=Qt.PenStyle.DotLine)
        )
        self.ring = pyqtgraph.ScatterPlotItem(
            size=16, brush=None, pen=pyqtgraph.mkPen(theme.current().accent, width=2)
        )
        self.ring.setZValue(10)
        self.view.addItem(self.ring)
        self.view.setXRange(-0.05, 1)
        self.view.scene().sigMouseClicked.connect(self._go)
        self._layout.insertWidget(0, self.view, 1)

    def _refresh(self) -> None:
        session, trends = self._session, self._model.trends
        if not (self._watched and trends):
            return
        import pyqtgraph

        restyle(self.view)
        self._points = np.c_[
            trends.means("k", session.marks.bad), trends.means("lzc", session.marks.bad)
        ]
        marks = [m for m in session.marks.in_order if m.duration and m.rater != RECORDING_RATER]
        left = np.isfinite(self._points).all(axis=1)
        for item in self.groups.values():
            self.view.removeItem(item)
        self.groups, keys = {}, []
        for index, label in enumerate((*dict.fromkeys(mark.label for mark in marks), "")):
            members = left & inside(trends, covered_by(marks, label)) if label else left
            if not members.any():
                continue
            left = left & ~members
            colour = session.marks.labels[label].colour if label else "#a9b1bd"
            symbol, glyph = SYMBOLS[(index + 1) % len(SYMBOLS) if label else 0]
            item = pyqtgraph.ScatterPlotItem(
                pos=self._points[members],
                symbol=symbol,
                size=7 if label else 5,
                pen=None,
                brush=theme.tint(colour, 190),
            )
            item.setZValue(bool(label))
            self.view.addItem(item)
            self.groups[label] = item
            name = escape(session.marks.labels[label].name) if label else "Unmarked"
            keys.append(f'<span style="color: {colour}">{glyph}</span> {name}')
        self.legend.setText(" &nbsp;".join(["LZC (up) against K:", *keys, _LINE_KEY]))
        self._move_ring()

    def _move_ring(self) -> None:
        if not self._watched:
            return
        reading, trends, place = self._live.reading, self._model.trends, []
        if reading and {"k", "lzc"} <= set((result := reading.measurement).metrics):
            means = mean_of_defined(result.without(self._session.marks.bad))
            place = [means[[result.metrics.index("k"), result.metrics.index("lzc")]]]
        elif reading and trends and 0 < len(self._points) == len(trends.starts):
            # The protocol lacks one of the two, so the nearest window of the trends stands in.
            place = [self._points[trends.nearest(reading.measurement.start + trends.length / 2)]]
        self.ring.setData(
            pos=[each for each in place if np.isfinite(each).all()] or np.empty((0, 2))
        )

    def _go(self, click: Any) -> None:
        trends = self._model.trends
        window = nearest_point(self.view, self._points, click.scenePos())
        if trends and window is not None:
            row, start = (
                oddest_channel(trends, "k", self._session.marks.bad, window),
                trends.starts[window],
            )
            InspectorModel.of(self._session).go(float(start), trends.montage.names[row], "k")
