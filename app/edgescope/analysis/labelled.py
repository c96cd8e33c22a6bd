"""The epochs that marks give."""

from collections.abc import Iterable, Sequence

from edgescope.analysis.epochs import EpochCutter, Epochs
from edgescope.analysis.protocol import Protocol
from edgescope.annotations.labels import ARTIFACT, is_a
from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import Recording


class MarkedEpochs:
    """Cuts marks into epochs, leaving out those that a gap or an artifact mark touches."""

    def __init__(self, recording: Recording, protocol: Protocol, marks: Sequence[Mark]) -> None:
        self._marks = marks
        self._known: dict[tuple[float, float, bool], Epochs] = {}
        artifacts = [(mark.onset, mark.end) for mark in marks if is_a(mark.label, ARTIFACT)]
        self._cutter = EpochCutter(recording, protocol, artifacts)

    def of_mark(self, mark: Mark) -> Epochs:
        key = mark.onset, mark.duration, is_a(mark.label, ARTIFACT)
        if key not in self._known:
            self._known[key] = self._cutter.cut(*key)
        return self._known[key]

    def of_label(self, label: str, rater: str = "") -> Epochs:
        """From this rater's marks if there are any: two raters would count a stretch twice.

        An epoch that two marks give alike counts once.
        """
        labelled = [mark for mark in self._marks if is_a(mark.label, label)]
        own = [mark for mark in labelled if mark.rater == rater]
        each = [self.of_mark(mark) for mark in own or labelled]
        starts = sorted({start for epochs in each for start in epochs.starts})
        return Epochs(tuple(starts), sum(epochs.left_out for epochs in each))


def with_label(marks: Iterable[Mark], label: str, recording: Recording) -> list[Mark]:
    """Raises if there are none, naming the labels that there are."""
    marks = list(marks)
    if found := [mark for mark in marks if is_a(mark.label, label)]:
        return found
    present = sorted({mark.label for mark in marks})
    others = f"Its labels: {', '.join(present[:12])}." if present else "It has no marks at all."
    raise EdgeScopeError(f"{recording.name} has no marks labelled '{label}'. {others}")
