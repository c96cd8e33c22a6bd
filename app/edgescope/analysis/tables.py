"""Measurements as pandas tables, for scripts."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from edgescope.analysis.measurer import Measurer
from edgescope.analysis.protocol import DEFAULT_PROTOCOL, load_protocol
from edgescope.analysis.provenance import versions
from edgescope.errors import EdgeScopeError
from edgescope.metrics.registry import Engine
from edgescope.recording.model import Recording


def measure(
    recording: Recording,
    start: float = 0.0,
    *,
    metrics: Sequence[str] | None = None,
    protocol: str | os.PathLike[str] | Mapping[str, Any] = DEFAULT_PROTOCOL,
    engine: str = "fast",
    bad: Iterable[str] = (),
) -> pd.DataFrame:
    """The metrics of the window at `start` seconds: a row per channel, a column per metric.

    An undefined value is NaN, and `table.attrs["notes"]` has the reason by channel.
    Channels and electrodes in `bad` are NaN too, and stay out of an average reference.
    `attrs` also holds `start`, `montage`, `protocol`, `engine` and `versions`.
    """
    if not isinstance(recording, Recording):
        raise TypeError("measure needs the result of edgescope.open_recording")
    if engine not in list(Engine):
        raise EdgeScopeError(f"No engine is called '{engine}'. Choose from {', '.join(Engine)}.")
    chosen = [metrics] if isinstance(metrics, str) else metrics
    bad = frozenset([bad] if isinstance(bad, str) else bad)
    measurer = Measurer(recording, load_protocol(protocol), chosen, Engine(engine), bad)
    measurer.check_start(start)
    result = measurer.measure(start)
    names = result.montage.names
    table = pd.DataFrame(result.without(bad), pd.Index(names, name="channel"), list(result.metrics))
    table.attrs = {
        "start": result.start,
        "notes": {names[row]: result.notes(row) for row in sorted({r for r, _ in result.reasons})}
        | {d.name: "marked bad" for d in result.montage.derivations if d.named_in(bad)},
        "montage": result.montage.id,
        "protocol": measurer.protocol.model_dump(mode="json"),
        "engine": str(engine),
        "versions": dict(versions()),
    }
    return table
