"""The `trends` command prints the clinical trends as CSV."""

import sys
from typing import Annotated

import typer

from edgescope.cli import common
from edgescope.cli.common import ProtocolName, Rate, RecordingFile, Unit, say
from edgescope.metrics.registry import find_metric
from edgescope.metrics.terms import Per


def trends(
    file: RecordingFile,
    metrics: Annotated[
        str, typer.Option(metavar="ID,ID", help="Add these metrics' means, which is much slower.")
    ] = "",
    protocol: ProtocolName = "van-loh",
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Print aEEG, suppression and the other trends as CSV, per 10 s and side."""
    chosen = [
        find_metric(each.strip(), Per.WINDOW).id for each in metrics.split(",") if each.strip()
    ]
    store = common.open_store(common.open_and_warn(file, rate, unit))

    from edgescope.analysis.cleaning.describing import describe
    from edgescope.analysis.protocol import load_protocol
    from edgescope.analysis.trends.table import metric_columns, scan_for_trends, trend_table
    from edgescope.export.trend_csv import write_trends

    settings = load_protocol(protocol)
    with common.progress_bar("Reading") as progress:
        scan = scan_for_trends(store.recording, progress)
    say(
        scan.montage.notice,
        f"Left out as bad: {', '.join(sorted(store.bad))}." if store.bad else "",
    )
    table = trend_table(scan, store.bad)
    if chosen:
        with common.progress_bar("Measuring") as progress:
            table |= metric_columns(table, store.recording, settings, chosen, store.bad, progress)
        say(describe(store.recording, settings, store.bad, [(0, store.recording.duration)]).text)
    write_trends(table, sys.stdout)
