"""The text of a study's methods is generated from its settings."""

from importlib.metadata import version

import pandas as pd

from edgescope.analysis.measuring.stretches import LONGEST, SHORTEST
from edgescope.analysis.protocol import Protocol, TrialSettings
from edgescope.common.text import counted
from edgescope.export.report.methods_text import listed, preparation, window_methods
from edgescope.metrics.registry import of_kind
from edgescope.metrics.terms import Per
from edgescope.recording.montages.definitions import definitions
from edgescope.study.definition.study import Study
from edgescope.study.report.model_section import MODELS, model_methods
from edgescope.study.statistics.intervals import DRAWS
from edgescope.study.statistics.scalp import FORMING_P, PERMUTATIONS

_TESTS = {
    "rank": "Wilcoxon's signed-rank test within subjects and the Mann-Whitney test between them, "
    "with the rank-biserial correlation as effect size",
    "t": "the paired t-test within subjects and Welch's between them, with Cohen's d",
}
_CORRECTIONS = {"bonferroni": "Bonferroni", "holm": "Holm", "fdr": "Benjamini and Hochberg"}


def study_methods(study: Study, tables: set[str], fits: pd.DataFrame | None = None) -> list[str]:
    """Write a paragraph for each protocol, then one each for the statistics and the models."""
    settings = study.settings
    statistics = (
        "All epochs of a subject and label were averaged, so the subject is the unit of every "
        f"test. We used {_TESTS[settings.tests]}, two-sided (SciPy {version('scipy')}). A "
        "comparison is paired where at least half of the smaller side is on both; otherwise those "
        "on both sides are left out. The exploratory tests of each protocol are one family, "
        f"{correction_text(study)}. Channels marked bad were left out. Confidence intervals are of "
        "95 % and not corrected. For t-tests they come from the central and noncentral t "
        f"distributions, and for rank tests from the percentiles of {DRAWS:,} draws of subjects, "
        "or from the binomial bound where all subjects differ in one direction."
    )
    paragraphs = [_protocol_methods(study, each, fits) for each in study.protocols]
    return list(
        filter(
            None,
            [
                *paragraphs,
                statistics,
                _planned(study, tables),
                model_methods(study, tables & set(MODELS)),
            ],
        )
    )


def correction_text(study: Study) -> str:
    name = _CORRECTIONS.get(study.settings.correction)
    return f"corrected after {name}" if name else "not corrected"


def _planned(study: Study, tables: set[str]) -> str:
    settings, correction = study.settings, correction_text(study)
    kinds = dict.fromkeys(plan.tests or settings.tests for plan in settings.planned)
    size = f" of at least {settings.family} tests" if settings.family else ""
    sentences = {
        "planned": f"The planned comparisons are a family of their own{size}, {correction}. "
        f"They used {', or '.join(_TESTS[kind] for kind in kinds)}.",
        "overall": "Three or more sides were also tested together, by ANOVA beside t-tests, and "
        "else by the Kruskal-Wallis or, within subjects, the Friedman test. These tests are "
        "another family. The interval of eta squared comes from the noncentral F distribution.",
        "cluster_channels": "Neighbouring channels (by Delaunay triangulation) whose t had "
        f"p < {FORMING_P:g} formed clusters, whose summed t was tested against up to "
        f"{PERMUTATIONS:,} permutations of subjects (MNE {version('mne')}). This corrects over "
        "channels, not over metrics. A missing channel counted as no difference.",
        "pair_tests": "Each pair of channels was tested at a false discovery rate of "
        f"{settings.pairs_fdr:g} (Benjamini and Hochberg).",
        "against": "Measures were related to the given values by Pearson’s r, over all labels and "
        f"within each, with the p-values of each label {correction}. Where subjects count more "
        "than once, the interval comes from drawing subjects and the p-value from errors "
        "clustered by subject; otherwise the interval is Fisher’s.",
        "mixed": "A linear mixed model of each recording’s mean under each label was fitted by "
        f"REML (statsmodels {version('statsmodels')}), with "
        f"{' and '.join(('the label', *(settings.mixed.covariates if settings.mixed else ())))} as "
        "fixed. Each subject had a random intercept and, where recordings were repeated, a random "
        "shift from the baseline label. Wald’s F took its denominator degrees of freedom from the "
        f"number of subjects, and the pairs of labels were {correction}.",
        "embedding": "Estimators of the embedding agree where they give the same value for a "
        "channel and epoch; the interval of that share comes from drawing subjects.",
    }
    return " ".join(text for name, text in sentences.items() if name in tables)


def _removed(fits: pd.DataFrame) -> str:
    def spread(lists: "pd.Series[str]") -> str:
        counts = lists.str.count(", ") + (lists != "")
        return f"{counts.median():g} (range {counts.min()} to {counts.max()})"

    done, sentences = fits[fits.reason == ""], []
    if len(done):
        sentences.append(
            f"Per fitted stretch (n = {len(done)}), the median number of channels interpolated was "
            f"{spread(done.interpolated)}, and of components removed {spread(done.removed)}."
        )
    if overruled := int(fits.overruled.sum()):
        sentences.append(f"We overruled {counted(overruled, 'automatic decision')}.")
    if failed := fits.recording[fits.reason != ""].nunique():
        sentences.append(
            f"In {counted(failed, 'recording')}, signal that could not be cleaned gave no values."
        )
    return " ".join(sentences)


def _protocol_methods(study: Study, protocol: Protocol, fits: pd.DataFrame | None) -> str:
    channels = f"The channels of the montage “{definitions()[protocol.montage].name}”"
    cut = f"Each mark labelled {' or '.join(study.labels)}" if study.labels else "Each recording"
    sentences = [
        *preparation(protocol, f"{channels} (or, where it could not be derived, those recorded)"),
        "" if fits is None else _removed(fits[fits.protocol == protocol.name]),
        *window_methods(protocol, protocol.window_metrics, cut),
    ]
    if study.hours:
        ranges, event = ", ".join(map(str, study.hours)), study.settings.anchor or "the event"
        sentences.append(f"Only what lay within {ranges} after {event} was measured.")
    if aside := sum(name == protocol.name for _, name, _ in study.set_aside):
        sentences.append(f"We left out {counted(aside, 'recording')} in another montage.")
    if metrics := of_kind(protocol.metrics, Per.STRETCH):
        sentences.append(f"On unbroken stretches of {SHORTEST} to {LONGEST} s: {listed(metrics)}.")
    if metrics := of_kind(protocol.metrics, Per.TRIALS):
        trials, events = protocol.trials or TrialSettings(), " and ".join(study.settings.events)
        limit = f", without those beyond ±{trials.reject:g} µV" if trials.reject else ""
        if count := study.settings.trial_count:
            limit += f", of which we took {count}, evenly spread"
        sentences.append(
            f"On each recording's trials from {trials.start:g} to {trials.end:g} s around "
            f"{events or 'every event'}{limit}: {listed(metrics)}."
        )
    return " ".join(filter(None, sentences))
