"""At a critical point, the sizes and durations of avalanches follow related power laws."""

from functools import partial

import numpy as np

from edgescope.common.arrays import Ints
from edgescope.metrics.criticality.events import AvalancheMetric, events_of
from edgescope.metrics.criticality.power_laws import Tail, best_tail
from edgescope.metrics.fit import Fit
from edgescope.metrics.outcome import Outcome, Stretch, Value
from edgescope.metrics.plots import Explanation, Flag, Plot, Series, fit_plot

_DECADE = 10
_FEWEST_FOR_DCC = 1000  # With fewer, critical and subcritical processes give the same values.


def avalanches(stretch: Stretch) -> Outcome:
    events = events_of(stretch)
    copies = [scaling_exponents(each.sizes, each.durations)[0] for each in events.surrogates()]
    return Outcome(*scaling_exponents(events.sizes, events.durations), surrogates=copies)


def scaling_exponents(sizes: Ints, durations: Ints) -> tuple[dict[str, Value], Explanation]:
    """Without a scaling range there is no number, since noise would then give a DCC near 0."""
    names = ("avalanche_size", "avalanche_duration", "avalanche_growth", "dcc")
    facts = f"{len(sizes):,} avalanches, of up to {sizes.max()} events and {durations.max()} bins."
    tau, alpha = best_tail(sizes), best_tail(durations)
    plots = [
        _tail_plot("Sizes", "log₁₀ events", sizes, tau),
        _tail_plot("Durations", "log₁₀ bins", durations, alpha),
    ]
    values: dict[str, Value]
    if not tau or sizes.max() < _DECADE * tau.cut_off:
        reason = "no scaling range: the sizes follow no power law over a factor of ten"
        return dict.fromkeys(names, reason), Explanation(plots, facts)
    if not alpha or durations.max() < _DECADE:
        values = dict.fromkeys(names, "no scaling range: too few avalanches last long")
        return values | {"avalanche_size": tau.exponent}, Explanation(plots, facts)
    lengths, which, times = np.unique(durations, return_inverse=True, return_counts=True)
    fitted, means = lengths >= alpha.cut_off, np.bincount(which, sizes) / times
    growth = Fit(np.log10(lengths[fitted]), np.log10(means[fitted]))
    dcc = (alpha.exponent - 1) / (tau.exponent - 1) - growth.slope
    values = dict(zip(names, (tau.exponent, alpha.exponent, growth.slope, dcc), strict=True))
    if len(sizes) < _FEWEST_FOR_DCC:
        values["dcc"] = f"only {len(sizes)} avalanches, {_FEWEST_FOR_DCC} needed"
    facts += f" The fits start at {tau.cut_off} events and {alpha.cut_off} bins."
    doubt = Flag(
        "Short scaling range",
        "The fitted durations span less than a factor of ten, as they do below criticality. "
        "α and DCC then vary much between stretches.",
    )
    plots.append(fit_plot("Log mean size", "log₁₀ bins", growth))
    doubts = [doubt] if durations.max() < _DECADE * alpha.cut_off else []
    return values, Explanation(plots, facts, doubts)


def _tail_plot(title: str, x_label: str, counts: Ints, law: Tail | None) -> Plot:
    seen, times = np.unique(counts, return_counts=True)
    at_least = times[::-1].cumsum()[::-1] / len(counts)
    series = [Series(np.log10(seen), np.log10(at_least), "dots", name="measured")]
    if law:
        fitted = seen >= law.cut_off
        line = law.at_least(seen[fitted]) * at_least[fitted][0]
        series.append(Series(np.log10(seen[fitted]), np.log10(line), role="result", name="fit"))
    return Plot(f"{title}, log tail", x_label, series)


_Exponent = partial(AvalancheMetric, function=avalanches)
METRICS = (
    _Exponent(
        id="avalanche_size",
        name="Avalanche size exponent τ",
        short_name="τ",
        usual_range=(1.2, 2.5),
        meaning="How fast large bursts of activity become rare: 1.5 for a critical cascade.",
    ),
    _Exponent(
        id="avalanche_duration",
        name="Avalanche duration exponent α",
        short_name="α",
        usual_range=(1.4, 3.0),
        meaning="How fast long bursts of activity become rare: 2 for a critical cascade.",
    ),
    _Exponent(
        id="avalanche_growth",
        name="Avalanche size by duration",
        short_name="Growth",
        usual_range=(1.0, 2.0),
        meaning="How steeply a burst's mean size grows with its duration.",
    ),
    _Exponent(
        id="dcc",
        name="Deviation from criticality",
        short_name="DCC",
        usual_range=(-1.0, 2.0),
        meaning="How far the three exponents are from their critical relation, at which it is 0. "
        "It needs a scaling range, which scalp EEG seldom has.",
    ),
)
