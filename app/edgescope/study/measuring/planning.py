"""A plan says what is to be measured in one recording, and what is left out."""

import json
import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from edgescope.analysis.epoching.events import distinct, onsets_by_label, trigger_marks
from edgescope.analysis.epoching.marked import MarkedEpochs, counting
from edgescope.analysis.epoching.sequences import is_sequence, onsets_in_sequence
from edgescope.analysis.epoching.windows import all_epochs, whole_epochs
from edgescope.analysis.measuring.stretches import SHORTEST, clean_pieces, pieces_of
from edgescope.analysis.protocol import Protocol
from edgescope.analysis.provenance import digest, stored_key
from edgescope.annotations.labels import ARTIFACT, is_a
from edgescope.annotations.model import Mark, bad_spans
from edgescope.annotations.spans import Span, apart, covered_by, intersection, total
from edgescope.annotations.store.annotation_store import AnnotationStore
from edgescope.errors import EdgeScopeError
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import derive_or_as_recorded
from edgescope.recording.opening import open_recording
from edgescope.study.cohort.pooling import ChannelSet
from edgescope.study.cohort.recordings import Entry
from edgescope.study.definition.hours import read_moment
from edgescope.study.definition.study import Study

_ALWAYS = (-math.inf, math.inf)


class Part(NamedTuple):
    """A part is an epoch, a piece or a set of trials. Its key, start and end fix its values."""

    protocol: str
    label: str
    kind: str
    key: str
    start: float
    end: float
    trials: str = ""
    """This JSON holds the trials' onsets, the artifacts among them, and their count if fixed."""


@dataclass
class Plan:
    fingerprint: str
    duration: float
    simulated: bool
    bad: frozenset[str]
    labels: set[str]
    """These labels occur in the recording, those of its events included."""
    notices: list[str]
    parts: list[Part] = field(default_factory=list)
    left_out: Counter[tuple[str, str, str, str]] = field(default_factory=Counter)
    """The counts are keyed by protocol, label, what was counted and reason."""
    channel_sets: dict[str, ChannelSet] = field(default_factory=dict)
    """Each protocol has a set of channels, unless the recording has no EEG."""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The measured channels lie at these places on a map."""


def open_marked(study: Study, entry: Entry) -> tuple[Recording, AnnotationStore]:
    recording = open_recording(entry.path, rate=study.settings.rate, unit=study.settings.unit)
    return recording, AnnotationStore(recording, study.settings.rater)


def marks_that_count(study: Study, store: AnnotationStore) -> list[Mark]:
    """Give one rater's marks or everyone's, never those of whoever happens to run the study."""
    if study.settings.rater:
        return [*store.own.marks.values(), *bad_spans(store.file_marks(own_only=True))]
    return [*store.marks(), *store.file_marks(own_only=False)]


def hour_spans(study: Study, entry: Entry, recording: Recording) -> list[Span]:
    """Give each of the study's ranges of hours in the recording's own seconds."""
    if not study.hours:
        return []
    label = next(iter(study.labels), entry.label)
    if column := study.settings.anchor:
        if not (text := study.fact(entry.subject, label, column)):
            raise EdgeScopeError(f"The participants table gives no {column} for its subject.")
        if not recording.start_time:
            raise EdgeScopeError(f"It has no date, so its hours since {column} are unknown.")
        time = (read_moment(text) - recording.start_time.replace(tzinfo=None)).total_seconds()
    elif recording.anchor:
        time = recording.anchor.time
    else:
        raise EdgeScopeError(
            "It has no event that hours count from. Set one in the window, "
            "or name a column of the participants table under `anchor`."
        )
    return [hours.span(time) for hours in study.hours]


def plan_recording(study: Study, entry: Entry) -> Plan:
    recording, store = open_marked(study, entry)
    marks = marks_that_count(study, store)
    bad = store.bad if study.settings.rater else store.bad_for_anyone()
    events = marks
    if any(protocol.has(Per.TRIALS) for protocol in study.protocols):
        # Without a rater, the recording's own events are among `marks` already.
        own = store.file_marks(own_only=True) if study.settings.rater else []
        events = [*marks, *own, *trigger_marks(recording)]
    labels, notices = {mark.label for mark in events}, [*recording.warnings, *store.take_notices()]
    plan = Plan(
        recording.fingerprint, recording.duration, recording.simulated, bad, labels, notices
    )
    if not recording.brain_channels:
        return plan
    bins = list(
        zip(study.hours or (None,), hour_spans(study, entry, recording) or [_ALWAYS], strict=True)
    )
    for protocol in study.protocols:
        montage = derive_or_as_recorded(recording, protocol.montage, bad)
        plan.notices.append(montage.notice)
        plan.channel_sets[protocol.name] = ChannelSet.of(montage)
        plan.places |= {each.name: each.place for each in montage.derivations if each.place}
        planner = _Planner(plan, recording, protocol, marks, study.settings.trial_count)
        for label in study.labels or (None,):
            for hours, span in bins:
                name = study.binned(label or entry.label, hours)
                planner.add(label, name, span, _onsets(study, events))
    return plan


def _onsets(study: Study, events: list[Mark]) -> list[float]:
    stimuli = [m for m in events if not any(is_a(m.label, each) for each in study.labels)]
    if wanted := study.settings.events:
        onsets = [m.onset for m in events if any(is_a(m.label, each) for each in wanted)]
        for sequence in filter(is_sequence, wanted):
            onsets += onsets_in_sequence(stimuli, sequence)
        return distinct(onsets)
    return distinct(onset for each in onsets_by_label(stimuli).values() for onset in each)


class _Planner:
    def __init__(
        self,
        plan: Plan,
        recording: Recording,
        protocol: Protocol,
        marks: list[Mark],
        trial_count: int | None,
    ) -> None:
        self._plan, self._recording, self._protocol, self._marks = plan, recording, protocol, marks
        self._fixed_count = [trial_count] if trial_count else []
        self._key = stored_key(recording, protocol, plan.bad)

    def add(self, label: str | None, name: str, hours: Span, onsets: list[float]) -> None:
        """Plan under `name` the parts of a label, or of the whole recording, within these hours."""
        recording, marks, protocol = self._recording, self._marks, self._protocol
        self._label = name
        if hours[1] <= 0 or hours[0] >= recording.duration:
            self._leave_out("recordings", "it lies outside the hours", 1)
            return
        if label and not counting(marks, label):
            self._leave_out("recordings", "no mark has this label", 1)
            return
        self._add_epochs(label, hours)
        spans = covered_by(marks, label) if label else [(0.0, recording.duration)]
        if protocol.has(Per.STRETCH):
            pieces = (
                pieces_of(recording, marks, label, "")
                if label
                else clean_pieces(recording, spans, marks)
            )
            for piece in pieces:
                inside = intersection([piece], [hours])
                if inside == [piece] or total(inside) >= SHORTEST:
                    self._plan.parts.append(self._part(Per.STRETCH, self._key, inside[0]))
        if protocol.has(Per.TRIALS):
            spans = intersection(spans, [hours])
            times = [time for time in onsets if any(a <= time < b for a, b in spans)]
            detail = json.dumps([times, covered_by(marks, ARTIFACT, 1e-3), *self._fixed_count])
            if times:
                key = f"{self._key}-{digest(detail)}"
                self._plan.parts.append(self._part(Per.TRIALS, key, (times[0], times[-1]), detail))
            else:
                self._leave_out("recordings", "no events to cut trials around", 1)

    def _add_epochs(self, label: str | None, hours: Span) -> None:
        cutter = MarkedEpochs(self._recording, self._protocol, self._marks)
        length = self._protocol.window
        epochs = cutter.of_label(label) if label else cutter.of_whole_recording()
        starts = [x for x in epochs.starts if hours[0] - 1e-6 <= x <= hours[1] - length + 1e-6]
        for start in starts:
            self._plan.parts.append(
                self._part(Per.WINDOW, self._key, (start, round(start + length, 9)))
            )
        at_gaps, left_out = epochs.at_gaps, epochs.left_out
        if hours != _ALWAYS:
            at_gaps, left_out = self._lost_within(cutter, label, hours, epochs.starts)
        self._leave_out("epochs", "it touches a gap", at_gaps)
        self._leave_out("epochs", "it touches an artifact mark", left_out - at_gaps)
        if label:
            marks = counting(self._marks, label)
            spans = {(x.onset, x.duration) for x in marks if hours[0] <= x.onset < hours[1]}
            short = sum(not whole_epochs(duration, self._protocol) for _, duration in spans)
            self._leave_out("marks", f"shorter than the {length:g} s window", short)
        if epochs.starts and not starts:
            self._leave_out("recordings", "no epoch lies within the hours", 1)
        if not epochs.starts:
            self._leave_out("recordings", f"no whole {length:g} s epoch", 1)

    def _lost_within(
        self, cutter: MarkedEpochs, label: str | None, hours: Span, kept: tuple[float, ...]
    ) -> tuple[int, int]:
        """Count the epochs of these hours that touch a gap, and all that are lost."""
        if label:
            at_gap = dict(x for m in counting(self._marks, label) for x in cutter.of_mark(m).lost)
        else:
            every = set(all_epochs(self._recording, self._protocol))
            at_gap = dict.fromkeys(every.difference(kept), False)
        length = self._protocol.window
        step = length - 1.5 / self._protocol.rate
        lost = apart((time for time in at_gap if hours[0] <= time <= hours[1] - length), step)
        return sum(at_gap[time] for time in lost), len(lost)

    def _part(self, per: Per, key: str, span: Span, trials: str = "") -> Part:
        return Part(self._protocol.name, self._label, str(per), key, *span, trials)

    def _leave_out(self, what: str, reason: str, count: int) -> None:
        if count:
            self._plan.left_out[self._protocol.name, self._label, what, reason] += count
