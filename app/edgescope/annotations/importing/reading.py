"""What every reader is given, and what it reports."""

from dataclasses import dataclass, field

from edgescope.annotations.importing.assumptions import Assumption
from edgescope.annotations.labels import LabelSet
from edgescope.recording.model import Recording


@dataclass
class Reading:
    recording: Recording
    labels: LabelSet
    assumptions: frozenset[Assumption] = frozenset()
    format: str = ""
    notices: list[str] = field(default_factory=list)

    def given(self, *answers: Assumption) -> Assumption | None:
        return next((answer for answer in answers if answer in self.assumptions), None)

    def holds(self, time: float) -> bool:
        return 0 <= time <= self.recording.duration
