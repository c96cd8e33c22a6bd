"""The fractal dimension index describes the sources that respond to a pulse."""

from functools import partial

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.fit import Fit
from edgescope.metrics.fractal.higuchi import length_fit
from edgescope.metrics.metric import Metric, Undefined
from edgescope.metrics.outcome import Activation, Outcome, Trials, Value
from edgescope.metrics.plots import Explanation, Flag, Plot, Series, fit_plot
from edgescope.metrics.terms import Per

_GRID, _BOX_SIZES = 256, np.array([16, 32, 64, 128])
_FROM, _TO, _K_MAX = 0.008, 0.130, 9
_SILENT_BY_CHANCE = 0.8  # The threshold holds for each sample, so noise passes it now and then.


def fractal_index(trials: Trials) -> Outcome:
    if trials.locate is None:
        raise Undefined("there is no head model")
    outcome = index_of(activation := trials.locate(trials))
    series = np.interp(trials.times, activation.times, outcome.series["fd_3d"], np.nan, np.nan)
    return Outcome(outcome.values, outcome.explanation, series={"fd_3d": series})


def index_of(activation: Activation) -> Outcome:
    times, places = activation.times, activation.places
    during = (times >= _FROM - 1e-9) & (times <= _TO + 1e-9)
    if times[-1] < _TO - 1e-9 or during.sum() < 2 * _K_MAX + 1:
        raise Undefined(f"it needs {2 * _K_MAX + 1} samples or more from 8 to 130 ms")
    significant = activation.significant[:, during]
    sources, samples = np.nonzero(significant)
    silent = 1 - significant.any(axis=0).mean()
    if silent > _SILENT_BY_CHANCE:
        raise Undefined("no source responds for longer than chance gives, from 8 to 130 ms")
    series = np.array([box_dimension(places[each]) for each in significant.T])
    in_time = box_fit(np.c_[voxels(places[sources]), samples])
    milliseconds = times[during] * 1000
    plots = [
        Plot("Responding sources", "ms", [Series(milliseconds, significant.sum(axis=0) * 1.0)]),
        Plot("3D dimension", "ms", [Series(milliseconds, series)]),
        fit_plot("Log boxes in space and time", "−log₂ box size", in_time),
    ]
    values: dict[str, Value] = {"fd_4d": in_time.slope}
    try:
        higuchi = -length_fit(series, _K_MAX).slope
        values |= {"fd_3d_higuchi": higuchi, "fdi": in_time.slope * higuchi}
    except Undefined:
        values |= dict.fromkeys(("fd_3d_higuchi", "fdi"), "the 3D dimension does not vary")
    doubt = Flag(
        "Mostly silent",
        f"No source responds for {silent:.0%} of the time. Higuchi's dimension then means little.",
    )
    facts = (
        f"{significant.any(axis=1).sum():,} of {len(places):,} sources respond, in "
        f"{activation.origin}. The paper's cut-off holds only for its own head model."
    )
    whole = np.full(len(times), np.nan)
    whole[during] = series
    return Outcome(
        values, Explanation(plots, facts, [doubt] if silent > 0.5 else []), {}, {"fd_3d": whole}
    )


def box_dimension(points: Floats) -> float:
    """Return the box-counting dimension, which the paper sets to 0 for no points."""
    return box_fit(voxels(points)).slope if len(points) else 0.0


def voxels(points: Floats) -> Ints:
    """Place the points in the cube of 256³ voxels that just covers them."""
    shares = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    return np.minimum(shares * _GRID, _GRID - 1).astype(np.int64)


def box_fit(cells: Ints) -> Fit:
    shape = cells.max(axis=0) + 1
    counts = [len(np.unique(np.ravel_multi_index(tuple(cells.T // s), shape))) for s in _BOX_SIZES]
    return Fit(-np.log2(_BOX_SIZES), np.log2(counts))


_Index = partial(
    Metric,
    source="Ruiz de Miras et al. 2019",
    per=Per.TRIALS,
    function=fractal_index,
    whole_head=True,
    needs_sources=True,
)
METRICS = (
    _Index(
        id="fdi",
        name="Fractal dimension index",
        short_name="FDI",
        usual_range=(1.0, 5.0),
        meaning="How widespread and how changeable the brain's response to a pulse is.",
    ),
    _Index(
        id="fd_4d",
        name="Dimension in space and time",
        short_name="4DFD",
        usual_range=(1.0, 3.0),
        meaning="How fully the responding sources fill space and time.",
    ),
    _Index(
        id="fd_3d_higuchi",
        name="Higuchi dimension of the 3D series",
        short_name="HFD 3D",
        usual_range=(1.0, 2.0),
        meaning="How restlessly the shape of the response changes from moment to moment.",
    ),
)
