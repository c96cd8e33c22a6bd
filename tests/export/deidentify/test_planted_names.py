"""A name is planted in every field of each input format, and sought in every exported byte."""

import io
import zipfile
from dataclasses import replace
from datetime import date

import mne
import numpy as np
import pybv
import pytest
import scipy.io
import wfdb
from pypdf import PdfReader

import vendor_files as vendors
from builders import noise, tal, write_edf
from edgescope import open_recording
from edgescope.analysis.protocol import load_protocol
from edgescope.annotations.labels import Label, LabelSet
from edgescope.annotations.model import Mark, marks_in_recording
from edgescope.export.plan import ExportPlan, MarkFormat, SegmentFormat
from edgescope.export.report.recording_report import ReportPlan, write_report
from edgescope.export.segments.exporting import export_segments
from edgescope.export.writers.mark_files import export_marks
from edgescope.recording.montages.definitions import Definition, keep_montage

NAME = "Okonkwo"
"""The file name tells this one. `OTHER` is only where nothing says that it is a name."""
OTHER = "Quigley"
LABELS = [f"Fp1-{NAME}", f"F7-{NAME}", f"T3-{OTHER}", f"T5-{OTHER}", f"ECG {OTHER}", f"{OTHER}1"]
UNITS = ["uV"] * 5 + [OTHER]
SAMPLES = np.array([noise(12, 100, seed) for seed in range(len(LABELS))])
BOTH = f"{NAME} {OTHER}"


def edf_file(stem):
    path = write_edf(
        stem.with_suffix(".edf"), list(zip(LABELS, SAMPLES, strict=True)), 12, unit=UNITS,
        notes=[tal(1, BOTH), tal(2, f"{OTHER}@@{LABELS[4]}"), tal(11, f"BAD_{OTHER}", 0.5)],
        patient=f"{NAME}1 F 02-MAY-1951 {NAME} {NAME}", recording=f"Startdate X {NAME} X {NAME}",
    )  # fmt: skip
    content, count = bytearray(path.read_bytes()), len(LABELS) + 1
    for offset in (16, 136, 224):  # The transducer, the filters and the reserved field.
        at = 256 + offset * count
        content[at : at + len(OTHER)] = OTHER.encode()
    path.write_bytes(content)
    return path


def fif_file(stem):
    info = mne.create_info(LABELS, 100, ["eeg"] * 4 + ["ecg", "misc"])
    info["subject_info"] = {"his_id": NAME, "last_name": NAME, "birthday": date(1951, 5, 2)}
    info["device_info"] = {"type": OTHER, "model": OTHER, "serial": OTHER}
    info["description"] = info["experimenter"] = info["proj_name"] = NAME
    info["bads"] = [LABELS[2], LABELS[5]]
    raw = mne.io.RawArray(SAMPLES * 1e-6, info, verbose="error")
    notes = [BOTH, f"BAD_{OTHER}"], None, [LABELS[4:], []]
    raw.set_annotations(mne.Annotations([1, 11], [0, 0.5], *notes, extras=[{OTHER: OTHER}, {}]))
    raw.save(path := stem.with_name(f"{stem.name}_raw.fif"), verbose="error")
    return path


def brainvision_file(stem):
    pybv.write_brainvision(
        data=SAMPLES * 1e-6, sfreq=100, ch_names=LABELS, fname_base=stem.name,
        folder_out=stem.parent, events=[{"onset": 100, "type": "Comment", "description": BOTH}],
    )  # fmt: skip
    with stem.with_suffix(".vhdr").open("a") as header:
        header.write(f"{BOTH}\n")
    return stem.with_suffix(".vhdr")


def eeglab_file(stem):
    texts = dict.fromkeys(("setname", "subject", "group", "condition", "comments"), NAME)
    fields = {
        "nbchan": len(LABELS), "pnts": 1200, "trials": 1, "srate": 100.0, "xmin": 0.0,
        "data": SAMPLES, "ref": OTHER, "history": OTHER,
        "chanlocs": np.rec.fromarrays([LABELS], names="labels"),
        "event": np.rec.fromarrays([[BOTH, OTHER], [101.0, 201.0]], names="type,latency"),
    }  # fmt: skip
    scipy.io.savemat(path := stem.with_suffix(".set"), {"EEG": fields | texts}, appendmat=False)
    return path


def fieldtrip_file(stem):
    def cell(*items):
        cells = np.empty(len(items), object)
        for at, item in enumerate(items):
            cells[at] = item
        return cells

    data = {"label": cell(*LABELS), "fsample": 100.0, "cfg": {"dataset": NAME, "note": OTHER}}
    data |= {"trial": cell(SAMPLES), "time": cell(np.arange(1200) / 100)}
    scipy.io.savemat(path := stem.with_suffix(".mat"), {NAME: data})
    return path


def persyst_file(stem):
    (SAMPLES.T * 10).round().astype("<i2").tofile(stem.with_suffix(".dat"))
    patient = ("First", "MI", "Last", "ID", "Physician", "Technician", "Comments1", "Medications")
    lines = [
        "[FileInfo]", f"File={stem.name}.dat", "FileType=Interleaved", "SamplingRate=100",
        "HeaderLength=0", "Calibration=0.1", f"WaveformCount={len(LABELS)}", "DataType=0",
        "[Patient]", *(f"{field}={NAME}" for field in patient), "TestDate=03/03/2021",
        "TestTime=09:15:00", "[ChannelMap]", *(f"{x}={n}" for n, x in enumerate(LABELS, 1)),
        "[Comments]", f"1.0,0.0,0,65536,{BOTH}",
    ]  # fmt: skip
    stem.with_suffix(".lay").write_text("\n".join(lines))
    return stem.with_suffix(".lay")


def wfdb_file(stem):
    described = {"fmt": ["16"] * len(LABELS), "comments": [NAME], "write_dir": str(stem.parent)}
    wfdb.wrsamp(stem.name, 100, UNITS, LABELS, SAMPLES.T, **described)
    return stem.with_suffix(".hea")


def numpy_file(stem):
    arrays = {"samples": SAMPLES, "rate": 100, "channels": LABELS, "units": UNITS, OTHER: OTHER}
    np.savez(path := stem.with_suffix(".npz"), **arrays)
    return path


def text_file(stem):
    headings = ["time", *(f"{label} ({unit})" for label, unit in zip(LABELS, UNITS, strict=True))]
    rows, header = np.vstack([np.arange(1200) / 100, SAMPLES]).T, f"# {BOTH}\n{','.join(headings)}"
    np.savetxt(path := stem.with_suffix(".csv"), rows, "%.2f", ",", header=header, comments="")
    return path


def contents(path):
    """The bytes of a file, and those that a zip or a PDF has packed."""
    yield (content := path.read_bytes())
    if path.suffix == ".npz":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield from map(archive.read, archive.namelist())
    if path.suffix == ".pdf":
        document = PdfReader(path)
        yield f"{document.metadata} {[page.extract_text() for page in document.pages]}".encode()


def files_with_a_name(folder):
    """Without its zero bytes, a name in UTF-16 or UTF-32 is the same as in UTF-8 or Latin-1."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    return [
        path.name
        for path in files
        for content in (str(path.relative_to(folder)).encode(), *contents(path))
        if any(x.lower().encode() in content.replace(b"\0", b"").lower() for x in (NAME, OTHER))
    ]


def planted_work(recording):
    """Marks, a protocol and bad channels that have the name wherever a user can type it."""
    channels = [channel.name for channel in recording.channels]
    montage = Definition(name=NAME, chains=[["Fp1-F7", "T7-P7", channels[-2], f"{OTHER}-Cz"]])
    texts = {"name": NAME, "source": NAME, "montage": keep_montage(montage), "metrics": ("lzc",)}
    marks = (
        Mark(0, 2, f"seizure/{NAME}", (channels[-2], f"{OTHER}9"), f"Dr {NAME}", f"{NAME}'s usual"),
        Mark(1, 1, NAME, (LABELS[0], channels[-1])),
        *marks_in_recording(recording),
    )
    bad = recording.bad_in_file | {channels[-2], OTHER}
    return marks, replace(load_protocol(), **texts, window=2), bad


@pytest.mark.parametrize(
    "write",
    [
        edf_file, fif_file, brainvision_file, eeglab_file, fieldtrip_file, persyst_file, wfdb_file,
        numpy_file, text_file,
    ],
)  # fmt: skip
def test_no_segment_table_or_mark_file_has_the_name(tmp_path, write):
    (folder := tmp_path / NAME).mkdir()
    recording = open_recording(write(folder / NAME))
    export_every_way(recording, tmp_path / "out", (False, True) if write is edf_file else (False,))
    assert files_with_a_name(folder)
    assert files_with_a_name(tmp_path / "out") == []


@pytest.mark.parametrize(
    "write",
    [
        vendors.nihon_kohden, vendors.gdf, vendors.neuroscan, vendors.ant, vendors.egi_binary,
        vendors.egi_mff, vendors.curry, vendors.micromed, vendors.xdf, vendors.nicolet,
    ],
)  # fmt: skip
def test_nor_does_a_vendors_file_pass_it_on(tmp_path, monkeypatch, write):
    monkeypatch.setattr(vendors, "NAME", NAME)
    monkeypatch.setattr(vendors, "LABELS", ["Fp1", "F7", NAME, f"{OTHER}1"])
    is_nameless = write in (vendors.ant, vendors.egi_binary, vendors.nicolet)
    (folder := tmp_path / (NAME if is_nameless else "in")).mkdir()
    export_every_way(open_recording(write(folder, vendors.microvolts())), tmp_path / "out")
    assert files_with_a_name(tmp_path / "out") == []


def export_every_way(recording, out, as_analysed=(False,)):
    marks, protocol, bad = planted_work(recording)
    for file_format in SegmentFormat:
        for analysed in as_analysed:
            plan = ExportPlan(
                marks[:1], marks, protocol, file_format, bad=bad, as_analysed=analysed
            )
            export_segments(recording, plan, out / file_format)
    for file_format in MarkFormat:
        ending = file_format.suffix
        export_marks(recording, marks, out / f"{file_format}{ending}", file_format)
    export_marks(recording, marks, out / "marks-annot.fif")


def test_the_report_has_the_name_neither_in_its_text_nor_in_its_pictures(tmp_path, monkeypatch):
    from edgescope.export import figures
    from edgescope.export.report import pdf_document

    def also_as_text(figure):
        with (out / "figures.svg").open("ab") as file:
            file.write(figures.figure_bytes(figure, "svg"))
        return figures.figure_bytes(figure)

    monkeypatch.setattr(pdf_document, "figure_bytes", also_as_text)
    (out := tmp_path / "out").mkdir()
    recording = open_recording(edf_file(tmp_path / NAME))
    marks, protocol, bad = planted_work(recording)
    labels = LabelSet(labels=(Label(id=marks[0].label, name=NAME, colour="#000000"),))
    plan = ReportPlan((marks[0], *marks[2:]), labels, protocol, bad, rater=marks[0].rater)
    write_report(recording, plan, out / "report.pdf")
    assert files_with_a_name(out) == []
