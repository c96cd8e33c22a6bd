"""The views of one review, each in its dock."""

from PySide6.QtCore import QObject

from edgescope.gui.controls import Controls
from edgescope.gui.dialogs.probe import PROBE_TITLES
from edgescope.gui.figures import Figures
from edgescope.gui.panels.agreement_panel import AgreementPanel
from edgescope.gui.panels.assessment_panel import AssessmentPanel
from edgescope.gui.panels.channel_panel import ChannelPanel
from edgescope.gui.panels.compare_panel import ComparePanel
from edgescope.gui.panels.dock import Docks
from edgescope.gui.panels.heat_map import HeatMap
from edgescope.gui.panels.inspector import Inspector
from edgescope.gui.panels.mark_list import MarkList
from edgescope.gui.panels.metrics_panel import MetricsPanel
from edgescope.gui.panels.oddest_list import OddestList
from edgescope.gui.panels.plane import Plane
from edgescope.gui.panels.trend_view import TrendView
from edgescope.gui.panels.trials_panel import TrialsPanel
from edgescope.gui.settings import Settings
from edgescope.gui.state.review import Review
from edgescope.gui.viewer.overview import Overview
from edgescope.gui.viewer.trace_view import TraceView


class Views(QObject):
    def __init__(
        self, review: Review, docks: Docks, controls: Controls, settings: Settings
    ) -> None:
        super().__init__(review)
        self._docks, actions = docks, controls.actions
        self.traces: TraceView = TraceView(review)
        self.overview = Overview(review)
        self.metrics, self.channels = MetricsPanel(review, settings), ChannelPanel(review)
        self.trends, self.heat_map = TrendView(review), HeatMap(review)
        self.oddest, self.plane = OddestList(review), Plane(review)
        self.inspector = Inspector(review, [actions[each] for each in (*PROBE_TITLES, "script")])
        self.mark_list, self.compare = MarkList(review), ComparePanel(review)
        self.agreement = AgreementPanel(
            review, actions["previous_disagreement"], actions["next_disagreement"]
        )
        self.stretch, self.trials = AssessmentPanel(review, review.stretch), TrialsPanel(review)
        self.figures: Figures = Figures(review, self.metrics)

        docks["Metrics"].hold(self.metrics, controls.choice_button("map_scale", "quiet"))
        docks["Per channel"].hold(self.channels, self.channels.mode)
        docks["Oddest"].hold(self.oddest, self.oddest.chooser, self.oddest.mode)
        docks["Edge of chaos"].hold(self.plane)
        docks["Trends"].hold(self.trends, self.trends.chooser, filler=self.trends.status)
        docks["Heat map"].hold(self.heat_map, self.heat_map.chooser, filler=self.heat_map.status)
        docks["Inspector"].hold(
            self.inspector, *self.inspector.tools, filler=self.inspector.heading
        )
        docks["Annotations"].hold(
            self.mark_list, self.mark_list.filter, filler=self.mark_list.totals
        )
        docks["Agreement"].hold(self.agreement, *self.agreement.tools)
        docks["Compare"].hold(self.compare, *self.compare.tools)

        docks["Stretch"].hold(self.stretch, self.stretch.save, filler=self.stretch.heading)
        docks["Trials"].hold(self.trials, *self.trials.tools, filler=self.trials.heading)
        self.traces.mark_opened.connect(actions["edit"].trigger)
        review.focus.inspector_wanted.connect(self._bring_up_inspector)
        for title, state in (
            ("Inspector", review.focus),
            ("Compare", review.pin),
            ("Edge of chaos", self.plane),
            ("Stretch", review.stretch),
            ("Trials", review.trials),
        ):
            docks[title].visibilityChanged.connect(state.set_watched)
            state.set_watched(docks[title].in_view)

    def _bring_up_inspector(self) -> None:
        self._docks.bring_up("Inspector")
