"""Keeping the patient's identity out of exported text."""

import re
import unicodedata
from dataclasses import replace
from functools import cache

from edgescope.annotations.labels import default_labels
from edgescope.annotations.model import RECORDING_RATER, REMOVED, Mark
from edgescope.locations import read_resource
from edgescope.recording.channels import Channel
from edgescope.recording.electrodes import find_electrode
from edgescope.recording.model import Recording

WHAT_IS_REMOVED = (
    "the patient's name, code, sex and birthday; the date and clock time; the file name; "
    "these words and all dates in labels and notes; and the recording's own notes, unless they "
    "consist of standard EEG terms"
)
TEXT_REMOVED = "Text that might identify the patient was taken out of labels or notes."
_WORD = re.compile(r"[^\W\d_]+|\d+")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = (
    r"(?<![\d.])(\d{1,4}(?P<mark>[./-])\d\d?(?P=mark)\d{2,4}|(19|20)\d\d[01]\d[0-3]\d"
    r"|\d\d?(st|nd|rd|th|\.)? (of )?[^\W\d]{3,}\.?,? (19|20)\d\d"
    rf"|\d\d?[. -]+{_MONTH}[ -]+\d{{2,4}}|\b{_MONTH} \d\d?,? \d{{4}})(?!\d)"
)
_NO_NAME = {"name", "patient", "simulated", "subject", "test", "unknown"}


class Deidentifier:
    def __init__(self, recording: Recording) -> None:
        identity = recording.source.identity
        stem = recording.path.stem if recording.path else ""
        # In the name field an ordinary word is a name too: Mark Long.
        named = [
            w for w in _words(f"{identity.name} {identity.code}") if w.casefold() not in _NO_NAME
        ]
        rest = [w for w in _words(f"{identity.other} {stem}") if w.casefold() not in _vocabulary()]
        born = [str(identity.birthday.year)] if identity.birthday else []
        self._names = {
            _folded(word)
            for word in (*named, *rest, *born)
            if len(word) >= (4 if word.isdigit() else 2)
        }
        self._in_notes = {
            w for text in {event.text for event in recording.events} for w in _unusual(text)
        }
        codes = [re.escape(identity.code)] * (len(identity.code) > 2)
        self._whole = re.compile("|".join([_DATE, *codes]), re.IGNORECASE)

    def mark(self, mark: Mark) -> Mark:
        # A name in the recording's own notes need not be in its header, so those are
        # kept only when every word is known to be harmless.
        # The same holds once they have been imported as a rater's marks.
        def clean(text: str) -> str:
            copied = bool(unusual := _unusual(text)) and unusual <= self._in_notes
            strict = copied or mark.rater == RECORDING_RATER
            return self._text_if_standard(text) if strict else self.text(text)

        shipped = default_labels().find(mark.label) == mark.label
        label = mark.label if shipped else clean(mark.label)
        return replace(mark, label=label, note=clean(mark.note))

    def channel(self, channel: Channel) -> Channel:
        if channel.electrode:
            return channel
        return replace(
            channel, stored=replace(channel.stored, label=self.text(channel.stored.label))
        )

    def text(self, text: str) -> str:
        composed = unicodedata.normalize("NFC", text)
        cleaned = _WORD.sub(
            lambda word: REMOVED if self._is_name(word[0]) else word[0],
            self._whole.sub(REMOVED, composed),
        )
        return text if cleaned == composed else cleaned

    def _text_if_standard(self, text: str) -> str:
        standard = (
            not _unusual(text) and len(re.findall(r"\d+", text)) <= 2
        )  # More may be a date or a code.
        return self.text(text) if standard else REMOVED

    def _is_name(self, word: str) -> bool:
        folded = _folded(word)
        if folded in self._names:
            return True
        if word.casefold() in _vocabulary():
            return False
        return any(len(name) >= 5 and name in folded for name in self._names)


def _words(text: str) -> list[str]:
    return _WORD.findall(f"{text} {re.sub(r'(?<=[a-z])(?=[A-Z])', ' ', text)}")


def _unusual(text: str) -> set[str]:
    return {word.casefold() for word in re.findall(r"[^\W_]+", text) if not _is_standard(word)}


def _is_standard(word: str) -> bool:
    is_code = re.fullmatch(r"[A-Za-z]?\d{1,3}(s|Hz)?|[A-Za-z]", word)
    return bool(is_code or word.casefold() in _vocabulary() or find_electrode(word))


def _folded(word: str) -> str:
    """Müller, Mueller and MULLER become one: headers often cannot hold accents."""
    letters = unicodedata.normalize("NFKD", word.casefold().replace("ø", "o").replace("ł", "l"))
    return re.sub(r"(?<=[aou])e", "", "".join(c for c in letters if not unicodedata.combining(c)))


@cache
def _vocabulary() -> frozenset[str]:
    return frozenset(read_resource("vocabulary.yaml")["words"].split())
