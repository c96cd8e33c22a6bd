"""The cells of a table, as text, from a delimited file or a workbook."""

import csv
import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.text import format_seconds, format_time


@dataclass(frozen=True)
class Grid:
    rows: list[tuple[int, list[str]]]
    """Those that hold anything, each with its line number."""
    delimiter: str = ""
    open_quote: bool = False
    """The last cell has swallowed the rest of the file."""


def text_grids(text: str) -> Iterator[Grid]:
    """The text cut at each usual delimiter. The caller takes the cut that shows a header."""
    for delimiter in "\t;,|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            rows = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
        except csv.Error:
            continue
        yield Grid(rows, delimiter, _has_open_quote(text, delimiter))
    lines = enumerate(text.splitlines(), 1)
    yield Grid([(number, line.split(None, 2)) for number, line in lines if line.strip()], " ")


def _has_open_quote(text: str, delimiter: str) -> bool:
    closed = io.StringIO(f"{text}\nend", newline="")
    return list(csv.reader(closed, delimiter=delimiter, skipinitialspace=True))[-1] != ["end"]


def workbook_grids(content: bytes) -> dict[str, Grid]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs state a wrong size.
                rows = enumerate((list(map(_text, row)) for row in sheet.values), 1)
                sheets[sheet.title] = Grid(
                    [(number, cells) for number, cells in rows if any(cells)]
                )
    except Exception as error:  # openpyxl passes on whatever zipfile and XML raise.
        raise EdgeScopeError(f"it is no readable xlsx workbook ({plain_reason(error)})") from error
    return sheets


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return format_time(value.total_seconds(), 3)
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    if isinstance(value, float):
        return format_seconds(value)
    return "" if value is None else str(value)
