import datetime as dt

import edfio
import mne
import openpyxl
import pytest

from builders import scalp, tal
from edgescope import EdgeScopeError, open_recording
from edgescope.annotations.importing.assumptions import Assumption, Question
from edgescope.annotations.importing.proposal import propose
from edgescope.annotations.importing.reading import Reading
from edgescope.annotations.labels import default_labels
from edgescope.annotations.model import Mark

CLEAN = "onset,duration,label,note\n10.5,20,seizure,größer\n1234.25,0.5,artifact,\n"
EXPECTED = [(10.5, 20, "seizure"), (1234.25, 0.5, "artifact")]


@pytest.fixture
def load(edf, tmp_path):
    """Imports into a recording of `hours`, which starts on 2 March 2021 at 23:50:00."""

    def load(content, *assumptions, hours=1, existing=(), name="rec.edf", **header):
        seconds = hours * 3600
        signals = scalp(["F7", "T3"], seconds, 0.1)
        header = {"time": "23.50.00", "recording": "Startdate 02-MAR-2021 X X X"} | header
        recording = open_recording(
            edf(name, signals=signals, seconds=seconds, record=600, **header)
        )
        if isinstance(content, str | bytes):
            (tmp_path / "marks").write_bytes(
                content.encode() if isinstance(content, str) else content
            )
            content = tmp_path / "marks"
        reading = Reading(recording, default_labels(), frozenset(map(Assumption, assumptions)))
        load.proposal = propose(content, reading, existing, "me")
        return [(mark.onset, mark.duration, mark.label) for mark in load.proposal.marks]

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, newline):
    assert load(CLEAN.replace("\n", newline).encode(encoding)) == EXPECTED
    assert load.proposal.marks[0].note == "größer"
    assert bool(load.proposal.notices) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        "onset;duration;label\n10,5;20;seizure\n1234,25;0,5;artifact",
        "onset;duration;label\n10,5;20;seizure\n1.234,25;0,5;artifact",
        'onset,duration,label\n10.5,20,seizure\n"1,234.25",0.5,artifact',
        "sep=;\nNight 1, start 23:50;;\n;;\nLABEL;Duration (s);Onset [s]\nSeizure;20;10.5\n"
        ";;\n Artefact ;.5;1234.25\nTotal;20.5;",
        "Event\tStart time\tEnd time\nseizure\t00:00:10.5\t00:00:30.5\n"
        "artifact\t20:34.25\t20:34.75",
        "start,stop,type\n23:50:10.5,23:50:30.5,seizure\n00:10:34.25,00:10:34.75,artifact",
        "start,length,type\n11:50:10.5 PM,20 s,seizure\n12:10:34.25 AM,500 ms,artifact",
        "onset,duration,description\n2021-03-02 23:50:10.5,20,seizure\n"
        "2021-03-03T00:10:34.25,0.5,artifact",
        "start;duration;label\n02.03.2021 23:50:10,5;20;seizure\n3/3/2021 0:10:34,25;0,5;artifact",
        "onset,duration,description\n1970-01-01 00:00:10.5,20,seizure\n"
        "1970-01-01 00:20:34.25,0.5,artifact",
        "onset_ms,duration_ms,label\n10500,20000,seizure\n1234250,500,artifact",
        "file,onset,duration,label\nother.edf,1,1,seizure\nC:\\eeg\\REC.edf,10.5,20,seizure\n"
        ",1234.25,0.5,artifact",
    ],
)
def test_tables_as_people_save_them(load, text):
    assert load(text) == EXPECTED


def test_a_workbook_with_real_time_cells(load, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Marks")
    for row in (
        ["Night 1"],
        [],
        [None, "Start", "Duration", "Label"],
        [None, dt.time(23, 50, 10, 500_000), dt.timedelta(seconds=20), "seizure"],
        [None, dt.time(0, 10, 34, 250_000), 0.5, "artifact"],
    ):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert load(tmp_path / "book.xlsx") == EXPECTED


def test_a_mark_across_midnight(load):
    assert load("start,end,label\n23:59:50,00:00:20,seizure") == [(590, 30, "seizure")]


@pytest.mark.parametrize(
    ("text", "hours", "answers"),
    [
        ("start,duration,label\n00:20:00,5,x", 1, {"elapsed": (1200, 5), "clock": (1800, 5)}),
        ("10,30,x", 1, {"duration": (10, 30), "end": (10, 20)}),
        ('onset,label\n"1,250",x', 1, {"decimal-comma": (1.25, 0), "decimal-point": (1250, 0)}),
        ("start;label\n1.250;x", 1, {"decimal-comma": (1250, 0), "decimal-point": (1.25, 0)}),
        ("file,start,label\nother.edf,7,x", 1, {"this-recording": (7, 0)}),
        ("clock time,label\n00:20:00,x", 30, {"clock": (1800, 0)}),
    ],
)
def test_what_is_ambiguous_is_asked(load, text, hours, answers):
    with pytest.raises(Question) as question:
        load(text, hours=hours)
    assert set(question.value.answers) == set(answers)
    for answer, times in answers.items():
        assert load(text, answer, hours=hours) == [(*times, "x")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("Dear colleague,\nplease find", "no known format"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "no known format"),
        (b"PK\3\4junk", "no readable xlsx"),
        ("onset,duration,label\n1,2,x\n3x,2,x", "line 3 has '3x' as its onset"),
        ("onset,duration,label\n1,long,x", "line 2 has 'long' as its duration"),
        ("onset,duration,label\n10,5,20,5,x", "line 2 has more cells"),
        ("start,end,label\n10,5,x", "line 2 ends before it starts"),
        ("start,end,duration,label\n10,50,5,x", "line 2 .* disagree"),
        ('onset,duration,label,note\n1,2,x,"open\n3,4,y,z\n', "quote"),
        ("File Name: a.edf\nNumber of Seizures in File: 0", "describes a.edf, but not rec.edf"),
    ],
)
def test_a_bad_file_names_its_fault(load, content, message):
    with pytest.raises(EdgeScopeError, match=f"Cannot import .*{message}"):
        load(content)


def test_start_and_end_events_are_offered_as_one_epoch(load):
    text = "time,event\n10,Seizure starts\n15,lights on\n42.5,seizure ends\n50,End of seizure"
    assert load(text) == [(10, 32.5, "seizure"), (15, 0, "lights on"), (50, 0, "End of seizure")]
    assert len(load(text, "points")) == 4
    assert load.proposal.pairs == 1


def test_marks_outside_are_counted_and_late_ones_are_exact(load):
    text = "onset,duration,label\n-5,2,a\n250000.001,0.002,b\n259190,20,c\n300000,1,d"
    assert load(text, hours=72) == [(250_000.001, 0.002, "b"), (259_190, 10, "c")]
    assert "2 outside" in load.proposal.summary
    assert "1 mark reached outside" in load.proposal.notices[0]


def test_overlaps_are_kept_and_repeats_are_not(load):
    text = "onset,duration,label,channel\n1,9,seizure,\n5,9,seizure,\n5,9,seizure,F7\n5,9,seizure,"
    assert len(load(text)) == 3
    assert load(text, existing=load.proposal.marks) == []
    assert len(load(text, existing=[Mark(1, 9, "seizure", rater="someone else")])) == 3


def test_tuh_files(load):
    comments = "# version = csv_v1.0.0\n# duration = 3600.00 secs\n#\n"
    header = comments + "channel,start_time,stop_time,label,confidence\n"
    rows = "F7-T3,0.0,36.8868,bckg,1.0\nF7-T3,36.8868,183.3,cpsz,1.0\nT3-T5,36.8868,183.3,cpsz,1.0"
    assert load(header + rows) == [(36.8868, 146.4132, "seizure")]
    assert load.proposal.marks[0].content[3:] == ({"F7-T3", "T3-T5"}, "cpsz")
    assert load(header + "TERM,5,9,seiz,1.0\nF7-T3,1,2,eyem,1.0") == [
        (1, 1, "artifact"),
        (5, 4, "seizure"),
    ]
    assert load.proposal.marks[1].channels == ()
    assert load("version = tse_v1.0.0\n\n0.0 10.25 bckg 1.0\n10.25 35.5 gnsz 1.0\n") == [
        (10.25, 25.25, "seizure")
    ]


def test_the_public_chb_mit_and_szcore_files(load, shared):
    folder = shared / "data" / "annotations"
    assert load(folder / "chb05-summary.txt", name="chb05_06.edf") == [(417, 115, "seizure")]
    assert load(folder / "chb05-summary.txt", name="chb05_01.edf") == []
    [events] = folder.glob("*_events.tsv")
    assert load(events, hours=19) == [
        (23059, 6, "impd"),
        (23248, 5, "impd"),
        (57975, 72, "seizure"),
    ]
    assert (load.proposal.format, load.proposal.marks[2].note) == ("SzCORE events", "sz_foc_ia_nm")


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a-annot.fif"])
@pytest.mark.parametrize("early", [None, 0, 100])
def test_files_that_mne_writes(load, tmp_path, name, early):
    start = dt.datetime(2021, 3, 2, 23, 50, tzinfo=dt.UTC)
    origin = None if early is None else start - dt.timedelta(seconds=early)
    onsets = [onset + (early or 0) for onset, *_ in EXPECTED]
    annotations = mne.Annotations(
        onsets, [20, 0.5], ["seizure", "artifact"], origin, [["F7", "T3"], []]
    )
    annotations.save(tmp_path / name)
    assert load(tmp_path / name) == EXPECTED
    assert load.proposal.marks[0].channels == ("F7", "T3")


def test_edf_plus_with_and_without_signals(load, edf, tmp_path):
    edfio.Edf([], annotations=[edfio.EdfAnnotation(*mark) for mark in EXPECTED]).write(
        tmp_path / "a"
    )
    assert load(tmp_path / "a") == EXPECTED
    later = edf("b.edf", notes=[tal(5, "seizure: typical", 2)], time="23.51.00")
    assert load(later) == [(65, 2, "seizure")]
    with pytest.raises(Question, match="starts at 2020"):
        load(edf("c.edf", notes=[tal(5, "seizure", 2)], date="01.01.20"))


def test_a_summary_with_numbered_seizures_and_pasted_spaces(load):
    text = (
        "File Name: rec.edf\nNumber of Seizures in File: 2\nSeizure 1 Start Time: 5 seconds\n"
        "Seizure 1 End Time: 9 seconds\nSeizure 2 Start Time:  20 seconds\n"
        "Seizure 2 End Time: 31 seconds\n"
    )
    assert load(text.replace(" ", "\xa0")) == [(5, 4, "seizure"), (20, 11, "seizure")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Date,Start,End,Label\n2021-03-04,23:59:50,00:00:20,x", (173_390, 30, "x")),
        ("start,end,label\n23.55.10,23.55.30,x", (310, 20, "x")),
        ("Start,Duration of seizure,Label\n100,30,x", (100, 30, "x")),
        ("Elapsed start (hh:mm),Duration (hh:mm),Label\n0:05,00:02,x", (300, 120, "x")),
        ("Name,Seizure start,Seizure end\nSome Body,100,130", (100, 30, "seizure")),
        ("Seizure start,Seizure end,Type\n100,130,focal", (100, 30, "seizure/focal")),
        ("Seizure start,Seizure end,Description\n100,130,arm jerks", (100, 30, "seizure")),
        ("time,event\n10,Seizure 1 start\n30,Seizure 1 end", (10, 20, "seizure")),
        ("Patient,start,end,label\nother,1,2,x\nrec,3,4,x", (3, 1, "x")),
    ],
)
def test_headings_and_neighbouring_columns_are_heeded(load, text, expected):
    assert load(text, hours=72 if "Date" in text else 1) == [expected]


def test_unknown_columns_and_channels_are_reported(load):
    load("start,how long,label,channels\n1,2,x,F7 T3\n5,2,x,Xx9")
    assert load.proposal.marks[0].channels == ("F7", "T3")
    assert load.proposal.notices == [
        "Columns not understood: how long. Every mark is a point event.",
        "The recording has no channel Xx9.",
    ]
