"""What made a result."""

from contextlib import suppress
from functools import cache
from importlib.metadata import version

from edgescope.recording.model import Recording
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


def file_state(recording: Recording) -> list[tuple[int, int]]:
    """Size and time of change, also of the companion that may hold the samples."""
    states = []
    if path := recording.path:
        for file in (path, *(path.with_suffix(end) for end in (".eeg", ".fdt", ".dat", ".mat"))):
            with suppress(OSError):
                states.append((file.stat().st_size, file.stat().st_mtime_ns))
    return states
