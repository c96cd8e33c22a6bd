"""This module lists the seizure candidates and named patterns of a scan, best first."""

from collections.abc import Iterator

import numpy as np

from edgescope.analysis.detection.candidate import Candidate
from edgescope.analysis.detection.features import FEATURES, STEP, Singles
from edgescope.analysis.detection.judgement import Judgement, judge
from edgescope.analysis.detection.likeness import more_like
from edgescope.analysis.detection.patterns import Finding, named_patterns
from edgescope.analysis.detection.seizures import events
from edgescope.analysis.detection.seizures.background import RENEWAL
from edgescope.analysis.detection.seizures.model import (
    DEFAULT_THRESHOLD,
    as_scores,
    evidence,
    shipped_model,
)
from edgescope.analysis.detection.steps import Steps
from edgescope.analysis.scanning.scan import Scan, threads_for_scans
from edgescope.annotations.labels import SEIZURE
from edgescope.common.arrays import Floats

__all__ = [
    "DEFAULT_THRESHOLD",
    "EXTRACTORS",
    "STEP",
    "Candidate",
    "discharge_rates",
    "find_candidates",
    "judge_ahead",
    "more_like",
    "seizure_scores",
]

EXTRACTORS = (FEATURES,)
_WEAKEST = 0.1
_LONGEST_LEAD_IN, _LONGEST_DESCRIBED = 30 // STEP, 600 // STEP


def judge_ahead(scan: Scan, bad: frozenset[str]) -> None:
    """Do on all cores what the functions below would do on one, as suits a command."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        judge(scan, Steps.of(scan, bad), threads_for_scans())


def seizure_scores(scan: Scan, bad: frozenset[str]) -> Floats:
    """Give a score from 0 to 1 for each of `scan.starts(STEP)`, or NaN where there is no signal."""
    steps = Steps.of(scan, bad)
    return _scores(judge(scan, steps))[steps.rows >= 0].astype(float)


def discharge_rates(scan: Scan, bad: frozenset[str]) -> Floats:
    """Give the hertz of periodic discharges for each of `scan.starts(STEP)`, or NaN for none."""
    steps = Steps.of(scan, bad)
    return judge(scan, steps).findings[steps.rows >= 0, Finding.DISCHARGE_RATE].astype(float)


def find_candidates(scan: Scan, bad: frozenset[str]) -> list[Candidate]:
    """List all candidates, best first, including those below `DEFAULT_THRESHOLD`."""
    steps = Steps.of(scan, bad)
    judgement = judge(scan, steps)
    scores, findings = _scores(judgement), judgement.findings
    found = []
    for first, last, candidate in _seizures(steps, judgement, scores):
        found.append(candidate)
        if candidate.score >= DEFAULT_THRESHOLD:
            findings[max(first - 2, 0) : last + 2] = np.nan
    found += named_patterns(steps, findings)
    return sorted(found, key=lambda each: (-each.score, -each.duration))


def _scores(judgement: Judgement) -> Singles:
    return as_scores(evidence(judgement.outputs), shipped_model().threshold)


def _seizures(
    steps: Steps, judgement: Judgement, scores: Singles
) -> Iterator[tuple[int, int, Candidate]]:
    previous = 0
    for first, last in events.discharges(steps, judgement.outputs):
        if (score := round(float(np.nanmax(scores[first:last])), 3)) < _WEAKEST:
            continue
        earliest = max(first - _LONGEST_LEAD_IN, previous)
        values = steps.values(earliest, min(last, first + _LONGEST_DESCRIBED))
        background = judgement.backgrounds[first // RENEWAL]
        leading = events.leading_channels(steps, values[first - earliest :], background)
        first -= events.lead_in(values[:, leading], first - earliest, background[leading])
        values, previous = values[first - earliest :], last
        leading = events.leading_channels(steps, values, background)
        note = events.reason(values[:, leading], background[leading])
        names = steps.names(leading)
        yield first, last, Candidate(*steps.span(first, last), SEIZURE, names, score, note)
