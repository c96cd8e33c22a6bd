from functools import partial

from edgescope.metrics.metric import Metric, Per

_Metric = partial(Metric, source="Maschke et al. 2024")
_K = partial(_Metric, family="zero_one", usual_range=(0.0, 1.0), by_median=True)
_Avalanches = partial(
    _Metric,
    per=Per.STRETCH,
    family="avalanches",
    function="avalanches",
    whole_head=True,
    needs_rate=125,
)
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 40)}

METRICS = (
    *(
        _K(
            id=f"k_{hertz}hz",
            name=f"Chaoticity K below {hertz} Hz",
            short_name=f"K {hertz} Hz",
            function="k",
            input=(None, hertz),
            library="edgeofpy",
            needs_band=(hertz, hertz),
            costly=hertz != 4,
            meaning=f"How irregular the waves below {hertz} Hz are: 0 for a rhythm, 1 for noise.",
        )
        for hertz in range(1, 13)
    ),
    _K(
        id="k_peak",
        name="Chaoticity K at the spectral peak",
        short_name="K peak",
        family="aperiodic",
        takes_rate=True,
        costly=True,
        needs_band=(1, 6),
        meaning="How irregular the slowest rhythm between 1 and 6 Hz is, where there is one.",
    ),
    _Metric(
        id="mse_afn",
        name="Multiscale entropy, fitted dimension",
        short_name="MSE fit",
        family="entropy_variants",
        library="NeuroKit2",
        costly=True,
        usual_range=(0.4, 1.4),
        meaning="How hard the next value is to predict, from as many past values as it needs.",
    ),
    _Metric(
        id="fooof_slope",
        name="Spectral slope, FOOOF",
        short_name="Slope",
        family="aperiodic",
        takes_rate=True,
        costly=True,
        needs_band=(1, 40),
        usual_range=(-3.0, -0.5),
        meaning="How fast power falls with frequency, rhythms aside: steeper in sleep and coma.",
    ),
    _Metric(
        id="pcf",
        name="Pair correlation function, alpha",
        short_name="PCF",
        family="synchrony",
        input=(8, 13),
        joint=True,
        whole_head=True,
        costly=True,
        needs_band=(8, 13),
        usual_range=(0.0, 8.0),
        meaning="How strongly the channels' alpha waves swing together: 0.5 if independent.",
    ),
    _Avalanches(
        id="avalanche_size",
        name="Avalanche size exponent τ",
        short_name="τ",
        usual_range=(1.2, 2.5),
        meaning="How fast large bursts of activity become rare: 1.5 for a critical cascade.",
    ),
    _Avalanches(
        id="avalanche_duration",
        name="Avalanche duration exponent α",
        short_name="α",
        usual_range=(1.4, 3.0),
        meaning="How fast long bursts of activity become rare.",
    ),
    _Avalanches(
        id="avalanche_growth",
        name="Avalanche size by duration",
        short_name="Growth",
        usual_range=(1.0, 2.0),
        meaning="How steeply a burst's mean size grows with its duration.",
    ),
    _Avalanches(
        id="dcc",
        name="Deviation from criticality",
        short_name="DCC",
        usual_range=(-1.0, 2.0),
        meaning="How far the three exponents are from their critical relation. Near 0 is no "
        "proof of criticality: activity that dies out at once gives one too.",
    ),
    _Avalanches(
        id="branching_ratio",
        name="Branching ratio",
        short_name="Branching",
        usual_range=(0.5, 1.5),
        meaning="How many events follow each event: below 1 activity dies out, above 1 it grows.",
    ),
    _Avalanches(
        id="fano_factor",
        name="Fano factor",
        short_name="Fano",
        usual_range=(1.0, 20.0),
        meaning="How bunched the events are in time: 1 if they come independently.",
    ),
    _Avalanches(
        id="repertoire_size",
        name="Avalanche repertoire",
        short_name="Repertoire",
        unit="per s",
        usual_range=(0.0, 10.0),
        meaning="How many different sets of electrodes the bursts involve.",
    ),
    _Avalanches(
        id="repertoire_diversity",
        name="Repertoire diversity",
        short_name="Diversity",
        usual_range=(0.0, 0.5),
        meaning="The share of electrodes in which two such sets typically differ.",
    ),
    _Metric(
        id="covariance_width",
        name="Covariance width",
        short_name="Δ",
        per=Per.STRETCH,
        family="covariance",
        whole_head=True,
        usual_range=(0.1, 0.6),
        meaning="How unequal the slow couplings between channels are: wider near instability.",
    ),
    *(
        _Metric(
            id=f"dfa_{name}",
            name=f"DFA of the {name} envelope",
            short_name=f"DFA {name}",
            per=Per.STRETCH,
            family="envelopes",
            function="envelope_dfa",
            arguments=band,
            needs_band=band,
            usual_range=(0.5, 1.0),
            meaning=f"How long the {name} amplitude remembers its past: 0.5 for no memory.",
        )
        for name, band in BANDS.items()
    ),
)
