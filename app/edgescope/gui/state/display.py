"""How the traces are shown. None of it changes a metric."""

from dataclasses import dataclass

from edgescope.analysis.traces import USUAL_SENSITIVITY, DisplayFilters
from edgescope.recording.channels import Kind
from edgescope.recording.model import Recording
from edgescope.recording.montage import (
    DOUBLE_BANANA,
    Derivation,
    as_recorded,
    derive_or_as_recorded,
)


@dataclass(frozen=True)
class Display:
    montage: str = DOUBLE_BANANA
    sensitivity: int = USUAL_SENSITIVITY
    """µV/mm."""
    timebase: str = "15 s/page"
    """A number, then `s/page` or `mm/s`."""
    low: float = 1.0
    high: float = 70.0
    notch: float = 0.0
    positive_up: bool = False
    clock_time: bool = False
    other_channels: bool = False
    as_analysed: bool = False
    map_scale: str = "fixed"

    @property
    def filters(self) -> DisplayFilters:
        return DisplayFilters(self.low, self.high, self.notch)

    def page_length(self, width_in_mm: float) -> float:
        amount, unit = self.timebase.split()
        return float(amount) if unit == "s/page" else max(round(width_in_mm / float(amount), 2), 1)


def shown_derivations(
    recording: Recording, montage_id: str, bad: frozenset[str], other_channels: bool
) -> tuple[Derivation, ...]:
    """The montage, then the other channels if they are wanted, and the ECG last."""
    brain = set(recording.brain_channels)
    shown = derive_or_as_recorded(recording, montage_id, bad).derivations if brain else ()
    rest = [index for index in range(len(recording.channels)) if index not in brain]
    ecg = [index for index in rest if recording.channels[index].kind is Kind.ECG]
    others = [index for index in rest if index not in ecg] if other_channels or not brain else []
    return (*shown, *as_recorded(recording, others, -1), *as_recorded(recording, ecg, -2))
