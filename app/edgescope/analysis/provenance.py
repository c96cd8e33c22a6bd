"""What made a result."""

from functools import cache
from importlib.metadata import version

from edgescope.version import __version__

_LIBRARIES = (
    "mne",
    "numpy",
    "scipy",
    "numba",
    "neurokit2",
    "edgeofpy",
    "fooof",
    "powerlaw",
    "mne-connectivity",
    "PyWavelets",
)


@cache
def versions() -> dict[str, str]:
    return {"edgescope": __version__} | {name: version(name) for name in _LIBRARIES}
