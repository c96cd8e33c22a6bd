"""Metrics and marks as text tables."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import TextIO

from edgescope.analysis.measurement import Measurement
from edgescope.annotations.model import Mark
from edgescope.export.mark_files import COLUMNS, as_cells
from edgescope.text import as_spreadsheet_text


class MetricsTable:
    """CSV with a row per window and channel, at full precision."""

    def __init__(self, file: TextIO, metrics: Sequence[str], leading: Sequence[str] = ()) -> None:
        self._writer = csv.writer(file, lineterminator="\n")
        self._writer.writerow([*leading, "start", "channel", *metrics, "notes"])

    def add(self, result: Measurement, bad: frozenset[str], leading: Sequence[str] = ()) -> None:
        texts = [as_spreadsheet_text(text) for text in leading]
        for row, derivation in enumerate(result.montage.derivations):
            values = ["" if math.isnan(value) else value for value in result.values[row].tolist()]
            notes = ["marked bad" if derivation.named_in(bad) else "", result.notes(row)]
            channel = as_spreadsheet_text(derivation.name)
            self._writer.writerow(
                [*texts, result.start, channel, *values, "; ".join(filter(None, notes))]
            )


def list_marks(marks: Iterable[Mark], file: TextIO) -> None:
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerows([COLUMNS, *map(as_cells, marks)])
