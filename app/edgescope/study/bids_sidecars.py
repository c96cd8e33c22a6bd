"""The events and bad channels that a BIDS dataset lists beside a recording."""

import re
from dataclasses import replace
from pathlib import Path

from edgescope.annotations.importing.proposal import propose
from edgescope.annotations.importing.reading import Reading
from edgescope.annotations.labels import user_labels
from edgescope.annotations.model import RECORDING_RATER, Mark
from edgescope.recording.channel_names import bad_keys
from edgescope.recording.model import Recording
from edgescope.study.sheets import read_sheet


def sidecar_marks(recording: Recording) -> list[Mark]:
    file = _sidecar(recording, "events")
    if not file or b"\n" not in file.read_bytes().strip():  # Headings alone.
        return []
    found = propose(file, Reading(recording, user_labels()), [], "bids", keep_raters=False).marks
    return [replace(mark, rater=RECORDING_RATER) for mark in found]


def sidecar_bad(recording: Recording) -> frozenset[str]:
    if not (file := _sidecar(recording, "channels")):
        return frozenset()
    rows = (row for _, row in read_sheet(file, "name").rows)
    bad = [row["name"] for row in rows if row.get("status", "").casefold() == "bad"]
    return bad_keys(recording.channels, bad)


def _sidecar(recording: Recording, kind: str) -> Path | None:
    path = recording.path
    if not (path and (name := re.fullmatch(r"(sub-.+)_(?:i?eeg|meg)\.\w+", path.name))):
        return None
    file = path.with_name(f"{name[1]}_{kind}.tsv")
    return file if file.is_file() else None
