"""Marked segments as files, with a table of their metrics and a manifest."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from edgescope.analysis.epochs import Epochs
from edgescope.analysis.labelled import MarkedEpochs
from edgescope.analysis.measurer import Measurer
from edgescope.analysis.provenance import versions
from edgescope.annotations.model import Mark, in_time_order
from edgescope.errors import EdgeScopeError
from edgescope.export.deidentify import Deidentifier
from edgescope.export.edf_writer import fitting_range, why_not_edf, write_edf
from edgescope.export.mne_writers import write_fif
from edgescope.export.plan import ExportPlan, SegmentFormat
from edgescope.export.segment import Segment, clock_time, marks_within, read_as_recorded
from edgescope.export.staging import staged
from edgescope.export.tables import MetricsTable
from edgescope.progress import Progress, unwatched
from edgescope.recording.model import Recording, Run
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


@dataclass(frozen=True)
class _Piece:
    """The part of a mark that lies in one run."""

    mark: Mark
    run: Run
    start: float
    end: float
    epochs: list[float]


def export_segments(
    recording: Recording, plan: ExportPlan, folder: Path, progress: Progress = unwatched
) -> ExportResult:
    return _Export(recording, plan, folder).run(progress)


class _Export:
    def __init__(self, recording: Recording, plan: ExportPlan, folder: Path) -> None:
        self.recording, self.plan, self.folder = recording, plan, folder
        self.warnings: list[str] = []
        self.deidentifier = None if plan.keep_identity else Deidentifier(recording)
        self.context = [self._public(mark) for mark in in_time_order(plan.context)]
        self.prefix = self._unused_prefix()
        self.left_out = 0

    def run(self, progress: Progress) -> ExportResult:
        pieces = list(self._pieces())
        if not pieces:
            raise EdgeScopeError(f"{self.recording.name} has no marked stretch to export.")
        with staged(self.folder) as stage:
            entries = []
            steps = len(pieces) + sum(len(piece.epochs) for piece in pieces)
            for number, piece in enumerate(pieces, 1):
                progress((number - 1) / steps)
                entries.append(self._write_piece(piece, number, stage))
            self._write_metrics(
                stage, pieces, entries, lambda done: progress((len(pieces) + done) / steps)
            )
            self._write_manifest(stage, entries)
            progress(1.0)
        return ExportResult(self.folder, len(pieces), steps - len(pieces), self.warnings)

    def _pieces(self) -> Iterator[_Piece]:
        cutter = MarkedEpochs(self.recording, self.plan.protocol, self.plan.context)
        shortest = float(1 / self.recording.rate)
        skipped = 0
        for mark in in_time_order(self.plan.chosen):
            epochs = cutter.of_mark(mark)
            self.left_out += epochs.left_out
            spans = [
                (run, max(mark.onset, run.start), min(mark.end, run.end))
                for run in self.recording.runs_between(mark.onset, mark.end)
            ]
            spans = [(run, start, end) for run, start, end in spans if end - start >= shortest]
            skipped += not spans
            if len(spans) > 1:
                self._warn("A mark that crosses a gap is exported as one file on each side of it.")
            for run, start, end in spans:
                inside = [epoch for epoch in epochs.starts if run.start <= epoch < run.end]
                yield _Piece(self._public(mark), run, start, end, inside)
        if skipped:
            self._warn(f"No segment for {counted(skipped, 'point event')} or marks without signal.")
        self._warn(Epochs((), self.left_out).left_out_notice)

    def _write_piece(self, piece: _Piece, number: int, stage: Path) -> dict[str, Any]:
        start, segment = self._cut(piece)
        slug = re.sub(r"[^a-z0-9]+", "-", piece.mark.label.lower())[:40].strip("-") or "mark"
        stem = f"{self.prefix}_{number:03d}_{slug}"
        obstacle = why_not_edf(segment) if self.plan.format is SegmentFormat.EDF else ""
        if obstacle:
            self._warn(f"Segment {number} is written as FIF, not as EDF+: {obstacle}.")
        if self.plan.format is SegmentFormat.EDF and not obstacle:
            write_edf(segment, path := stage / f"{stem}.edf")
        else:
            write_fif(segment, path := stage / f"{stem}_raw.fif")
        mark = piece.mark
        return {
            "file": path.relative_to(stage).as_posix(),
            "start": start,
            "end": round(start + segment.duration, 9),
            "label": mark.label,
            "rater": mark.rater,
            "mark": {"onset": mark.onset, "duration": mark.duration, "channels": mark.channels},
            "note": mark.note,
        }

    def _cut(self, piece: _Piece) -> tuple[float, Segment]:
        recording, run, rate = self.recording, piece.run, self.recording.rate
        available = run.sample_count(rate)
        first = min(run.sample_at(piece.start, rate), available - 1)
        span = range(first, min(max(run.sample_at(piece.end, rate), first + 1), available))
        if self.plan.format is SegmentFormat.EDF:
            span = fitting_range(span.start, span.stop, available, rate, len(recording.channels))
        if other := [channel.name for channel in recording.channels if channel.rate != rate]:
            self._warn(f"Brought to the rate of the EEG, {float(rate):g} Hz: {', '.join(other)}.")
        start, end = run.time_of(span.start, rate), run.time_of(span.stop, rate)
        segment = Segment(
            recording.channels,
            rate,
            read_as_recorded(recording, run, span.start, span.stop),
            marks_within(self.context, (piece.start, piece.end), (start, end)),
            simulated=recording.simulated,
        )
        if self.plan.keep_identity:
            identity = recording.source.identity
            segment = replace(segment, identity=identity, start_time=clock_time(recording, start))
        return start, segment

    def _write_metrics(
        self, stage: Path, pieces: list[_Piece], entries: list[dict[str, Any]], progress: Progress
    ) -> None:
        if not self.recording.brain_channels:
            self._warn("There is no table of metrics: the recording has no EEG channels.")
            return
        measurer = Measurer(self.recording, self.plan.protocol, bad=self.plan.bad)
        self._warn(measurer.montage.notice)
        with (stage / f"{self.prefix}_metrics.csv").open("w", encoding="utf-8", newline="") as file:
            table = MetricsTable(file, measurer.metric_ids, ("file", "label"))
            done = count()
            for piece, entry in zip(pieces, entries, strict=True):
                for start in piece.epochs:
                    progress(next(done))
                    table.add(
                        measurer.measure(start), self.plan.bad, (entry["file"], entry["label"])
                    )

    def _write_manifest(self, stage: Path, entries: list[dict[str, Any]]) -> None:
        source: dict[str, Any] = {"fingerprint": self.recording.fingerprint}
        if self.plan.keep_identity:
            source["file"] = self.recording.name
        manifest = {
            "format": "edgescope-export",
            "version": 1,
            "source": source | {"simulated": self.recording.simulated},
            "identity_removed": not self.plan.keep_identity,
            "protocol": self.plan.protocol.model_dump(mode="json"),
            "versions": versions(),
            "bad_channels": sorted(self.plan.bad),
            "epochs_left_out": self.left_out,
            "warnings": self.warnings,
            "segments": entries,
        }
        text = json.dumps(manifest, indent=2, ensure_ascii=False)
        (stage / f"{self.prefix}_manifest.json").write_text(text + "\n", encoding="utf-8")

    def _public(self, mark: Mark) -> Mark:
        public = self.deidentifier.mark(mark) if self.deidentifier else mark
        if public != mark:
            self._warn("Text that might identify the patient was taken out of labels or notes.")
        return public

    def _unused_prefix(self) -> str:
        """A second export into one folder gets names of its own."""
        path, keep = self.recording.path, self.plan.keep_identity
        base = path.stem if path and keep else f"rec-{self.recording.fingerprint[:8]}"
        taken = [entry.name for entry in self.folder.glob("*")]
        prefixes = (base if number == 1 else f"{base}-{number}" for number in count(1))
        return next(p for p in prefixes if not any(name.startswith(f"{p}_") for name in taken))

    def _warn(self, warning: str) -> None:
        if warning and warning not in self.warnings:
            self.warnings.append(warning)
