"""What the user has told about a recording that its file does not say, or says wrongly."""

import hashlib
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from edgescope.errors import EdgeScopeError
from edgescope.files import sidecar_folder
from edgescope.locations import user_folder
from edgescope.recording import limits
from edgescope.recording.channels import (
    MICROVOLTS,
    Channel,
    Kind,
    microvolts_per,
    pair_name,
    parse_pair,
)
from edgescope.settings_files import read_settings, write_settings


def _known_unit(unit: str | None) -> str | None:
    if unit is not None and microvolts_per(unit) is None:
        raise ValueError(f"'{unit}' is not one of nV, uV, mV and V")
    return unit


class ChannelCorrection(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    label: str
    """As stored, to notice a file that has changed."""
    kind: Kind | None = None
    unit: str | None = None
    electrode: str | None = None
    """Such as `T7`, or `T7-P7` with its reference. Empty for none."""

    _check_unit = field_validator("unit")(_known_unit)

    @field_validator("electrode")
    @classmethod
    def _known_electrode(cls, electrode: str | None) -> str | None:
        if electrode and not parse_pair(electrode)[0]:
            raise ValueError(f"'{electrode}' is no electrode of the 10-05 system")
        return electrode

    def applied_to(self, channel: Channel) -> Channel:
        channel = replace(channel, kind=self.kind or channel.kind)
        if gain := self.unit and microvolts_per(self.unit):
            channel = replace(channel, unit=MICROVOLTS, gain=gain)
        if self.electrode is not None or channel.kind is not Kind.EEG:
            electrode, reference = parse_pair(self.electrode or "")
            if electrode and "-" not in (self.electrode or "") and channel.electrode:
                reference = channel.reference
            if electrode and channel.kind is Kind.EEG:
                return replace(
                    channel,
                    name=pair_name(electrode, reference),
                    electrode=electrode,
                    reference=reference,
                )
            return replace(
                channel,
                name=channel.stored.label if channel.electrode else channel.name,
                electrode=None,
            )
        return channel


class Corrections(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    format: Literal[1] = 1
    rate: float | None = Field(default=None, ge=0.01, le=limits.RATE)
    unit: str | None = None
    """Of all EEG channels."""
    channels: dict[int, ChannelCorrection] = {}
    """By position in the file, from 1."""

    _check_unit = field_validator("unit")(_known_unit)


def load_corrections(path: Path) -> Corrections:
    saved = [file for file in _files(path) if os.path.isfile(file)]  # noqa: PTH113 (never raises)
    newest = max(saved, key=lambda file: file.stat().st_mtime_ns, default=None)
    return read_settings(newest, Corrections, "corrections") if newest else Corrections()


def save_corrections(path: Path, corrections: Corrections) -> None:
    """Beside the recording, so that they travel with it; or else in the user folder."""
    beside, private = _files(path)
    try:
        write_settings(beside, corrections)
    except EdgeScopeError:
        write_settings(private, corrections)
    else:
        with suppress(OSError):
            private.unlink()


def _files(path: Path) -> tuple[Path, Path]:
    key = hashlib.sha256(os.fsencode(path.parent.resolve() / path.name)).hexdigest()[:20]
    return sidecar_folder(
        path
    ) / f"{path.name}.edgescope.yaml", user_folder() / "corrections" / f"{key}.yaml"
