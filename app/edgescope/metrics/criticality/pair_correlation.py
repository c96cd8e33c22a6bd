"""The pair correlation function measures the synchrony of all channels."""

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.metric import MASCHKE, Metric, Undefined
from edgescope.metrics.outcome import Outcome, Stretch
from edgescope.metrics.plots import Explanation
from edgescope.metrics.surrogates import shifted_copies
from edgescope.metrics.terms import Per

_ALPHA = (8, 13)


def pcf(rows: Floats, rate: float) -> Floats:
    """Return channels × the variance over time of the order parameter's real part."""
    from edgeofpy import synchrony

    return np.full(len(rows), synchrony.pcf(rows)[0])


def pcf_of_stretch(stretch: Stretch) -> Outcome:
    import mne
    import scipy.signal

    if len(stretch.rows) < 2:
        raise Undefined("it needs two good channels or more")
    alpha = mne.filter.filter_data(stretch.rows, stretch.rate, *_ALPHA, verbose="error")
    waves = np.array([np.cos(np.angle(scipy.signal.hilbert(row))) for row in alpha])
    facts = f"These {len(waves)} channels would give {len(waves) / 2:g} if all were in step."
    copies = [_susceptibility(copy) for copy in shifted_copies(waves)]
    return Outcome(_susceptibility(waves), Explanation([], facts), surrogates=copies)


def _susceptibility(waves: Floats) -> float:
    return len(waves) * float(waves.mean(axis=0).var())


_MEANING = (
    "How strongly the channels' alpha waves swing together: 0.5 if independent, and half their "
    "number if all are in step. Compare only equal numbers of channels."
)
METRICS = (
    Metric(
        id="pcf",
        name="Pair correlation function, alpha",
        short_name="PCF",
        input=_ALPHA,
        joint=True,
        whole_head=True,
        varies_with_channels=True,
        costly=True,
        needs_band=_ALPHA,
        usual_range=(0.0, 8.0),
        meaning=_MEANING,
        source=MASCHKE,
        function=pcf,
    ),
    Metric(
        id="pcf_stretch",
        name="Pair correlation, whole stretch",
        short_name="PCF stretch",
        per=Per.STRETCH,
        whole_head=True,
        varies_with_channels=True,
        default_feature=False,
        needs_band=_ALPHA,
        usual_range=(0.0, 8.0),
        meaning=_MEANING,
        source=MASCHKE,
        function=pcf_of_stretch,
    ),
)
