"""A metric's mean and its map come from here, for the panel and for a figure alike."""

import math

import numpy as np

from edgescope.analysis.measuring.measurement import over_channels
from edgescope.common.text import NO_VALUE, NOT_YET, value_text
from edgescope.gui.features.live_metrics.model import LiveMetrics
from edgescope.gui.session import Session
from edgescope.gui.widgets.scalp_map import MapData
from edgescope.metrics.metric import Metric

_Z_RANGE = (-4.0, 4.0)


def map_of(session: Session, metric: Metric) -> tuple[str, MapData | None]:
    live = LiveMetrics.of(session)
    if not (reading := live.reading):
        return NO_VALUE, None
    result = reading.measurement
    column = result.metrics.index(metric.id)
    everything = result.without(session.marks.bad)
    values = everything[:, column]
    if metric.id in result.waiting:
        return NOT_YET, None
    mean = value_text(float(over_channels(metric.id, values)))
    tips = [
        f"{name}: {result.reasons.get((row, column), 'marked bad')}"
        if math.isnan(value)
        else f"{name}: {value_text(value)}"
        for row, (name, value) in enumerate(zip(result.montage.names, values.tolist(), strict=True))
    ]
    flags = live.flags
    doubts = {row: flags.of(row, metric.id) for row in range(len(values))} if flags else {}
    for row, found in doubts.items():
        tips[row] += "".join(f"\n⚠ {doubt.name}" for doubt in found)
    scale, mode, message = metric.usual_range, session.display.map_scale, ""
    if metric.whole_head:
        mode, message = "fixed", "One value for the whole head"
    if mode == "automatic" and np.isfinite(values).any():
        scale = float(np.nanmin(values)), float(np.nanmax(values))
    elif mode == "z-score":
        scale, summary = _Z_RANGE, live.usual
        if summary and summary.epochs > 1 and summary.channel_means.shape == everything.shape:
            values = summary.z_scores(everything)[:, column]
        else:
            message = "Needs two artifact-free epochs"
    return mean, MapData(
        reading.places, values, scale, mode == "z-score", message,
        derivations=result.montage.derivations, tips=tips,
        flagged=frozenset(filter(doubts.get, doubts)),
    )  # fmt: skip
