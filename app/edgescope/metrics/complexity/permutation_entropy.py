"""Permutation entropy measures how mixed the orders of successive samples are."""

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.complexity.entropy_kernels import (
    pattern_counts,
    permutation_entropies,
)
from edgescope.metrics.complexity.multiscale import (
    SCALES,
    area_per_scale,
    areas_per_scale,
    explain_area,
    explain_mean,
    mean_over_scales,
    scale_count,
)
from edgescope.metrics.metric import MOSER, Metric, in_neurokit
from edgescope.metrics.plots import Explanation, Plot, Series, TimeAxis

_PATTERNS = ("123", "132", "213", "231", "312", "321")


def pe(signal: Floats) -> float:
    """Return the entropy of the six orders of three samples: 0 for a ramp, near 1 for noise."""
    return pe_of_rows(signal[None])[0]


def pe_of_rows(rows: Floats) -> list[float]:
    return permutation_entropies(rows, 1)[:, 0].tolist()


def explain_pe(signal: Floats, axis: TimeAxis) -> Explanation:
    shares = pattern_counts(signal) / (len(signal) - 2)
    bars = Series(np.arange(6.0), shares, "stems", "result")
    patterns = Plot(
        "Ordinal patterns", "ranks of three samples", [bars], list(enumerate(_PATTERNS))
    )
    facts = (
        f"{shares[0] + shares[-1]:.0%} of the triples only rise or only fall; in white noise, 33%."
    )
    return Explanation([axis.plot("Signal", signal), patterns], facts)


def mspe(signal: Floats) -> float:
    """Return the area under permutation entropy by scale, per scale."""
    return area_per_scale(mspe_by_scale(signal))


def mspe_of_rows(rows: Floats) -> list[float]:
    return areas_per_scale(permutation_entropies(rows, scale_count(rows[0])))


def mspe_by_scale(signal: Floats) -> Floats:
    return permutation_entropies(signal[None], scale_count(signal))[0]


def explain_mspe(signal: Floats, axis: TimeAxis) -> Explanation:
    return explain_area(
        "Permutation entropy by scale", mspe_by_scale(signal), explain_pe(signal, axis).plots
    )


def mpe_m4(signal: Floats) -> float:
    return mean_over_scales(mpe_m4_by_scale(signal))


def mpe_m4_by_scale(signal: Floats) -> Floats:
    import neurokit2 as nk

    scales = list(range(1, SCALES + 1))
    return nk.entropy_multiscale(signal, scales, dimension=4, method="MSPEn")[1]["Value"]


def explain_mpe_m4(signal: Floats, axis: TimeAxis) -> Explanation:
    title = "Permutation entropy by scale"
    return explain_mean(title, mpe_m4_by_scale(signal), axis.plot("Signal", signal))


METRICS = (
    Metric(
        id="pe",
        name="Permutation entropy",
        short_name="PE",
        usual_range=(0.6, 1.0),
        meaning="How mixed the ups and downs are: low for slow waves, high for fast activity.",
        source="As in NeuroKit2",
        function=pe,
        explanation=explain_pe,
        reference=in_neurokit(lambda nk, x: nk.entropy_permutation(x)[0]),
        of_rows=pe_of_rows,
    ),
    Metric(
        id="mspe",
        name="Multiscale permutation entropy",
        short_name="MSPE",
        usual_range=(0.85, 0.97),
        meaning="How mixed the ups and downs are, over fast and slow time scales.",
        source="As in NeuroKit2",
        function=mspe,
        explanation=explain_mspe,
        reference=in_neurokit(lambda nk, x: nk.entropy_multiscale(x, method="MSPEn")[0]),
        of_rows=mspe_of_rows,
    ),
    Metric(
        id="mpe_m4",
        name="Permutation entropy, scales 1–20",
        short_name="MPE m4",
        costly=True,
        usual_range=(0.6, 0.9),
        meaning="How mixed the ups and downs are, as the mean over twenty time scales.",
        source=MOSER,
        function=mpe_m4,
        explanation=explain_mpe_m4,
    ),
)
