"""The multiscale entropies share their scales, and how they sum up and draw them."""

import math

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.complexity.entropy_kernels import DIMENSION
from edgescope.metrics.kernel import bare_kernel
from edgescope.metrics.metric import Undefined
from edgescope.metrics.plots import Explanation, Flag, Plot, Series

SCALES = 20


def mean_over_scales(by_scale: Floats) -> float:
    """Entropy rises with scale, so a mean without some scales would be another quantity."""
    if not np.isfinite(by_scale).all():
        raise Undefined("at some scales no two stretches match; the window is too short")
    return float(by_scale.mean())


def scale_count(signal: Floats, dimension: int = DIMENSION) -> int:
    return max(0, len(signal) // (dimension + 10) - 1)


def area_per_scale(by_scale: Floats) -> float:
    return areas_per_scale(by_scale[None])[0]


def areas_per_scale(rows: Floats) -> list[float]:
    areas = np.empty(len(rows))
    _add_areas(rows, areas)
    if np.isnan(areas).any():
        raise Undefined("fewer than two scales have a value")
    return areas.tolist()


@bare_kernel
def _add_areas(rows: Floats, areas: Floats) -> None:
    for row in range(len(rows)):
        count, total, first, last = 0, 0.0, 0.0, 0.0
        for scale in range(rows.shape[1]):
            if math.isfinite(rows[row, scale]):
                last = rows[row, scale]
                count, total, first = count + 1, total + last, first if count else last
        areas[row] = (total - (first + last) / 2) / count if count >= 2 else np.nan


def explain_area(title: str, values: Floats, earlier: list[Plot]) -> Explanation:
    scales, kept = np.arange(1.0, len(values) + 1), np.isfinite(values)
    dropped = Series(
        scales[~kept], np.zeros(len(values) - kept.sum()), "crosses", "result", name="left out"
    )
    plot = Plot(
        title, "scale", [Series(scales[kept], values[kept], "dots", name="entropy"), dropped]
    )
    facts = f"The area under {kept.sum()} of {len(values)} scales, per scale."
    if not kept.all():
        facts += " At the crosses no two stretches matched, so those scales are dropped."
    doubts = [Flag("Few scales", f"Only {kept.sum()} of {len(values)} scales have a value.")]
    return Explanation([*earlier, plot], facts, doubts if 5 * kept.sum() < len(values) else [])


def explain_mean(title: str, values: Floats, signal: Plot) -> Explanation:
    plots = explain_area(title, values, [signal]).plots
    return Explanation(plots, f"The mean over {len(values)} scales.")
