from functools import partial

from edgescope.metrics.metric import Metric

_Metric = partial(
    Metric,
    source="A feature of the Cerebral Recovery Index, by a second-hand definition",
    family="recovery",
    takes_rate=True,
)

METRICS = (
    _Metric(
        id="power_sd",
        name="Power (SD)",
        short_name="SD",
        usual_range=(0.0, 50.0),
        meaning="How large the signal is, in the channel's unit.",
    ),
    _Metric(
        id="alpha_delta",
        name="Alpha/delta ratio",
        short_name="α/δ",
        needs_band=(1, 13),
        usual_range=(0.0, 2.0),
        meaning="Power at 8–13 Hz over power at 1–4 Hz: low when the EEG slows.",
    ),
    _Metric(
        id="continuity",
        name="Background continuity",
        short_name="Continuity",
        needs_microvolts=True,
        usual_range=(0.0, 1.0),
        meaning="The share of the time that is not suppressed below 10 µV.",
    ),
    _Metric(
        id="amplitude_entropy",
        name="Shannon entropy",
        short_name="Entropy",
        unit="bits",
        needs_microvolts=True,
        usual_range=(2.0, 8.0),
        meaning="How widely the amplitude is spread: low for a flat or suppressed EEG.",
    ),
    _Metric(
        id="delta_coherence",
        name="Delta coherence",
        short_name="Coherence",
        joint=True,
        needs_band=(1, 4),
        usual_range=(0.2, 0.8),
        meaning="How alike this channel's slow waves are to those of the others.",
    ),
    _Metric(
        id="regularity",
        name="Regularity",
        short_name="Regularity",
        usual_range=(0.2, 1.0),
        meaning="How steady the amplitude is: 1 if constant, low for burst suppression.",
    ),
    _Metric(
        id="burst_ratio",
        name="Burst to suppression amplitude",
        short_name="Bursts",
        needs_microvolts=True,
        usual_range=(1.0, 20.0),
        meaning="How much larger the signal is outside suppressions than inside them.",
    ),
)
