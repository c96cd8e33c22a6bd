"""A card shows a metric's name, its mean and its map. The name is a menu of the other metrics."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from edgescope.common.text import NO_VALUE
from edgescope.gui import theme, widgets
from edgescope.gui.features.inspector import InspectorModel
from edgescope.gui.features.live_metrics.maps import map_of
from edgescope.gui.features.live_metrics.model import LiveMetrics
from edgescope.gui.session import Session
from edgescope.gui.widgets.scalp_map import ScalpMap
from edgescope.gui.widgets.steady import Steady
from edgescope.gui.widgets.values import metric_chooser, metric_tip, show_choice
from edgescope.metrics.registry import METRICS


class MapCard(QWidget):
    def __init__(self, session: Session, index: int) -> None:
        super().__init__()
        self._session, self._live, self._index = session, LiveMetrics.of(session), index
        self._named = ""
        self.chooser = metric_chooser(session.protocol.window_metrics, self._choose)
        self.mean = widgets.label(NO_VALUE)
        self.mean.setFont(theme.scaled(self.font(), 1.65, bold=True))
        self.mean.setAlignment(widgets.CENTRE)
        self.map = ScalpMap(session)
        self.map.channel_clicked.connect(self._inspect)
        widgets.stack(self, widgets.row(None, self.chooser, None), Steady(self.mean)).addWidget(
            self.map, 1
        )

    def refresh(self) -> None:
        metric = METRICS[self._live.mapped[self._index]]
        if metric.id != self._named:
            self._named = metric.id
            show_choice(self.chooser, metric)
            self.mean.setToolTip(metric_tip(metric))
            self.map.setAccessibleName(f"Scalp map of {metric.name}")
        mean, data = map_of(self._session, metric)
        self.mean.setText(mean)
        self.map.show_data(data)

    def _inspect(self, channel: str) -> None:
        InspectorModel.of(self._session).inspect(None, channel, self._live.mapped[self._index])

    def _choose(self, action: QAction) -> None:
        self._live.choose_map(self._index, action.data())
