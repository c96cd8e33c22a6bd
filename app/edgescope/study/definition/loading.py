"""A study file is loaded, and checked against the files and tables that it names."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath

from edgescope.analysis.epoching.sequences import problem_with
from edgescope.analysis.protocol import load_protocol, protocol_names
from edgescope.annotations.labels import user_labels
from edgescope.annotations.store.annotation_store import check_rater
from edgescope.common.files import typed_path
from edgescope.common.text import counted
from edgescope.errors import EdgeScopeError
from edgescope.metrics.terms import Per
from edgescope.recording.channels import microvolts_per
from edgescope.recording.formats.table import is_recording
from edgescope.study.cohort.exported_segments import without_copies
from edgescope.study.cohort.participants import Participants, outcome_key, subject_key
from edgescope.study.cohort.patient_files import read_patient_files
from edgescope.study.cohort.recordings import as_stays, is_auxiliary, is_bids, list_recordings
from edgescope.study.cohort.sheets import read_sheet
from edgescope.study.definition.hours import read_hours, read_moment
from edgescope.study.definition.model_checks import ModelChecks, no_column
from edgescope.study.definition.outputs import refuse_foreign_files
from edgescope.study.definition.plan_checks import PlanChecks
from edgescope.study.definition.settings import StudyFile, alternatives
from edgescope.study.definition.study import Study

_NAME_THE_SUBJECTS = "Give `recordings` as a table of path and subject"


def load_study(path: Path) -> Study:
    """Load a study, or raise with every mistake and its line."""
    file = StudyFile(path.absolute())
    settings = file.settings()
    study = Study(file, settings, _beside(file, settings.output))
    for check in (_protocols, _recordings, _choices, _participants, _hours):
        check(study)
    unreadable = file.is_mistaken("participants") and not study.participants
    if not (unreadable or file.is_mistaken("protocol") or file.is_mistaken("recordings")):
        ModelChecks(study).run()
        PlanChecks(study).run()
    file.check()
    return study


def _beside(file: StudyFile, text: str) -> Path:
    return file.path.parent / typed_path(text.replace("\\", "/"))


@contextmanager
def _at(study: Study, *place: str | int) -> Iterator[None]:
    """Note an error as a mistake in this setting, unless its form was found wrong already."""
    named = study.file.is_mistaken(place[0]) and len(place) == 1
    try:
        yield
    except EdgeScopeError as error:
        if not named:
            study.file.complain(place, str(error))


def _protocols(study: Study) -> None:
    if study.file.is_mistaken("protocol"):
        return
    for index, name in enumerate(study.settings.protocol):
        with _at(study, "protocol", index):
            path = _beside(study.file, name)
            if not (path.is_file() or name in protocol_names()):
                raise EdgeScopeError(
                    f"'{name}' is no protocol and no file. {alternatives(name, protocol_names())}"
                )
            protocol = load_protocol(path if path.is_file() else name)
            if protocol.name in [each.name for each in study.protocols]:
                raise EdgeScopeError(f"two protocols are named {protocol.name}")
            study.protocols.append(protocol)


def _recordings(study: Study) -> None:
    with _at(study, "recordings"):
        source = _beside(study.file, study.settings.recordings)
        found = list_recordings(source, study.settings.files, study.output)
        study.entries = found if source.is_file() or is_bids(source) else without_copies(found)
        if copies := len(found) - len(study.entries):
            study.notices.append(
                f"Left out {counted(copies, 'segment')} that EdgeScope exported into this folder. "
                "To measure those too, give `recordings` as a table of paths."
            )
        auxiliary = [] if source.is_file() else list(filter(is_auxiliary, study.entries))
        if names := dict.fromkeys(entry.name for entry in auxiliary):
            study.entries = [entry for entry in study.entries if entry.name not in names]
            study.put_aside(list(names), "named as ECG, reference or other channels")
        if not study.entries:
            raise EdgeScopeError(f"{source} holds only ECG, REF and OTHER records, and no EEG")
        if study.settings.join and not source.is_file():
            study.entries = as_stays(study.entries, source)
    if study.settings.join and study.settings.files:
        study.file.complain(("join",), "a stay is all the recordings of a folder, so drop `files`")
    with _at(study, "output"):
        refuse_foreign_files(study.output)


def _choices(study: Study) -> None:
    settings = study.settings
    with _at(study, "labels"):
        labels = user_labels()
        study.labels = tuple(dict.fromkeys(map(labels.id_for, settings.labels)))
    with _at(study, "rater"):
        check_rater(settings.rater or "anyone")
    if settings.unit and not microvolts_per(settings.unit):
        study.file.complain(("unit",), "it should be nV, uV, mV or V")
    if settings.events and study.protocols and not any(p.has(Per.TRIALS) for p in study.protocols):
        study.file.complain(("events",), "no protocol of this study has metrics per trials")
    if (
        settings.trial_count
        and study.protocols
        and not any(p.has(Per.TRIALS) for p in study.protocols)
    ):
        study.file.complain(("trial_count",), "no protocol of this study has metrics per trials")
    for index, choice in enumerate(settings.events):
        if problem := problem_with(choice):
            study.file.complain(("events", index), problem)


def _participants(study: Study) -> None:
    settings, source = study.settings, _beside(study.file, study.settings.recordings)
    table = _beside(study.file, settings.participants) if settings.participants else None
    if not table and is_bids(source) and (source / "participants.tsv").is_file():
        table = source / "participants.tsv"
    with _at(study, "participants"):
        by_cpc = any(outcome_key(each).isdecimal() for each in settings.good)
        sheet = read_sheet(table, "subject") if table else read_patient_files(study.entries, by_cpc)
        study.participants = Participants(sheet) if sheet else None
    people, unlisted = study.participants, _assign_subjects(study)
    if not people:
        if settings.group_by and not study.file.is_mistaken("participants"):
            study.file.complain(("group_by",), "it needs a table under `participants`")
        return
    if people.sheet.notice:
        study.notices.append(f"{people.sheet.path.name}: {people.sheet.notice}")
    for mistake in people.mistakes:
        study.file.complain(("participants",), mistake)
    if study.entries and len(unlisted) == len(study.entries) and settings.participants:
        study.file.complain(
            ("participants",),
            f"no subject in it, such as {people.subjects()[0]}, starts the name of a recording "
            f"or of its folder, such as {unlisted[0]}. {_NAME_THE_SUBJECTS}",
        )
    present = {entry.subject for entry in study.entries}
    absent = [subject for subject in people.subjects() if subject not in present]
    labels = set(map(people.label_key, study.labels or (x.label for x in study.entries)))
    foreign = [each for each in people.values("label") if people.label_key(each) not in labels]
    for names, noun, lack in (
        (foreign, "label", "a row but no place in the study"),
        (unlisted, "recording", "no row"),
        (absent, "participant", "no recording"),
    ):
        if names:
            more = ", …" if len(names) > 5 else ""
            study.notices.append(
                f"{counted(len(names), noun)} with {lack}: {', '.join(names[:5])}{more}."
            )
    _groups(study, people)


def _hours(study: Study) -> None:
    settings, people = study.settings, study.participants
    for index, text in enumerate(settings.hours):
        with _at(study, "hours", index):
            hours = read_hours(text)
            if any(x.first < hours.last and hours.first < x.last for x in study.hours):
                raise EdgeScopeError(
                    f"'{text}' overlaps another range, so epochs would count twice"
                )
            study.hours += (hours,)
    if not settings.anchor or study.file.is_mistaken("participants"):
        return
    with _at(study, "anchor"):
        if not (people and settings.hours):
            raise EdgeScopeError("it needs `hours`, and a table under `participants`")
        if not (column := people.sheet.column(settings.anchor)):
            raise EdgeScopeError(no_column(people, settings.anchor))
        for line, row in people.sheet.rows:
            try:
                if row[column]:
                    read_moment(row[column])
            except EdgeScopeError as error:
                study.file.complain(("anchor",), people.sheet.mistake(line, str(error)))


def _assign_subjects(study: Study) -> list[str]:
    """Give each recording its subject, and return those that the participants table lacks."""
    people, unlisted, unclear = study.participants, [], []
    spellings: dict[str, str] = {}
    for index, entry in enumerate(study.entries):
        listed: list[str] = []
        if people and not entry.subject:
            listed = people.owners(entry.name)
        elif people and (name := people.name(entry.subject)):
            listed = [name]
        if people and not listed:
            unlisted.append(entry.name)
        if len(listed) > 1:
            unclear.append(f"{entry.name} could be of subject {listed[0]} or of {listed[1]}")
        own = entry.subject and spellings.setdefault(subject_key(entry.subject), entry.subject)
        is_stay = study.settings.join and entry.path.is_dir() and not is_recording(entry.path)
        own = own or (entry.name if is_stay else str(PurePosixPath(entry.name).with_suffix("")))
        study.entries[index] = replace(entry, subject=listed[0] if listed else own)
    if unclear:
        study.file.complain(("participants",), f"{unclear[0]}. {_NAME_THE_SUBJECTS}")
    return unlisted


def _groups(study: Study, people: Participants) -> None:
    settings, sheet = study.settings, people.sheet
    study.group_column = sheet.column(settings.group_by or "group")
    if not (study.group_column or settings.group_by):
        study.group_column = sheet.column("outcome")
    if settings.group_by and not study.group_column:
        study.file.complain(("group_by",), no_column(people, settings.group_by))
    outcomes = people.values("outcome")
    if settings.good and set(map(outcome_key, outcomes)).isdisjoint(
        map(outcome_key, settings.good)
    ):
        study.file.complain(("good",), f"nobody has such an outcome in {sheet.path.name}")
    try:
        study.outcomes = people.outcomes(settings.good)
    except EdgeScopeError as error:
        if settings.models.forest or settings.models.threshold:
            study.file.complain(("participants",), str(error))
        elif study.group_column == "outcome":
            study.notices.append(f"Each outcome is a group of its own, as {error}.")
        return
    for taken_for, verdict in (("poor", False), ("unknown, and left out", None)):
        values = [value for value in outcomes if study.outcomes.get(value) is verdict]
        if values and (settings.good or verdict is None):
            study.notices.append(f"Outcomes taken as {taken_for}: {', '.join(values[:12])}.")
