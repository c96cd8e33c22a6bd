"""One PDF holds a study's planned results, its losses, what was explored, and its methods."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from edgescope.analysis.protocol import Protocol
from edgescope.common.files import whole_file
from edgescope.common.progress import Progress, Steps
from edgescope.common.text import NO_VALUE, counted
from edgescope.display.scalp import ScalpValues, why_no_map
from edgescope.export.figures import draw_maps
from edgescope.export.report.pdf_document import Document
from edgescope.metrics.registry import METRICS, usual_maps
from edgescope.metrics.terms import Per
from edgescope.study.cohort.recordings import printable
from edgescope.study.definition.outputs import REPORT
from edgescope.study.definition.study import Study
from edgescope.study.report import figures
from edgescope.study.report.methods_text import correction_text, study_methods
from edgescope.study.report.model_section import write_models
from edgescope.study.report.pages import Pages
from edgescope.study.report.planned_section import shown, shown_tests, write_planned
from edgescope.study.results.odd_epochs import FEWEST_EPOCHS, MOST_EXPLAINED, ODD
from edgescope.study.statistics.comparisons import z_scores
from edgescope.version import __version__

_METRICS_PER_FIGURE, _MOST_MAPS, _SMALL_GROUP, _MOST_EXPLORED = 12, 8, 10, 10


def write_report(
    study: Study,
    tables: dict[str, pd.DataFrame],
    remarks: dict[str, str],
    simulated: bool,
    progress: Progress,
) -> None:
    report, steps = _Report(study, tables, simulated), Steps(progress, len(study.protocols) + 1)
    report.overview()
    write_planned(report.pages, study, tables)
    write_models(report.pages, tables, remarks)
    report.losses()
    report.cleaning()
    report.odd_epochs()
    for protocol in steps.each(study.protocols):
        report.protocol(protocol)
    steps.report()
    report.protocol_effects()
    report.finish()


class _Report:
    def __init__(self, study: Study, tables: dict[str, pd.DataFrame], simulated: bool) -> None:
        self._study, self._tables = study, tables
        path = study.file.path
        name = printable(path.parent.name if path.stem == "study" else path.stem)
        self._document = Document(
            f"Study: {name}{' (with simulated data)' if simulated else ''}",
            f"EdgeScope {__version__}. Research software, not a medical device.",
        )
        self.pages = Pages(self._document, study.output)

    def overview(self) -> None:
        study, document, subjects = self._study, self._document, self._tables["subjects"]
        people = counted(len({entry.subject for entry in study.entries}), "subject")
        document.text(f"{counted(len(study.entries), 'recording')} of {people}.")
        if study.cautions:
            document.heading("Read the results with care")
            for caution in study.cautions:
                document.text(caution)
        document.heading("What was measured")
        if study.notices:
            document.text(" ".join(study.notices))
        sizes = subjects.groupby(["protocol", "label", "group"], sort=False).epochs
        sizes = sizes.agg(subjects="count", epochs="sum").reset_index()
        self.pages.table(sizes, "subjects")
        if failed := self._tables["problems"].problem.count():
            document.text(f"{counted(failed, 'recording')} failed: see problems.csv.")
        if len(sizes) and sizes.subjects.min() < _SMALL_GROUP:
            document.text(
                f"The smallest group has {counted(sizes.subjects.min(), 'subject')}. With so few, "
                "a test can miss a large effect, and an effect size is a rough guess."
            )

    def losses(self) -> None:
        document = self._document
        document.heading("What was lost")
        losses = self._tables["losses"]
        if losses.empty:
            document.text("Nothing: no epoch was left out, and no value is undefined.")
        else:
            alike = losses.groupby(
                [name for name in losses if name != "what"], sort=False, dropna=False
            )
            merged = alike.what.agg(", ".join).reset_index()[list(losses)]
            merged["share"] = [
                NO_VALUE if np.isnan(each) else f"{each:.1%}" for each in merged.share
            ]
            self.pages.table(merged, "losses")
        problems = self._tables["problems"]
        if len(failed := problems.dropna(subset="problem")):
            document.heading("Recordings that failed")
            self.pages.table(failed[["recording", "problem"]], "problems")
        if noticed := int((problems.notices != "").sum()):
            document.text(
                f"For {counted(noticed, 'recording')}, something was repaired or assumed, or the "
                "montage is incomplete: see problems.csv."
            )

    def cleaning(self) -> None:
        if (fits := self._tables.get("cleaning")) is not None and len(fits):
            self._document.heading("What cleaning removed")
            self.pages.table(fits.astype({"start": int, "end": int}), "cleaning")

    def odd_epochs(self) -> None:
        document, causes = self._document, self._tables["odd_causes"]
        document.heading("Odd epochs")
        document.text(
            f"An epoch is odd if a value lies {ODD:g} robust SDs or more from the median "
            f"of its channel, among at least {FEWEST_EPOCHS} epochs of one recording and label. "
            + (
                f"The {MOST_EXPLAINED} oddest of each group were examined for a cause. "
                "All stay in the analysis, and odd_epochs.csv lists them."
                if len(causes)
                else "None was found."
            )
        )
        if len(causes):
            self.pages.table(causes, "odd_causes")

    def protocol(self, protocol: Protocol) -> None:
        document, subjects = self._document, self._of(protocol, "subjects")
        metrics = [m for per in Per for m in protocol.metrics_per(per) if subjects[m].notna().any()]
        if not metrics:
            return
        document.heading(f"Protocol {protocol.name}: distributions", new_page=True)
        for first in range(0, len(metrics), _METRICS_PER_FIGURE):
            figure = figures.distributions(subjects, metrics[first : first + _METRICS_PER_FIGURE])
            self.pages.figure(figure, "A point per subject, with the median and the quartiles.")
        k = next((metric for metric in ("k", "k_4hz") if metric in metrics), None)
        if k and "lzc" in metrics:
            self.pages.figure(
                figures.plane(subjects, k), "LZC against K. Noise also gives K near 0.85."
            )
        cut_offs = {f"k_{hertz}hz": hertz for hertz in range(1, 13) if f"k_{hertz}hz" in metrics}
        if len(cut_offs) > 2:
            caption = "K over the low-pass: the mean of subjects, with its 95 % interval."
            self.pages.figure(figures.k_curve(subjects, cut_offs), caption)
        if "embedding" in self._tables and len(survey := self._of(protocol, "embedding")):
            document.heading("Embedding delay and dimension")
            self.pages.table(shown(survey, "first", "second", "n", "agreement"), "embedding")
            figure = figures.embedding(self._of(protocol, "embedding_differences"))
            self.pages.figure(figure, "How two estimators differ on the same channel and epoch.")
        document.heading("Exploratory comparisons")
        tests = self._of(protocol, "comparisons")
        if tests.empty:
            document.text("There are no two labels or groups with two subjects each.")
        else:
            self._explored(tests, "within", "comparisons")
        if (correlations := self._of(protocol, "correlations")).r.notna().any():
            document.heading("Correlations")
            self.pages.figure(
                figures.correlations(correlations), "Pearson’s r, over subjects and labels."
            )
        self._maps(protocol, [each for each in usual_maps(metrics) if not METRICS[each].whole_head])

    def protocol_effects(self) -> None:
        if len(effects := self._tables["protocol_effects"]):
            self._document.heading("The effect of the protocol", new_page=True)
            self._explored(effects, "label", "protocol_effects")
            self._document.text(
                "There, Spearman’s correlation says whether subjects keep their order."
            )

    def _explored(self, tests: pd.DataFrame, place: str, name: str) -> None:
        self.pages.table(shown_tests(tests.sort_values("p").head(_MOST_EXPLORED), place), name)
        self._document.text(
            f"Of {counted(len(tests), 'test')}, these have the smallest p-values, "
            f"{correction_text(self._study)}. {name}.csv has all."
        )

    def finish(self) -> None:
        self._document.heading("Methods")
        for paragraph in study_methods(
            self._study, set(self._tables), self._tables.get("cleaning")
        ):
            self._document.text(paragraph)
        with whole_file(self._study.output / REPORT) as scratch:
            self._document.save(scratch)

    def _maps(self, protocol: Protocol, metrics: Sequence[str]) -> None:
        channels = self._of(protocol, "channels")
        z = {metric: z_scores(channels, metric) for metric in metrics}
        for label in channels.label.unique()[:_MOST_MAPS]:
            maps = []
            for metric, table in z.items():
                places = tuple(map(self._study.places.get, table.index))
                values = ScalpValues(places, table[label].to_numpy(), (-2, 2), diverging=True)
                if not why_no_map(places, values.values):
                    maps.append((METRICS[metric].short_name, values))
            if maps:
                caption = (
                    f"Z-scores of {label or 'whole recordings'}, against all labels and channels."
                )
                self.pages.figure(draw_maps(maps, label), caption)

    def _of(self, protocol: Protocol, name: str) -> pd.DataFrame:
        return self._tables[name][self._tables[name].protocol == protocol.name]
