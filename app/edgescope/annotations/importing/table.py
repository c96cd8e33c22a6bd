"""Marks from any table: a spreadsheet, BIDS or SzCORE events, or MNE's and TUH's CSV."""

import re
from dataclasses import dataclass
from pathlib import PureWindowsPath

from edgescope.annotations.importing.assumptions import Assumption, Question
from edgescope.annotations.importing.grid import Grid
from edgescope.annotations.importing.reading import Reading
from edgescope.annotations.importing.times import UNITS, Time, TimeReader
from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import DAY
from edgescope.text import counted, from_spreadsheet_text

# The headings of each field, the most telling first.
_HEADINGS = {
    "onset": "onset start begin from beginn anfang début inicio time timestamp latency zeit",
    "end": "end stop offset to until finish ende fin",
    "duration": "duration length dur dauer durée duración",
    "label": "label trialtype eventtype event annotation description type class category name "
    "text marker value",
    "channels": "channels channel chnames channelnames electrodes electrode",
    "rater": "rater annotator reviewer scorer reader",
    "note": "note notes comment comments remark remarks description",
    "file": "file filename recording",
}
_FILLER = {"time", "in", "of", "clock", "elapsed", "hh", "mm", "ss", "hhmmss", "samples", "sample"}
_BLANK = {"", "n/a", "na", "nan", "-", "none", "null"}
_HEADER_WITHIN = 40  # Rows. Titles and comments may come first.


@dataclass(frozen=True)
class _Column:
    index: int
    words: tuple[str, ...] = ()


class Table:
    """A grid whose header has been found. `columns` is empty if it has none."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.columns: dict[str, _Column] = {}
        self.headings: set[str] = set()
        self.rows = grid.rows
        for position, (_, cells) in enumerate(grid.rows[:_HEADER_WITHIN]):
            columns = _match_headings(cells)
            if "onset" in columns and len(columns) > max(len(self.columns), 1):
                self.columns, self.rows = columns, grid.rows[position + 1 :]
                self.headings = {cell.strip().lower() for cell in cells}
        self._width = len(grid.rows[len(grid.rows) - len(self.rows) - 1][1]) if self.columns else 0

    def assume_columns(self, reading: Reading) -> bool:
        """Without a header, rows of a time, a time and a label will do."""
        rows = [row for row in self.rows if not row[1][0].startswith("#")]
        timed = re.compile(r"\s*[\d.,:]+\s*")
        if not rows or not all(
            len(cells) == 3 and timed.fullmatch(cells[0]) and timed.fullmatch(cells[1])
            for _, cells in rows
        ):
            return False
        second = reading.given(Assumption.END, Assumption.DURATION)
        if not second:
            raise Question(
                "The table has no headings. What is its second column?",
                Assumption.DURATION,
                Assumption.END,
            )
        self.rows, self._width = rows, 3
        self.columns = {"onset": _Column(0), second.value: _Column(1), "label": _Column(2)}
        return True

    def marks(self, reading: Reading) -> list[Mark]:
        if self._grid.open_quote:
            raise EdgeScopeError("a cell starts with a quote that never closes")
        records = self._records(reading)
        timed: list[str] = [name for name in ("onset", "end", "duration") if name in self.columns]
        cells = (record[name] for _, record in records for name in timed)
        reader = TimeReader(reading, cells, self._grid.delimiter)
        units = {name: _unit(self.columns[name].words, reading) for name in timed}

        def time_in(line: int, record: dict[str, str], name: str) -> Time | None:
            if record.get(name, "").lower() in _BLANK:
                return None
            time = reader.read(record[name], units[name])
            if time is None or (name == "duration" and time.elapsed is None):
                raise EdgeScopeError(f"line {line} has '{record[name]}' as its {name}, not a time")
            return time

        starts = [time_in(line, record, "onset") or Time(0) for line, record in records]
        onsets, by_clock = reader.place(starts, "clock" in self.columns["onset"].words)
        marks = []
        for (line, record), start, onset in zip(records, starts, onsets, strict=True):
            given = time_in(line, record, "duration")
            duration = _duration(start, by_clock, time_in(line, record, "end"), given, line)
            channels = tuple(filter(None, re.split(r"\s*[,;:]\s*", _text(record, "channels"))))
            label, rater, note = (_text(record, name) for name in ("label", "rater", "note"))
            marks.append(Mark(onset, duration, label, channels, rater, note))
        return marks

    def _records(self, reading: Reading) -> list[tuple[int, dict[str, str]]]:
        records, untimed = [], []
        for line, cells in self.rows:
            if "".join(cells[self._width :]).strip():
                raise EdgeScopeError(
                    f"line {line} has more cells than the header. A comma inside a number or a "
                    "note needs quotes around the cell"
                )
            padded = cells + [""] * self._width
            record = {name: padded[column.index] for name, column in self.columns.items()}
            record = {
                name: text if name == "note" else text.strip() for name, text in record.items()
            }
            if re.search(r"\d", record["onset"]) and not cells[0].startswith("# "):
                records.append((line, record))
            else:
                untimed.append(str(line))
        if untimed:
            lines = ", ".join(untimed[:8]) + " …" * (len(untimed) > 8)
            reading.notices.append(
                f"Skipped {counted(len(untimed), 'row')} with no onset: line {lines}."
            )
        return self._of_this_recording(records, reading)

    def _of_this_recording(
        self, records: list[tuple[int, dict[str, str]]], reading: Reading
    ) -> list[tuple[int, dict[str, str]]]:
        if len({record.get("file") for _, record in records}) < 2:
            return records
        name = PureWindowsPath(reading.recording.name.lower())
        own, file = [], ""
        for line, record in records:
            file = PureWindowsPath(record["file"].lower()).name or file  # Blank repeats the above.
            if file in (name.name, name.stem):
                own.append((line, record))
        if not own:
            raise EdgeScopeError(f"it lists several recordings, but not {reading.recording.name}")
        others = counted(len(records) - len(own), "row")
        reading.notices.append(f"Skipped {others} for other recordings.")
        return own


def _match_headings(cells: list[str]) -> dict[str, _Column]:
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in cells)
    words = [tuple(re.findall(r"[^\W\d_]+", text)) for text in spaced]
    names = [_heading(each) for each in words]
    columns: dict[str, _Column] = {}
    for field, headings in _HEADINGS.items():
        taken = {column.index for column in columns.values()}
        found = (i for h in headings.split() for i, name in enumerate(names) if name == h)
        if (index := next((i for i in found if i not in taken), None)) is not None:
            columns[field] = _Column(index, words[index])
    return columns


def _heading(words: tuple[str, ...]) -> str:
    """`Seizure start time (s)` is `start`."""
    telling = [word for word in words if word not in _FILLER and word not in UNITS]
    if len(telling) == 2 and telling[0] in ("seizure", "event") and telling[1] != "type":
        telling.pop(0)
    name = "".join(telling) or ("time" if {"time", "clock", "elapsed"} & set(words) else "")
    return name.removesuffix("time") if name.startswith(("start", "end", "stop")) else name


def _unit(words: tuple[str, ...], reading: Reading) -> float:
    if "sample" in words or "samples" in words:
        return float(1 / reading.recording.rate)
    if words == ("latency",):
        raise EdgeScopeError("'latency' has no unit. Rename it 'onset (s)' or 'onset (samples)'")
    return next((UNITS[word] for word in words if word in UNITS), 1.0)


def _text(record: dict[str, str], name: str) -> str:
    text = record.get(name, "")
    return "" if text.strip().lower() in ("", "n/a") else from_spreadsheet_text(text)


def _duration(
    start: Time, by_clock: bool, end: Time | None, given: Time | None, line: int
) -> float:
    duration = given.elapsed if given else None
    if end:
        if by_clock and end.of_day is not None and start.of_day is not None:
            from_end = (end.of_day - start.of_day) % DAY
            if from_end > DAY / 2 and end.of_day < start.of_day:  # A slip, not a passed midnight.
                from_end -= DAY
        elif not by_clock and end.elapsed is not None and start.elapsed is not None:
            from_end = end.elapsed - start.elapsed
        else:
            raise EdgeScopeError(f"line {line} gives its onset and its end in different ways")
        if duration is not None and abs(duration - from_end) > 1:
            raise EdgeScopeError(f"line {line} has an end and a duration that disagree")
        duration = from_end if duration is None else duration
    if duration and duration < 0:
        raise EdgeScopeError(f"line {line} ends before it starts")
    return round(duration or 0.0, 9)
