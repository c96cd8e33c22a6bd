"""From a path to a recording, or to a plain message."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.files import companion, typed_path
from edgescope.recording import limits
from edgescope.recording.array_files import ARRAY_SUFFIXES, read_table
from edgescope.recording.array_source import ArraySource, RateNeeded
from edgescope.recording.channels import (
    MICROVOLTS,
    Channel,
    Kind,
    identify,
    microvolts_per,
    with_unique_names,
)
from edgescope.recording.corrections import Corrections, load_corrections
from edgescope.recording.edf import EdfSource
from edgescope.recording.edf_header import looks_like_edf
from edgescope.recording.model import DAY, Recording, Source
from edgescope.settings_files import validated
from edgescope.text import counted

_EDF_SUFFIXES = (".edf", ".bdf", ".rec")
RECORDING_SUFFIXES = (
    *_EDF_SUFFIXES,
    ".vhdr",
    ".set",
    ".fif",
    ".fif.gz",
    ".gdf",
    ".cnt",
    ".lay",
    ".hea",
)
"""The usual ones, for lists of files. Arrays and MNE's other formats open too."""
FOLDER_SUFFIXES = (".ds", ".mff", ".mefd")
_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".hea", ".mat": ".hea", ".fdt": ".set"}


def open_recording(
    path_or_mne_raw: str | os.PathLike[str] | Any,
    *,
    rate: float | None = None,
    unit: str | None = None,
) -> Recording:
    """Open a recording's file, or wrap an `mne.io.Raw`.

    `rate` (Hz) is for arrays that do not give theirs, and `unit` sets that of the EEG channels.
    Corrections made in the window apply. Raises `EdgeScopeError` if the file is no recording.
    """
    given = validated(Corrections, {"rate": rate, "unit": unit}).model_dump(exclude_defaults=True)
    if isinstance(path_or_mne_raw, str | os.PathLike):
        path = typed_path(path_or_mne_raw).absolute()
        try:
            if ending := _HEADERS.get(path.suffix.lower()):
                header = companion(path, path.stem + ending)
                path = header if header.exists() else path
            corrections = load_corrections(path).model_copy(update=given)
            return _describe(path, _open_source(path, corrections.rate), corrections)
        except (EdgeScopeError, OSError) as error:
            kind = RateNeeded if isinstance(error, RateNeeded) else EdgeScopeError
            raise kind(f"Cannot open {path}: {plain_reason(error)}.") from error

    import mne

    from edgescope.recording.mne_source import MneSource

    if not isinstance(path_or_mne_raw, mne.io.BaseRaw):
        raise TypeError(f"Expected a path or an mne.io.Raw, not {type(path_or_mne_raw).__name__}")
    # A copy, so that later edits to the caller's object cannot shift channels or times.
    return _describe(None, MneSource(path_or_mne_raw.copy(), {}), Corrections(**given))


def _open_source(path: Path, rate: float | None) -> Source:
    suffix = path.suffix.lower()
    if not path.exists():
        raise EdgeScopeError("there is no such file")
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(8)
        if not head:
            raise EdgeScopeError("the file is empty")
        if suffix in _EDF_SUFFIXES or (not suffix and looks_like_edf(head)):
            return EdfSource(path)
        if suffix in ARRAY_SUFFIXES:
            return ArraySource(read_table(path), rate)
        if suffix == ".hea":
            from edgescope.recording.wfdb_source import WfdbSource

            return WfdbSource(path)
    elif not path.is_dir():
        raise EdgeScopeError("it is not a regular file")
    elif suffix not in FOLDER_SUFFIXES:
        raise EdgeScopeError("it is a folder; choose a recording inside it")

    from edgescope.recording.mne_source import read_with_mne

    return read_with_mne(path)


def _describe(path: Path | None, source: Source, corrections: Corrections) -> Recording:
    limits.check(len(source.signals), limits.CHANNELS, "channels")
    limits.check(
        float(max(signal.rate for signal in source.signals)), limits.RATE, "samples a second"
    )
    limits.check(source.runs[-1].end / DAY, limits.DAYS, "days")
    channels, notices = identify(source.signals)
    if corrections.unit and (gain := microvolts_per(corrections.unit)):
        channels = [
            replace(c, unit=MICROVOLTS, gain=gain) if c.kind is Kind.EEG else c for c in channels
        ]
    channels = _corrected(channels, corrections, notices)
    unitless = [i for i, c in enumerate(channels) if c.kind is Kind.EEG and c.unit != MICROVOLTS]
    if unitless:
        unit, gain = _plausible_unit(source, channels, unitless)
        for index in unitless:
            channels[index] = replace(channels[index], unit=MICROVOLTS, gain=gain)
        notices.append(
            f"The unit of {counted(len(unitless), 'EEG channel')} is missing or unknown; from the "
            f"amplitude it is taken as {unit}. "
            "Change that with --unit, or under File ▸ Recording information."
        )
    recording = Recording(
        path, source, with_unique_names(channels, notices), notices, corrections.unit
    )
    if corrections.rate and not math.isclose(corrections.rate, recording.rate, rel_tol=1e-6):
        raise EdgeScopeError(f"it gives its own rate, {float(recording.rate):g} Hz")
    return recording


def _corrected(
    channels: list[Channel], corrections: Corrections, notices: list[str]
) -> list[Channel]:
    corrected = []
    for number, correction in corrections.channels.items():
        if 1 <= number <= len(channels) and channels[number - 1].stored.label == correction.label:
            channels[number - 1] = correction.applied_to(channels[number - 1])
            corrected.append(correction.label)
        else:
            notices.append(f"A correction for '{correction.label}' does not fit this file.")
    if corrected:
        notices.append(f"Corrected by the user: {', '.join(corrected)}.")
    return channels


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
