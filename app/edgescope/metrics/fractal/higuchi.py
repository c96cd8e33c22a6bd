"""Higuchi's fractal dimension measures how a curve's length falls with the stride."""

from functools import lru_cache

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.fit import Fit, slopes
from edgescope.metrics.kernel import summing_kernel
from edgescope.metrics.metric import NOT_FINITE, Metric, Undefined, in_neurokit
from edgescope.metrics.plots import Explanation, TimeAxis, fit_plot, poor_fit

_K_MAX = 10
_LOG_K = np.log10(np.arange(1, _K_MAX + 1))


def fd_higuchi(signal: Floats) -> float:
    """Return minus the slope of log curve length over log stride: 1 for a line, 2 for noise."""
    return -length_fit(signal).slope


def fd_higuchi_of_rows(rows: Floats) -> list[float]:
    return (-slopes(_LOG_K, _log_lengths(rows, _K_MAX))).tolist()


def length_fit(signal: Floats, k_max: int = _K_MAX) -> Fit:
    return Fit(_LOG_K[:k_max], _log_lengths(signal[None], k_max)[0])


def _log_lengths(rows: Floats, k_max: int) -> Floats:
    if rows.shape[1] < 2 * k_max:  # A curve would have no step.
        raise Undefined(NOT_FINITE)
    lengths = curve_lengths(np.ascontiguousarray(rows), _step_weights(rows.shape[1], k_max))
    if not lengths.all():
        raise Undefined(f"the signal repeats exactly within {k_max} samples")
    return np.log10(lengths)


@lru_cache(maxsize=4)
def _step_weights(n: int, k_max: int) -> Floats:
    """By stride and first sample, a step is weighted by how many steps its own curve has."""
    k = np.arange(1, k_max + 1)[:, None]
    steps = (n - 1 - np.arange(n) % k) // k
    return (n - 1) / (steps * k**3)


@summing_kernel
def curve_lengths(rows: Floats, weights: Floats) -> Floats:
    """All the curves of one stride are summed in one pass, which becomes vector code."""
    lengths = np.empty((len(rows), len(weights)))
    for row in range(len(rows)):
        for k in range(1, len(weights) + 1):
            here, later, weight = rows[row], rows[row, k:], weights[k - 1]
            length = 0.0
            for i in range(len(later)):
                length += weight[i] * abs(later[i] - here[i])
            lengths[row, k - 1] = length
    return lengths


def explain_fd_higuchi(signal: Floats, axis: TimeAxis) -> Explanation:
    fit = length_fit(signal)
    plot = fit_plot("Log curve length", "log₁₀ stride", fit)
    facts = f"Minus the slope over {len(fit.x)} strides, with R² {fit.r_squared:.3f}."
    return Explanation([axis.plot("Signal", signal), plot], facts, poor_fit(fit, least=0.9))


METRICS = (
    Metric(
        id="fd_higuchi",
        name="Fractal dimension, Higuchi",
        short_name="HFD",
        usual_range=(1.1, 2.0),
        meaning="How rough the trace is: 1 for a smooth line, 2 for noise.",
        source="Higuchi's method, as in NeuroKit2",
        function=fd_higuchi,
        explanation=explain_fd_higuchi,
        reference=in_neurokit(lambda nk, x: nk.fractal_higuchi(x, k_max=10)[0]),
        of_rows=fd_higuchi_of_rows,
    ),
)
