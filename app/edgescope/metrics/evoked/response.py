"""The evoked response is the mean of the trials, against their baseline."""

from functools import partial

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.metrics.metric import ALNES, Metric
from edgescope.metrics.outcome import Outcome, Trials
from edgescope.metrics.plots import Explanation, Plot, Series
from edgescope.metrics.terms import Per


def evoked_response(trials: Trials) -> Outcome:
    evoked = less_baseline(trials.samples.mean(axis=0), trials.times)
    after, milliseconds = trials.times >= 0, trials.times * 1000
    size = abs(evoked[:, after])
    field = np.sqrt((evoked**2).mean(axis=0))
    series = [
        *(Series(milliseconds, row, name="channel") for row in evoked[:128]),
        Series(milliseconds, field, role="result", name="RMS"),
    ]
    error = float(np.median(trials.samples.std(axis=0))) / np.sqrt(len(trials.samples))
    explanation = Explanation(
        [Plot(f"Evoked response, {trials.unit}, positive up", "ms", series)],
        f"The RMS over channels peaks at {milliseconds[after][field[after].argmax()]:.0f} ms. "
        f"The standard error of the mean is about {error:.2g} {trials.unit}.",
    )
    values = {
        "evoked_peak": size.max(axis=1),
        "evoked_latency": milliseconds[after][size.argmax(1)],
    }
    return Outcome(dict(values), explanation, series={"evoked": evoked})


def less_baseline(samples: Floats, times: Floats) -> Floats:
    return samples - samples[..., times < 0].mean(axis=-1, keepdims=True)


_Evoked = partial(Metric, source=ALNES, per=Per.TRIALS, function=evoked_response)
METRICS = (
    _Evoked(
        id="evoked_peak",
        name="Evoked response, peak",
        short_name="Peak",
        usual_range=(0.0, 10.0),
        meaning="The largest swing of the averaged trials after the event, in the channel's unit.",
    ),
    _Evoked(
        id="evoked_latency",
        name="Evoked response, latency",
        short_name="Latency",
        unit="ms",
        usual_range=(0.0, 500.0),
        meaning="When the largest swing of the averaged trials comes.",
    ),
)
