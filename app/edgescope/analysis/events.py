"""The events that trials can be cut around."""

import re
from collections.abc import Sequence

import numpy as np

from edgescope.analysis.labelled import with_label
from edgescope.annotations.labels import ARTIFACT, ARTIFACT_FREE, SEIZURE, is_a
from edgescope.annotations.model import RECORDING_RATER, Mark
from edgescope.errors import EdgeScopeError
from edgescope.progress import Progress, unwatched
from edgescope.recording.model import Recording

_TRIGGER = re.compile(r"status|trig(ger)?s?|sti ?(014|101)|uppt\d+", re.IGNORECASE)
_CHUNK = 1 << 20
_CODE_BITS = 0xFFFF  # BioSemi keeps the amplifier's state in the higher ones.


def trigger_marks(recording: Recording, progress: Progress = unwatched) -> list[Mark]:
    """Where a trigger channel changes to a code other than 0."""
    marks = []
    for index, channel in enumerate(recording.channels):
        is_trigger = _TRIGGER.fullmatch(channel.name) and recording.source.format != "Text"
        for run in recording.runs if is_trigger else ():
            count = run.sample_count(channel.rate)
            for first in range(0, count - 1, _CHUNK):
                progress(first / count)
                [samples] = recording.read([index], run, first, min(first + _CHUNK + 1, count))
                codes = np.nan_to_num(samples / channel.gain).round().astype(np.int64) & _CODE_BITS
                for at in (np.flatnonzero((np.diff(codes) != 0) & (codes[1:] != 0)) + 1).tolist():
                    onset = run.time_of(first + at, channel.rate)
                    marks.append(Mark(onset, 0.0, f"Trigger {codes[at]}", rater=RECORDING_RATER))
    return marks


def onsets_by_label(marks: Sequence[Mark]) -> dict[str, list[float]]:
    """The commonest first. The labels of a review are no stimuli."""
    found: dict[str, set[float]] = {}
    for mark in marks:
        if not any(is_a(mark.label, each) for each in (ARTIFACT, ARTIFACT_FREE, SEIZURE)):
            found.setdefault(mark.label, set()).add(mark.onset)
    return {label: sorted(found[label]) for label in sorted(found, key=lambda x: -len(found[x]))}


def onsets_of(recording: Recording, marks: Sequence[Mark], label: str | None) -> list[float]:
    """Of one label, or of every event. Raises if there are none."""
    if label is not None:
        return [mark.onset for mark in with_label(marks, label, recording)]
    if onsets := [onset for each in onsets_by_label(marks).values() for onset in each]:
        return onsets
    raise EdgeScopeError(f"{recording.name} has no events to cut trials around.")
