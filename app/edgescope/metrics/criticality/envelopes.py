"""Detrended fluctuation analysis measures the memory of a band's amplitude envelope."""

from itertools import chain

import numpy as np

from edgescope.common.arrays import Floats, Ints
from edgescope.metrics.fit import Fit
from edgescope.metrics.metric import MASCHKE, Metric
from edgescope.metrics.outcome import Outcome, Stretch
from edgescope.metrics.plots import Explanation, Flag, Plot, Series
from edgescope.metrics.surrogates import COPIES, phase_randomised
from edgescope.metrics.terms import Per

_SCALES = np.geomspace(1, 20, 20)  # Seconds.
_SECONDS = 200
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 40)}


def envelope_dfa(stretch: Stretch, low: float, high: float) -> Outcome:
    rate, rows = stretch.rate, stretch.rows[:, : round(_SECONDS * stretch.rate)]
    scales, curves = (_SCALES * rate).round().astype(int), list[Floats]()
    random = np.random.default_rng(0)
    noises = (
        phase_randomised(rows[each], random)
        for each in np.linspace(0, len(rows) - 1, COPIES).round().astype(int)
    )
    for signal in chain(rows, noises):
        stretch.progress(len(curves) / (len(rows) + COPIES))
        curves.append(_log_fluctuations(_envelope(signal, rate, low, high), scales))
    slopes = [Fit(np.log10(scales), curve).slope for curve in curves]
    exponents, copies, curves = slopes[: len(rows)], slopes[len(rows) :], curves[: len(rows)]
    mean = Fit(np.log10(scales / rate), np.mean(curves, axis=0))
    series = [
        *(Series(mean.x, curve, role="aside", name="channel") for curve in curves[:32]),
        Series(mean.x, mean.y, "dots", name="mean"),
        Series(mean.x, mean.line, role="result", name="fit"),
    ]
    seconds = rows.shape[1] / rate
    doubt = Flag(
        "Short for DFA", f"The largest scale, 20 s, is over a tenth of these {seconds:.0f} s."
    )
    explanation = Explanation(
        [Plot("Log fluctuation (grey: channels)", "log₁₀ seconds", series)],
        f"The envelope at {low:g}–{high:g} Hz over {seconds:.0f} s. Filtering alone lifts white "
        "noise above 0.5, most in narrow bands. The surrogates are single channels, so a mean over "
        "channels varies less than they do.",
        [doubt] if seconds < _SECONDS else [],
    )
    return Outcome(np.array(exponents), explanation, surrogates=copies)


def _envelope(signal: Floats, rate: float, low: float, high: float) -> Floats:
    import mne
    import scipy.signal

    return abs(
        scipy.signal.hilbert(mne.filter.filter_data(signal, rate, low, high, verbose="error"))
    )


def _log_fluctuations(signal: Floats, scales: Ints) -> Floats:
    """Blocks overlap by half, as in NeuroKit2, which is too slow to repeat for surrogates."""
    walk, variances = (signal - signal.mean()).cumsum(), []
    for scale in scales:
        blocks = np.lib.stride_tricks.sliding_window_view(walk[:-1], scale)[:: scale // 2]
        ramp = np.arange(scale) - (scale - 1) / 2
        variances.append(np.mean(blocks.var(axis=1) - (blocks @ ramp) ** 2 / (scale * ramp @ ramp)))
    return np.log10(np.array(variances) / variances[0]) / 2


METRICS = (
    *(
        Metric(
            id=f"dfa_{name}",
            name=f"DFA of the {name} envelope",
            short_name=f"DFA {name}",
            per=Per.STRETCH,
            arguments=band,
            needs_band=band,
            usual_range=(0.5, 1.0),
            meaning=f"How long the {name} amplitude remembers its past. Filtered noise "
            "gives over 0.5, so read it against its surrogates.",
            source=MASCHKE,
            function=envelope_dfa,
        )
        for name, band in BANDS.items()
    ),
)
