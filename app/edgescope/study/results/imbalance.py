"""Groups may differ in what they lost or in how much was measured, which biases a comparison."""

from collections import defaultdict

import pandas as pd

from edgescope.analysis.protocol import Protocol
from edgescope.metrics.registry import METRICS
from edgescope.metrics.terms import Per
from edgescope.study.definition.study import Study
from edgescope.study.results.aggregation import frame, with_groups
from edgescope.study.results.categories import category
from edgescope.study.results.database import Database

_LEAST_GAP, _MOST_LOSSES, _MOST_NAMED = 0.01, 4, 6


def count_sizes(study: Study, database: Database) -> pd.DataFrame:
    """Count the good channels and the trials of each recording and label."""
    sizes = frame(
        database,
        """SELECT protocol, label, subject, recording,
        (SELECT SUM(good) FROM channel_values WHERE result = first) AS channels, trials
        FROM (SELECT protocol, label, subject, recording, MIN(id) AS first, MIN(part) AS place,
        MAX(CASE kind WHEN 'trials' THEN trials END) AS trials
        FROM measured GROUP BY protocol, label, recording) ORDER BY place""",
    )
    return with_groups(study, sizes).astype({"trials": "Int64"})


def imbalances(protocols: list[Protocol], losses: pd.DataFrame, sizes: pd.DataFrame) -> list[str]:
    """Write a sentence for each way in which the labels and groups were not measured alike."""
    sentences = []
    for protocol in protocols:
        lost, counts = (table[table.protocol == protocol.name] for table in (losses, sizes))
        found = [*_uneven_losses(lost, counts), *_unequal_sizes(protocol, counts)]
        sentences += [
            f"{text} ({protocol.name})." if protocols[1:] else f"{text}." for text in found
        ]
    return sentences


def _uneven_losses(losses: pd.DataFrame, sizes: pd.DataFrame) -> list[str]:
    losses = losses.dropna(subset="share")
    everyone, alike = list(dict.fromkeys([*_names(sizes), *_names(losses)])), defaultdict(list)
    for what, part in losses.groupby("what", sort=False):
        shares = part.share.groupby(_names(part)).sum().reindex(everyone, fill_value=0)
        if (gap := shares.max() - shares.min()) >= _LEAST_GAP:
            ends = (
                f"{shares.idxmax()} lost {shares.max():.1%}",
                f"{shares.idxmin()} {shares.min():.1%}",
            )
            alike[what in METRICS, -gap, *ends].append(what)
    sentences, ranked = [], sorted(alike)
    for key in ranked[:_MOST_LOSSES]:
        of_values, _, most, least = key
        what = f"values of {_listed(alike[key])}" if of_values else _listed(alike[key])
        sentences.append(f"Uneven loss of {what}: {most}, and {least}")
    if others := [what for key in ranked[_MOST_LOSSES:] for what in alike[key]]:
        sentences.append(f"Uneven loss also of {_listed(others)}: see losses.csv")
    return sentences


def _unequal_sizes(protocol: Protocol, sizes: pd.DataFrame) -> list[str]:
    joint = [m for m in protocol.metrics if METRICS[m].varies_with_channels]
    by_trials, sentences = list(protocol.metrics_per(Per.TRIALS)), []
    remedy = ". The setting trial_count makes them equal"
    for noun, metrics, advice in (("channels", joint, ""), ("trials", by_trials, remedy)):
        known = sizes[sizes[noun].fillna(0) > 0]
        if metrics and known[noun].nunique() > 1:
            spans = [
                f"{name} {part.min()}"
                + (f" to {part.max()} (median {part.median():g})" if part.nunique() > 1 else "")
                for name, part in known[noun].groupby(_names(known))
            ]
            sentences.append(
                f"Unequal numbers of {noun}: {_listed(spans)}. The number alone changes "
                f"{_listed(metrics)}{advice}"
            )
    return sentences


def _names(table: pd.DataFrame) -> pd.Series:
    return pd.Series(list(map(category, table.label, table.group)), table.index, object)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
