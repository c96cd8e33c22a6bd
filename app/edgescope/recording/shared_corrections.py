"""This module applies one recording's corrections to every other with the same labels."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from edgescope.common.progress import Progress
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.recording.channels.channel import numbered_copies
from edgescope.recording.channels.position_files import CAPS
from edgescope.recording.corrections import Corrections, save_corrections
from edgescope.recording.formats.arrays.source import RateNeeded
from edgescope.recording.model import Recording
from edgescope.recording.opening import open_recording
from edgescope.recording.stay.joining import Stay


def neighbours(path: Path) -> list[Path]:
    """Return the files of the same format in the same folder."""
    try:
        beside = sorted(path.parent.iterdir())
    except OSError as error:
        raise EdgeScopeError(f"Cannot list {path.parent}: {plain_reason(error)}.") from error
    return [
        other
        for other in beside
        if other.suffix.lower() == path.suffix.lower() and not other.name.startswith(".")
    ]


def save_for(recording: Recording, corrections: Corrections) -> None:
    """Store a recording's corrections. A stay passes what was changed on to each of its files."""
    if not isinstance(recording, Stay):
        save_corrections(recording.parts[0].path, corrections)
        return
    changed = {
        field: getattr(corrections, field)
        for field in ("unit", "positions")
        if getattr(corrections, field) != getattr(recording.corrections, field)
    }
    for part, layout in zip(recording.parts, recording.layouts, strict=True):
        file, own = part.recording, part.recording.corrections
        channels = dict(own.channels)
        for number, correction in corrections.channels.items():
            if (index := layout.get(number - 1)) is not None:
                is_kept = index + 1 in channels and own.fits(index + 1, file.channels)
                here = replace(correction, label=file.channels[index].stored.label)
                earlier = channels[index + 1] if is_kept else correction
                channels[index + 1] = earlier.overlaid(here)
        if (merged := replace(own, **changed, channels=channels)) != own:
            save_corrections(part.path, merged)


def correct_alike(
    example: Recording, corrections: Corrections, paths: Sequence[Path], progress: Progress
) -> str:
    """Correct the others, and return an account. A recording that fails does not stop the rest."""
    seen = {os.path.realpath(example.path or "")}
    corrected, unlike, problems = 0, 0, []
    for done, path in enumerate(paths):
        progress(done / len(paths))
        if os.path.realpath(path) in seen:
            continue
        seen.add(os.path.realpath(path))
        try:
            other, own = _opened(path)
            if _numbers(other).keys() == _numbers(example).keys():
                save_corrections(other.path or path, _merged(example, corrections, other, own))
                corrected += 1
            else:
                unlike += 1
        except EdgeScopeError as error:
            problems.append(str(error))
    account = f"Corrected this recording and {counted(corrected, 'other')} with the same labels."
    left = f" Left alone {counted(unlike, 'recording')} with other labels." if unlike else ""
    return "\n".join([account + left, *problems])


def _opened(path: Path) -> tuple[Recording, Corrections]:
    """Return the recording, and the corrections that it has stored."""
    try:
        recording = open_recording(path)
        return recording, recording.corrections
    except RateNeeded:
        recording = open_recording(path, rate=100)  # Any rate gives the labels.
        return recording, replace(recording.corrections, rate=None)


def _numbers(recording: Recording) -> dict[str, int]:
    labels = numbered_copies(channel.stored.label for channel in recording.channels)
    return {label: number for number, label in enumerate(labels, 1)}


def _merged(
    example: Recording, corrections: Corrections, other: Recording, own: Corrections
) -> Corrections:
    """Channels go by label, in any order. What the example does not correct stays as it was."""
    channels, numbers = dict(own.channels), _numbers(other)
    for label, number in _numbers(example).items():
        if number in corrections.channels and corrections.fits(number, example.channels):
            correction, there = corrections.channels[number], numbers[label]
            is_kept = there in channels and own.fits(there, other.channels)
            earlier = channels[there] if is_kept else correction
            channels[there] = earlier.overlaid(correction)
    positions = corrections.positions
    if positions and positions not in CAPS and example.path and other.path:
        elsewhere = example.path.parent != other.path.parent
        positions = str(example.path.parent / positions) if elsewhere else positions
    unit, positions = corrections.unit or own.unit, positions or own.positions
    return replace(own, unit=unit, positions=positions, channels=channels)
