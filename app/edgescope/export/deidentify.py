"""Keeping the patient's identity out of exported text."""

import re
import unicodedata
from dataclasses import replace
from functools import cache

from edgescope.annotations.labels import default_labels
from edgescope.annotations.model import RECORDING_RATER, Mark
from edgescope.locations import read_resource
from edgescope.recording.electrodes import find_electrode
from edgescope.recording.model import Recording

WHAT_IS_REMOVED = (
    "the patient's name, code, sex and birthday; the date and clock time; the file name; "
    "words from any of these in labels and notes; and the recording's own notes, unless they "
    "consist of standard EEG terms"
)
_REMOVED = "[removed]"
_WORD = re.compile(r"[^\W\d_]+|\d+")


class Deidentifier:
    def __init__(self, recording: Recording) -> None:
        identity = recording.source.identity
        stem = recording.path.stem if recording.path else ""
        text = " ".join((identity.code, identity.name, identity.other, stem))
        words = _WORD.findall(f"{text} {re.sub(r'(?<=[a-z])(?=[A-Z])', ' ', text)}")
        self._names = {
            _folded(word)
            for word in words
            if word.casefold() not in _vocabulary() and len(word) >= (4 if word.isdigit() else 2)
        }

    def mark(self, mark: Mark) -> Mark:
        # A name in the recording's own notes need not be in its header, so those are
        # kept only when every word is known to be harmless.
        clean = self._text_if_standard if mark.rater == RECORDING_RATER else self.text
        shipped = default_labels().find(mark.label) == mark.label
        label = mark.label if shipped else clean(mark.label)
        return replace(mark, label=label, note=clean(mark.note))

    def text(self, text: str) -> str:
        composed = unicodedata.normalize("NFC", text)
        cleaned = _WORD.sub(lambda word: _REMOVED if self._is_name(word[0]) else word[0], composed)
        return text if cleaned == composed else cleaned

    def _text_if_standard(self, text: str) -> str:
        standard = all(map(_is_standard, re.findall(r"[^\W_]+", text)))
        return self.text(text) if standard else _REMOVED

    def _is_name(self, word: str) -> bool:
        folded = _folded(word)
        if folded in self._names:
            return True
        if word.casefold() in _vocabulary():
            return False
        return any(len(name) >= 5 and name in folded for name in self._names)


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
