from functools import partial

from edgescope.metrics.metric import Metric

_Metric = partial(Metric, source="Moser et al. 2019")
_Scaling = partial(_Metric, family="multifractal", takes_rate=True, costly=True, needs_band=(1, 2))

METRICS = (
    _Metric(
        id="lzw",
        name="LZW compressibility",
        short_name="LZW",
        unit="bits/sample",
        family="compression",
        usual_range=(0.3, 0.8),
        meaning="How much room the signal's ups and downs take when compressed.",
    ),
    _Metric(
        id="mse_m2",
        name="Sample entropy, scales 1–20",
        short_name="MSE m2",
        family="entropy_variants",
        library="NeuroKit2",
        costly=True,
        usual_range=(0.5, 2.0),
        meaning="How hard the next value is to predict, as the mean over twenty time scales.",
    ),
    _Metric(
        id="mpe_m4",
        name="Permutation entropy, scales 1–20",
        short_name="MPE m4",
        family="entropy_variants",
        costly=True,
        usual_range=(0.6, 0.9),
        meaning="How mixed the ups and downs are, as the mean over twenty time scales.",
    ),
    _Metric(
        id="correlation_dimension",
        name="Correlation dimension",
        short_name="CD",
        family="correlation_sum",
        library="NeuroKit2",
        costly=True,
        usual_range=(2.0, 4.0),
        meaning="How many dimensions the signal's path fills: 1 for a rhythm, up to 4 for noise.",
    ),
    _Scaling(
        id="mfdfa_h",
        name="MFDFA Hurst exponent",
        short_name="H",
        usual_range=(0.3, 1.2),
        meaning="Whether slow fluctuations keep their direction (above 0.5) or turn back.",
    ),
    _Scaling(
        id="mfdfa_width",
        name="MFDFA width",
        short_name="Width",
        usual_range=(0.0, 1.0),
        meaning="How differently quiet and loud stretches scale: near 0 if alike.",
    ),
    _Scaling(
        id="leaders_c1",
        name="Wavelet leaders, c1",
        short_name="c1",
        usual_range=(0.3, 1.2),
        meaning="How smooth the slow fluctuations typically are; akin to the Hurst exponent.",
    ),
    _Scaling(
        id="leaders_c2",
        name="Wavelet leaders, c2",
        short_name="c2",
        usual_range=(-0.3, 0.1),
        meaning="How much that smoothness varies in time: 0 if steady, negative if bursty.",
    ),
)
