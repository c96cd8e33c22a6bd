from functools import partial

from edgescope.metrics.metric import Metric, Per

_Index = partial(
    Metric,
    source="Ruiz de Miras et al. 2019",
    per=Per.TRIALS,
    family="box_counting",
    function="fractal_index",
    whole_head=True,
)

METRICS = (
    _Index(
        id="fdi",
        name="Fractal dimension index",
        short_name="FDI",
        usual_range=(1.0, 5.0),
        meaning="How widespread and how changeable the brain's response to a pulse is.",
    ),
    _Index(
        id="fd_4d",
        name="Dimension in space and time",
        short_name="4DFD",
        usual_range=(1.0, 3.0),
        meaning="How fully the responding sources fill space and time.",
    ),
    _Index(
        id="fd_3d_higuchi",
        name="Higuchi dimension of the 3D series",
        short_name="HFD 3D",
        usual_range=(1.0, 2.0),
        meaning="How restlessly the shape of the response changes from moment to moment.",
    ),
)
