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
from edgescope.analysis.spilled import SpilledRows

_HOUR = 30 * RENEWAL


@dataclass(frozen=True, eq=False)
class Judgement:
    outputs: Singles
    """The seizure model gives one for each step."""
    findings: Singles
    backgrounds: SpilledRows


class _Kept:
    """This holds the hours that have been judged with one choice of channels."""

    def __init__(self, steps: Steps) -> None:
        self.channels = steps.channels
        self.known_steps: dict[int, int] = {}
        """An hour is judged again when it has more of these within reach."""
        self.outputs = np.full(len(steps), np.nan, np.float32)
        self.findings = np.full((len(steps), len(Finding)), np.nan, np.float32)
        renewals = -(-len(steps) // RENEWAL), len(steps.channels), len(Column)
        self.backgrounds = SpilledRows(renewals, np.float32)


_judged: WeakKeyDictionary[Scan, _Kept] = WeakKeyDictionary()
_lock = Lock()


def judge(scan: Scan, steps: Steps, threads: int = 1) -> Judgement:
    known = steps.known()
    seconds = float(STEP * (steps.rows >= 0).sum())

    def judge_hour(first: int) -> None:
        within_reach = int(known[max(first - REACH, 0) : first + _HOUR + REACH].sum())
        hour = slice(first, first + _HOUR)
        if known[hour].any() and within_reach > kept.known_steps.get(first, 0):
            kept.outputs[hour], kept.findings[hour], usual = _hour(steps, first, seconds)
            kept.backgrounds[first // RENEWAL : hour.stop // RENEWAL] = usual
            kept.known_steps[first] = within_reach

    # The trends and the list ask at the same time, and the second need only wait.
    with _lock, ThreadPoolExecutor(threads, "judge") as pool:
        if scan not in _judged or _judged[scan].channels != steps.channels:
            _judged[scan] = _Kept(steps)
        kept, for_each = _judged[scan], pool.map if threads > 1 else map
        list(for_each(judge_hour, range(0, len(steps), _HOUR)))
        return Judgement(kept.outputs.copy(), kept.findings.copy(), kept.backgrounds)


def _hour(steps: Steps, first: int, seconds: float) -> tuple[Singles, Singles, Singles]:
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
    return outputs[own], found[own], usual[renewals]
