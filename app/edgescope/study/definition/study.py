"""A study is its settings, with the protocols, recordings and people that they name."""

from dataclasses import dataclass, field
from pathlib import Path

from edgescope.analysis.protocol import Protocol
from edgescope.annotations.labels import user_labels
from edgescope.common.text import counted
from edgescope.metrics.terms import Per
from edgescope.study.cohort.participants import Participants
from edgescope.study.cohort.recordings import Entry
from edgescope.study.definition.hours import Hours
from edgescope.study.definition.settings import StudyFile, StudySettings


@dataclass
class Study:
    file: StudyFile
    settings: StudySettings
    output: Path
    protocols: list[Protocol] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    labels: tuple[str, ...] = ()
    hours: tuple[Hours, ...] = ()
    participants: Participants | None = None
    group_column: str | None = None
    outcomes: dict[str, bool] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """After a run, these say what biases its comparisons, and which could not be made."""
    set_aside: list[tuple[str, str, str]] = field(default_factory=list)
    """Each entry has a recording's name, the protocol unless it is all of them, and the reason."""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Once a run has planned the measured channels, this says where they lie on a map."""

    def put_aside(self, names: list[str], reason: str, protocol: str = "") -> str:
        """Set recordings aside, and return the notice, which names the first of them."""
        self.set_aside += [(name, protocol, reason) for name in names]
        listed = ", ".join(names[:6]) + (", … (see set_aside.csv)" if len(names) > 6 else "")
        self.notices.append(f"Set aside {counted(len(names), 'recording')} {reason}: {listed}.")
        return self.notices[-1]

    def fact(self, subject: str, label: str, column: str | None) -> str:
        """Look a fact up in the participants table. It is empty where the table has none."""
        known = self.participants and column and self.participants.sheet.column(column)
        for hours in self.hours:
            label = label.removesuffix(str(hours)).removesuffix(" at ")
        return self.participants.value(subject, label, known) if self.participants and known else ""

    def group_of(self, subject: str, label: str) -> str:
        value = self.fact(subject, label, self.group_column)
        if self.group_column == "outcome" and self.outcomes:
            return {True: "good", False: "poor", None: ""}[self.outcomes.get(value)]
        return value

    @property
    def groups(self) -> list[str]:
        """List the groups that have a recording."""
        found = {
            self.group_of(x.subject, label) for x in self.entries for label in self.labels_of(x)
        }
        return sorted(found - {""})

    def group(self, text: str) -> str:
        """Spell a group's name as the participants table does."""
        return next((each for each in self.groups if each.casefold() == text.casefold()), text)

    @property
    def metrics(self) -> list[str]:
        """Each metric of the protocols is listed once."""
        ids = (m for each in self.protocols for per in Per for m in each.metrics_per(per))
        return list(dict.fromkeys(ids))

    def protocol_with(self, metric: str) -> Protocol | None:
        return next((each for each in self.protocols if metric in each.metrics), None)

    def case_label(self, text: str | None) -> str:
        """Give the label that a model's setting spells, or without one the only label."""
        if text is None:
            return self.case_labels[0]
        return text if text in self.case_labels else user_labels().id_for(text)

    @property
    def case_labels(self) -> list[str]:
        entries = self.entries or [Entry("", Path())]
        return list(dict.fromkeys(x for entry in entries for x in self.labels_of(entry)))

    def labels_of(self, entry: Entry) -> list[str]:
        """List the labels under which a recording's results and losses are counted."""
        labels = self.labels or (entry.label,)
        return [self.binned(x, hours) for x in labels for hours in self.hours or (None,)]

    def binned(self, label: str, hours: Hours | None) -> str:
        """With several ranges of hours, each makes a label of its own, so that they compare."""
        return " at ".join(filter(None, (label, str(hours)))) if self.hours[1:] else label
