"""Rosenstein's largest Lyapunov exponent has delay 1 and dimension 2, as in NeuroKit2."""

import math

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.fit import Fit, slopes
from edgescope.metrics.kernel import bare_kernel, kernel_part
from edgescope.metrics.lanes import WIDTH, Lanes, bits, filled, load, pick, store
from edgescope.metrics.metric import Metric, Undefined, in_neurokit
from edgescope.metrics.plots import (
    Explanation,
    TimeAxis,
    embedding_plot,
    fit_plot,
    poor_fit,
)

TRAJECTORY = 20
_STEPS = np.arange(float(TRAJECTORY))
_STRIDE = 8  # A search takes so many points on each side before it looks how far it is.
_LANES = -(-TRAJECTORY // WIDTH) * WIDTH


def lle(signal: Floats) -> float:
    """Return the slope, per sample, of the mean log distance between nearest neighbours."""
    return follow_neighbours(signal).slope


def lle_of_rows(rows: Floats) -> list[float]:
    """A row in which some step has no distance gives NaN, and is then measured by itself."""
    return slopes(_STEPS, _divergences(rows)).tolist()


def follow_neighbours(signal: Floats) -> Fit:
    [curve] = _divergences(signal[None])
    steps = curve[np.isfinite(curve)]
    if len(steps) < 2:
        raise Undefined("the signal repeats exactly, so neighbours never part")
    return Fit(_STEPS[: len(steps)], steps)


def _divergences(rows: Floats) -> Floats:
    """Return the mean log distance after each step, or NaN where every distance is zero."""
    rows = np.ascontiguousarray(rows, float)
    points, spectra = rows.shape[1] - TRAJECTORY, np.fft.rfft(rows)
    # NeuroKit2 assumes 1000 Hz and drops what makes under four cycles in the window.
    frequency = np.arange(spectra.shape[1]) * (500 / (spectra.shape[1] - 1))
    first = int(frequency.searchsorted(2000 / (rows.shape[1] / 2)))
    periods, curves = np.empty(len(rows)), np.empty((len(rows), _LANES))
    parts = spectra.view(np.float64)
    work = np.empty((5, 3 * rows.shape[1] + _LANES))
    orders = np.empty((len(rows), max(points, 0)), np.int64)
    _sort_keys(rows.view(np.int64), places := (1 << points.bit_length()) - 1, orders)
    orders.sort()
    _follow(rows, parts, frequency, first, orders, places, work, periods, curves)
    if not np.isfinite(periods).all():
        raise Undefined("the signal makes under four cycles in the window")
    if points < 2 * periods.max() + 2:
        raise Undefined("the window is too short for this slow a signal")
    return curves[:, :TRAJECTORY]


@bare_kernel
def _sort_keys(samples: Ints, places: int, keys: Ints) -> None:
    """Put each sample's place into its last bits, as sorting is thrice as fast as `argsort`."""
    for row in range(len(keys)):
        for i in range(keys.shape[1]):
            rank = samples[row, i] ^ ((samples[row, i] >> 63) & 0x7FFFFFFFFFFFFFFF)
            keys[row, i] = (rank & ~places) | i


@bare_kernel
def _follow(
    rows: Floats,
    spectra: Floats,
    frequency: Floats,
    first: int,
    orders: Ints,
    places: int,
    work: Floats,
    periods: Floats,
    curves: Floats,
) -> None:
    """Neighbours closer in time than the mean period are on the same orbit, and do not count."""
    points = orders.shape[1]
    origin = points + _STRIDE  # No search goes further than this to either side.
    signal, x, y, times, neighbours = work[0], work[1], work[2], work[3], work[4]
    for i in range(len(x)):
        # A search that runs off either end meets NaN, which is nearer than nothing.
        signal[i], x[i], y[i], times[i] = 0.0, np.nan, np.nan, np.nan
    for row in range(len(rows)):
        total = weighted = 0.0
        for i in range(first, len(frequency)):
            power = spectra[row, 2 * i] ** 2 + spectra[row, 2 * i + 1] ** 2
            total, weighted = total + power, weighted + power * frequency[i]
        periods[row] = np.ceil(1000 * total / weighted)
        for i in range(rows.shape[1]):
            signal[i] = rows[row, i]
        for rank in range(points):
            time, place = orders[row, rank] & places, origin + rank
            while x[place - 1] > signal[time]:  # The keys lack the last bits.
                x[place], y[place], times[place] = x[place - 1], y[place - 1], times[place - 1]
                place -= 1
            x[place], y[place], times[place] = signal[time], signal[time + 1], time
        for place in range(origin, origin + points, WIDTH):
            store(neighbours, place, _nearest(x, y, times, place, periods[row]))
        for step in range(0, _LANES, WIDTH):
            pairs = times[origin : origin + points], neighbours[origin:]
            mean = _mean_log_distance(signal[step:], pairs[0], pairs[1], curves[row, step:])
            store(curves, row * _LANES + step, mean)


@kernel_part
def _nearest(x: Floats, y: Floats, times: Floats, place: int, period: float) -> Lanes:
    """Search outwards in order of the first coordinate, until that alone is too far.

    The earliest point wins a tie, as in `np.argmin`.
    """
    own_x, own_y, own_time = load(x, place), load(y, place), load(times, place)
    least, nearest = filled(np.inf), filled(0.0)
    left = right = np.uint64(place)
    searching = True
    while searching:
        left -= np.uint64(_STRIDE)
        for step in range(_STRIDE):
            for other in (left + np.uint64(step), right + np.uint64(step)):
                along, across, time = x[other] - own_x, y[other] - own_y, filled(times[other])
                distance = along * along + across * across
                distance = pick(abs(time - own_time) > period, distance, np.nan)
                tied = pick(distance == least, time, np.inf)
                nearest = pick(distance < least, time, pick(tied < nearest, tied, nearest))
                least = pick(distance < least, distance, least)
        right += np.uint64(_STRIDE)
        before, after = x[left] - own_x, x[right] - own_x
        searching = (bits(before * before <= least) | bits(after * after <= least)) != 0
    return nearest


@kernel_part
def _mean_log_distance(signal: Floats, times: Floats, neighbours: Floats, spare: Floats) -> Lanes:
    """One logarithm of a running product is far cheaper than a logarithm per distance."""
    product, logs, count = filled(1.0), filled(0.0), filled(0.0)
    for place in range(len(times)):
        here, there = int(times[place]), int(neighbours[place])
        along = load(signal, here) - load(signal, there)
        across = load(signal, here + 1) - load(signal, there + 1)
        squared = along * along + across * across
        count, product = count + pick(squared > 0, 2, 0), product * pick(squared > 0, squared, 1)
        if bits(product < 1e-150) | bits(product > 1e150) or place == len(times) - 1:
            store(spare, 0, product)
            for lane in range(WIDTH):
                spare[lane] = math.log(spare[lane])
            logs, product = logs + load(spare, 0), filled(1.0)
    return logs / count


def explain_lle(signal: Floats, axis: TimeAxis) -> Explanation:
    fit = follow_neighbours(signal)
    return Explanation(
        [
            axis.plot("Signal", signal),
            embedding_plot(signal, 1),
            fit_plot("Log distance of neighbours", "samples", fit),
        ],
        f"The slope is {fit.slope:.4f} per sample, or {fit.slope * axis.rate:.2f} per second, with "
        f"R² {fit.r_squared:.2f}. The curve levels off early, so R² of 0.3 to 0.6 is usual.",
        poor_fit(fit, least=0.25),
    )


METRICS = (
    Metric(
        id="lle",
        name="Lyapunov exponent",
        short_name="LLE",
        unit="per sample",
        usual_range=(0.06, 0.14),
        meaning="How fast two stretches that start alike grow apart. It is no proof of chaos: "
        "1/f noise gives the same as awake EEG.",
        source="Rosenstein's method, as in NeuroKit2",
        function=lle,
        explanation=explain_lle,
        reference=in_neurokit(lambda nk, x: nk.complexity_lyapunov(x)[0]),
        of_rows=lle_of_rows,
        kernel_time=0.8,
    ),
)
