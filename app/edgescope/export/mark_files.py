"""Marks as files for other programs."""

import csv
import io
import re
import string
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from edgescope.annotations.labels import SEIZURE, is_a
from edgescope.annotations.model import Mark, in_time_order
from edgescope.errors import EdgeScopeError
from edgescope.export.deidentify import TEXT_REMOVED, Deidentifier
from edgescope.export.plan import FILE_KINDS, MarkFormat
from edgescope.export.staging import refuse_recording
from edgescope.files import whole_file
from edgescope.recording.channel_names import channels_named
from edgescope.recording.model import Recording
from edgescope.text import as_spreadsheet_text, counted, format_seconds, one_line

COLUMNS = ("onset", "duration", "label", "channels", "rater", "note")
_SZCORE_TYPES = {
    "seizure/focal": "sz_foc",
    "seizure/generalised": "sz_gen",
    "seizure/absence": "sz_gen_nm",
}
_SAFE_IN_MNE_TEXT = " " + "".join(set(string.punctuation) - set(',#%"'))


@dataclass
class _Job:
    recording: Recording
    marks: list[Mark]
    path: Path
    keep_identity: bool
    notices: list[str]


def export_marks(
    recording: Recording,
    marks: Iterable[Mark],
    path: Path,
    file_format: MarkFormat | None = None,
    keep_identity: bool = False,
) -> list[str]:
    """Replaces `path`, unless that is a recording. Returns what the user should know."""
    file_format = file_format or _format_of(path)
    refuse_recording(path, recording)
    marks = in_time_order(marks)
    public = marks if keep_identity else list(map(Deidentifier(recording).mark, marks))
    with whole_file(path) as scratch:
        job = _Job(recording, public, scratch, keep_identity, [TEXT_REMOVED] * (public != marks))
        _WRITERS[file_format](job)
    if (
        file_format not in (MarkFormat.CSV, MarkFormat.BIDS)
        and len({m.rater for m in job.marks}) > 1
    ):
        job.notices.append("This format names no raters: the marks of several are listed together.")
    return [*job.notices, f"Wrote {counted(len(job.marks), 'mark')} to {path}."]


def as_cells(mark: Mark) -> list[str]:
    times = map(format_seconds, (mark.onset, mark.duration))
    return [*times, mark.label, ",".join(mark.channels), mark.rater, mark.note]


def _format_of(path: Path) -> MarkFormat:
    suffix = ".txt" if path.suffix.lower() == ".fif" else path.suffix.lower()
    for file_format, (_, usual) in FILE_KINDS.items():
        if usual == suffix:
            return file_format
    raise EdgeScopeError(
        f"The name {path.name} shows no format. Choose one: {', '.join(MarkFormat)}."
    )


def _write_csv(job: _Job) -> None:
    text = io.StringIO()
    rows = (
        [*cells[:2], *map(as_spreadsheet_text, cells[2:])] for cells in map(as_cells, job.marks)
    )
    csv.writer(text).writerows([COLUMNS, *rows])
    # Without a byte-order mark, Excel misreads all but ASCII.
    job.path.write_bytes(
        text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
    )


def _write_bids(job: _Job) -> None:
    if any(one_line(mark.note) != mark.note for mark in job.marks):
        job.notices.append("Tabs and line breaks in notes became spaces; CSV keeps them.")
    header = ("onset", "duration", "trial_type", "channel", "rater", "note")
    _write_tsv(job.path, header, map(as_cells, job.marks))


def _write_szcore(job: _Job) -> None:
    seizures = [mark for mark in job.marks if is_a(mark.label, SEIZURE)]
    if others := len(job.marks) - len(seizures):
        job.notices.append(f"SzCORE holds seizures only: {counted(others, 'other mark')} left out.")
    job.marks, start = seizures, job.recording.start_time
    length = format_seconds(job.recording.duration)
    date = f"{start:%Y-%m-%d %H:%M:%S}" if start and job.keep_identity else ""
    rows = []
    for mark in seizures:
        onset, duration, _, channels, *_ = as_cells(mark)
        imported_as = re.match(r"sz_\w+", mark.note)
        kind = _SZCORE_TYPES.get(mark.label) or (imported_as[0] if imported_as else "sz")
        rows.append([onset, duration, kind, "", channels, date, length])
    header = (
        "onset",
        "duration",
        "eventType",
        "confidence",
        "channels",
        "dateTime",
        "recordingDuration",
    )
    _write_tsv(job.path, header, rows or [["0", length, "bckg", "", "", date, length]])


def _write_tsv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    def cell(text: str) -> str:
        text = as_spreadsheet_text(one_line(text)) or "n/a"
        return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text

    lines = ("\t".join(map(cell, row)) + "\n" for row in (header, *rows))
    path.write_bytes("".join(lines).encode())


def _write_mne(job: _Job) -> None:
    import mne

    suffix = job.path.suffix.lower()
    if suffix not in (".txt", ".fif"):
        # MNE reads its CSV from the first mark on, so that only a date keeps marks in place.
        raise EdgeScopeError("MNE annotations need a name that ends in .txt or .fif.")
    texts = [mark.text for mark in job.marks]
    if suffix == ".txt":
        texts = [quote(text, safe=_SAFE_IN_MNE_TEXT) for text in texts]
        if texts != [mark.text for mark in job.marks]:
            job.notices.append("MNE's text format cannot hold some characters; they are %-encoded.")
    elif job.marks and job.marks[-1].onset > 16_384:
        job.notices.append(
            "FIF keeps times to 7 digits, so late marks move by a few ms; .txt is exact."
        )
    channels = job.recording.channels
    names = [
        [channels[i].stored.label for i in channels_named(channels, m.channels)] for m in job.marks
    ]
    onsets, durations = [m.onset for m in job.marks], [m.duration for m in job.marks]
    annotations = mne.Annotations(onsets, durations, texts, ch_names=names)
    annotations.save(job.path, overwrite=True, verbose="error")


def _write_edf(job: _Job) -> None:
    from edgescope.export.edf_writer import write_edf_annotations

    start = job.recording.start_time if job.keep_identity else None
    write_edf_annotations(job.marks, start, job.path)


_WRITERS: dict[MarkFormat, Callable[[_Job], None]] = {
    MarkFormat.CSV: _write_csv,
    MarkFormat.BIDS: _write_bids,
    MarkFormat.SZCORE: _write_szcore,
    MarkFormat.MNE: _write_mne,
    MarkFormat.EDF: _write_edf,
}
