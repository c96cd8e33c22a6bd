"""The metrics of the analysis window, and of the artifact-free epochs, as they change."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from edgescope.analysis.epochs import Epochs
from edgescope.analysis.labelled import MarkedEpochs
from edgescope.analysis.measurement import Measurement, Summary, summarise
from edgescope.analysis.protocol import Protocol
from edgescope.analysis.scalp import Place, places_of
from edgescope.annotations.labels import ARTIFACT_FREE
from edgescope.annotations.model import Mark
from edgescope.gui.libraries import load_libraries
from edgescope.gui.state.marks import Marks
from edgescope.gui.state.position import Position
from edgescope.gui.worker import Worker
from edgescope.progress import Progress

if TYPE_CHECKING:
    from edgescope.analysis.measurer import Measurer

_STALE_MS = 300


@dataclass(frozen=True)
class Reading:
    measurement: Measurement
    places: tuple[Place | None, ...]


@dataclass(frozen=True)
class Baseline:
    epochs: Epochs
    summary: Summary | None


class LiveMetrics(QObject):
    changed = Signal()

    def __init__(
        self, marks: Marks, position: Position, protocol: Protocol, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._marks, self._position, self._protocol = marks, position, protocol
        self.reading: Reading | None = None
        """Carries its own times, and is withdrawn when the window has left it behind."""
        self.status = "Preparing the metrics…"
        self.baseline: Baseline | None = None
        self.baseline_status = ""
        self._epoch_cache: dict[float, Measurement] = {}
        self.worker = Worker("window", self, finish_running=True)
        self.worker.finished.connect(self._take_reading)
        self.worker.failed.connect(self._withdraw)
        self.worker.progressed.connect(self._note_compiling)
        self.baseline_worker = Worker("baseline", self)
        self.baseline_worker.finished.connect(self._take_baseline)
        self.baseline_worker.failed.connect(self._withdraw_baseline)
        self.baseline_worker.progressed.connect(self._note_baseline_progress)
        self._stale = QTimer(self, singleShot=True, interval=_STALE_MS)
        self._stale.timeout.connect(self._withdraw_if_behind)

    def start(self) -> None:
        self._position.window_changed.connect(self._measure_window)
        self._marks.bad_changed.connect(self._measure_window)
        self._marks.settled.connect(self._measure_baseline)
        self._marks.changed.connect(self._outdate_baseline)
        self._measure_window()
        self._measure_baseline()

    def _measure_window(self) -> None:
        self.worker.submit(partial(self._read, self._position.window_start, self._marks.bad))
        if not self._stale.isActive():
            self._stale.start()

    def _outdate_baseline(self) -> None:
        if self._marks.pause.isActive():
            self.baseline_worker.cancel()
            self._withdraw_baseline("Measuring the artifact-free epochs…")

    def _measure_baseline(self) -> None:
        marks = tuple(self._marks.in_order)
        self.baseline_worker.submit(partial(self._summarise, marks, self._marks.bad))

    def _read(self, start: float, bad: frozenset[str], progress: Progress) -> Reading:
        measurer = self._measurer(bad, progress)
        return Reading(measurer.measure(start), places_of(measurer.montage))

    def _summarise(
        self, marks: tuple[Mark, ...], bad: frozenset[str], progress: Progress
    ) -> Baseline:
        cutter = MarkedEpochs(self._marks.store.recording, self._protocol, marks)
        epochs = cutter.of_label(ARTIFACT_FREE, self._marks.store.rater)
        if not epochs.starts:
            return Baseline(epochs, None)
        measurer, known = self._measurer(bad, progress), self._epoch_cache
        for done, start in enumerate(epochs.starts):
            if start not in known or known[start].montage != measurer.montage:
                progress(done / len(epochs.starts))
                known[start] = measurer.measure(start)
        return Baseline(epochs, summarise([known[start] for start in epochs.starts], bad))

    def _measurer(self, bad: frozenset[str], progress: Progress) -> Measurer:
        load_libraries(progress)
        from edgescope.analysis.measurer import Measurer

        return Measurer(self._marks.store.recording, self._protocol, bad=bad)

    def _take_reading(self, reading: Reading) -> None:
        self.reading, self.status = reading, ""
        self._stale.start()
        self.changed.emit()

    def _withdraw(self, status: str) -> None:
        if (self.reading, self.status) != (None, status):
            self.reading, self.status = None, status
            self.changed.emit()

    def _withdraw_if_behind(self) -> None:
        if self.reading and self.worker.busy:
            self._withdraw("Computing…")

    def _note_compiling(self) -> None:
        self._withdraw("Compiling the metrics for this computer, once only…")

    def _take_baseline(self, baseline: Baseline) -> None:
        self.baseline, self.baseline_status = baseline, ""
        self.changed.emit()

    def _note_baseline_progress(self, done: float) -> None:
        self._withdraw_baseline(f"Measuring the artifact-free epochs… {done // 0.05 * 5:.0f} %")

    def _withdraw_baseline(self, status: str) -> None:
        if (self.baseline, self.baseline_status) != (None, status):
            self.baseline, self.baseline_status = None, status
            self.changed.emit()
