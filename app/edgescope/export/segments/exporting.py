"""This module writes marked segments as files, with a table of their metrics and a manifest."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from edgescope.analysis.cleaning.describing import Description
from edgescope.analysis.epoching.events import trigger_marks
from edgescope.analysis.epoching.windows import Epochs
from edgescope.analysis.provenance import versions
from edgescope.annotations.model import Mark
from edgescope.common.progress import Progress, Steps, unwatched
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError
from edgescope.export.deidentify.gate import Gate
from edgescope.export.deidentify.public import PublicAnalysis
from edgescope.export.plan import MANIFEST_FORMAT, ExportPlan
from edgescope.export.segments.cutting import Cutter, Piece
from edgescope.export.segments.extra_tables import write_extra_tables
from edgescope.export.staging import staged
from edgescope.export.tables import MetricsTable, open_csv
from edgescope.export.writers.base import Writer
from edgescope.export.writers.bids import bids_subject
from edgescope.metrics.terms import Per
from edgescope.recording.model import Recording


@dataclass(frozen=True)
class ExportResult:
    folder: Path
    segments: int
    epochs: int
    warnings: list[str]

    @property
    def summary(self) -> str:
        return (
            f"Exported {counted(self.segments, 'segment')} and the metrics of "
            f"{counted(self.epochs, 'epoch')} to {self.folder}."
        )


def export_segments(
    recording: Recording, plan: ExportPlan, folder: Path, progress: Progress = unwatched
) -> ExportResult:
    spell = plan.format.load_writer().spell
    gate = Gate(recording, plan.context, plan.keep_identity, plan.free_text, spell)
    analysis = gate.analysis(plan.protocol, plan.bad)
    public = replace(
        plan,
        chosen=tuple(map(gate.mark, plan.chosen)),
        context=tuple(gate.marks),
        protocol=analysis.protocol,
        bad=analysis.bad,
    )
    # The table of trials counts triggers even where the plan has only one rater's marks.
    triggers = trigger_marks(recording) if plan.protocol.has(Per.TRIALS) else []
    export = _Export(gate, analysis, public, folder, partial(_sha256, recording.path))
    return export.run([gate.mark(trigger) for trigger in triggers], progress)


class _Export:
    """The export sees only what has passed the gate."""

    def __init__(
        self,
        gate: Gate,
        analysis: PublicAnalysis,
        plan: ExportPlan,
        folder: Path,
        source_hash: Callable[[Steps], str | None],
    ) -> None:
        self.recording, self.fingerprint = gate.recording, gate.fingerprint
        self.analysis, self.plan, self.folder = analysis, plan, folder
        self.source_hash, self.warnings = source_hash, gate.notices
        self.cutter = Cutter(gate, analysis, plan, self._warn)

    def run(self, triggers: list[Mark], progress: Progress) -> ExportResult:
        pieces = self.cutter.pieces()
        self._warn(Epochs((), self.cutter.left_out).left_out_notice)
        if not pieces:
            raise EdgeScopeError(" ".join(["There is nothing to export.", *self.warnings]))
        epochs = sum(len(piece.epochs) for piece in pieces)
        steps = Steps(progress, len(pieces) + epochs + 1)
        prefix = self._unused_prefix()
        spans = [(piece.start, piece.end) for piece in pieces]
        cleaning = self.analysis.describe_cleaning(spans, lambda _: steps.report())
        for fit in cleaning.data.get("fits", ()):
            if fit["reason"]:
                self._warn(f"Some signal is not cleaned and has no values: {fit['reason']}.")
        with staged(self.folder) as stage:
            writer = self.plan.format.load_writer()(stage.path, self.folder, prefix, self._warn)
            entries = [self._write_piece(writer, piece) for piece in steps.each(pieces)]
            writer.finish()
            stage.may_replace = writer.extends
            tables = writer.tables_folder
            tables.mkdir(parents=True, exist_ok=True)
            self._write_metrics(tables / f"{prefix}_metrics.csv", pieces, entries, steps)
            write_extra_tables(
                self.analysis, self.plan, triggers, tables / prefix, lambda _: steps.report()
            )
            self._write_manifest(tables / f"{prefix}_manifest.json", entries, cleaning, steps)
            progress(1.0)
        return ExportResult(self.folder, len(pieces), epochs, self.warnings)

    def _write_piece(self, writer: Writer, piece: Piece) -> dict[str, Any]:
        start, segment = self.cutter.cut(piece)
        mark = piece.mark
        return {
            "file": writer.add(segment, mark, start).relative_to(writer.stage).as_posix(),
            "start": start,
            "end": round(start + segment.duration, 9),
            "label": mark.label,
            "rater": mark.rater,
            "mark": {"onset": mark.onset, "duration": mark.duration, "channels": mark.channels},
            "note": mark.note,
        }

    def _write_metrics(
        self, path: Path, pieces: list[Piece], entries: list[dict[str, Any]], steps: Steps
    ) -> None:
        if not self.recording.brain_channels:
            self._warn("There is no table of metrics: the recording has no EEG channels.")
            return
        analyzer = self.analysis.window_analyzer()
        self._warn(analyzer.montage.notice)
        with open_csv(path) as file:
            table = MetricsTable(file, analyzer.metric_ids, ("file", "label"))
            for piece, entry in zip(pieces, entries, strict=True):
                for start in steps.each(piece.epochs):
                    result = analyzer.measure_for_table(start)
                    table.add(result, self.plan.bad, (entry["file"], entry["label"]))

    def _write_manifest(
        self, path: Path, entries: list[dict[str, Any]], cleaning: Description, steps: Steps
    ) -> None:
        recording, plan = self.recording, self.plan
        source = {
            "file": recording.name if plan.keep_identity else None,
            "fingerprint": self.fingerprint,
            "sha256": self.source_hash(steps),
            "simulated": recording.simulated,
        }
        manifest = {
            "format": MANIFEST_FORMAT,
            "version": 1,
            "source": source,
            "signal": "as analysed" if plan.as_analysed else "as recorded",
            "identity_removed": not plan.keep_identity,
            "free_text_removed": not plan.free_text,
            "protocol": plan.protocol.settings,
            "versions": versions(),
            "bad_channels": sorted(plan.bad),
            "epochs_left_out": self.cutter.left_out,
            "warnings": self.warnings,
            "segments": entries,
        }
        if cleaning.data:
            applies = ["signal", "metrics"] if plan.as_analysed else ["metrics"]
            manifest["cleaning"] = {"applies_to": applies, "text": cleaning.text, **cleaning.data}
        path.write_text(json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

    def _unused_prefix(self) -> str:
        """A second export into one folder gets names of its own."""
        path = self.recording.path
        base = path.stem if path else f"rec-{self.fingerprint[:8]}"
        taken = [entry.name for entry in self.folder.glob("*")]
        return next(
            prefix
            for prefix in (base if number == 1 else f"{base}-{number}" for number in count(1))
            if not any(name.startswith(f"{prefix}_") for name in taken)
            and f"sub-{bids_subject(prefix)}" not in taken
        )

    def _warn(self, warning: str) -> None:
        if warning and warning not in self.warnings:
            self.warnings.append(warning)


def _sha256(path: Path | None, steps: Steps) -> str | None:
    if not (path and path.is_file()):
        return None
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(16 << 20):
            digest.update(block)
            steps.report()
    return digest.hexdigest()
