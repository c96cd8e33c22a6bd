"""The report draws the clinical trends of the whole recording, with its marks and gaps."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from edgescope.analysis.trends.catalogue import TRENDS, Drawing
from edgescope.analysis.trends.sides import Sides
from edgescope.annotations.labels import LabelSet
from edgescope.annotations.model import Mark
from edgescope.common.arrays import Floats
from edgescope.display.trend_lanes import BEYOND, Lane, beyond, image_shares, lanes_for, spans
from edgescope.export.figures import INK

CAPTION = (
    "Left is blue and right is red; bad and flat channels are left out, and gaps are hatched. Each "
    "column shows the extremes of its time. The aEEG (2–15 Hz, peak to peak) is linear to 10 µV "
    "and logarithmic to 100; a brown bar stands where it runs off the top from over 70 µV. "
    "The seizure score comes from no validated detector."
)
_COLUMNS, _MOST_LABELS = 900, 8


def draw_trends(sides: Sides, marks: Sequence[Mark], labels: LabelSet) -> Figure:
    """Times count from the first sample, because the clock might identify the patient."""
    recording = sides.scan.recording
    shown = [(each, each.compute(sides)) for each in TRENDS.values() if each.compute]
    lanes = lanes_for(shown, list(sides.rows))
    unit, seconds = next(
        (name, size)
        for name, size in (("Hours", 3600), ("Minutes", 60), ("Seconds", 1))
        if recording.duration >= 5 * size or size == 1
    )
    edges = np.linspace(0, recording.duration, _COLUMNS + 1)
    figure = Figure(figsize=(7.2, 7.6))
    figure.subplots_adjust(0.17, 0.06, 0.9, 0.94, hspace=0.2)
    top, *others = figure.subplots(
        len(lanes) + 1, sharex=True, height_ratios=[0.3, *(lane.weight for lane in lanes)]
    )
    _draw_marks(top, marks, labels, seconds, recording.duration / 400)
    gaps = [(start / seconds, (end - start) / seconds) for start, end in recording.gaps]
    for axes, lane in zip(others, lanes, strict=True):
        _draw_lane(axes, lane, edges, seconds)
        axes.broken_barh(gaps, (0, 1), facecolor="white", edgecolor="#9aa5b4", hatch="////", lw=0)
    for axes in (top, *others):
        axes.set(xlim=(0, recording.duration / seconds), ylim=(0, 1))
        axes.tick_params(labelsize=6, length=2)
        axes.spines[:].set(color="#9aa5b4", linewidth=0.5)
    others[-1].xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 3, 6, 10], integer=True))
    others[-1].set_xlabel(f"{unit} from the start", fontsize=7)
    return figure


def _draw_marks(
    axes: Any, marks: Sequence[Mark], labels: LabelSet, seconds: float, least: float
) -> None:
    longest_first = sorted(marks, key=lambda mark: -mark.duration)
    axes.broken_barh(
        [(mark.onset / seconds, max(mark.duration, least) / seconds) for mark in longest_first],
        (0, 1),
        facecolors=[labels[mark.label].colour for mark in longest_first],
    )
    axes.set_yticks([])
    _name(axes, "Marks")
    used = [labels[label] for label in dict.fromkeys(mark.label for mark in marks)][:_MOST_LABELS]
    keys = [Patch(color=label.colour, label=label.name[:30]) for label in used]
    legend = axes.legend(
        handles=keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize=6, frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def _draw_lane(axes: Any, lane: Lane, edges: Floats, seconds: float) -> None:
    axis, trend = lane.axis(), lane.trend
    middles = (edges[:-1] + edges[1:]) / 2 / seconds
    for index, side in lane.sides():
        if trend.drawing is Drawing.IMAGE:
            image = axes.imshow(
                image_shares(lane, index, edges), "magma", vmin=0, vmax=1, aspect="auto",
                extent=(0, edges[-1] / seconds, 0, 1), interpolation="nearest",
            )  # fmt: skip
            bar = axes.figure.colorbar(image, axes.inset_axes((1.01, 0, 0.015, 1)))
            bar.set_ticks([0, 1], labels=[f"{v:g} dB" for v in trend.colour_range], fontsize=6)
            continue
        for low, high in spans(lane, index, edges):
            parts = [(low, high, INK.get(side, INK["midline"]))]
            if axis.low < 0 and trend.drawing is Drawing.AREA:
                parts = [(low, low * 0, INK["left"]), (high * 0, high, INK["right"])]
            for bottom, top, ink in parts:
                heights = axis.share(bottom), axis.share(top)
                axes.fill_between(middles, *heights, step="mid", color=ink, alpha=0.6, lw=0.5)
        if (high_up := beyond(lane, index, edges)).any():
            axes.fill_between(middles, 1 - BEYOND, 1, where=high_up, step="mid", color="#9a5b00")
    axes.set_yticks(axis.share(axis.ticks), [lane.tick_text(tick) for tick in axis.ticks])
    axes.grid(axis="y", lw=0.3, alpha=0.5)
    _name(axes, f"{lane.title}\n{trend.unit}".strip(), INK.get(lane.side, "black"))


def _name(axes: Any, text: str, colour: str = "black") -> None:
    axes.text(-0.22, 0.5, text, color=colour, fontsize=7, va="center", transform=axes.transAxes)
