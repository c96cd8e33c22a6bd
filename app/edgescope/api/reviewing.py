"""These functions give what a review shows: trends, candidates, causes and marks."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from edgescope.analysis.detection.candidate import CANDIDATE_COLUMNS
from edgescope.analysis.detection.proposals import propose, scan_for_proposals
from edgescope.analysis.explaining.answer import answer
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import DEFAULT_PROTOCOL, load_protocol
from edgescope.analysis.provenance import versions
from edgescope.analysis.trends.table import metric_columns, scan_for_trends, trend_table
from edgescope.annotations.model import Mark, in_time_order
from edgescope.annotations.store.annotation_store import AnnotationStore
from edgescope.api.arguments import FilePath, checked, cleaning_of
from edgescope.export.writers.mark_formats import COLUMNS
from edgescope.metrics.registry import find_metric
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording


def trends(
    recording: Recording,
    *,
    metrics: Sequence[str] = (),
    protocol: FilePath | Mapping[str, Any] = DEFAULT_PROTOCOL,
    bad: Iterable[str] = (),
) -> pd.DataFrame:
    """Compute the clinical trends, for each 10 s and each side of the head.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`, which may be a folder of consecutive files.
    metrics : sequence of str, optional
        The ids of metrics per window, whose means over each side become further columns.
        They take many times as long as the rest.
    protocol : str, path or dict, default "van-loh"
        A protocol's name, its file, or its settings. It applies to `metrics` alone.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that the file calls bad.

    Returns
    -------
    pandas.DataFrame
        The columns are `start` in seconds, `side`, `aeeg_lower` and `aeeg_upper` in µV peak to
        peak, `suppression` from 0 to 1, `rhythmicity`, `rhythm_frequency`, `asymmetry`,
        `alpha_delta`, `seizure_score`, and `delta_power` to `beta_power` in µV². The side is
        "left" or "right", or "all" if no channel has one. A side without a usable channel is NaN,
        and a gap has no rows. `attrs` holds `montage` and `versions`.

    Raises
    ------
    EdgeScopeError
        If the recording has no unbroken 10 s, or a metric or protocol is unknown.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> table = edgescope.trends(edgescope.open_recording("demo.edf"))
    >>> left = table[table["side"] == "left"].set_index("start")
    >>> bool(left.loc[80, "aeeg_lower"] > left.loc[10, "aeeg_upper"])  # The seizure lifts the band.
    True
    """
    chosen, bad = checked(recording, metrics, bad)
    settings, chosen = (
        load_protocol(protocol),
        [find_metric(m, Per.WINDOW).id for m in chosen or ()],
    )
    columns = trend_table(scan := scan_for_trends(recording), bad)
    if chosen:
        columns |= metric_columns(columns, recording, settings, chosen, bad)
    table = pd.DataFrame(columns)
    table.attrs = {"montage": scan.montage.id, "versions": dict(versions())}
    if chosen:
        table.attrs |= cleaning_of(recording, settings, bad, (0, recording.duration))
    return table


def suggest(recording: Recording, *, bad: Iterable[str] = ()) -> pd.DataFrame:
    """List what the window proposes by default, and store nothing.

    This is no validated detector: a seizure may be missing from the list.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`, which may be a folder of consecutive files.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that you or the file marked bad.

    Returns
    -------
    pandas.DataFrame
        The columns are `onset` and `duration` in seconds, `label`, `channels` (joined by commas,
        the leading one first), `score` from 0 to 1, and `note`, which gives the reason. Seizure
        candidates come first, best first. Named patterns, artifact-free stretches and artifacts
        follow. No artifact-free stretch touches a seizure candidate or a seizure mark.

    Raises
    ------
    EdgeScopeError
        If the recording has no good EEG channel, or lasts under 2 s.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> best = edgescope.suggest(edgescope.open_recording("demo.edf")).iloc[0]
    >>> best["label"], bool(best["onset"] < 80 < best["onset"] + best["duration"])
    ('seizure', True)
    """
    _, bad = checked(recording, None, bad)
    marks, marked_bad = _stored(recording)
    proposed = propose(scan_for_proposals(recording), bad | marked_bad, marks)
    return _listing(proposed, CANDIDATE_COLUMNS).round({"score": 3})


def explain(
    recording: Recording,
    start: float,
    channel: str,
    metric: str,
    *,
    protocol: FilePath | Mapping[str, Any] = DEFAULT_PROTOCOL,
    bad: Iterable[str] = (),
) -> dict[str, Any]:
    """Find what made one value, and measure the value again without it.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`.
    start : float
        The window's start, in seconds from the first sample, gaps included.
    channel : str
        A channel of the protocol's montage. Old electrode names, as in "T4-T6", are accepted.
    metric : str
        The id of a metric per window.
    protocol : str, path or dict, default "van-loh"
        A protocol's name, its file, or its settings.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that you or the file marked bad.

    Returns
    -------
    dict
        What ``edgescope explain --json`` prints. `value` is None if it is undefined. `causes` has
        the largest effect first, each with `kind`, `start`, `end`, `value_without`, `evidence`
        and `electrodes`. `summary` is a sentence, also when there is no cause, and `usual` is the
        channel's usual range or None. `start`, `channel`, `metric` and `protocol` say what was
        explained.

    Raises
    ------
    EdgeScopeError
        If the window starts outside the recording, or a channel, metric or protocol is unknown.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> found = edgescope.explain(edgescope.open_recording("demo.edf"), 75, "C3-P3", "lzc")
    >>> cause = found["causes"][0]  # The seizure is a regular rhythm.
    >>> cause["kind"], cause["value_without"] > found["value"]
    ('rhythm', True)
    """
    _, bad = checked(recording, None, bad)
    marks, marked_bad = _stored(recording)
    analyzer = WindowAnalyzer(recording, load_protocol(protocol), [metric], bad=bad | marked_bad)
    return answer(analyzer, float(start), channel, marks)


def read_annotations(recording: Recording) -> pd.DataFrame:
    """List every rater's marks and the recording's own, as the `annotations` command does.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`, which may be a folder of consecutive files.

    Returns
    -------
    pandas.DataFrame
        A row per mark in order of time. The columns are `onset` and `duration` in seconds,
        `label`, `channels` (joined by commas, and empty for all), `rater` and `note`. The
        recording's own annotations have the rater "recording". Damaged marks give a warning.

    Raises
    ------
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> marks = edgescope.read_annotations(edgescope.open_recording("demo.edf"))
    >>> list(marks.columns)
    ['onset', 'duration', 'label', 'channels', 'rater', 'note']
    """
    checked(recording, None, ())
    return _listing(_stored(recording)[0], COLUMNS)


def _stored(recording: Recording) -> tuple[list[Mark], frozenset[str]]:
    """Read all marks, and the channels that are marked bad."""
    store = AnnotationStore(recording, None)
    for notice in store.take_notices():
        warnings.warn(notice, stacklevel=3)
    return in_time_order([*store.marks(), *store.file_marks()]), store.bad


def _listing(rows: Sequence[object], columns: Sequence[str]) -> pd.DataFrame:
    cells = {name: [getattr(row, name) for row in rows] for name in columns}
    cells["channels"] = [",".join(names) for names in cells["channels"]]
    types = {name: float if name in ("onset", "duration", "score") else str for name in columns}
    return pd.DataFrame(cells).astype(types)
