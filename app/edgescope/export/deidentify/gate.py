"""One gate stands between a recording and every export.

An export is made from what the gate hands out: a copy of the recording that has public channels
and no header, and marks, bad channels and names to match. So a writer, a table or a warning
cannot name the patient, because it never sees anything that does.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

from edgescope.analysis.cleaning.describing import describe
from edgescope.analysis.cleaning.stand_ins import clean_like
from edgescope.analysis.protocol import Protocol
from edgescope.annotations.labels import LabelSet, default_labels, is_a, is_bad_span
from edgescope.annotations.model import RECORDING_RATER, REMOVED, Mark, in_time_order
from edgescope.export.deidentify.channel_labels import ChannelLabels, renamed
from edgescope.export.deidentify.dates import could_be_date
from edgescope.export.deidentify.names import PatientNames
from edgescope.export.deidentify.public import PublicAnalysis, own_titles, public_recording
from edgescope.export.deidentify.words import unusual_words
from edgescope.recording.model import Recording
from edgescope.recording.montages.definitions import definitions, is_shipped
from edgescope.recording.montages.derivation import Derivation
from edgescope.recording.montages.deriving import Montage, derive_or_as_recorded

TEXT_REMOVED = "Text that might identify the patient was withheld from labels, notes or raters."
CHANNELS_RENAMED = "Words that might identify the patient were taken out of channel labels."
_TRIGGER = re.compile(r"((?:Trigger|Marker) (\d{1,5}))(?:/(.+))?")


class Gate:
    """`marks` are all that the export may use. `spell` fits channel labels to a file format."""

    def __init__(
        self,
        recording: Recording,
        marks: Iterable[Mark] = (),
        keep_identity: bool = False,
        free_text: bool = True,
        spell: Callable[[str], str] = str,
    ) -> None:
        self.keep_identity, self._free_text, self._spell = keep_identity, free_text, spell
        self._private, self._marks = recording, in_time_order(marks)
        self._names = PatientNames(recording)
        references = [channel.reference for channel in recording.channels if channel.electrode]
        labels = ChannelLabels(self._names, free_text, references)
        self._channel_labels = None if keep_identity else labels
        self._stand_ins: dict[str, dict[str, str]] = {}
        self._is_harmless, self._is_standard = cache(self._harmless), cache(self._standard)
        self.fingerprint = recording.fingerprint
        channels = renamed(recording.channels, self._channel_labels, spell)
        self.recording = public_recording(recording, channels, keep_identity)
        self.trigger_codes = recording.triggers.codes
        self._withheld = False
        self.marks = [self.mark(mark) for mark in self._marks]

    @property
    def notices(self) -> list[str]:
        pairs = zip(self._private.channels, self.recording.channels, strict=True)
        changed = self._channel_labels and any(
            own.stored.label and self._spell(own.stored.label) not in public.stored.label
            for own, public in pairs
        )
        notices = {TEXT_REMOVED: self._withheld, CHANNELS_RENAMED: changed}
        return [notice for notice, applies in notices.items() if applies]

    def mark(self, mark: Mark) -> Mark:
        is_own = mark.rater == RECORDING_RATER
        note = mark.note if self._free_text else ""
        if note and not self._may_leave(note, is_own):
            note = REMOVED
        label, rater = self._label(mark.label, is_own, mark.duration > 0), self.rater(mark.rater)
        if self._free_text and (label, note, rater) != (mark.label, mark.note, mark.rater):
            self._withheld = True
        channels = tuple(dict.fromkeys(map(self.channel_name, mark.channels)))
        return replace(mark, label=label, note=note, rater=rater, channels=channels)

    def rater(self, name: str) -> str:
        if name in ("", RECORDING_RATER) or (self._free_text and self._may_leave(name)):
            return name
        return f"rater {self._number('rater', name)}"

    def title(self, text: str) -> str:
        """Pass or withhold the name of a protocol or a montage, or other text of the user's."""
        return text if self._may_leave(text) else REMOVED

    def message(self, text: str) -> str:
        """Pass or withhold a message of the program's own, which may name a channel or a file."""
        text = self._own_names.sub(lambda found: self.channel_name(found[0]), text)
        quotes_path = re.search(r"[/\\].*[/\\]", text)
        is_private = not self.keep_identity and (quotes_path or self._names.found_in(text))
        return REMOVED if is_private else text

    def montage_name(self, montage_id: str) -> str:
        name = definitions()[montage_id].name
        return name if is_shipped(montage_id) else self.title(name)

    def channel_name(self, name: str) -> str:
        """Return the public name of a channel, an electrode or a pair of them."""
        known = self._channel_names
        if name not in known:
            halves = [(name[:at], name[at + 1 :]) for at, c in enumerate(name) if c == "-"]
            if pair := next(((a, b) for a, b in halves[::-1] if a in known), None):
                return f"{known[pair[0]]}-{self.channel_name(pair[1])}"
            public = self._channel_labels.public(name) if self._channel_labels else name
            if public != name:  # What is left of it must not pass for another channel.
                return f"channel {self._number('channel', name)}"
        return known.get(name, name)

    def bad(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(map(self.channel_name, sorted(names)))

    def derivations(self, derivations: Iterable[Derivation]) -> tuple[Derivation, ...]:
        channels = self.recording.channels
        return tuple(
            replace(
                each,
                name=self.channel_name(each.name),
                electrodes=tuple(map(self.channel_name, each.electrodes)),
                channel=each.channel and self.channel_name(each.channel),
                unit=channels[each.terms[0][0]].unit if each.terms else each.unit,
            )
            for each in derivations
        )

    def analysis(self, protocol: Protocol, bad: frozenset[str]) -> PublicAnalysis:
        derive = partial(self._montage, protocol.montage, bad)
        # The copy has no file, events or own names, so it is cleaned as the recording itself is.
        clean_like(self.recording, self._private, protocol, bad)
        removed = partial(describe, self._private, protocol, bad, named=self.channel_name)
        public = self.recording, self.protocol(protocol), self.bad(bad)
        return PublicAnalysis(*public, derive, removed)

    def protocol(self, protocol: Protocol) -> Protocol:
        titles: dict[str, Any] = {
            field: self.title(text) for field, text in own_titles(protocol).items()
        }
        return replace(protocol, **titles)

    def labels(self, labels: LabelSet) -> LabelSet:
        public = {}
        for label in labels.labels:
            label_id = self._label(label.id, is_own=False, lasts=True)
            is_usual = label.name == default_labels()[label.id].name and label_id == label.id
            name = label.name if is_usual or self._may_leave(label.name) else label_id
            public[label_id] = replace(label, id=label_id, name=name)
        return LabelSet(labels=tuple(public.values()))

    def free_text(
        self, protocol: Protocol | None = None, label_set: LabelSet | None = None
    ) -> list[tuple[str, str]]:
        """Return each text that leaves and that somebody typed, after a word for what it is.

        A protocol comes with the exports that measure, and these name every channel.
        """
        marks, titles = self.marks, list(own_titles(protocol).values()) if protocol else []
        if protocol and not is_shipped(protocol.montage):
            titles.append(definitions()[protocol.montage].name)
        names = []
        if label_set:
            public = self.labels(label_set)
            used = dict.fromkeys(mark.label for mark in marks)
            names = [public[x].name for x in used if public[x].name != default_labels()[x].name]
        labels = [channel.stored.label for channel in self.recording.channels] if protocol else []
        labels += [name for mark in marks for name in mark.channels]
        strict = ChannelLabels(self._names, abbreviations=False, references=())
        texts = {
            "Note": [mark.note for mark in marks],
            "Label": [
                label
                for label in dict.fromkeys(mark.label for mark in marks)
                if not (_is_shipped_label(label) or _TRIGGER.fullmatch(label))
            ],
            "Rater": [mark.rater for mark in marks if mark.rater != RECORDING_RATER],
            "Label name": names,
            "Protocol": list(map(self.title, titles)),
            "Channel": [label for label in dict.fromkeys(labels) if strict.public(label) != label],
        }
        stand_ins = {f"{kind} {n}" for kind, each in self._stand_ins.items() for n in each.values()}
        return [
            (kind, text)
            for kind, found in texts.items()
            for text in dict.fromkeys(found)
            if text and REMOVED not in text and text not in stand_ins
        ]

    def _montage(self, montage_id: str, bad: frozenset[str]) -> Montage:
        """The montage is derived before channels are renamed, so that no number changes."""
        own = derive_or_as_recorded(self._private, montage_id, bad)
        name = self.montage_name(own.id)
        if not own.notice or (self.keep_identity and self._free_text):
            notice = own.notice
        elif is_shipped(montage_id):
            notice = derive_or_as_recorded(self.recording, montage_id, self.bad(bad)).notice
        else:
            notice = "The protocol's montage cannot be derived in full."
        return replace(own, name=name, derivations=self.derivations(own.derivations), notice=notice)

    def _label(self, label: str, is_own: bool, lasts: bool) -> str:
        trigger = _TRIGGER.fullmatch(label)
        if trigger and (len(trigger[2]) < 4 or not self._names.has_number(trigger[2])):
            return trigger[1] + (f"/{self.channel_name(trigger[3])}" if trigger[3] else "")
        if _is_shipped_label(label) or self._may_leave(label, is_own):
            return label
        # Withheld labels keep their family and stay apart, so that no metric changes.
        families = (f"{each.id}/" for each in default_labels().labels if is_a(label, each.id))
        prefix = "BAD_" if is_bad_span(label) else next(families, "")
        is_remark = is_own and not lasts and self._uses[label] < 2
        number = "1" if is_remark else self._number("label", label)
        return prefix + REMOVED + ("" if number == "1" else f" {number}")

    def _may_leave(self, text: str, is_own: bool = False) -> bool:
        if not self._free_text:
            return self._is_standard(text)
        if self.keep_identity:
            return True
        return self._is_standard(text) if is_own else self._is_harmless(text)

    def _harmless(self, text: str) -> bool:
        # The recording's own notes stay its own once they are imported as a rater's marks.
        unusual = unusual_words(text)
        is_copied = bool(unusual) and unusual <= self._in_own_notes
        return not (is_copied or self._identifies(text))

    def _standard(self, text: str) -> bool:
        """A name in the recording's notes need not be in its header, so each word must be known."""
        few_numbers = len(re.findall(r"\d+", text)) <= 2
        return few_numbers and not unusual_words(text) and not self._identifies(text)

    def _identifies(self, text: str) -> bool:
        return could_be_date(text) or self._names.found_in(text)

    def _number(self, kind: str, text: str) -> str:
        numbers = self._stand_ins.setdefault(kind, {})
        return numbers.setdefault(text, str(len(numbers) + 1))

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(mark.label for mark in self._marks)

    @cached_property
    def _in_own_notes(self) -> set[str]:
        texts = {event.text for event in self._private.events}
        return {word for text in texts for word in unusual_words(text)}

    @cached_property
    def _own_names(self) -> re.Pattern[str]:
        changed = [own for own, public in self._channel_names.items() if own and own != public]
        choices = "|".join(map(re.escape, sorted(changed, key=len, reverse=True)))
        return re.compile(rf"(?<!\w)({choices or '(?!)'})(?!\w)")

    @cached_property
    def _channel_names(self) -> dict[str, str]:
        pairs = list(zip(self._private.channels, self.recording.channels, strict=True))[::-1]
        labels = {own.stored.label: public.stored.label for own, public in pairs}
        former = {own.former_name: public.name for own, public in pairs if own.former_name}
        return former | labels | {own.name: public.name for own, public in pairs}


def _is_shipped_label(label: str) -> bool:
    return default_labels().find(label) == label
