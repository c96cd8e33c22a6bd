"""The marked stretch at the window is measured, and so are trials around chosen events."""

from collections.abc import Hashable
from functools import partial

from edgescope.analysis.epoching.events import onsets_by_label, trigger_marks
from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer, SegmentResult
from edgescope.analysis.measuring.stretches import SHORTEST, measure_piece, pieces_of
from edgescope.analysis.sources.head_model import HeadModel
from edgescope.annotations.labels import ARTIFACT, is_a
from edgescope.annotations.model import Mark
from edgescope.annotations.spans import Span, covered_by
from edgescope.common.progress import Progress
from edgescope.gui.jobs import Job, ShownJob, Work, load_libraries
from edgescope.gui.session import Model, Session
from edgescope.metrics.terms import Per


class SegmentModel(Model):
    """This model works only while its view is in sight, and only when its subject changes."""

    per: Per

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.subject = ""
        self._asked: Hashable = None
        self.job: ShownJob[SegmentResult] = ShownJob(self.per, self, self.changed)
        self.job.show_progress("Measuring… {:.0%}")
        self._marks.settled.connect(self._follow)
        self._marks.bad_changed.connect(self._follow)

    def set_watched(self, watched: bool) -> None:
        super().set_watched(watched and self._protocol.has(self.per))

    def _ask(self, key: Hashable, subject: str, work: Work[SegmentResult]) -> None:
        if (key, self._marks.bad) != self._asked or subject != self.subject:
            self._asked, self.subject = (key, self._marks.bad), subject
            self.job.withdraw("Measuring…")
            self.job.submit(work)

    def _give_up(self, why: str) -> None:
        self.job.cancel()
        self._asked, self.subject = None, ""
        self.job.withdraw(why)

    def _segment_analyzer(self, bad: frozenset[str], progress: Progress) -> SegmentAnalyzer:
        load_libraries(progress)
        return SegmentAnalyzer(self._marks.store.recording, self._protocol, self.per, bad=bad)


class StretchMetrics(SegmentModel):
    per = Per.STRETCH

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pieces: dict[str, list[Span]] = {}
        self._position.window_changed.connect(self._follow)
        self._marks.changed.connect(self._forget_pieces)
        session.time_format_changed.connect(self._follow)

    def _forget_pieces(self) -> None:
        self._pieces = {}
        self._follow()

    def _follow(self) -> None:
        if not self._watched:
            return
        marks, time = self._marks, (self._position.window_start + self._position.window_end) / 2
        here = sorted(marks.between(time, time), key=lambda m: (not marks.is_own(m), -m.duration))
        for label in (mark.label for mark in here if not is_a(mark.label, ARTIFACT)):
            if label not in self._pieces:
                store = marks.store
                self._pieces[label] = pieces_of(store.recording, marks.in_order, label, store.rater)
            for piece in (each for each in self._pieces[label] if each[0] <= time <= each[1]):
                subject = f"{marks.labels[label].name} · {self._session.span_text(*piece)}"
                self._ask(piece, subject, partial(self._measure, piece, marks.bad))
                return
        self._give_up(
            f"Mark {SHORTEST} s or more of clean signal, and move the analysis window into it."
        )

    def _measure(self, piece: Span, bad: frozenset[str], progress: Progress) -> SegmentResult:
        return measure_piece(self._segment_analyzer(bad, progress), piece, progress)


class TrialMetrics(SegmentModel):
    per = Per.TRIALS

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.events: dict[str, list[float]] = {}
        self.chosen: list[str] = []
        self.head = HeadModel()
        self._triggers: list[Mark] | None = None
        self._finder = Job("triggers", self, self._take_triggers, self.job.fail)

    def choose(self, labels: list[str]) -> None:
        self.chosen = labels
        self._follow()

    def use_head(self, head: HeadModel) -> None:
        self.head = head
        self._follow()

    def _take_triggers(self, triggers: list[Mark]) -> None:
        self._triggers = triggers
        self._follow()

    def _follow(self) -> None:
        if not self._watched:
            return
        if self._triggers is None:
            if not self._finder.busy:
                self.job.withdraw("Looking for events…")
                self._finder.submit(partial(trigger_marks, self._marks.store.recording))
            return
        marks = (*self._marks.in_order, *self._triggers)
        self.events = onsets_by_label(marks)
        self.chosen = [each for each in self.chosen if each in self.events] or list(self.events)[:1]
        if not self.chosen:
            self._give_up("There are no events. Import the stimulus times, or mark them with P.")
            return
        onsets = tuple(onset for label in self.chosen for onset in self.events[label])
        key = onsets, tuple(covered_by(marks, ARTIFACT, 1e-3)), self.head
        job = partial(self._measure, onsets, marks, self.head, self._marks.bad)
        self._ask(key, " + ".join(self._marks.labels[each].name for each in self.chosen), job)

    def _measure(
        self,
        onsets: tuple[float, ...],
        marks: tuple[Mark, ...],
        head: HeadModel,
        bad: frozenset[str],
        progress: Progress,
    ) -> SegmentResult:
        analyzer = self._segment_analyzer(bad, progress)
        from edgescope.analysis.measuring.trials import measure_trials

        return measure_trials(analyzer, onsets, marks, head, progress)
