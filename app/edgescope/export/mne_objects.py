"""Segments as MNE objects."""

from datetime import UTC
from typing import Any

import mne
import numpy as np

from edgescope.arrays import Floats
from edgescope.export.segment import Segment
from edgescope.recording.channels import MICROVOLTS, Channel, Kind
from edgescope.recording.model import SIMULATED_EQUIPMENT

_TO_SI = {MICROVOLTS: 1e-6, "fT": 1e-15, "fT/cm": 1e-13}


def to_raw(segment: Segment) -> Any:
    raw = mne.io.RawArray(in_si_units(segment), to_info(segment), verbose="error")
    return raw.set_annotations(to_annotations(segment), emit_warning=False, verbose="error")


def to_annotations(segment: Segment) -> Any:
    marks, labels = segment.marks, segment.labels()
    return mne.Annotations(
        [mark.onset for mark in marks],
        [mark.duration for mark in marks],
        [mark.text for mark in marks],
        ch_names=[segment.channels_of(mark, labels) for mark in marks],
    )


def in_si_units(segment: Segment) -> Floats:
    return segment.samples * np.array([[_TO_SI.get(c.unit, 1.0)] for c in segment.channels])


def to_info(segment: Segment) -> Any:
    types = [_channel_type(channel) for channel in segment.channels]
    info = mne.create_info(segment.labels(), float(segment.rate), types, verbose="error")
    for described, channel in zip(info["chs"], segment.channels, strict=True):
        if channel.unit == MICROVOLTS:
            described["unit"] = mne.io.constants.FIFF.FIFF_UNIT_V
    info["bads"] = [info.ch_names[row] for row in segment.bad]
    if segment.start_time and 1902 < segment.start_time.year < 2038:  # FIF's range of dates.
        info.set_meas_date(segment.start_time.replace(tzinfo=UTC))
    identity = segment.identity
    subject = {
        "his_id": identity.code,
        "last_name": identity.name,
        "sex": {"M": 1, "F": 2}.get(identity.sex),
        "birthday": identity.birthday,
    }
    if known := {key: value for key, value in subject.items() if value}:
        info["subject_info"] = known
    if segment.simulated:
        info["description"] = SIMULATED_EQUIPMENT
    return info


def _channel_type(channel: Channel) -> str:
    if channel.kind is Kind.MEG:
        return "grad" if channel.unit == "fT/cm" else "mag"
    if channel.kind is Kind.OTHER or channel.unit != MICROVOLTS:
        return "misc"
    return channel.kind.lower()
