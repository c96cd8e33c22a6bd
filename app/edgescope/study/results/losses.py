"""Each group's losses are counted by reason, since uneven loss biases a study."""

from collections import Counter

import pandas as pd

from edgescope.metrics.registry import METRICS
from edgescope.metrics.terms import Per
from edgescope.study.definition.study import Study
from edgescope.study.results.database import Database

_NOUNS = {Per.WINDOW: "epochs", Per.STRETCH: "stretches", Per.TRIALS: "sets of trials"}
_COLUMNS = ["protocol", "label", "group", "what", "reason", "count", "of", "share"]


def count_losses(study: Study, database: Database) -> pd.DataFrame:
    """Count the losses of recordings, marks, epochs, trials and the like, and of each metric."""
    lost, totals = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()

    def case(protocol: str, label: str, subject: str) -> tuple[str, str, str]:
        return protocol, label, study.group_of(subject, label)

    unread = database.query("SELECT recording FROM recordings WHERE fingerprint IS NULL")
    unreadable = {name for (name,) in unread}
    for entry in study.entries:
        for protocol in study.protocols:
            for label in study.labels_of(entry):
                key = *case(protocol.name, label, entry.subject), "recordings"
                totals[key] += 1
                lost[*key, "the file cannot be read"] += entry.name in unreadable
    for *who, what, reason, count in database.query(
        """SELECT protocol, label, subject, what, reason, count
        FROM left_out JOIN recordings USING (recording)"""
    ):
        lost[*case(*who), what, reason] += count
        totals[*case(*who), what] += count if what == "epochs" else 0
    for *who, kind, planned, done, values, trials in database.query(
        """SELECT protocol, label, subject, kind,
        COUNT(*), COUNT(id), TOTAL(channel_count), TOTAL(trials)
        FROM parts JOIN recordings USING (recording) LEFT JOIN results USING (key, kind, start, end)
        GROUP BY protocol, label, subject, kind"""
    ):
        totals[*case(*who), _NOUNS[kind]] += planned
        totals[*case(*who), kind] += int(values)
        totals[*case(*who), "trials kept"] += int(trials)
        lost[*case(*who), _NOUNS[kind], "measuring failed: see the problems"] += planned - done
    trials_lost = Counter[tuple[str, ...]]()
    for *who, metric, reason, count in database.query(
        """SELECT protocol, label, subject, metric, reason, SUM(count)
        FROM measured CROSS JOIN lacking ON result = id
        GROUP BY protocol, label, subject, metric, reason"""
    ):
        lost[*case(*who), metric or "trials", reason] += count
        trials_lost[case(*who)] += 0 if metric else count
    rows = []
    for (*who, what, reason), count in sorted((+lost).items()):
        if what == "trials":
            total = totals[*who, "trials kept"] + trials_lost[tuple(who)]
        else:
            is_metric = what not in ("recordings", "marks", *_NOUNS.values())
            total = totals[*who, METRICS[what].per if is_metric else what]
        rows.append((*who, what, reason, count, total or None, count / total if total else None))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"of": "Int64", "share": float})
