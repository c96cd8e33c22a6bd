"""The metrics' trends are kept on disk by recording and protocol."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from edgescope.analysis.array_cache import cache_folder, cached_arrays, keep_arrays
from edgescope.analysis.protocol import Protocol
from edgescope.analysis.provenance import stored_key
from edgescope.analysis.spilled import stretches_of
from edgescope.analysis.trends.series import NOT_YET, Trends
from edgescope.annotations.store.places import recording_key
from edgescope.common.arrays import true_ranges
from edgescope.metrics.registry import SHIPPED
from edgescope.recording.model import Recording
from edgescope.recording.montages.deriving import Montage

_FORMAT = 3


def cache_path(recording: Recording, protocol: Protocol, montage: Montage) -> Path:
    """Name the file by the key of a study's results, but for what the file itself records.

    That is its metrics and its bad channels, so a change of either keeps what is still right.
    """
    key = stored_key(recording, replace(protocol, metrics=()), frozenset(), montage)
    return cache_folder() / f"{_FORMAT}-{recording_key(recording)}-{key}.npz"


def load_into(trends: Trends, path: Path) -> None:
    """Take what the file holds. If it cannot be read, the trends are simply computed again."""
    arrays = cached_arrays(path, spilled=lambda name: name.startswith(("values_", "states_")))
    if arrays and np.array_equal(arrays["starts"], trends.starts):
        metrics = [name.removeprefix("values_") for name in arrays if name.startswith("values_")]
        trends.reasons, trends.bad = arrays["reasons"].tolist(), frozenset(arrays["bad"].tolist())
        trends.want(metrics)
        for metric in metrics:
            values, states = arrays[f"values_{metric}"], arrays[f"states_{metric}"]
            trends.values[metric] = values
            for stretch in stretches_of(states):
                part = states[stretch]
                for first, last in true_ranges(part[:, -1] != NOT_YET):
                    place = slice(stretch.start + first, stretch.start + last)
                    trends.states[metric][place] = part[first:last]


def save(trends: Trends, path: Path) -> None:
    arrays: dict[str, Any] = {
        "starts": trends.starts,
        "bad": sorted(trends.bad),
        "reasons": trends.reasons,
    }
    # The file's name does not change with another package's code.
    for metric in (m for m in trends.states if m in SHIPPED):
        arrays |= {
            f"values_{metric}": trends.values[metric],
            f"states_{metric}": trends.states[metric],
        }
    keep_arrays(path, arrays)
