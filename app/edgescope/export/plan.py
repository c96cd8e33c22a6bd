"""What to export. Light to import, so that dialogs and help need no writer."""

from dataclasses import dataclass
from enum import StrEnum

from edgescope.analysis.protocol import Protocol
from edgescope.annotations.model import Mark


class SegmentFormat(StrEnum):
    EDF = "edf"
    FIF = "fif"


FORMAT_NAMES = {SegmentFormat.EDF: "EDF+", SegmentFormat.FIF: "FIF"}


@dataclass(frozen=True)
class ExportPlan:
    chosen: tuple[Mark, ...]
    """Each becomes a segment."""
    context: tuple[Mark, ...]
    """All marks. They go into the segments that they touch."""
    protocol: Protocol
    format: SegmentFormat = SegmentFormat.EDF
    keep_identity: bool = False
    bad: frozenset[str] = frozenset()
