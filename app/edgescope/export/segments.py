"""Marked segments as files, with a table of their metrics and a manifest."""

import hashlib
import json
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from edgescope.analysis.epochs import Epochs
from edgescope.analysis.measurer import Measurer
from edgescope.analysis.provenance import versions
from edgescope.errors import EdgeScopeError
from edgescope.export.cutting import Cutter, Piece
from edgescope.export.extra_tables import write_extra_tables
from edgescope.export.plan import MANIFEST_FORMAT, ExportPlan
from edgescope.export.staging import staged
from edgescope.export.tables import MetricsTable
from edgescope.export.writers import WRITERS, Writer, bids_subject
from edgescope.progress import Progress, Steps, unwatched
from edgescope.recording.model import Recording
from edgescope.text import counted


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
    return _Export(recording, plan, folder).run(progress)


class _Export:
    def __init__(self, recording: Recording, plan: ExportPlan, folder: Path) -> None:
        self.recording, self.plan, self.folder = recording, plan, folder
        self.warnings: list[str] = []
        self.cutter = Cutter(recording, plan, self._warn)

    def run(self, progress: Progress) -> ExportResult:
        pieces = self.cutter.pieces()
        self._warn(Epochs((), self.cutter.left_out).left_out_notice)
        if not pieces:
            raise EdgeScopeError(" ".join(["There is nothing to export.", *self.warnings]))
        epochs = sum(len(piece.epochs) for piece in pieces)
        steps = Steps(progress, len(pieces) + epochs + 1)
        prefix = self._unused_prefix()
        with staged(self.folder) as stage:
            writer = WRITERS[self.plan.format](stage.path, self.folder, prefix, self._warn)
            entries = [self._write_piece(writer, piece) for piece in steps.each(pieces)]
            writer.finish()
            stage.may_replace = writer.extends
            tables = writer.tables_folder
            tables.mkdir(parents=True, exist_ok=True)
            self._write_metrics(tables / f"{prefix}_metrics.csv", pieces, entries, steps)
            write_extra_tables(self.recording, self.plan, tables / prefix, lambda _: steps.report())
            self._write_manifest(tables / f"{prefix}_manifest.json", entries, steps)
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
        measurer = Measurer(self.recording, self.plan.protocol, bad=self.plan.bad)
        self._warn(measurer.montage.notice)
        with path.open("w", encoding="utf-8", newline="") as file:
            table = MetricsTable(file, measurer.metric_ids, ("file", "label"))
            for piece, entry in zip(pieces, entries, strict=True):
                for start in steps.each(piece.epochs):
                    table.add(
                        measurer.measure(start), self.plan.bad, (entry["file"], entry["label"])
                    )

    def _write_manifest(self, path: Path, entries: list[dict[str, Any]], steps: Steps) -> None:
        recording, plan = self.recording, self.plan
        source = {
            "file": recording.name if plan.keep_identity else None,
            "fingerprint": recording.fingerprint,
            "sha256": _sha256(recording.path, steps),
            "simulated": recording.simulated,
        }
        manifest = {
            "format": MANIFEST_FORMAT,
            "version": 1,
            "source": source,
            "signal": "as analysed" if plan.as_analysed else "as recorded",
            "identity_removed": not plan.keep_identity,
            "protocol": plan.protocol.settings,
            "versions": versions(),
            "bad_channels": sorted(plan.bad),
            "epochs_left_out": self.cutter.left_out,
            "warnings": self.warnings,
            "segments": entries,
        }
        path.write_text(json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

    def _unused_prefix(self) -> str:
        """A second export into one folder gets names of its own."""
        path, keep = self.recording.path, self.plan.keep_identity
        base = path.stem if path and keep else f"rec-{self.recording.fingerprint[:8]}"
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
