"""Alpha phase locking is measured across trials, for each pair of channels."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.metric import ALNES, Metric, Undefined
from edgescope.metrics.outcome import Outcome, Trials, mean_with_others
from edgescope.metrics.plots import Explanation
from edgescope.metrics.terms import Per

_METHODS = ("plv", "ciplv", "ppc")
_LOW, _HIGH, _SHORTEST_SECONDS = 8, 12, 0.25


def phase_locking(trials: Trials) -> Outcome:
    from mne_connectivity import spectral_connectivity_epochs

    count, channels, samples = trials.samples.shape
    if channels < 2:
        raise Undefined("it needs two good channels or more")
    if samples / trials.rate < _SHORTEST_SECONDS:
        raise Undefined(f"alpha phase needs trials of {_SHORTEST_SECONDS} s or more")

    def watched() -> Iterator[Floats]:
        for done, trial in enumerate(trials.samples):
            trials.progress(done / count)
            yield trial

    with np.errstate(invalid="ignore", divide="ignore"):
        results = spectral_connectivity_epochs(
            watched(),
            method=list(_METHODS),
            sfreq=trials.rate,
            mode="multitaper",
            fmin=_LOW,
            fmax=_HIGH,
            faverage=True,
            verbose="error",
        )
    pairs = {}
    for method, result in zip(_METHODS, results, strict=True):
        lower = np.tril(result.get_data("dense")[..., 0], -1)
        pairs[method] = lower + lower.T + np.diag(np.full(channels, np.nan))
    facts = (
        f"At {_LOW}–{_HIGH} Hz, by multitapers. With {count} trials, unrelated channels give a PLV "
        f"of about {(np.pi / 4 / count) ** 0.5:.2f} and a PPC of 0. A shared reference or source "
        "raises both, but not ciPLV."
    )
    values = {method: mean_with_others(matrix) for method, matrix in pairs.items()}
    return Outcome(dict(values), Explanation([], facts), pairs)


_Locking = partial(Metric, source=ALNES, per=Per.TRIALS, function=phase_locking, needs_band=(8, 12))
METRICS = (
    _Locking(
        id="plv",
        name="Alpha phase locking across trials",
        short_name="PLV",
        usual_range=(0.0, 1.0),
        meaning="How alike the phase lag of two channels is from trial to trial: 1 if fixed.",
    ),
    _Locking(
        id="ciplv",
        name="Lagged phase locking (ciPLV)",
        short_name="ciPLV",
        usual_range=(0.0, 0.5),
        meaning="Phase locking without the part that one source, seen at both channels, gives.",
    ),
    _Locking(
        id="ppc",
        name="Pairwise phase consistency",
        short_name="PPC",
        usual_range=(0.0, 1.0),
        meaning="Phase locking, squared, without the bias that few trials give.",
    ),
)
