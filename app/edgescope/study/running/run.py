"""A run plans, measures what is missing, and writes the tables and the report."""

import json
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import groupby, islice

from filelock import FileLock, Timeout

from edgescope.analysis.epoching.sequences import labels_in
from edgescope.analysis.measuring.cores import usable_cores
from edgescope.analysis.provenance import versions
from edgescope.annotations.labels import is_a
from edgescope.common.progress import Progress, Steps
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.metrics.registry import METRICS
from edgescope.metrics.terms import Per
from edgescope.study.cohort.pooling import ChannelSet, main_channel_set
from edgescope.study.cohort.recordings import Entry, printable
from edgescope.study.definition.outputs import DATABASE, remove_own_files
from edgescope.study.definition.settings import alternatives
from edgescope.study.definition.study import Study
from edgescope.study.measuring import workers
from edgescope.study.measuring.planning import plan_recording
from edgescope.study.measuring.tasks import Task, perform
from edgescope.study.results.database import Database, open_database

_QUICK_WINDOWS, _COSTLY_WINDOWS = 48, 2  # In one task: a second or a few of work.
_COMMIT_SECONDS = 2.0


@dataclass(frozen=True)
class RunListener:
    stage: Callable[[str, float], None]
    """This is called with the name of a stage and the share that is done. It may raise."""
    say: Callable[[str], None]


def run_study(
    study: Study, listener: RunListener, jobs: int | None = None, scheduler: str | None = None
) -> str:
    """Run a study, and return a sentence on what was done."""
    with ExitStack() as stack:
        client = scheduler and stack.enter_context(closing(workers.connect(scheduler)))
        stack.callback(_lock(study).release)
        database = stack.enter_context(open_database(study.output / DATABASE))
        for notice in study.notices:
            listener.say(notice)
        _plan(study, database, listener)
        remove_own_files(study.output)  # Nothing stale may pass for this run's.
        database.connection.commit()
        missing = database.list_missing()
        jobs = min(jobs or usable_cores(), missing)
        runner: workers.Runner = workers.run_here
        if client:
            runner = partial(workers.run_on_cluster, client)
            if not client.nthreads():
                listener.say(f"Waiting for workers to join {scheduler}.")
        elif jobs > 1:
            runner = partial(workers.run_in_processes, jobs)

        from edgescope.study.running.asking import Asker  # Slow to import.

        asker = Asker(study, database, runner, listener.say)
        answers = asker.cleaning(partial(listener.stage, "Cleaning"))
        fresh = _measure(study, database, runner, missing, listener)
        [total] = database.query("SELECT COUNT(DISTINCT id) FROM measured").fetchone()
        [failed] = database.query("SELECT COUNT(problem) FROM recordings").fetchone()

        from edgescope.study.running.writing import write_results  # Slow to import.

        answers |= asker.odd_epochs(partial(listener.stage, "Explaining odd epochs"))
        write_results(study, database, answers, partial(listener.stage, "Analysing"), listener.say)
        database.note(finished=_now())
        database.connection.commit()
    remarks = f" {counted(failed, 'recording')} failed: see problems.csv." if failed else ""
    if aside := {name for name, _, _ in study.set_aside}:
        remarks += f" {counted(len(aside), 'recording')} set aside: see set_aside.csv."
    unmeasured = Counter(name for name, protocol, _ in study.set_aside if protocol)
    unmeasured.update({name: len(study.protocols) for name, p, _ in study.set_aside if not p})
    used = sum(unmeasured[entry.name] < len(study.protocols) for entry in study.entries)
    if not total:
        table = study.output / ("problems.csv" if failed else "losses.csv")
        raise EdgeScopeError(f"Nothing could be measured. {table} says why.")
    return (
        f"{counted(total, 'result')} from {counted(used, 'recording')}: {fresh:,} "
        f"measured now, {total - fresh:,} kept from before.{remarks} See {study.output}."
    )


def _lock(study: Study) -> FileLock:
    lock = FileLock(study.output / ".lock", timeout=0)
    try:
        study.output.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise EdgeScopeError(f"Another run is writing to {study.output}.") from None
    except OSError as error:
        raise EdgeScopeError(f"Cannot write to {study.output}: {plain_reason(error)}.") from error
    return lock


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def _plan(study: Study, database: Database, listener: RunListener) -> None:
    database.begin_run(
        study.metrics,
        {
            "started": _now(),
            "study_file": study.file.text,
            "protocols": [protocol.settings for protocol in study.protocols],
            "versions": versions(),
        },
    )
    seen: set[str] = set()
    asked = (*study.labels, *(x for each in study.settings.events for x in labels_in(each)))
    opened: dict[Entry, dict[str, ChannelSet]] = {}
    places: dict[Entry, dict[str, tuple[float, float]]] = {}
    steps = Steps(partial(listener.stage, "Reading marks"), len(study.entries))
    for entry in steps.each(study.entries):
        try:
            plan = plan_recording(study, entry)
        except Exception as error:  # One bad file must never stop the rest.
            database.add_plan(entry, problem := workers.failure_text(error))
            listener.say(f"{entry.name}: {printable(problem)}")
        else:
            database.add_plan(entry, plan)
            opened[entry] = plan.channel_sets
            places[entry] = plan.places
            # Free text is a label too, so only a sample of the unwanted ones is kept.
            seen |= {x for x in plan.labels if len(seen) < 1000 or any(is_a(x, y) for y in asked)}
    for key, wanted in (("labels", study.labels), ("events", study.settings.events)):
        for index, label in ((i, x) for i, each in enumerate(wanted) for x in labels_in(each)):
            if opened and not any(is_a(each, label) for each in seen):
                by = f" by {study.settings.rater}" if study.settings.rater else ""
                message = (
                    f"no recording has a mark '{label}'{by}. {alternatives(label, sorted(seen))}"
                )
                study.file.complain((key, index), message)
    study.file.check()
    _set_aside(study, database, opened, listener.say)
    aside = {name for name, _, _ in study.set_aside}
    for entry in sorted(places, key=lambda each: each.name in aside):
        study.places = places[entry] | study.places


def _set_aside(
    study: Study,
    database: Database,
    opened: dict[Entry, dict[str, ChannelSet]],
    say: Callable[[str], None],
) -> None:
    """Set aside recordings without EEG, and those whose values would not compare with the rest."""

    def leave_out(entries: list[Entry], protocol: str, reason: str) -> None:
        for entry in entries:
            database.set_aside(entry.name, protocol, study.labels_of(entry), reason)

    if empty := [entry for entry, channel_sets in opened.items() if not channel_sets]:
        say(study.put_aside([entry.name for entry in empty], "without EEG"))
    for name in (protocol.name for protocol in study.protocols):
        leave_out(empty, name, "it has no EEG")
        channel_sets = {entry: each[name] for entry, each in opened.items() if each}
        if not channel_sets:
            continue
        main = main_channel_set(channel_sets.values())
        others = [entry for entry, channels in channel_sets.items() if not channels.is_like(main)]
        if not others:
            continue
        if study.settings.pool_montages:
            notice = (
                f"As asked, {name} pools {counted(len(others), 'recording')} in other montages "
                f"with those in the main one ({main})."
            )
        else:
            leave_out(others, name, "it is in another montage")
            for title in dict.fromkeys(str(channel_sets[entry]) for entry in others):
                alike = [entry.name for entry in others if str(channel_sets[entry]) == title]
                say(study.put_aside(alike, f"in another montage ({title})", name))
            notice = (
                f"Values of different montages do not compare, so {name} pools only this one: "
                f"{main}. To pool them all, add `pool_montages: true` to the study file."
            )
        study.notices.append(notice)
        say(notice)


def _measure(
    study: Study, database: Database, runner: workers.Runner, missing: int, listener: RunListener
) -> int:
    report: Progress = partial(listener.stage, "Measuring")
    done, fresh, committed, failed = 0, 0, time.monotonic(), set()
    report(0)
    try:
        with closing(runner(_tasks(study, database), perform)) as outcomes:  # type: ignore[type-var]
            for task, outcome in outcomes:
                if not isinstance(outcome, str):
                    database.add_results(outcome)
                    fresh += len(outcome)
                elif task.recording not in failed:
                    failed.add(task.recording)
                    database.add_problem(task.recording, outcome)
                    listener.say(f"{task.recording}: {printable(outcome)}")
                if time.monotonic() - committed > _COMMIT_SECONDS or not done:
                    database.connection.commit()
                    committed = time.monotonic()
                done += len(task.parts)
                report(done / missing)
    except BaseException:
        database.connection.rollback()  # It may hold half of a result.
        raise
    database.connection.commit()
    return fresh


def _tasks(study: Study, database: Database) -> Iterator[Task]:
    protocols, settings = {each.name: each for each in study.protocols}, study.settings
    paths = {entry.name: str(entry.path) for entry in study.entries}
    for ((name, bad), protocol_name, kind), group in groupby(
        database.missing(), lambda each: (each[0], each[1].protocol, each[1].kind)
    ):
        protocol, parts = protocols[protocol_name], (part for _, part in group)
        costly = any(METRICS[each].costly for each in protocol.window_metrics)
        size = (_COSTLY_WINDOWS if costly else _QUICK_WINDOWS) if kind == Per.WINDOW else 1
        source = name, paths[name], settings.rate, settings.unit
        while batch := tuple(islice(parts, size)):
            yield Task(*source, protocol.settings, frozenset(json.loads(bad)), batch)
