"""The `metrics` command prints values per window, stretch or set of trials."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edgescope.analysis.sources.head_model import HeadModel
from edgescope.cli import common
from edgescope.cli.common import ProtocolName, Rate, RecordingFile, Unit, say
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError
from edgescope.metrics.metric import Engine
from edgescope.metrics.registry import find_metric
from edgescope.metrics.terms import Per
from edgescope.version import __version__

if TYPE_CHECKING:
    from edgescope.analysis.protocol import Protocol
    from edgescope.annotations.model import Mark
    from edgescope.annotations.store.annotation_store import AnnotationStore
    from edgescope.recording.montages.deriving import Montage


class Rows(StrEnum):
    """These are the kinds of table. The last three are of the same trials."""

    WINDOW = "window"
    STRETCH = "stretch"
    TRIALS = "trials"
    PAIR = "pair"
    SAMPLE = "sample"


def metrics(
    file: RecordingFile,
    start: Annotated[float | None, typer.Option(help="One window, from this second.")] = None,
    label: Annotated[
        str | None,
        typer.Option(help="The epochs, stretches or events with this label, or 'a > (b) > c'."),
    ] = None,
    whole: Annotated[bool, typer.Option("--all", help="The whole recording.")] = False,
    chosen: Annotated[
        str | None,
        typer.Option("--metrics", help="Ids such as lzc,k,lle. Default: those of the protocol."),
    ] = None,
    protocol: ProtocolName = "van-loh",
    per: Annotated[
        Rows | None, typer.Option(help="Which table. Default: that of the first metric.")
    ] = None,
    engine: Annotated[
        Engine, typer.Option(help="Our kernels, or NeuroKit2 and edgeofpy themselves.")
    ] = Engine.FAST,
    forward: Annotated[
        Path | None, typer.Option(help="For FDI: an MNE forward model in place of the sphere.")
    ] = None,
    sources: Annotated[
        Path | None, typer.Option(help="For FDI: an MNE source estimate, with --forward.")
    ] = None,
    rater: common.OneRater = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Print metrics as CSV, a row per window and channel."""
    if (start is not None) + (label is not None) + whole != 1:
        raise EdgeScopeError("Give exactly one of --start, --label and --all.")
    recording = common.open_and_warn(file, rate, unit)

    from edgescope.analysis.protocol import load_protocol

    settings, head = load_protocol(protocol), HeadModel(forward, sources)
    ids = None if chosen is None else [name.strip().lower() for name in chosen.split(",")]
    kinds = list(dict.fromkeys(find_metric(each).per for each in ids or settings.metrics))
    if per is None and ids is None:
        say(*(f"`--per {kind}` gives the protocol's metrics per {kind}." for kind in kinds[1:]))
    rows = per or Rows(kinds[0])
    if engine is Engine.REFERENCE and rows is not Rows.WINDOW:
        say("The fast engine computes these metrics: only windows have a reference engine.")
    label = None if label is None else common.label_id(label)
    request = _Request(common.open_store(recording, rater), settings, ids, start, label, rater)
    if rows is Rows.WINDOW:
        request.windows(engine)
    elif rows is Rows.STRETCH:
        request.stretches()
    else:
        request.trials(rows, head)


@dataclass(frozen=True)
class _Request:
    store: AnnotationStore
    protocol: Protocol
    metric_ids: list[str] | None
    start: float | None
    label: str | None
    rater: str | None

    def windows(self, engine: Engine) -> None:
        from edgescope.analysis.epoching.marked import MarkedEpochs
        from edgescope.analysis.epoching.windows import all_epochs
        from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
        from edgescope.export.tables import MetricsTable

        recording, protocol, label = self.store.recording, self.protocol, self.label
        analyzer = WindowAnalyzer(recording, protocol, self.metric_ids, engine, self.store.bad)
        if self.start is not None:
            analyzer.check_start(self.start)
            starts = [self.start]
            if self._called_bad(starts):
                say("The file calls part of this window bad.")
        elif label is not None:
            marks = common.all_marks(self.store, self.rater)
            self._check_label(marks, label)
            cutter = MarkedEpochs(recording, protocol, marks)
            epochs = cutter.of_label(label, self.store.rater)
            starts = list(epochs.starts)
            say(epochs.left_out_notice)
        else:
            starts = all_epochs(recording, protocol)
            if spoilt := self._called_bad(starts):
                starts = [start for start in starts if start not in spoilt]
                say(f"{counted(len(spoilt), 'window')} left out, which the file calls bad in part.")
        if not starts:
            what = f"The '{label}' marks are" if label else "The signal is"
            raise EdgeScopeError(
                f"{what} too short or spoilt: "
                f"there is no whole {protocol.window:g} s epoch to measure."
            )
        windows = counted(len(starts), "window")
        self._announce(analyzer.montage, f"{windows}, {analyzer.engine_name} engine")
        self._tell_cleaning([(start, start + protocol.window) for start in starts])
        say(analyzer.engine_notice)
        table = MetricsTable(sys.stdout, analyzer.metric_ids)
        with common.progress_bar("Measuring") as progress:
            for done, window_start in enumerate(starts, 1):
                table.add(analyzer.measure_for_table(window_start), analyzer.bad)
                if not sys.stdout.isatty():
                    progress(done / len(starts))

    def stretches(self) -> None:
        from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
        from edgescope.analysis.measuring.stretches import (
            LONGEST,
            clean_pieces,
            measure_piece,
            pieces_of,
        )
        from edgescope.export.tables import write_stretches

        recording, bad = self.store.recording, self.store.bad
        analyzer = SegmentAnalyzer(recording, self.protocol, Per.STRETCH, self.metric_ids, bad)
        marks = common.all_marks(self.store, self.rater)
        if self.label is not None:
            self._check_label(marks, self.label)
            pieces = pieces_of(recording, marks, self.label, self.store.rater)
        elif self.start is not None:
            span = self.start, self.start + LONGEST
            pieces = clean_pieces(recording, [span], marks)[:1] if self.start >= 0 else []
        else:
            pieces = clean_pieces(recording, [(0, recording.duration)], marks)
        if not pieces:
            raise EdgeScopeError("There is no stretch of signal there to measure.")
        self._announce(analyzer.montage, counted(len(pieces), "piece"))
        self._tell_cleaning(pieces)
        results = (measure_piece(analyzer, piece) for piece in pieces)
        write_stretches(sys.stdout, results, analyzer.metric_ids, bad)

    def trials(self, rows: Rows, head: HeadModel) -> None:
        from edgescope.analysis.epoching.events import onsets_of, trigger_marks
        from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
        from edgescope.analysis.measuring.trials import measure_trials
        from edgescope.export.tables import write_pairs, write_series, write_trials

        if self.start is not None:
            raise EdgeScopeError("Trials need events: give --label, or --all for every event.")
        recording, bad = self.store.recording, self.store.bad
        analyzer = SegmentAnalyzer(recording, self.protocol, Per.TRIALS, self.metric_ids, bad)
        marks = [*common.all_marks(self.store, self.rater), *trigger_marks(recording)]
        onsets = onsets_of(recording, marks, self.label)
        with common.progress_bar("Measuring") as progress:
            result = measure_trials(analyzer, onsets, marks, head, progress)
        self._announce(analyzer.montage, result.trials_notice)
        self._tell_cleaning([(onset, onset) for onset in onsets])
        if rows is Rows.TRIALS:
            write_trials(sys.stdout, result, bad)
        else:
            (write_pairs if rows is Rows.PAIR else write_series)(sys.stdout, result)

    def _called_bad(self, starts: list[float]) -> set[float]:
        """Find the windows that touch one of the file's own bad spans."""
        from edgescope.analysis.epoching.windows import EpochCutter
        from edgescope.annotations.model import bad_spans

        spans = bad_spans(self.store.file_marks(own_only=bool(self.rater)))
        cutter = EpochCutter(self.store.recording, self.protocol, [(m.onset, m.end) for m in spans])
        return {t for t in starts if cutter.has_artifact(t, t + self.protocol.window)}

    def _check_label(self, marks: list[Mark], label: str) -> None:
        """Raise if no mark has the label, and say whose marks count if several raters used it."""
        from edgescope.analysis.epoching.marked import with_label

        raters = sorted({mark.rater for mark in with_label(marks, label, self.store.recording)})
        if len(raters) > 1:
            used = self.store.rater if self.store.rater in raters else " and ".join(raters)
            say(f"Several raters used this label. These are the marks of {used}; see --rater.")

    def _tell_cleaning(self, spans: list[tuple[float, float]]) -> None:
        from edgescope.analysis.cleaning.describing import describe

        if self.protocol.cleaning:
            with common.progress_bar("Cleaning") as progress:
                told = describe(
                    self.store.recording, self.protocol, self.store.bad, spans, progress
                )
            say(told.text)

    def _announce(self, montage: Montage, what: str) -> None:
        protocol = f"Protocol {self.protocol.name} ({montage.name}, {self.protocol.summary})"
        say(montage.notice, f"{protocol}, {what}, EdgeScope {__version__}.")
