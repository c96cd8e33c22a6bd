"""A scan is judged an hour at a time, and an hour again only when more of it has been scanned."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from edgescope.analysis.detection.features import STEP, Column, Singles
from edgescope.analysis.detection.patterns import Finding, discount, findings
from edgescope.analysis.detection.seizures.background import REACH, RENEWAL, backgrounds
from edgescope.analysis.detection.seizures.inputs import model_inputs
from edgescope.analysis.detection.seizures.model import combined, shipped_model
from edgescope.analysis.detection.seizures.rules import overruled
from edgescope.analysis.detection.steps import Steps
from edgescope.analysis.scanning.scan import Scan

_HOUR = 30 * RENEWAL


@dataclass(frozen=True, eq=False)
class Judgement:
    outputs: Singles
    """The seizure model gives one for each step."""
    findings: Singles
    backgrounds: Singles


_Hours = dict[int, tuple[object, Judgement]]
_judged: WeakKeyDictionary[Scan, _Hours] = WeakKeyDictionary()
_lock = Lock()


def judge(scan: Scan, steps: Steps, threads: int = 1) -> Judgement:
    known = steps.known()
    seconds = float(STEP * (steps.rows >= 0).sum())
    states = {
        first: (steps.channels, known[max(first - REACH, 0) : first + _HOUR + REACH].sum())
        for first in range(0, max(len(steps), 1), _HOUR)
    }

    def judge_hour(first: int) -> tuple[object, Judgement]:
        has_signal = known[first : first + _HOUR].any()
        return states[first], _hour(steps, first, seconds) if has_signal else _blank(steps, first)

    # The trends and the list ask at the same time, and the second need only wait.
    with _lock, ThreadPoolExecutor(threads, "judge") as pool:
        kept = _judged.setdefault(scan, {})
        stale = [first for first in states if first not in kept or kept[first][0] != states[first]]
        judged = pool.map(judge_hour, stale) if threads > 1 else map(judge_hour, stale)
        kept.update(zip(stale, judged, strict=True))
        hours = [kept[first][1] for first in states]
    return Judgement(
        np.concatenate([hour.outputs for hour in hours]),
        np.concatenate([hour.findings for hour in hours]),
        np.concatenate([hour.backgrounds for hour in hours]),
    )


def _blank(steps: Steps, first: int) -> Judgement:
    count = min(_HOUR, len(steps) - first)
    renewals = (-(-count // RENEWAL), len(steps.channels), len(Column))
    shapes = (count,), (count, len(Finding)), renewals
    return Judgement(*(np.full(shape, np.nan, np.float32) for shape in shapes))


def _hour(steps: Steps, first: int, seconds: float) -> Judgement:
    before = min(first, REACH)
    values = steps.values(first - before, first + _HOUR + REACH)
    usual = backgrounds(values)
    # The background needs the whole reach, and all else only a margin.
    margin = min(before, RENEWAL)
    near = values[before - margin : before + _HOUR + RENEWAL]
    background = usual[(before - margin) // RENEWAL :]
    alone, both = model_inputs(near, background)
    model = shipped_model()
    found = findings(near, steps.derivations)
    outputs = combined(model.alone(alone), model.with_background(both), seconds)
    outputs = overruled(outputs * discount(found), near, background)
    own = slice(margin, margin + _HOUR)
    renewals = slice(before // RENEWAL, (before + _HOUR) // RENEWAL)
    return Judgement(outputs[own], found[own], usual[renewals].copy())
