"""A task is a share of a study's measuring, which any process on any computer can do."""

import json
import math
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path
from typing import Any

from edgescope.analysis.measuring.cores import one_core
from edgescope.analysis.measuring.measurement import Measurement
from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer, SegmentResult
from edgescope.analysis.protocol import Protocol, load_protocol
from edgescope.analysis.provenance import signal_key
from edgescope.annotations.labels import ARTIFACT
from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording
from edgescope.recording.opening import open_recording
from edgescope.study.measuring.planning import Part

_ALIKE = (
    (r"only \d+", "too few"),
    (r"electrode .* is", "an electrode is"),
    (r"at [\d.e+]+ s$", ""),
)


@dataclass(frozen=True)
class Task:
    """The parts of a task share a recording, a protocol and a kind."""

    recording: str
    path: str
    rate: float | None
    unit: str | None
    protocol: dict[str, Any]
    bad: frozenset[str]
    parts: tuple[Part, ...]
    values: tuple[tuple[int, str], ...] = ()
    """Where values are to be explained, each part has a row and a metric."""


@dataclass(frozen=True)
class Result:
    """A result comes as plain rows, so that the one process that stores them has little to do."""

    part: Part
    metrics: tuple[str, ...]
    means: list[float | None]
    channels: list[tuple[Any, ...]]
    """Each channel has its name, whether it is good, its notes, and its values."""
    undefined: Counter[tuple[str, str]]
    """Undefined values are counted by metric and reason."""
    trials: int | None = None
    left_out: dict[str, int] = field(default_factory=dict)
    pairs: list[tuple[str, str, str, float]] = field(default_factory=list)


def open_task(task: Task) -> tuple[Recording, Protocol]:
    recording = open_recording(Path(task.path), rate=task.rate, unit=task.unit)
    protocol = load_protocol(task.protocol)
    if not task.parts[0].key.startswith(signal_key(recording, protocol, task.bad)):
        raise EdgeScopeError(
            "It has changed since the run began, or a worker has other versions or corrections."
        )
    return recording, protocol


def perform(task: Task) -> list[Result]:
    from edgescope.analysis.measuring.stretches import measure_piece
    from edgescope.analysis.measuring.trials import measure_trials
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

    (recording, protocol), first = open_task(task), task.parts[0]
    measured: list[Measurement]
    with one_core():
        if first.kind == Per.WINDOW:
            analyzer = WindowAnalyzer(recording, protocol, bad=task.bad)
            measured = [analyzer.measure_for_table(part.start) for part in task.parts]
        elif first.kind == Per.STRETCH:
            segments = SegmentAnalyzer(recording, protocol, Per.STRETCH, bad=task.bad)
            measured = [measure_piece(segments, (first.start, first.end))]
        else:
            onsets, spans, *count = json.loads(first.trials)
            artifacts = [Mark(start, end - start, ARTIFACT) for start, end in spans]
            segments = SegmentAnalyzer(recording, protocol, Per.TRIALS, bad=task.bad)
            measured = [measure_trials(segments, onsets, artifacts, count=next(iter(count), None))]
    return [_result(*each, task.bad) for each in zip(task.parts, measured, strict=True)]


def _result(part: Part, result: Measurement, bad: frozenset[str]) -> Result:
    if isinstance(result, SegmentResult):
        _note_surrogates(result)
    names, good = result.montage.names, [not d.named_in(bad) for d in result.montage.derivations]
    channels = [
        (name, good[row], result.notes(row, bad), *_or_none(values))
        for row, (name, values) in enumerate(zip(names, result.values.tolist(), strict=True))
    ]
    undefined = Counter(
        (result.metrics[column], _in_general(reason))
        for (row, column), reason in result.reasons.items()
        if good[row]
    )
    if not all(good):
        undefined.update({(metric, "marked bad"): good.count(False) for metric in result.metrics})
    facts = part, result.metrics, _or_none(result.means(bad).tolist()), channels, undefined
    if not (isinstance(result, SegmentResult) and part.kind == Per.TRIALS):
        return Result(*facts)
    pairs = [
        (names[a], names[b], metric, float(matrix[a, b]))
        for metric, matrix in result.pairs.items()
        for a, b in permutations(range(len(names)), 2)
        if not math.isnan(matrix[a, b])
    ]
    return Result(*facts, result.trials, result.left_out, pairs)


def _note_surrogates(result: SegmentResult) -> None:
    """A study stores no columns for the surrogates, so their range goes into the notes."""
    for metric, (low, high) in result.surrogates.items():
        for row in range(len(result.values)):
            place, text = (row, result.metrics.index(metric)), f"surrogates {low:.4g} to {high:.4g}"
            result.remarks[place] = ", ".join(filter(None, (result.remarks.get(place), text)))


def _or_none(values: list[float]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values]


def _in_general(reason: str) -> str:
    for pattern, general in _ALIKE:
        reason = re.sub(pattern, general, reason)
    return reason.strip()
