"""A writer for each segment format."""

import re
import shutil
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
import pybv

from edgescope.annotations.model import Mark
from edgescope.errors import EdgeScopeError
from edgescope.export.edf_writer import why_not_edf, write_edf
from edgescope.export.mne_objects import in_si_units, to_annotations, to_info, to_raw
from edgescope.export.plan import SegmentFormat
from edgescope.export.segment import Segment
from edgescope.files import BIDS_DERIVATIVES
from edgescope.recording.channels import MICROVOLTS, Kind
from edgescope.text import as_spreadsheet_text, one_line


@dataclass
class Writer:
    """Writes one export's segments into `stage`, which will become `folder`."""

    stage: Path
    folder: Path
    prefix: str
    warn: Callable[[str], None]
    count: int = 0
    extends: list[Path] = field(default_factory=list)
    """Staged files that hold all of an existing file, and more."""

    @property
    def tables_folder(self) -> Path:
        return self.stage

    def add(self, segment: Segment, mark: Mark, start: float) -> Path:
        self.count += 1
        return self._write(segment, mark, start)

    def finish(self) -> None:
        pass

    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        raise NotImplementedError

    def _path(self, mark: Mark, ending: str) -> Path:
        slug = re.sub(r"[^a-z0-9]+", "-", mark.label.lower())[:40].strip("-") or "mark"
        return self.stage / f"{self.prefix}_{self.count:03d}_{slug}{ending}"


class FifWriter(Writer):
    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        to_raw(segment).save(path := self._path(mark, "_raw.fif"), fmt="double", verbose="error")
        return path


class EdfWriter(FifWriter):
    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        if obstacle := why_not_edf(segment):
            self.warn(f"Segment {self.count} is written as FIF, not as EDF+: {obstacle}.")
            return super()._write(segment, mark, start)
        write_edf(segment, path := self._path(mark, ".edf"))
        return path


class BrainVisionWriter(Writer):
    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        path, labels = self._path(mark, ".vhdr"), segment.labels()
        count, rate = segment.samples.shape[1], float(segment.rate)
        events = []
        for each in segment.marks:
            onset = min(round(each.onset * rate), count - 1)
            events.append({
                "onset": onset,
                "duration": max(min(round(each.end * rate), count) - onset, 0),
                "type": "Comment",
                "description": one_line(each.text).replace(",", r"\1"),
                "channels": segment.channels_of(each, labels),
            })  # fmt: skip
        in_volts = np.array([[1e-6 if c.unit == MICROVOLTS else 1.0] for c in segment.channels])
        with warnings.catch_warnings(action="ignore"):  # About units and per-channel markers.
            pybv.write_brainvision(
                data=segment.samples * in_volts,
                sfreq=rate,
                ch_names=labels,
                fname_base=path.stem,
                folder_out=path.parent,
                events=events,
                unit=[channel.unit or "n/a" for channel in segment.channels],
                meas_date=segment.start_time,
            )
        return path


class NumpyWriter(Writer):
    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        marks = segment.marks
        np.savez(
            path := self._path(mark, ".npz"),
            samples=segment.samples,
            rate=float(segment.rate),
            channels=segment.labels(),
            units=[channel.unit for channel in segment.channels],
            mark_onsets=[each.onset for each in marks],
            mark_durations=[each.duration for each in marks],
            mark_labels=[each.label for each in marks],
            mark_channels=[",".join(each.channels) for each in marks],
            mark_notes=[each.note for each in marks],
        )
        return path


@dataclass
class EpochsWriter(Writer):
    """One file. Its epochs lie end to end; the metadata has their true times."""

    _epochs: list[tuple[Segment, Mark, float]] = field(default_factory=list)

    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        self._epochs.append((segment, mark, start))
        return self.stage / f"{self.prefix}_epo.fif"

    def finish(self) -> None:
        segments, marks, starts = zip(*self._epochs, strict=True)
        first = segments[0]
        codes = {label: code for code, label in enumerate(sorted({m.label for m in marks}), 1)}
        events = [[i * first.samples.shape[1], 0, codes[m.label]] for i, m in enumerate(marks)]
        facts = {
            "start": starts,
            "label": [m.label for m in marks],
            "rater": [m.rater for m in marks],
        }
        epochs = mne.EpochsArray(
            np.array([in_si_units(segment) for segment in segments]),
            to_info(first),
            np.array(events),
            event_id=codes,
            metadata=pd.DataFrame(facts),
            verbose="error",
        )
        end_to_end = [
            replace(mark, onset=mark.onset + index * first.duration)
            for index, segment in enumerate(segments)
            for mark in segment.marks
        ]
        epochs.set_annotations(
            to_annotations(replace(first, marks=tuple(end_to_end))), verbose="error"
        )
        epochs.save(self.stage / f"{self.prefix}_epo.fif", fmt="double", verbose="error")


class BidsWriter(Writer):
    """The recording is a subject and each segment a run. An existing dataset gains a subject."""

    _OWN_TO_THE_DATASET = ("dataset_description.json", "participants.json", "README")

    @property
    def tables_folder(self) -> Path:
        return self.stage / BIDS_DERIVATIVES

    def _write(self, segment: Segment, mark: Mark, start: float) -> Path:
        import mne_bids

        if not any(channel.kind is Kind.EEG for channel in segment.channels) or any(
            channel.kind is Kind.MEG for channel in segment.channels
        ):
            raise EdgeScopeError("The BIDS export is for EEG. Export this recording as FIF.")
        if self.count == 1:
            self._start_dataset()
        raw: Any = to_raw(replace(segment, marks=()))
        marks, labels = (
            sorted(segment.marks, key=lambda each: (each.onset, each.duration)),
            segment.labels(),
        )
        extras = [
            {
                "channel": ",".join(segment.channels_of(m, labels)) or "n/a",
                "note": _tsv_text(m.note),
            }
            for m in marks
        ]
        timing = [m.onset for m in marks], [m.duration for m in marks]
        raw.set_annotations(
            mne.Annotations(*timing, [one_line(m.label) for m in marks], extras=extras),
            verbose="error",
        )
        codes = {
            text: code for code, text in enumerate(sorted(set(raw.annotations.description)), 1)
        }
        task = re.sub(r"[^a-zA-Z0-9]", "", mark.label)[:40] or "mark"
        where = mne_bids.BIDSPath(
            bids_subject(self.prefix),
            task=task,
            run=f"{self.count:03d}",
            datatype="eeg",
            root=self.stage,
        )
        with warnings.catch_warnings(action="ignore"):  # About converting, which is the point.
            written = mne_bids.write_raw_bids(
                raw,
                where,
                event_id=codes,
                format="BrainVision",
                allow_preload=True,
                verbose="error",
            )
        return Path(written.fpath)

    def _start_dataset(self) -> None:
        import mne_bids

        mne_bids.make_dataset_description(path=self.stage, name="EEG segments", verbose="error")
        if (self.folder / "participants.tsv").exists():
            self.extends.append(Path(shutil.copy(self.folder / "participants.tsv", self.stage)))

    def finish(self) -> None:
        for name in self._OWN_TO_THE_DATASET:
            if (self.folder / name).exists():
                (self.stage / name).unlink(missing_ok=True)


def _tsv_text(text: str) -> str:
    return as_spreadsheet_text(one_line(text)) or "n/a"


def bids_subject(prefix: str) -> str:
    return re.sub(r"[^a-zA-Z0-9]", "", prefix) or "recording"


WRITERS: dict[SegmentFormat, type[Writer]] = {
    SegmentFormat.EDF: EdfWriter,
    SegmentFormat.FIF: FifWriter,
    SegmentFormat.BRAINVISION: BrainVisionWriter,
    SegmentFormat.BIDS: BidsWriter,
    SegmentFormat.EPOCHS: EpochsWriter,
    SegmentFormat.NUMPY: NumpyWriter,
}
