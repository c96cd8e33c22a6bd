"""Versions and keys tell what made a result, and so whether a stored one still holds."""

import hashlib
import json
from contextlib import suppress
from functools import cache
from importlib.metadata import version

from edgescope.analysis.cleaning.choices import choices_between
from edgescope.analysis.cleaning.fit import method_versions
from edgescope.analysis.protocol import Protocol
from edgescope.common.records import plain
from edgescope.metrics.registry import METRICS, SHIPPED
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import Montage, derive_or_as_recorded
from edgescope.version import __version__

# Raised when the same file and settings must be measured again, as after a correction to a reader.
_REVISION = 3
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


def signal_key(
    recording: Recording, protocol: Protocol, bad: frozenset[str], montage: Montage | None = None
) -> str:
    """Digest everything that could change a value, in a way that is the same on any computer."""
    return digest(
        _REVISION,
        recording.fingerprint,
        [(run.start, str(run.length)) for run in recording.runs],
        [*(channel.gain for channel in recording.channels), *_channels_of_parts(recording)],
        repr((montage or derive_or_as_recorded(recording, protocol.montage, bad)).derivations),
        {key: each for key, each in plain(protocol).items() if key not in ("name", "source")},
        sorted(bad),
        versions(),
        [(METRICS[m].source, METRICS[m].revision) for m in protocol.metrics if m not in SHIPPED],
        *_cleaning_facts(recording, protocol),
    )


def stored_key(
    recording: Recording, protocol: Protocol, bad: frozenset[str], montage: Montage | None = None
) -> str:
    """Make the key of stored values, a study's or the trends'. It also changes with the file."""
    return f"{signal_key(recording, protocol, bad, montage)}-{digest(_file_state(recording))}"


def digest(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def _cleaning_facts(recording: Recording, protocol: Protocol) -> list[object]:
    if not protocol.fitted_steps:
        return []
    choices = choices_between(recording, 0, recording.duration)
    return [method_versions(), plain(choices)]


def _channels_of_parts(recording: Recording) -> list[object]:
    """A correction to one file of a stay need not show in the stay's own channels."""
    parts = recording.parts if recording.is_stay else ()
    return [[(each.name, each.gain) for each in part.recording.channels] for part in parts]


def _file_state(recording: Recording) -> list[tuple[int, int]]:
    """Give the size and time of change, also of the companion that may hold the samples."""
    states = []
    for path in (part.path for part in recording.parts):
        for file in (path, *(path.with_suffix(end) for end in (".eeg", ".fdt", ".dat", ".mat"))):
            with suppress(OSError):
                states.append((file.stat().st_size, file.stat().st_mtime_ns))
    return states
