"""Bursts and periodic discharges are counted over minutes, as are the slow recovery features."""

from collections.abc import Callable
from functools import partial

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.background import recovery_index
from edgescope.metrics.metric import Metric, Undefined
from edgescope.metrics.outcome import Outcome, Stretch
from edgescope.metrics.plots import Explanation, Plot, Series
from edgescope.metrics.terms import Per

_SHORTEST_BURST, _LONGEST_BURST = 0.5, 30  # Seconds, in the ACNS's terms.
_COMPARED, _SHIFT = 0.5, 0.1  # Seconds.
_DISCONTINUOUS = 0.1  # With less suppression, a background is continuous and has no bursts.
_FEWEST_BURSTS = 3
_CYCLES = 6
_SLOWEST_DISCHARGES = 0.2  # Hz.
_STANDS_OUT = 3  # A discharge is this many times as steep as the background.


def burst_onsets(signal: Floats, rate: float) -> Ints:
    """Find where activity of 0.5 to 30 s begins between two suppressions."""
    quiet = recovery_index.suppressed(signal, rate)
    if quiet.mean() < _DISCONTINUOUS:
        return np.empty(0, np.int64)
    changes = np.flatnonzero(np.diff(quiet)) + 1
    onsets, seconds = changes[:-1], np.diff(changes) / rate
    return onsets[~quiet[onsets] & (seconds >= _SHORTEST_BURST) & (seconds <= _LONGEST_BURST)]


def burst_rate(signal: Floats, rate: float) -> float:
    return len(burst_onsets(signal, rate)) * 60 * rate / len(signal)


def burst_likeness(signal: Floats, rate: float) -> float:
    """Correlate the first half second of every two bursts, at the shift where they match best."""
    size, shift = round(_COMPARED * rate), round(_SHIFT * rate)
    onsets = burst_onsets(signal, rate)
    if len(onsets) < _FEWEST_BURSTS:
        raise Undefined(f"there are fewer than {_FEWEST_BURSTS} bursts")
    # A suppression lies on either side of a burst, so no shift leaves the signal.
    starts = onsets[:, None] + np.arange(-shift, shift + 1)
    shapes = signal[starts[..., None] + np.arange(size)]
    shapes -= shapes.mean(axis=2, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True)
    best = (shapes @ shapes[:, shift].T).max(axis=1)
    return float(best[~np.eye(len(onsets), dtype=bool)].mean())


def discharge_times(signal: Floats, rate: float) -> Floats:
    """Find the brief waves that are far steeper than the background, and 10 µV high or more."""
    from scipy.ndimage import gaussian_filter1d, maximum_filter1d, minimum_filter1d
    from scipy.signal import find_peaks

    steepness = np.sqrt(gaussian_filter1d(np.gradient(signal) ** 2, 0.03 * rate))
    least = _STANDS_OUT * np.quantile(steepness, 0.25)
    widths = 0, _SHORTEST_BURST * rate
    peaks, _ = find_peaks(steepness, least, distance=0.2 * rate, prominence=least / 2, width=widths)
    size = round(rate / 4)
    height = maximum_filter1d(signal, size) - minimum_filter1d(signal, size)
    peaks = peaks[height[peaks] >= recovery_index.SUPPRESSED_HEIGHT]
    if not len(peaks):
        return np.empty(0)
    # On a quiet background, a discharge's slow wave would count as another.
    return np.asarray(peaks[steepness[peaks] >= np.quantile(steepness[peaks], 0.75) / 2] / rate)


def discharge_rate(signal: Floats, rate: float) -> float:
    """Return the typical rate of periodic discharges, or 0 if they fill under a tenth of the time.

    Six cycles are periodic if most are within 50 % of the one before.
    """
    cycles = np.diff(discharge_times(signal, rate))
    if len(cycles) < _CYCLES:
        return 0.0
    runs = np.lib.stride_tricks.sliding_window_view(cycles, _CYCLES)
    alike = abs(np.diff(runs)) < 0.5 * np.minimum(runs[:, 1:], runs[:, :-1])
    regular = alike.mean(axis=1) > 0.5
    regular &= runs.max(axis=1) <= 1 / _SLOWEST_DISCHARGES
    periodic = cycles[np.convolve(regular, np.ones(_CYCLES)) > 0]
    # Among many irregular waves, a few runs are regular by chance.
    if 2 * len(periodic) <= len(cycles) or periodic.sum() < 0.1 * len(signal) / rate:
        return 0.0
    return float(1 / np.median(periodic))


def _of_each_channel(function: Callable[[Floats, float], float]) -> Callable[[Stretch], Outcome]:
    def measure(stretch: Stretch) -> Outcome:
        values, reasons = np.full(len(stretch.rows), np.nan), {}
        for row, signal in enumerate(stretch.rows):
            stretch.progress(row / len(values))
            try:
                values[row] = function(signal, stretch.rate)
            except Undefined as reason:
                reasons[row] = str(reason)
        return Outcome(values, _heights(stretch), reasons=reasons)

    return measure


def _heights(stretch: Stretch) -> Explanation:
    size = round(stretch.rate / 2)
    count = stretch.rows.shape[1] // size
    halves = stretch.rows[:, : count * size].reshape(-1, count, size)
    height = Series(np.arange(count) * size / stretch.rate, np.median(np.ptp(halves, axis=2), 0))
    title = "Height of each half second, median over channels"
    return Explanation([Plot(title, "seconds into the stretch", [height])])


_PER_WINDOW = {metric.id: metric for metric in recovery_index.METRICS}
_Pattern = partial(Metric, per=Per.STRETCH, needs_microvolts=True, needs_band=(2, 15))
_ACNS = "After the ACNS's critical care EEG terminology"
METRICS = (
    *(
        Metric(
            id=f"{metric.id}_stretch",
            name=f"{metric.name} over minutes",
            short_name=metric.short_name,
            per=Per.STRETCH,
            needs_microvolts=metric.needs_microvolts,
            usual_range=metric.usual_range,
            meaning=metric.meaning,
            source=metric.source,
            function=_of_each_channel(metric.function),
        )
        for metric in (_PER_WINDOW[each] for each in ("regularity", "continuity", "burst_ratio"))
    ),
    _Pattern(
        id="burst_rate",
        name="Bursts per minute",
        short_name="Bursts/min",
        usual_range=(0.0, 20.0),
        meaning="How often activity of 0.5 to 30 s comes between two suppressions.",
        source=_ACNS,
        function=_of_each_channel(burst_rate),
    ),
    _Pattern(
        id="burst_likeness",
        name="Likeness of bursts",
        short_name="Likeness",
        usual_range=(0.0, 1.0),
        meaning="How alike the first half seconds of the bursts are: 1 if identical.",
        source="After Hofmeijer et al. 2014",
        function=_of_each_channel(burst_likeness),
    ),
    _Pattern(
        id="discharge_rate",
        name="Rate of periodic discharges",
        short_name="Discharges",
        unit="Hz",
        usual_range=(0.0, 3.0),
        meaning="How often brief, steep waves come at nearly regular intervals: 0 if they do not.",
        source=_ACNS,
        function=_of_each_channel(discharge_rate),
    ),
)
