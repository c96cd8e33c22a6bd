"""Schreiber's transfer entropy between channels is counted over all trials."""

from itertools import permutations

import numpy as np

from edgescope.common.arrays import Ints
from edgescope.metrics.metric import ALNES, Metric, Undefined
from edgescope.metrics.outcome import Outcome, Trials, mean_with_others
from edgescope.metrics.plots import Explanation
from edgescope.metrics.terms import Per

_LEVELS, _DELAY_SECONDS = 4, 0.02


def transfer_entropy(trials: Trials) -> Outcome:
    channels, delay = trials.samples.shape[1], max(round(_DELAY_SECONDS * trials.rate), 1)
    if channels < 2:
        raise Undefined("it needs two good channels or more")
    rows = (trials.samples - trials.samples.mean(axis=2, keepdims=True)).swapaxes(0, 1)
    levels = [np.digitize(x, np.quantile(x, np.arange(1, _LEVELS) / _LEVELS)) for x in rows]
    now = [each[:, :-delay].ravel() for each in levels]
    steps = [(each[:, delay:] * _LEVELS + each[:, :-delay]).ravel() for each in levels]
    matrix = np.full((channels, channels), np.nan)
    for source, target in permutations(range(channels), 2):
        if target == 0:
            trials.progress(source / channels)
        counts = np.bincount(steps[target] * _LEVELS + now[source], minlength=_LEVELS**3)
        matrix[source, target] = _conditional_information(counts.reshape((_LEVELS,) * 3))
    facts = (
        f"From the channel of a row to that of a column, {1000 * delay / trials.rate:.0f} ms "
        "later, with each signal cut at its quartiles. A channel's value is what it sends."
    )
    return Outcome(mean_with_others(matrix), Explanation([], facts), {"transfer_entropy": matrix})


def _conditional_information(counts: Ints) -> float:
    """Return the bits that the first and the last axis share, given the middle one."""
    from scipy.stats import entropy

    joint, without_source, without_next, own = (
        entropy(counts.sum(axis=axes).ravel(), base=2) for axes in ((), (2,), (0,), (0, 2))
    )
    return float(without_source + without_next - joint - own)


METRICS = (
    Metric(
        id="transfer_entropy",
        name="Transfer entropy",
        short_name="TE",
        unit="bits",
        per=Per.TRIALS,
        usual_range=(0.0, 0.1),
        meaning="How much one channel tells of another's next 20 ms, beyond that one's own past.",
        source=ALNES,
        function=transfer_entropy,
    ),
)
