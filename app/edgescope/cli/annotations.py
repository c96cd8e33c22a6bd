import sys
from typing import Annotated

import typer

from edgescope.cli import common
from edgescope.cli.common import RecordingFile, say
from edgescope.errors import EdgeScopeError


def annotations(
    file: RecordingFile,
    add: Annotated[
        tuple[str, float, float] | None,
        typer.Option(metavar="LABEL ONSET DURATION", help="Add a mark. Times are in seconds."),
    ] = None,
    rater: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who marks. Default: the login name.")
    ] = None,
) -> None:
    """List a recording's marks, after any change asked for."""
    from edgescope.annotations.model import Change, Mark, check_mark
    from edgescope.export.tables import list_marks

    store = common.open_store(common.open_aloud(file), rater)
    if add:
        mark = Mark(add[1], add[2], common.label_id(add[0]))
        check_mark(mark, store.recording)
        store.apply(Change(put=(mark,)))
        if not store.own.saved:
            raise EdgeScopeError(store.own.problem)
    say(*store.take_notices(), store.own.problem)
    list_marks(common.all_marks(store), sys.stdout)
