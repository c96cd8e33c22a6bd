"""The work list shows how far each of a study's recordings is annotated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from edgescope.annotations.labels import user_labels
from edgescope.annotations.model import RECORDING_RATER
from edgescope.annotations.spans import covered_by, intersection, total, union
from edgescope.common.text import format_length
from edgescope.errors import EdgeScopeError
from edgescope.study.cohort.recordings import Entry
from edgescope.study.definition.study import Study
from edgescope.study.measuring.planning import hour_spans, marks_that_count, open_marked


@dataclass(frozen=True)
class Standing:
    state: str
    """It is `marked` once each of the study's labels occurs, or any label if the study has none."""
    detail: str


def standing_of(study: Study, entry: Entry) -> Standing:
    try:
        recording, store = open_marked(study, entry)
        marks, names = marks_that_count(study, store), user_labels()
        hours = union(hour_spans(study, entry, recording))
    except EdgeScopeError as error:
        return Standing("unreadable", str(error))
    if hours and not intersection(hours, [(0.0, recording.duration)]):
        return Standing("outside", f"not within {', '.join(map(str, study.hours))}")
    own = sorted({mark.label for mark in marks if mark.duration and mark.rater != RECORDING_RATER})
    labels: Sequence[str] = study.labels or own
    counted = hours or [(-math.inf, math.inf)]
    seconds = {label: total(intersection(covered_by(marks, label), counted)) for label in labels}
    found = [
        f"{format_length(time)} {names[x].name.lower()}" for x, time in seconds.items() if time
    ]
    state = "unmarked" if not found else "marked" if len(found) == len(labels) else "begun"
    length = format_length(recording.duration)
    return Standing(state, f"{' · '.join(found)} of {length}" if found else f"none in {length}")
