"""Who is in a study, and which recordings are whose."""

import math
import re
import unicodedata
from pathlib import Path, PurePosixPath

from edgescope.errors import EdgeScopeError
from edgescope.study.sheets import read_sheet

_WORDS = {"good": True, "poor": False, "bad": False}


def subject_key(name: str) -> str:
    """The same for `sub-007`, `007` and `7`, as spreadsheets drop the zeros."""
    name = re.sub(r"^sub[-_]|(?<=^\d)\.0$", "", unicodedata.normalize("NFC", name).casefold())
    return re.sub(r"(?<!\d)0+(?=\d)", "", name)


class Participants:
    """A row for each subject, or for each subject and label."""

    def __init__(self, path: Path) -> None:
        self.sheet = sheet = read_sheet(path, "subject")
        self.mistakes: list[str] = []
        self._rows: dict[str, dict[str, dict[str, str]]] = {}
        spellings: dict[tuple[str, str], str] = {}
        for line, row in sheet.rows:
            # `Control` and `control` are one group.
            row |= {k: spellings.setdefault((k, v.casefold()), v) for k, v in row.items()}
            own = self._rows.setdefault(subject_key(row["subject"]), {})
            label, first = row.get("label", "").casefold(), next(iter(own.values()), row)
            if not row["subject"]:
                self.mistakes.append(sheet.mistake(line, "it has no subject"))
            elif own.setdefault(label, row) != row or first.get("site") != row.get("site"):
                self.mistakes.append(
                    sheet.mistake(line, f"{row['subject']} is listed before, with other values")
                )
        self._rows.pop("", None)
        self._labels = {label.casefold() for label in self.values("label")}
        if not self._rows:
            raise EdgeScopeError(f"{path.name} lists nobody")

    def name(self, subject: str) -> str | None:
        """As the table spells it."""
        rows = self._rows.get(subject_key(subject))
        return next(iter(rows.values()))["subject"] if rows else None

    def owner(self, recording: str) -> str | None:
        """The subject that the file's name, its start, or a folder above it spells."""
        path = PurePosixPath(recording)
        for part in (path.name, *reversed(path.parent.parts)):
            ends = [len(part), *(each.start() for each in re.finditer(r"[\s_.-]", part))]
            for end in sorted(ends, reverse=True):
                if name := self.name(part[:end]):
                    return name
        return None

    def subjects(self) -> list[str]:
        return [name for key in self._rows if (name := self.name(key))]

    def value(self, subject: str, label: str, column: str) -> str:
        """For this label; else what all the subject's rows agree on, if it is of the person."""
        rows = self._rows.get(subject_key(subject), {})
        if row := rows.get(label.casefold()) or rows.get(""):
            return row.get(column, "")
        values = {row.get(column, "") for row in rows.values()}
        is_personal = column in ("site", "outcome", "group") or label.casefold() not in self._labels
        return values.pop() if len(values) == 1 and is_personal else ""

    def values(self, column: str) -> list[str]:
        return sorted({row[column] for _, row in self.sheet.rows if row.get(column)})

    def outcomes(self, good: tuple[str, ...]) -> dict[str, bool]:
        """Whether each value of the outcome column is a good one."""
        values = self.values("outcome")
        if good:
            wanted = {each.casefold() for each in good}
            return {value: value.casefold() in wanted for value in values}
        scores = {v: re.fullmatch(r"(?i)(?:cpc)?\s*([1-5])(?:[.,]0+)?", v) for v in values}
        if all(scores.values()):
            return {value: int(score[1]) <= 2 for value, score in scores.items() if score}
        if odd := [value for value in values if value.casefold() not in _WORDS]:
            shown = ", ".join([value for value in odd if not scores[value]][:5] or odd[:5])
            raise EdgeScopeError(
                f"the outcomes are not all CPC 1 to 5, nor all good or poor ({shown}). "
                "List the good ones under `good`"
            )
        return {value: _WORDS[value.casefold()] for value in values}


def number(text: str) -> float:
    """NaN for an empty cell. Raises `ValueError` for words."""
    value = float(text.replace(",", ".").replace("−", "-")) if text else math.nan
    if math.isinf(value):
        raise ValueError(text)
    return value
