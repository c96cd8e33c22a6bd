from pathlib import Path
from typing import Annotated

import typer

from edgescope.cli import common
from edgescope.cli.common import ProtocolName, RecordingFile, say
from edgescope.errors import EdgeScopeError
from edgescope.export.plan import ExportPlan, SegmentFormat


def export(
    file: RecordingFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    label: Annotated[
        list[str] | None, typer.Option(help="Only marks with this label. May be repeated.")
    ] = None,
    file_format: Annotated[
        SegmentFormat, typer.Option("--format", case_sensitive=False)
    ] = SegmentFormat.EDF,
    keep_identity: Annotated[
        bool, typer.Option("--keep-identity", help="Keep the patient's name, dates and notes.")
    ] = False,
    protocol: ProtocolName = "van-loh",
) -> None:
    """Write the marked segments, a table of their metrics and a manifest."""
    store = common.open_store(common.open_aloud(file))

    from edgescope.analysis.labelled import with_label
    from edgescope.analysis.protocol import load_protocol
    from edgescope.export.segments import export_segments

    recording, marks = store.recording, common.all_marks(store)
    labelled = [with_label(marks, common.label_id(text), recording) for text in label or ()]
    chosen = dict.fromkeys(mark for group in labelled or [store.marks()] for mark in group)
    if not chosen:
        raise EdgeScopeError(
            f"{recording.name} has no marks to export. Mark it first, "
            "or choose among its own annotations with --label."
        )
    settings = load_protocol(protocol)
    plan = ExportPlan(
        tuple(chosen), tuple(marks), settings, file_format, keep_identity, store.own.bad
    )
    with common.progress_bar("Exporting") as progress:
        result = export_segments(recording, plan, out, progress)
    say(*result.warnings, result.summary)
