"""Multiscale sample entropy comes with the settings of van Loh, Maschke and Moser."""

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.complexity.entropy_kernels import (
    DIMENSION,
    sample_entropy_by_scale,
    sample_entropy_of_rows,
)
from edgescope.metrics.complexity.false_neighbours import embedding_dimension, parting_ratios
from edgescope.metrics.complexity.multiscale import (
    SCALES,
    area_per_scale,
    areas_per_scale,
    explain_area,
    explain_mean,
    mean_over_scales,
    scale_count,
)
from edgescope.metrics.metric import MASCHKE, MOSER, Metric, Reference, in_neurokit
from edgescope.metrics.plots import Explanation, Plot, Series, TimeAxis

_TOLERANCE_IN_SD = 0.2


def mse(signal: Floats) -> float:
    """Return the area under sample entropy by scale, per scale that has a value."""
    return area_per_scale(mse_by_scale(signal))


def mse_of_rows(rows: Floats) -> list[float]:
    by_row = sample_entropy_of_rows(rows, scale_count(rows[0]), DIMENSION, _TOLERANCE_IN_SD)
    return areas_per_scale(by_row)


def mse_by_scale(signal: Floats) -> Floats:
    return sample_entropy_by_scale(signal, scale_count(signal), DIMENSION, _TOLERANCE_IN_SD)


def explain_mse(signal: Floats, axis: TimeAxis) -> Explanation:
    return explain_area(
        "Sample entropy by scale", mse_by_scale(signal), [axis.plot("Signal", signal)]
    )


def mse_afn(signal: Floats) -> float:
    return area_per_scale(mse_afn_by_scale(signal, embedding_dimension(signal)))


def mse_afn_by_scale(signal: Floats, dimension: int) -> Floats:
    return sample_entropy_by_scale(signal, scale_count(signal, dimension), dimension, 0.2)


def reference_mse_afn(signal: Floats) -> float:
    import neurokit2 as nk

    return nk.entropy_multiscale(signal, dimension=nk.complexity_dimension(signal)[0])[0]


def explain_mse_afn(signal: Floats, axis: TimeAxis) -> Explanation:
    ratios, dimension = parting_ratios(signal), embedding_dimension(signal)
    series = [
        Series(np.arange(1.0, len(ratios) + 1), ratios, "dots", name="E1"),
        Series([dimension], [ratios[dimension - 1]], "crosses", "result", name="chosen"),
    ]
    plots = [axis.plot("Signal", signal), Plot("False neighbours (Cao’s E1)", "dimension", series)]
    title = f"Sample entropy, dimension {dimension}"
    return explain_area(title, mse_afn_by_scale(signal, dimension), plots)


def mse_m2(signal: Floats) -> float:
    return mean_over_scales(mse_m2_by_scale(signal))


def mse_m2_by_scale(signal: Floats) -> Floats:
    return sample_entropy_by_scale(signal, SCALES, 2, 0.15)


def reference_mse_m2(signal: Floats) -> float:
    import neurokit2 as nk

    scales, tolerance = list(range(1, SCALES + 1)), 0.15 * signal.std(ddof=1)
    _, steps = nk.entropy_multiscale(signal, scales, dimension=2, tolerance=tolerance)
    return mean_over_scales(steps["Value"])


def explain_mse_m2(signal: Floats, axis: TimeAxis) -> Explanation:
    return explain_mean(
        "Sample entropy by scale", mse_m2_by_scale(signal), axis.plot("Signal", signal)
    )


METRICS = (
    Metric(
        id="mse",
        name="Multiscale sample entropy",
        short_name="MSE",
        usual_range=(0.2, 1.6),
        meaning="How hard the next value is to predict, over fast and slow time scales.",
        source="As in NeuroKit2",
        function=mse,
        explanation=explain_mse,
        reference=in_neurokit(lambda nk, x: nk.entropy_multiscale(x)[0]),
        of_rows=mse_of_rows,
        kernel_time=1.6,
    ),
    Metric(
        id="mse_afn",
        name="Multiscale entropy, fitted dimension",
        short_name="MSE fit",
        costly=True,
        usual_range=(0.4, 1.4),
        meaning="How hard the next value is to predict, from as many past values as it needs.",
        source=MASCHKE,
        function=mse_afn,
        explanation=explain_mse_afn,
        reference=Reference("NeuroKit2", reference_mse_afn),
        has_kernel=True,
    ),
    Metric(
        id="mse_m2",
        name="Sample entropy, scales 1–20",
        short_name="MSE m2",
        costly=True,
        usual_range=(0.5, 2.0),
        meaning="How hard the next value is to predict, as the mean over twenty time scales.",
        source=MOSER,
        function=mse_m2,
        explanation=explain_mse_m2,
        reference=Reference("NeuroKit2", reference_mse_m2),
    ),
)
