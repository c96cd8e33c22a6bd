"""The heat map shows one metric, channel by time."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPainter

from edgescope.analysis.spilled import stretches_of
from edgescope.analysis.trends.series import DEFINED, NOT_YET, Trends
from edgescope.common.arrays import Ints
from edgescope.common.text import value_text
from edgescope.gui import theme, widgets
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.trends.model import TrendsModel
from edgescope.gui.session import Session
from edgescope.gui.viewer.page import trace_colour
from edgescope.gui.viewer.strip import Strip
from edgescope.gui.widgets.colour_maps import SEQUENTIAL, colour_image
from edgescope.gui.widgets.values import metric_chooser, show_choice
from edgescope.metrics.registry import METRICS, on_offer


class HeatMap(Strip):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Heat map")
        self.model = TrendsModel.of(session)
        self.status = widgets.filler_label()
        self.setMinimumHeight(60)
        self.setMouseTracking(True)
        self.model.changed.connect(self.redraw)
        self.mapped = METRICS["k"]
        self.chooser = metric_chooser(on_offer(session.protocol.window_metrics), self._choose)
        show_choice(self.chooser, self.mapped)
        session.pointed_changed.connect(self.redraw)

    def legend(self) -> str:
        low, high = self.mapped.usual_range
        return f"{self.mapped.title}, from {low:g} (dark) to {high:g} (yellow). Blank has no value."

    def _paint_data(self, painter: QPainter, trends: Trends) -> None:
        area, derivations, colours = self.area(), trends.montage.derivations, theme.current()
        if self.model.has(self.mapped.id):
            self._paint_image(painter, area, trends)
        height = area.height() / len(derivations)
        painter.setFont(theme.scaled(self.font(), 0.8))
        line = painter.fontMetrics().height() - 1
        lit = [row for row, each in enumerate(derivations) if self.session.is_lit(each)][:1]
        for row in (*lit, *range(0, len(derivations), int(np.ceil(line / height)))):
            if row in lit or all(abs(row - other) * height >= line for other in lit):
                top = max(
                    min(area.top() + (row + 0.5) * height - line / 2, area.bottom() - line), 0
                )
                painter.setPen(QColor(trace_colour(derivations[row], colours)))
                name = self.session.spelled(derivations[row].name)
                painter.drawText(QRectF(0, top, area.left() - 7, line), widgets.RIGHT, name)
        for row in lit:
            painter.setPen(QColor(colours.text))
            painter.drawRect(
                QRectF(area.left() - 3, area.top() + row * height, area.width() + 5, height)
            )

    def _subject_at(self, trends: Trends, window: int, share: float) -> tuple[str, str | None, str]:
        row, metric = int(share * len(trends.montage.derivations)), self.mapped.id
        state = trends.states[metric][window, row] if self.model.has(metric) else NOT_YET
        text = "not computed yet" if state == NOT_YET else trends.reasons[state]
        if state == DEFINED:
            text = value_text(trends.values[metric][window, row])
        channel = trends.montage.names[row]
        return metric, channel, self.session.spelled(f"{channel}: {text}")

    def _choose(self, action: QAction) -> None:
        self.mapped = METRICS[action.data()]
        show_choice(self.chooser, self.mapped)
        self.model.want("heat map", [self.mapped.id])
        self.redraw()

    def redraw(self) -> None:
        self.status.setText(self.model.status or self.legend())
        super().redraw()

    def area(self) -> QRectF:
        return self.across(1, self.height() - 4)

    def _columns_of(self, trends: Trends) -> tuple[Ints, Ints]:
        """For each pixel across, give the range of windows whose middles it shows."""
        edges = np.linspace(
            0, self.session.recording.duration, max(int(self.area().width()), 1) + 1
        )
        middles = trends.starts + trends.length / 2
        half = np.diff(middles).min() / 2 if len(middles) > 1 else trends.length / 2
        first = np.searchsorted(middles + half, edges[:-1], "right")
        return first, np.searchsorted(middles - half, edges[1:])

    def _paint_image(self, painter: QPainter, box: QRectF, trends: Trends) -> None:
        """A pixel over several windows shows their mean."""
        (first, last), (low, high) = self._columns_of(trends), self.mapped.usual_range
        sums, counts = np.zeros((2, len(first), len(trends.montage.derivations)))
        for stretch in stretches_of(trends.values[self.mapped.id]):
            values = trends.of_good(self.mapped.id, self.session.marks.bad, stretch)
            start, stop = (np.clip(each - stretch.start, 0, len(values)) for each in (first, last))
            known = np.isfinite(values)
            for total, part in ((sums, np.where(known, values, 0)), (counts, known)):
                running = np.r_[np.zeros((1, part.shape[1])), part.cumsum(axis=0)]
                total += running[stop] - running[start]
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = (sums / counts - low) / (high - low)
        painter.drawImage(box, colour_image(shares.T, SEQUENTIAL))

    def paint_backdrop(self, painter: QPainter) -> None:
        if (trends := self.model.trends) and len(trends.starts):
            self._paint_data(painter, trends)

    def paint_front(self, painter: QPainter) -> None:
        position, area, accent = self.session.position, self.area(), theme.current().accent
        middle = (position.window_start + min(position.window_end, position.duration)) / 2
        painter.fillRect(
            QRectF(self.x_of(middle) - 1, area.top(), 2, area.height()), QColor(accent)
        )

    def _subject(self, event: QMouseEvent) -> tuple[float, str, str | None, str] | None:
        trends, area = self.model.trends, self.area()
        if not (trends and len(trends.starts)):
            return None
        window = trends.nearest(self.time_at(event.position().x()))
        share = min(max((event.position().y() - area.top()) / area.height(), 0), 0.999)
        return float(trends.starts[window]), *self._subject_at(trends, window, share)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if subject := self._subject(event):
            InspectorModel.of(self.session).go(subject[0], subject[2], subject[1])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        InspectorModel.of(self.session).inspect()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
        elif subject := self._subject(event):
            self.setToolTip(
                f"{self.session.time_text(subject[0])} · {subject[3]}\nDouble-click to inspect"
            )
