"""The covariances between channels spread wider near instability (Dahmen et al. 2019)."""

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.metric import MASCHKE, Metric, Undefined
from edgescope.metrics.outcome import Outcome, Stretch
from edgescope.metrics.plots import Explanation, histogram
from edgescope.metrics.surrogates import shifted_copies
from edgescope.metrics.terms import Per

_BIN_SECONDS = 10


def covariance_width(stretch: Stretch) -> Outcome:
    """The covariance of sums over long bins is the lagged covariance, integrated over lags.

    edgeofpy's `lambda_max` weighs the lags by a ramp from −0.5 to 0.5, so its width is
    mostly negative.
    """
    rows, size = stretch.rows, round(_BIN_SECONDS * stretch.rate)
    if len(rows) < 3:
        raise Undefined("the covariance width needs three good channels or more")
    bins, between = rows.shape[1] // size, _covariances(rows, size)
    plot = histogram("Covariances between channels", "over the mean variance", between, 0)
    facts = (
        f"From {bins} bins of {_BIN_SECONDS} s. With so many, independent channels give about "
        f"{(bins - 1) ** -0.5:.2f}, so compare only stretches of one length."
    )
    copies = [float(_covariances(copy, size).std()) for copy in shifted_copies(rows)]
    return Outcome(float(between.std()), Explanation([plot], facts), surrogates=copies)


def _covariances(rows: Floats, size: int) -> Floats:
    bins = rows.shape[1] // size
    matrix = np.cov(rows[:, : bins * size].reshape(len(rows), bins, size).sum(axis=2))
    return matrix[np.triu_indices(len(rows), 1)] / matrix.diagonal().mean()


METRICS = (
    Metric(
        id="covariance_width",
        name="Covariance width",
        short_name="Δ",
        per=Per.STRETCH,
        whole_head=True,
        default_feature=False,
        usual_range=(0.1, 0.6),
        meaning="How unequal the slow couplings between channels are. Minutes of signal are "
        "too few to tell it from noise, so read it against its surrogates.",
        source=MASCHKE,
        function=covariance_width,
    ),
)
