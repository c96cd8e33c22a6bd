"""The trends leave as one table, with a row for each 10 s and side."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.detection import candidates
from edgescope.analysis.measuring.measurement import over_channels
from edgescope.analysis.protocol import Protocol
from edgescope.analysis.scanning.cache import scanned
from edgescope.analysis.scanning.scan import Scan
from edgescope.analysis.trends.catalogue import TRENDS
from edgescope.analysis.trends.extraction import BANDS, STEP, extractors
from edgescope.analysis.trends.sides import Series, Sides, rows_by_side
from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress, Steps, unwatched
from edgescope.errors import EdgeScopeError
from edgescope.recording.model import Recording

Table = dict[str, NDArray[Any]]


def scan_for_trends(recording: Recording, progress: Progress = unwatched) -> Scan:
    return scanned(recording, [*extractors(recording.duration), *candidates.EXTRACTORS], progress)


def trend_table(scan: Scan, bad: frozenset[str]) -> Table:
    """A trend of the whole head stands in both sides' rows. The spectrogram goes as four bands."""
    sides, starts = Sides(scan, bad), scan.starts(STEP)
    if not len(starts):
        raise EdgeScopeError(
            f"{scan.recording.name} has no unbroken {STEP} s, so it has no trends."
        )
    candidates.judge_ahead(scan, bad)
    table: Table = {
        "start": starts.repeat(len(sides.rows)),
        "side": np.tile(list(sides.rows), len(starts)),
    }
    listed = [(t.columns, t.compute(sides)) for t in TRENDS.values() if t.columns and t.compute]
    powers = sides.means(lambda stretch: stretch.power(*BANDS))
    listed.append((tuple(f"{band}_power" for band in BANDS), powers))
    for names, series in listed:
        values = np.broadcast_to(
            _highest(series, starts), (len(starts), len(sides.rows), len(names))
        )
        table |= {name: _rounded(values[..., index].ravel()) for index, name in enumerate(names)}
    return table


def metric_columns(
    table: Table,
    recording: Recording,
    protocol: Protocol,
    metrics: Sequence[str],
    bad: frozenset[str],
    progress: Progress = unwatched,
) -> Table:
    """Give each side's mean of the metrics, in the window that starts with each row."""
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

    analyzer = WindowAnalyzer(recording, protocol, metrics, bad=bad)
    rows, starts = rows_by_side(analyzer.montage, bad), np.unique(table["start"])
    # A clinical trend keeps its column where a metric has the same name.
    names = [f"{each}_metric" if each in table else each for each in analyzer.metric_ids]
    columns: Table = {name: np.full(len(table["start"]), np.nan) for name in names}
    per_start = len(table["start"]) // len(starts)
    for index, start in enumerate(Steps(progress, len(starts)).each(starts.tolist())):
        values = analyzer.measure(start).values
        for place in range(index * per_start, (index + 1) * per_start):
            if chosen := rows.get(table["side"][place]):
                for name, metric, each in zip(names, analyzer.metric_ids, values.T, strict=True):
                    columns[name][place] = over_channels(metric, each[None, chosen])[0]
    return columns


def _highest(series: Series, starts: Floats) -> NDArray[np.floating]:
    """A finer series gives its highest value within each row's seconds."""
    first = np.searchsorted(series.starts, starts - 1e-6)
    return np.asarray(
        np.fmax.reduce([series.values[first + i] for i in range(round(STEP / series.step))])
    )


def _rounded(values: NDArray[np.floating]) -> Floats:
    """The scan keeps half precision, so digits beyond the fourth would mean nothing."""
    return np.array([float(f"{value:.4g}") for value in values.tolist()])
