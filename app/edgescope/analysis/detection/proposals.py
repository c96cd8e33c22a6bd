"""This module gathers all that is proposed by default, for the command line and for scripts."""

from collections.abc import Sequence

from edgescope.analysis.detection import candidates, clean
from edgescope.analysis.detection.candidate import Candidate
from edgescope.analysis.detection.steps import Steps
from edgescope.analysis.scanning.cache import scanned
from edgescope.analysis.scanning.scan import Scan
from edgescope.annotations.labels import SEIZURE
from edgescope.annotations.model import Mark
from edgescope.annotations.spans import union
from edgescope.common.progress import Progress, unwatched
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import Recording


def scan_for_proposals(recording: Recording, progress: Progress = unwatched) -> Scan:
    return scanned(recording, [*candidates.EXTRACTORS, *clean.EXTRACTORS], progress)


def propose(scan: Scan, bad: frozenset[str], marks: Sequence[Mark] = ()) -> list[Candidate]:
    """List seizures and then patterns, best first, and then clean stretches and artifacts."""
    steps = Steps.of(scan, bad)
    if not (steps.channels and len(steps)):
        raise EdgeScopeError("Suggestions need some seconds of good EEG channels in microvolts.")
    candidates.judge_ahead(scan, bad)
    found = candidates.find_candidates(scan, bad)
    seizures = [(each.onset - 1, each.end + 1) for each in found if each.label == SEIZURE]
    listed = [each for each in found if each.score >= candidates.DEFAULT_THRESHOLD]
    return [
        *sorted(listed, key=lambda each: each.label != SEIZURE),
        *clean.clean_stretches(scan, bad, union([*seizures, *clean.spans_to_avoid(marks)])),
        *clean.find_artifacts(scan, bad),
    ]
