"""What a file may leave open, and the user can settle."""

from enum import StrEnum

from edgescope.errors import EdgeScopeError


class Assumption(StrEnum):
    ELAPSED = "elapsed"
    CLOCK = "clock"
    END = "end"
    DURATION = "duration"
    DECIMAL_COMMA = "decimal-comma"
    DECIMAL_POINT = "decimal-point"
    POINTS = "points"
    """Leave "seizure starts" and "seizure ends" as two point events."""


MEANINGS = {
    Assumption.ELAPSED: "Time since the start of the recording",
    Assumption.CLOCK: "Time of day",
    Assumption.END: "The end",
    Assumption.DURATION: "The duration",
    Assumption.DECIMAL_COMMA: "1,234 is a little over one",
    Assumption.DECIMAL_POINT: "1,234 is over a thousand",
}


class Question(EdgeScopeError):
    """The file can be read in two ways, and only the user knows which."""

    def __init__(self, text: str, *answers: Assumption) -> None:
        super().__init__(text)
        self.answers = answers
