from functools import partial

from edgescope.metrics.metric import Metric, Per

_Metric = partial(Metric, source="Alnes et al. 2021")
_Locking = partial(
    _Metric, per=Per.TRIALS, family="connectivity", function="phase_locking", needs_band=(8, 12)
)
_Evoked = partial(_Metric, per=Per.TRIALS, family="evoked", function="evoked_response")

METRICS = (
    *(
        _Metric(
            id=f"slope_{low}_{high}",
            name=f"Spectral slope, {low}–{high} Hz",
            short_name=f"Slope {low}–{high}",
            family="slope",
            function="slope",
            arguments=(low, high),
            takes_rate=True,
            needs_band=(low, high),
            usual_range=(-4.0, 0.0),
            meaning="How fast power falls with frequency, peaks aside: steeper in sleep and coma.",
        )
        for low, high in ((2, 40), (2, 20), (20, 40))
    ),
    _Metric(
        id="lz_shuffled",
        name="LZ against shuffled copies",
        short_name="LZc",
        family="compression",
        costly=True,
        usual_range=(0.2, 0.7),
        meaning="How varied the signal is, as a share of the same values in random order.",
    ),
    _Metric(
        id="lz_phase",
        name="LZ against phase-randomised copies",
        short_name="LZcN",
        family="compression",
        costly=True,
        usual_range=(0.7, 1.2),
        meaning="How varied the signal is, against noise with its spectrum: 1 if no different.",
    ),
    _Metric(
        id="svd_entropy",
        name="SVD entropy",
        short_name="SVD",
        unit="bits",
        family="entropy_variants",
        costly=True,
        usual_range=(0.2, 0.8),
        meaning="How much a sample differs from the next: low for slow waves, 1 for noise.",
    ),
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
    _Locking(
        id="plv",
        name="Alpha phase locking across trials",
        short_name="PLV",
        usual_range=(0.0, 1.0),
        meaning="How alike the phase lag of two channels is from trial to trial: 1 if fixed.",
    ),
    _Locking(
        id="ciplv",
        name="Lagged phase locking (ciPLV)",
        short_name="ciPLV",
        usual_range=(0.0, 0.5),
        meaning="Phase locking without the part that one source, seen at both channels, gives.",
    ),
    _Locking(
        id="ppc",
        name="Pairwise phase consistency",
        short_name="PPC",
        usual_range=(0.0, 1.0),
        meaning="Phase locking, squared, without the bias that few trials give.",
    ),
    _Metric(
        id="transfer_entropy",
        name="Transfer entropy",
        short_name="TE",
        unit="bits",
        per=Per.TRIALS,
        family="transfer",
        usual_range=(0.0, 0.1),
        meaning="How much one channel tells of another's next 20 ms, beyond that one's own past.",
    ),
)
