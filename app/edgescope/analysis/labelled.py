"""The epochs that marks give."""

from collections.abc import Iterable, Sequence

from edgescope.analysis.epochs import EpochCutter, Epochs, all_epochs
from edgescope.analysis.protocol import Protocol
from edgescope.annotations.labels import ARTIFACT, is_a
from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import Recording


class MarkedEpochs:
    """Cuts marks into epochs, leaving out those that a gap or an artifact mark touches."""

    def __init__(self, recording: Recording, protocol: Protocol, marks: Sequence[Mark]) -> None:
        self._marks, self._length = marks, protocol.window
        self._recording, self._protocol = recording, protocol
        self._known: dict[tuple[float, float, bool], Epochs] = {}
        artifacts = [(mark.onset, mark.end) for mark in marks if is_a(mark.label, ARTIFACT)]
        self._cutter = EpochCutter(recording, protocol, artifacts)

    def of_mark(self, mark: Mark) -> Epochs:
        key = mark.onset, mark.duration, is_a(mark.label, ARTIFACT)
        if key not in self._known:
            self._known[key] = self._cutter.cut(*key)
        return self._known[key]

    def of_label(self, label: str, rater: str = "") -> Epochs:
        """No stretch counts twice because two raters marked it, or two marks alike."""
        marks = counting(self._marks, label, rater)
        kept: list[tuple[float, str]] = []
        for start, by in sorted(
            {(t, mark.rater) for mark in marks for t in self.of_mark(mark).starts}
        ):
            if not kept or by == kept[-1][1] or start >= kept[-1][0] + self._length - 1e-6:
                kept.append((start, by))
        each = [self.of_mark(mark) for mark in marks]
        counts = sum(cut.left_out for cut in each), sum(cut.at_gaps for cut in each)
        return Epochs(tuple(start for start, _ in kept), *counts)

    def of_whole_recording(self) -> Epochs:
        starts = all_epochs(self._recording, self._protocol)
        clean = tuple(t for t in starts if not self._cutter.has_artifact(t, t + self._length))
        return Epochs(clean, len(starts) - len(clean))


def counting(marks: Iterable[Mark], label: str, rater: str = "") -> list[Mark]:
    """This rater's marks with the label if there are any, or else everyone's."""
    labelled = [mark for mark in marks if is_a(mark.label, label)]
    return [mark for mark in labelled if mark.rater == rater] or labelled


def with_label(marks: Iterable[Mark], label: str, recording: Recording) -> list[Mark]:
    """Raises if there are none, naming the labels that there are."""
    marks = list(marks)
    if found := [mark for mark in marks if is_a(mark.label, label)]:
        return found
    present = sorted({mark.label for mark in marks})
    others = f"Its labels: {', '.join(present[:12])}." if present else "It has no marks at all."
    raise EdgeScopeError(f"{recording.name} has no marks labelled '{label}'. {others}")
