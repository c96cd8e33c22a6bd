"""The modified 0-1 test for chaos runs on a signal's extrema, as edgeofpy defines it."""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.kernel import bare_kernel, kernel_part
from edgescope.metrics.lanes import WIDTH, aligned, filled, load, pick, root, store
from edgescope.metrics.metric import MASCHKE, Metric, Reference, Undefined
from edgescope.metrics.plots import Explanation, Flag, Plot, Series, TimeAxis, histogram

MIN_EXTREMA = 20
_FREQUENCIES = 1000
_NOISE = 0.5
_TWO_POINTS = 25  # Up to this many extrema, the displacement is followed for two steps only.
_global_generator = threading.Lock()


def k(slow: Floats) -> float:
    """Return the median over c of the correlation of mean square displacement with time.

    It is near 0 for regular signals and near 1 for chaos or noise; it can be negative.
    """
    return displace(slow[extrema(slow)]).value


def k_of_rows(rows: Floats) -> list[float]:
    places, counts = _extrema_of_rows(rows := np.asarray(rows, float))
    by_frequency = np.empty((len(rows), _FREQUENCIES))
    for signal, found, count, out in zip(rows, places, counts.tolist(), by_frequency, strict=True):
        _correlations(signal[found[:count]], out)
    return _medians(by_frequency).tolist()


class Displacement(NamedTuple):
    """The steps of the 0-1 test have a column, or an entry, for each frequency c."""

    scaled: Floats
    frequencies: Floats
    mean_square: Floats
    by_frequency: Floats
    value: float


def displace(peaks: Floats) -> Displacement:
    scaled, by_frequency = peaks.astype(float), np.empty(_FREQUENCIES)
    mean_square = _correlations(scaled, by_frequency)
    frequencies = _tables(len(mean_square))[0]
    return Displacement(
        scaled, frequencies, mean_square, by_frequency, float(_medians(by_frequency))
    )


def extrema(signal: Floats) -> Ints:
    """Return the places of the strict local maxima and minima."""
    places, counts = _extrema_of_rows(signal[None])
    return places[0, : counts[0]]


def _extrema_of_rows(rows: Floats) -> tuple[Ints, Ints]:
    places, counts = np.empty(rows.shape, np.int64), np.empty(len(rows), np.int64)
    _find_extrema(np.ascontiguousarray(rows), places, counts)
    return places, counts


def _correlations(peaks: Floats, by_frequency: Floats) -> Floats:
    """Scale `peaks` in place, fill `by_frequency`, and return the mean square displacements."""
    if len(peaks) < MIN_EXTREMA:
        raise Undefined(f"only {len(peaks)} extrema in the slow signal, {MIN_EXTREMA} needed")
    steps = round(len(peaks) / 10)
    mean_square, work = np.empty((steps, _FREQUENCIES)), np.empty((steps + 1, len(peaks)))
    _correlate(peaks, _tables(steps)[1], work, mean_square, by_frequency)
    return mean_square


def _medians(by_frequency: Floats) -> Floats:
    in_order = np.sort(by_frequency)
    return (in_order[..., _FREQUENCIES // 2 - 1] + in_order[..., _FREQUENCIES // 2]) / 2


@lru_cache(maxsize=64)
def _tables(steps: int) -> tuple[Floats, Floats]:
    """Return each c, and by step and c, the cosines, a constant's swing and the noise.

    Seed 0 fixes them.
    """
    generator = np.random.RandomState(0)
    c = np.pi / 5 + generator.random_sample(_FREQUENCIES) * 3 * np.pi / 5
    cosines, tables = np.cos(np.outer(np.arange(steps + 1), c)), aligned(3, steps, _FREQUENCIES)
    tables[0], tables[1] = cosines[:-1], (1 - cosines[1:]) / (1 - cosines[1])
    tables[2] = _NOISE * (generator.random_sample((_FREQUENCIES, steps)).T - 0.5)
    return c, tables


@bare_kernel
def _find_extrema(rows: Floats, places: Ints, counts: Ints) -> None:
    for row in range(len(rows)):
        count = 0
        for i in range(1, rows.shape[1] - 1):
            before, here, after = rows[row, i - 1], rows[row, i], rows[row, i + 1]
            places[row, count] = i
            count += ((before < here) & (here > after)) | ((before > here) & (here < after))
        counts[row] = count


@kernel_part
def _scale(x: Floats) -> float:
    """Bring the SD to 0.5, and return the new mean."""
    total = squares = 0.0
    for i in range(len(x)):
        total += x[i]
    for i in range(len(x)):
        squares += (x[i] - total / len(x)) ** 2
    factor = 0.5 / math.sqrt(squares / len(x))
    for i in range(len(x)):
        x[i] *= factor
    return total / len(x) * factor


@kernel_part
def _lagged_products(x: Floats, weights: Floats) -> None:
    """By step and lag, average the products at that lag in all stretches of `step` extrema."""
    n, steps = len(x), len(weights) - 1
    sums = weights[steps]
    for lag in range(steps):
        sums[0] = running = 0.0
        for i in range(1, n - lag):
            running += x[i] * x[i + lag]
            sums[i] = running
        for step in range(lag + 1, steps + 1):
            total = 0.0
            for offset in range(step - lag):
                total += sums[n - step + offset] - sums[offset]
            weights[step - 1, lag] = (2 if lag else 1) * total / (n - step)


@bare_kernel
def _correlate(
    x: Floats, tables: Floats, weights: Floats, mean_square: Floats, by_frequency: Floats
) -> None:
    """Expand |Σ x e^(ijc)|² into cosines times lagged products, which do not depend on c."""
    steps, drift = len(mean_square), _scale(x) ** 2
    _lagged_products(x, weights)
    size, time_spread = steps * _FREQUENCIES, steps * (steps * steps - 1) / 12
    for c in range(0, _FREQUENCIES, WIDTH):
        total = squares = with_time = filled(0.0)
        for step in range(steps):
            place = step * _FREQUENCIES + c
            displacement = load(tables, 2 * size + place) - drift * load(tables, size + place)
            for lag in range(step + 1):
                cosines = load(tables, lag * _FREQUENCIES + c)
                displacement = displacement + weights[step, lag] * cosines
            store(mean_square, place, displacement)
            total, squares = total + displacement, squares + displacement * displacement
            with_time = with_time + displacement * (step - (steps - 1) / 2)
        if steps == 2:  # Two points correlate perfectly; rounding would blur that.
            correlation = pick(with_time > 0, 1, pick(with_time < 0, -1, with_time))
        else:
            correlation = with_time / root((squares - total * total / steps) * time_spread)
        store(by_frequency, c, correlation)


def reference_k(slow: Floats) -> float:
    """edgeofpy seeds and draws from NumPy's global generator, so one call runs at a time."""
    from edgeofpy.chaos import chaos_pipeline, minmaxsig

    with _global_generator:
        state = np.random.get_state()
        try:
            value = chaos_pipeline(slow)
        finally:
            np.random.set_state(state)
    if np.isnan(value):
        raise Undefined(f"edgeofpy gives no value for {len(minmaxsig(slow))} extrema")
    return value


def explain_k(slow: Floats, axis: TimeAxis) -> Explanation:
    places = extrema(slow)
    dots = Series(axis.of(slow)[places], slow[places], "dots", "result", name="extrema")
    plots = [axis.plot("Slow signal and its extrema", slow, dots)]
    doubts = []
    if len(places) <= _TWO_POINTS:
        effect = "K is undefined" if len(places) < MIN_EXTREMA else "K rests on two points"
        doubts.append(Flag("Too few extrema", f"With {len(places)} extrema, {effect}."))
    if len(places) < MIN_EXTREMA:
        return Explanation(plots, "", doubts)
    result = displace(slow[places])
    typical = int(abs(result.by_frequency - result.value).argmin())
    c = result.frequencies[typical]
    path = np.cumsum(result.scaled * np.exp(1j * c * np.arange(1, len(places) + 1)))
    steps = np.arange(1.0, len(result.mean_square) + 1)
    others = [
        Series(steps, column, role="aside", name="other c") for column in result.mean_square.T[:5]
    ]
    plots += [
        Plot(f"p-q path at c = {c:.2f}", "p", [Series(path.real, path.imag)]),
        Plot(
            "Growth of displacement",
            "steps",
            [*others, Series(steps, result.mean_square[:, typical], role="result", name="this c")],
        ),
        histogram("K over 1,000 values of c", "K", result.by_frequency, result.value),
    ]
    low, high = np.quantile(result.by_frequency, [0.25, 0.75])
    facts = (
        f"{len(places)} extrema, followed for {len(steps)} steps. K is the median over c; the "
        f"middle half lies from {low:.2f} to {high:.2f}. A path that stays in place gives 0, "
        "and one that wanders gives 1."
    )
    return Explanation(plots, facts, doubts + _rhythm(slow, axis))


def _rhythm(slow: Floats, axis: TimeAxis) -> list[Flag]:
    """Below 1.5 Hz most EEG has a peak, which is no rhythm."""
    power = abs(np.fft.rfft(slow - slow.mean())) ** 2
    frequency = np.fft.rfftfreq(len(slow), 1 / axis.rate)
    peak = frequency[power.argmax()]
    share = power[abs(frequency - peak) < 0.51].sum() / power.sum()
    evidence = (
        f"Waves near {peak:.1f} Hz hold {share:.0%} of the slow signal. Any rhythm lowers K, "
        "be it a discharge, a pulse or a machine."
    )
    return [Flag("Rhythm", evidence)] if peak >= 1.5 and share >= 0.6 else []


METRICS = (
    Metric(
        id="k",
        name="Chaoticity K (0-1 test)",
        short_name="K",
        input="slow",
        usual_range=(0.0, 1.0),
        meaning="How irregular the slow waves are: near 0 for a rhythm, near 1 for chaos or noise.",
        source="The modified 0-1 test, as in edgeofpy",
        function=k,
        explanation=explain_k,
        reference=Reference("edgeofpy", reference_k),
        of_rows=k_of_rows,
    ),
    *(
        Metric(
            id=f"k_{hertz}hz",
            name=f"Chaoticity K below {hertz} Hz",
            short_name=f"K {hertz} Hz",
            input=(None, hertz),
            needs_band=(hertz, hertz),
            costly=hertz != 4,
            meaning=f"How irregular the waves below {hertz} Hz are: 0 for a rhythm, 1 for noise.",
            function=k,
            explanation=explain_k,
            reference=Reference("edgeofpy", reference_k),
            usual_range=(0.0, 1.0),
            by_median=True,
            source=MASCHKE,
        )
        for hertz in range(1, 13)
    ),
)
