"""This module writes an export's tables for the metrics per stretch and per trials, where its
protocol has them.
"""

from pathlib import Path

from edgescope.analysis.epoching.events import onsets_by_label
from edgescope.analysis.measuring.stretches import clean_pieces, measure_piece
from edgescope.analysis.measuring.trials import FEWEST, measure_trials
from edgescope.annotations.model import Mark, in_time_order
from edgescope.common.progress import Progress
from edgescope.export.deidentify.public import PublicAnalysis
from edgescope.export.plan import ExportPlan
from edgescope.export.tables import MetricsTable, open_csv
from edgescope.metrics.terms import Per


def write_extra_tables(
    analysis: PublicAnalysis,
    plan: ExportPlan,
    triggers: list[Mark],
    prefix: Path,
    progress: Progress,
) -> None:
    recording = analysis.recording
    if plan.protocol.has(Per.STRETCH) and recording.brain_channels:
        analyzer = analysis.segment_analyzer(Per.STRETCH)
        with open_csv(Path(f"{prefix}_stretches.csv")) as file:
            table = MetricsTable(
                file, analyzer.metric_ids, ("label",), ("start", "end"), surrogates=True
            )
            for mark in in_time_order(plan.chosen):
                span = mark.onset, mark.end
                for piece in clean_pieces(recording, [span], plan.context, mark.label):
                    result = measure_piece(analyzer, piece, progress)
                    table.add(result, plan.bad, (mark.label,))
    if plan.protocol.has(Per.TRIALS) and recording.brain_channels:
        analyzer = analysis.segment_analyzer(Per.TRIALS)
        inside = [
            event
            for event in (*plan.context, *triggers)
            if any(mark.onset <= event.onset <= mark.end for mark in plan.chosen)
        ]
        with open_csv(Path(f"{prefix}_trials.csv")) as file:
            table = MetricsTable(file, analyzer.metric_ids, ("event",), ("trials",))
            for label, onsets in onsets_by_label(inside).items():
                if len(onsets) >= FEWEST:
                    result = measure_trials(analyzer, onsets, plan.context, progress=progress)
                    table.add(result, plan.bad, (label,))
