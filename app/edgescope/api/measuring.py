"""These functions measure a window, a stretch or trials, and give a row per channel."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edgescope.analysis.epoching.events import onsets_of, trigger_marks
from edgescope.analysis.measuring import stretches, trials
from edgescope.analysis.measuring.measurement import Measurement
from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import DEFAULT_PROTOCOL, Protocol, load_protocol
from edgescope.analysis.provenance import versions
from edgescope.analysis.sources.head_model import HeadModel
from edgescope.annotations.model import bad_spans, marks_in_recording
from edgescope.api.arguments import FilePath, checked, cleaning_of
from edgescope.errors import EdgeScopeError
from edgescope.metrics.metric import Engine
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording


def measure(
    recording: Recording,
    start: float = 0.0,
    *,
    metrics: Sequence[str] | None = None,
    protocol: FilePath | Mapping[str, Any] = DEFAULT_PROTOCOL,
    engine: str = "fast",
    bad: Iterable[str] = (),
) -> pd.DataFrame:
    """Measure the metrics of one window, for each channel.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`.
    start : float, default 0.0
        The window's start, in seconds from the first sample, gaps included.
    metrics : sequence of str, optional
        The ids of metrics per window. The default is those of the protocol.
    protocol : str, path or dict, default "van-loh"
        A protocol's name, its file, or its settings.
    engine : {"fast", "reference"}, default "fast"
        The reference engine runs NeuroKit2 or edgeofpy in place of our kernels. A metric with no
        second implementation is computed by the fast engine all the same, with a warning.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that the file calls bad. They are NaN
        and stay out of an average reference. A name that the recording lacks gives a warning.

    Returns
    -------
    pandas.DataFrame
        A row per channel and a column per metric. An undefined value is NaN, and
        ``attrs["notes"]`` has the reason, and any flags, by channel. ``attrs["engines"]`` names
        the engine that ran each metric, and ``attrs["engine"]`` the one that ran all, or "mixed".
        `attrs` also holds `start`, `montage`, `protocol` and `versions`, and for a protocol
        that cleans, `cleaning` with what was removed.

    Raises
    ------
    EdgeScopeError
        If the window starts outside the recording, or a metric, protocol or engine is unknown.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> recording = edgescope.open_recording("demo.edf")
    >>> table = edgescope.measure(recording, start=75.0, metrics=["lzc", "k"])
    >>> table.shape
    (18, 2)
    >>> bool(table["k"].mean() < 0.3)  # The seizure is a regular rhythm.
    True
    """
    chosen, bad = checked(recording, metrics, bad)
    if engine not in list(Engine):
        raise EdgeScopeError(f"No engine is called '{engine}'. Choose from {', '.join(Engine)}.")
    analyzer = WindowAnalyzer(recording, load_protocol(protocol), chosen, Engine(engine), bad)
    analyzer.check_start(start)
    if analyzer.engine_notice:
        warnings.warn(analyzer.engine_notice, stacklevel=2)
    engines = {"engine": analyzer.engine_name, "engines": analyzer.engines}
    return _table(recording, analyzer.measure_for_table(start), analyzer.protocol, bad, **engines)


def measure_stretch(
    recording: Recording,
    start: float,
    end: float,
    *,
    metrics: Sequence[str] | None = None,
    protocol: FilePath | Mapping[str, Any] = "maschke",
    bad: Iterable[str] = (),
) -> pd.DataFrame:
    """Measure the metrics of one unbroken stretch of 90 to 300 s.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`.
    start, end : float
        The stretch, in seconds from the first sample. One under 90 s gives NaN with a reason.
    metrics : sequence of str, optional
        The ids of metrics per stretch. The default is those of the protocol.
    protocol : str, path or dict, default "maschke"
        A protocol's name, its file, or its settings.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that the file calls bad. They are NaN
        and stay out of an average reference. A name that the recording lacks gives a warning.

    Returns
    -------
    pandas.DataFrame
        A row per channel and a column per metric. A value of the whole head is repeated for each
        good channel. An undefined value is NaN, and ``attrs["notes"]`` has the reason, and any
        flags, by channel. `attrs` also holds `start`, `end`, `montage`, `protocol`, `versions`, and
        `surrogates`: the lowest and highest value of random copies, for the metrics that have them.

    Raises
    ------
    EdgeScopeError
        If the stretch leaves the recording, holds a gap or lasts over 300 s, or a metric or
        protocol is unknown.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> recording = edgescope.open_recording("demo.edf")
    >>> table = edgescope.measure_stretch(recording, 0, 120, metrics=["covariance_width"])
    >>> table["covariance_width"].nunique()
    1
    """
    chosen, bad = checked(recording, metrics, bad)
    analyzer = SegmentAnalyzer(recording, load_protocol(protocol), Per.STRETCH, chosen, bad)
    if not 0 <= start < end <= recording.duration + 1e-6:
        raise EdgeScopeError(f"{start:g} to {end:g} s is no stretch of {recording.name}.")
    pieces = stretches.clean_pieces(recording, [(start, end)])
    if len(pieces) != 1:
        raise EdgeScopeError(f"A stretch holds no gap, and lasts up to {stretches.LONGEST} s.")
    result = stretches.measure_piece(analyzer, pieces[0])
    ranges = {metric: list(ends) for metric, ends in result.surrogates.items()}
    return _table(recording, result, analyzer.protocol, bad, end=result.end, surrogates=ranges)


def measure_trials(
    recording: Recording,
    events: str | Iterable[float],
    *,
    metrics: Sequence[str] | None = None,
    protocol: FilePath | Mapping[str, Any] = "alnes",
    bad: Iterable[str] = (),
    forward: FilePath | None = None,
    sources: FilePath | None = None,
) -> pd.DataFrame:
    """Measure the metrics of trials that are cut around events.

    Trials that touch one of the file's ``BAD_`` spans are left out. At least 10 must remain.

    Parameters
    ----------
    recording : Recording
        The result of `open_recording`.
    events : str or iterable of float
        The name of the recording's own events, a sequence of them with the trial in parentheses
        (``"standard > (standard) > deviant"``), or times in seconds from the first sample.
    metrics : sequence of str, optional
        The ids of metrics per set of trials. The default is those of the protocol.
    protocol : str, path or dict, default "alnes"
        A protocol's name, its file, or its settings.
    bad : iterable of str, optional
        Channels or electrodes to leave out, besides those that the file calls bad. They are NaN
        and stay out of an average reference. A name that the recording lacks gives a warning.
    forward : path, optional
        An MNE forward model, which the fractal dimension index takes in place of the sphere.
    sources : path, optional
        An MNE source estimate of the evoked response, to go with `forward`.

    Returns
    -------
    pandas.DataFrame
        A row per channel and a column per metric. An undefined value is NaN, and
        ``attrs["notes"]`` has the reason, and any flags, by channel. `attrs` also holds the
        number of `trials`, those `left_out` by reason, `pairs` (a matrix per metric), `series` over
        `times`, and `start`, `montage`, `protocol` and `versions`.

    Raises
    ------
    EdgeScopeError
        If `events` is neither times nor a name in the recording, or a metric or protocol is
        unknown.
    TypeError
        If `recording` does not come from `open_recording`.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> recording = edgescope.open_recording("demo.edf")
    >>> table = edgescope.measure_trials(recording, range(5, 65, 2), metrics=["evoked_peak"])
    >>> table.attrs["trials"] + sum(table.attrs["left_out"].values())
    30
    """
    chosen, bad = checked(recording, metrics, bad)
    analyzer = SegmentAnalyzer(recording, load_protocol(protocol), Per.TRIALS, chosen, bad)
    if isinstance(events, str):
        own = [*marks_in_recording(recording), *trigger_marks(recording)]
        events = onsets_of(recording, own, events)
    try:
        onsets = np.array(list(events), float)
    except (TypeError, ValueError):
        onsets = np.array(np.nan)
    if onsets.ndim != 1 or not (abs(onsets) < 1e9).all():
        raise EdgeScopeError("The events must be a name, or a list of times in seconds.")
    head = HeadModel(*(Path(each) if each else None for each in (forward, sources)))
    spans = bad_spans(marks_in_recording(recording))
    result = trials.measure_trials(analyzer, onsets.tolist(), spans, head)
    # As lists, because pandas compares `attrs` whenever it joins tables.
    return _table(
        recording,
        result,
        analyzer.protocol,
        bad,
        trials=result.trials,
        left_out=result.left_out,
        pairs={name: matrix.tolist() for name, matrix in result.pairs.items()},
        times=result.times.tolist(),
        series={name: rows.tolist() for name, rows in result.series.items()},
    )


@lru_cache(maxsize=8)
def _index(labels: tuple[str, ...], name: str | None) -> pd.Index:
    """pandas takes longer to build an index of text than most metrics take."""
    return pd.Index(labels, name=name)


def _table(
    recording: Recording, result: Measurement, protocol: Protocol, bad: frozenset[str], **more: Any
) -> pd.DataFrame:
    names = result.montage.names
    rows = _index(tuple(names), "channel").copy(deep=True)
    columns = _index(result.metrics, None).copy(deep=True)
    table = pd.DataFrame(result.without(bad), rows, columns, copy=False)
    table.attrs = {
        "start": result.start,
        "notes": {name: notes for row, name in enumerate(names) if (notes := result.notes(row))}
        | {d.name: "marked bad" for d in result.montage.derivations if bad and d.named_in(bad)},
        "montage": result.montage.id,
        "protocol": protocol.settings,
        "versions": dict(versions()),
        **more,
        **cleaning_of(recording, protocol, bad, (result.start, result.end)),
    }
    return table
