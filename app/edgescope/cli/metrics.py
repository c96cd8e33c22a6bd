import sys
from typing import Annotated

import typer

from edgescope.cli import common
from edgescope.cli.common import ProtocolName, Rate, RecordingFile, Unit, say
from edgescope.errors import EdgeScopeError
from edgescope.metrics.registry import METRICS, Engine
from edgescope.text import counted
from edgescope.version import __version__


def metrics(
    file: RecordingFile,
    start: Annotated[float | None, typer.Option(help="One window, from this second.")] = None,
    label: Annotated[str | None, typer.Option(help="The epochs of marks with this label.")] = None,
    whole: Annotated[bool, typer.Option("--all", help="The whole recording.")] = False,
    chosen: Annotated[
        str | None, typer.Option("--metrics", help=f"Some of {', '.join(METRICS)}, with commas.")
    ] = None,
    protocol: ProtocolName = "van-loh",
    engine: Annotated[
        Engine, typer.Option(help="Our kernels, or NeuroKit2 and edgeofpy themselves.")
    ] = Engine.FAST,
    rater: common.OneRater = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Print metrics as CSV, a row per window and channel."""
    if (start is not None) + (label is not None) + whole != 1:
        raise EdgeScopeError("Give exactly one of --start, --label and --all.")
    recording = common.open_aloud(file, rate, unit)

    from edgescope.analysis.epochs import all_epochs
    from edgescope.analysis.labelled import MarkedEpochs, with_label
    from edgescope.analysis.measurer import Measurer
    from edgescope.analysis.protocol import load_protocol
    from edgescope.export.tables import MetricsTable

    settings = load_protocol(protocol)
    store = common.open_store(recording, rater)
    ids = None if chosen is None else [name.strip().lower() for name in chosen.split(",")]
    measurer = Measurer(recording, settings, ids, engine, store.own.bad)
    if start is not None:
        measurer.check_start(start)
        starts = [start]
    elif label is not None:
        marks, label = common.all_marks(store, rater), common.label_id(label)
        raters = sorted({mark.rater for mark in with_label(marks, label, recording)})
        if len(raters) > 1:
            used = store.rater if store.rater in raters else " and ".join(raters)
            say(f"Several raters used this label. These are the marks of {used}; see --rater.")
        epochs = MarkedEpochs(recording, settings, marks).of_label(label, store.rater)
        starts = list(epochs.starts)
        say(epochs.left_out_notice)
    else:
        starts = all_epochs(recording, settings)
    if not starts:
        where = (
            f"The '{label}' marks are too short or spoilt" if label else "The signal is too short"
        )
        raise EdgeScopeError(f"{where}: there is no whole {settings.window:g} s epoch to measure.")
    say(
        measurer.montage.notice,
        f"Protocol {settings.name} ({measurer.montage.name}, {settings.summary}), "
        f"{counted(len(starts), 'window')}, {engine} engine, EdgeScope {__version__}.",
    )
    table = MetricsTable(sys.stdout, measurer.metric_ids)
    with common.progress_bar("Measuring") as progress:
        for done, window_start in enumerate(starts, 1):
            table.add(measurer.measure(window_start), store.own.bad)
            if not sys.stdout.isatty():
                progress(done / len(starts))
