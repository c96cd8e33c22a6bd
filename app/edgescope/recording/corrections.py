"""Corrections are what the user knows of a recording that its file omits or gets wrong."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Annotated, Literal

from edgescope.common.records import Check, Closed, Limits, without_none
from edgescope.common.settings_files import read_settings
from edgescope.recording import limits
from edgescope.recording.channels import MICROVOLTS, Channel, Kind, microvolts_per
from edgescope.recording.channels.labels import pair_name, parse_pair, without_prefix
from edgescope.recording.kept_files import newest_kept, write_kept

_ENDING = ".edgescope.yaml"


def _known_unit(unit: str) -> str:
    if microvolts_per(unit) is None:
        raise ValueError(f"'{unit}' is not one of nV, uV, mV and V")
    return unit


def _known_electrode(electrode: str) -> str:
    if electrode and not parse_pair(electrode)[0]:
        raise ValueError(f"'{electrode}' is no electrode of the 10-05 system")
    return electrode


Unit = Annotated[str, Check(_known_unit)]


@dataclass(frozen=True, kw_only=True)
class ChannelCorrection(Closed):
    label: str
    """The stored label is kept to notice a file that has changed."""
    kind: Kind | None = None
    unit: Unit | None = None
    electrode: Annotated[str, Check(_known_electrode)] | None = None
    """This is `T7`, say, or `T7-P7` with its reference. Empty text means no electrode."""

    def applied_to(self, channel: Channel) -> Channel:
        kind = self.kind or (Kind.EEG if self.electrode else channel.kind)
        if gain := self.unit and microvolts_per(self.unit):
            channel = replace(channel, unit=MICROVOLTS, gain=gain)
        if self.kind or self.electrode:
            channel = replace(channel, doubt="")
        if kind is Kind.EEG and channel.kind is Kind.EEG and self.electrode is None:
            return channel
        electrode, reference = parse_pair(without_prefix(channel.stored.label))
        if self.electrode is not None:
            keeps_reference = electrode and "-" not in self.electrode
            electrode, typed_reference = parse_pair(self.electrode)
            reference = reference if keeps_reference else typed_reference
        if electrode and kind is Kind.EEG:
            name = pair_name(electrode, reference)
            return replace(channel, kind=kind, name=name, electrode=electrode, reference=reference)
        name = channel.stored.label if channel.electrode else channel.name
        return replace(channel, kind=kind, name=name, electrode=None)

    def overlaid(self, newer: "ChannelCorrection") -> "ChannelCorrection":
        """What the newer one leaves open stays as it is."""
        return replace(self, **without_none(asdict(newer)))

    def from_format_1(self, channel: Channel) -> "ChannelCorrection":
        """Format 1 had no kind for contacts and triggers, and took no electrode from a label."""
        if self.kind is Kind.EEG and not self.electrode:
            if channel.kind is Kind.INTRACRANIAL:
                return replace(self, kind=Kind.INTRACRANIAL)
            if channel.kind is not Kind.EEG:
                return replace(self, electrode="")
        if self.kind is Kind.OTHER and channel.kind is Kind.TRIGGER:
            return replace(self, kind=Kind.TRIGGER)
        return self


@dataclass(frozen=True, kw_only=True)
class Corrections(Closed):
    format: Literal[1, 2] = 2
    rate: Annotated[float, Limits(ge=0.01, le=limits.RATE)] | None = None
    unit: Unit | None = None
    """This unit applies to all EEG channels."""
    channels: dict[int, ChannelCorrection] = field(default_factory=dict)
    """The keys are positions in the file, from 1."""
    positions: str | None = None
    """This is the name of a cap, or a file of electrode positions."""

    def upgraded(self, channels: Sequence[Channel]) -> "Corrections":
        """Return the same meaning in the newest format. `channels` are as yet uncorrected."""
        if self.format > 1:
            return self
        fitted = self.channels | {
            number: correction.from_format_1(channels[number - 1])
            for number, correction in self.channels.items()
            if self.fits(number, channels)
        }
        return replace(self, format=2, channels=fitted)

    def fits(self, number: int, channels: Sequence[Channel]) -> bool:
        """Tell whether the file still has the channel that this correction was made for."""
        label = self.channels[number].label
        return 1 <= number <= len(channels) and channels[number - 1].stored.label == label


def load_corrections(path: Path) -> Corrections:
    kept = newest_kept(path, _ENDING)
    return read_settings(kept, Corrections, "corrections") if kept else Corrections()


def save_corrections(path: Path, corrections: Corrections) -> None:
    write_kept(path, _ENDING, corrections)
