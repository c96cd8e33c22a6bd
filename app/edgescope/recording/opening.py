"""From a path to a recording, or to a plain message."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.files import companion
from edgescope.recording.channels import MICROVOLTS, Channel, Kind, identify
from edgescope.recording.edf import EdfSource
from edgescope.recording.edf_header import looks_like_edf
from edgescope.recording.model import Recording, Source

_EDF_SUFFIXES = (".edf", ".bdf", ".rec")
RECORDING_SUFFIXES = (*_EDF_SUFFIXES, ".vhdr", ".set", ".fif", ".fif.gz", ".gdf", ".cnt", ".lay")
"""The usual ones, for lists of files. MNE's other formats open too."""


def open_recording(path_or_mne_raw: str | os.PathLike[str] | Any) -> Recording:
    """Open a file in any format that MNE reads, or wrap an `mne.io.Raw`.

    Only the header is read now. Raises `EdgeScopeError` if the file is no recording.
    """
    if isinstance(path_or_mne_raw, str | os.PathLike):
        path = Path(path_or_mne_raw).expanduser().absolute()
        if path.suffix.lower() in (".eeg", ".vmrk"):
            header = companion(path, f"{path.stem}.vhdr")
            path = header if header.exists() else path
        try:
            return _describe(path, _open_source(path))
        except (EdgeScopeError, OSError) as error:
            raise EdgeScopeError(f"Cannot open {path}: {plain_reason(error)}.") from error

    import mne

    from edgescope.recording.mne_source import MneSource

    if not isinstance(path_or_mne_raw, mne.io.BaseRaw):
        raise TypeError(f"Expected a path or an mne.io.Raw, not {type(path_or_mne_raw).__name__}")
    # A copy, so that later edits to the caller's object cannot shift channels or times.
    return _describe(None, MneSource(path_or_mne_raw.copy(), {}))


def _open_source(path: Path) -> Source:
    if not path.exists():
        raise EdgeScopeError("there is no such file")
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(8)
        if not head:
            raise EdgeScopeError("the file is empty")
        if path.suffix.lower() in _EDF_SUFFIXES or (not path.suffix and looks_like_edf(head)):
            return EdfSource(path)
    elif not path.is_dir():
        raise EdgeScopeError("it is not a regular file")
    elif path.suffix.lower() not in (".ds", ".mff", ".mefd"):
        raise EdgeScopeError("it is a folder; choose a recording inside it")

    from edgescope.recording.mne_source import read_with_mne

    return read_with_mne(path)


def _describe(path: Path | None, source: Source) -> Recording:
    channels, notices = identify(source.signals)
    unitless = [i for i, c in enumerate(channels) if c.kind is Kind.EEG and c.unit != MICROVOLTS]
    if unitless:
        unit, gain = _plausible_unit(source, channels, unitless)
        for index in unitless:
            channels[index] = replace(channels[index], unit=MICROVOLTS, gain=gain)
        notices.append(
            f"The unit of {len(unitless)} EEG channels is missing or unknown; "
            f"from their amplitude it is taken as {unit}."
        )
    return Recording(path, source, channels, notices)


def _plausible_unit(
    source: Source, channels: list[Channel], indices: list[int]
) -> tuple[str, float]:
    """The unit that brings the signal nearest to the 20 µV of ordinary EEG."""
    spreads = []
    run = source.runs[0]
    for index in indices[:8]:
        rate = channels[index].rate
        first = round(run.stored_start * rate) + run.sample_count(rate) // 2
        count = min(math.ceil(10 * rate), run.sample_count(rate) // 2) or 1
        spreads.append(source.read([index], first, first + count).std())
    varying = [spread for spread in spreads if spread > 0]
    spread = float(np.median(varying)) if varying else 20.0
    units = {MICROVOLTS: 1.0, "mV": 1e3, "V": 1e6}
    return min(units.items(), key=lambda unit: abs(math.log(spread * unit[1] / 20)))
