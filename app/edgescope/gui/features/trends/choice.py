"""The user chooses a set of trends, which is remembered, and the stretch of time to see them in."""

from collections.abc import Sequence

from PySide6.QtCore import Signal

from edgescope.analysis.trends.catalogue import TRENDS
from edgescope.gui.features.trends.model import TrendsModel
from edgescope.gui.session import Model, Session
from edgescope.metrics.registry import METRICS, on_offer, usual_maps
from edgescope.metrics.terms import BASIC, MAIN

OWN = "My own"
_SHORTEST_VIEW = 20.0  # Seconds.


class TrendChoice(Model):
    named = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        metrics, settings = session.protocol.window_metrics, session.settings
        self.offered = [*TRENDS, *on_offer(metrics)]
        own = [each for each in settings.text("trends/own").split() if each in self.offered]
        self.sets = {
            "Seizures": ["seizure_score", "aeeg", "spectrogram", "rhythmicity", "asymmetry"],
            "Coma": ["aeeg", "suppression", "spectrogram", "alpha_delta_ratio", "asymmetry"],
            "Complexity": [*_quick_metrics(metrics), "spectrogram"],
            OWN: own or ["aeeg"],
        }
        """A set lists first what a small panel should still show."""
        remembered = settings.text("trends/set")
        self.name = remembered if remembered in self.sets else "Seizures"
        self.start, self.end = 0.0, session.recording.duration
        self._position.page_changed.connect(self._keep_page_in_view)
        self._want_metrics()

    @property
    def shown(self) -> list[str]:
        return self.sets[self.name]

    def choose_set(self, name: str) -> None:
        self.name = name
        self._session.settings.put("trends/set", name)
        self._want_metrics()
        self.named.emit(name)
        self.changed.emit()

    def toggle(self, trend: str) -> None:
        """Make one's own set of those in view, with or without this trend. The last one stays."""
        others = [each for each in self.shown if each != trend]
        self.sets[OWN] = (others or [trend]) if trend in self.shown else [*others, trend]
        self._session.settings.put("trends/own", " ".join(self.sets[OWN]))
        self.choose_set(OWN)

    def zoom(self, factor: float, around: float | None = None) -> None:
        """Keep `around` in its place. Without it, the view centres on the page."""
        length = self.end - self.start
        wanted = min(max(length / factor, _SHORTEST_VIEW), self._position.duration)
        if around is None:
            self._show(self._page_middle() - wanted / 2, wanted)
        else:
            self._show(around - (around - self.start) * wanted / length, wanted)

    def pan(self, share: float) -> None:
        length = self.end - self.start
        self._show(self.start + share * length, length)

    def _show(self, start: float, length: float) -> None:
        start = max(min(start, self._position.duration - length), 0.0)
        if (start, start + length) != (self.start, self.end):
            self.start, self.end = start, start + length
            self.changed.emit()

    def _page_middle(self) -> float:
        return self._position.page_start + self._position.page_length / 2

    def _keep_page_in_view(self) -> None:
        if not self.start <= self._page_middle() <= self.end:
            self.zoom(1)

    def _want_metrics(self) -> None:
        metrics = [each for each in self.shown if each not in TRENDS]
        TrendsModel.of(self._session).want("trends", metrics)


def _quick_metrics(metrics: Sequence[str]) -> list[str]:
    """Costly metrics would take hours for a day, so they wait to be asked for."""
    if set(metrics) <= set(BASIC):
        return list(MAIN)
    return usual_maps([each for each in metrics if not METRICS[each].costly]) or list(MAIN)
