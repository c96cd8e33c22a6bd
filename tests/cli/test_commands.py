import io
import json

import mne
import pandas as pd
import pytest

from builders import tal, with_gap
from edgescope import measure, open_recording


def table_of(output, **options):
    return pd.read_csv(io.StringIO(output), **options)


def test_info(run, edf):
    path = edf(records=-1, **with_gap(25, 15))
    facts = json.loads(run("info", path, "--json")[1])
    assert (facts["duration"], facts["gaps"], len(facts["channels"])) == (75, [[25, 40]], 19)
    assert "record count" in facts["warnings"][0]
    assert "25–40 s" in run("info", path)[1]


def test_metrics_prints_the_values_of_measure_at_full_precision(run, edf):
    code, output, messages = run("metrics", path := edf(), "--start", 23.37)
    table, expected = table_of(output, index_col="channel"), measure(open_recording(path), 23.37)
    assert output.splitlines()[0] == f"start,channel,{','.join(expected.columns)},notes"
    assert output.splitlines()[1].split(",")[2:-1] == list(map(repr, expected.iloc[0].tolist()))
    assert list(table.index) == list(expected.index)
    assert (code, set(table.start)) == (0, {23.37})
    assert "van-loh" in messages


def test_metrics_by_label_and_of_everything(run, edf):
    run("annotations", path := edf(), "--add", "seizure", 21.3, 28.7)
    by_label = table_of(run("metrics", path, "--label", "seizure", "--metrics", "k,lzc")[1])
    assert list(by_label.columns) == ["start", "channel", "k", "lzc", "notes"]
    assert list(by_label.start.unique()) == [21.3, 31.3]
    assert list(table_of(run("metrics", path, "--all")[1]).start.unique()) == [*range(0, 60, 10)]


def test_an_undefined_value_is_an_empty_cell_with_a_reason(run, edf):
    output = run("metrics", edf(**with_gap(25, 15)), "--start", 20, "--metrics", "k")[1]
    assert output.splitlines()[1] == "20.0,Fp1-F7,,k: the window meets the gap at 25 s"


def test_annotations_lists_all_marks_after_the_change(run, edf):
    path = edf(notes=[tal(1, "Eyes closed")])
    run("annotations", path, "--add", "Artefact free", 10, 20)
    assert run("annotations", path, "--add", "seizure", 2.5, 0.125, "--rater", "B")[1] == (
        "onset\tduration\tlabel\tchannels\trater\tnote\n"
        "1\t0\tEyes closed\t\trecording\t\n"
        "2.5\t0.125\tseizure\t\tB\t\n"
        "10\t20\tartifact-free\t\trater-a\t\n"
    )


def test_export_all_or_by_label(run, edf, tmp_path):
    run("annotations", path := edf(notes=[tal(1, "T0", 5)]), "--add", "artifact-free", 0, 20)
    run("annotations", path, "--add", "seizure", 30, 12)
    assert run("export", path, "--out", tmp_path / "all")[0] == 0
    assert len(list((tmp_path / "all").glob("*.edf"))) == 2
    run("export", path, "--out", tmp_path / "one", "--label", "seizure", "--format", "fif")
    [file] = (tmp_path / "one").glob("*.fif")
    assert mne.io.read_raw(file, verbose="error").n_times == 2400


def test_demo_writes_a_simulated_recording_and_replaces_nothing(run, tmp_path):
    assert run("demo", path := tmp_path / "demo.edf")[0] == 0
    assert "(simulated)" in run("info", path)[1]
    assert "already exists" in run("demo", path)[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("info missing.edf", "no such file"),
        ("missing.edf", "no such file"),
        ("metrics rec.edf", "exactly one of"),
        ("metrics rec.edf --all --start 0", "exactly one of"),
        ("metrics rec.edf --start 55", "from 0 to 50 s"),
        ("metrics rec.edf --start soon", "Invalid value"),
        ("metrics rec.edf --all --metrics lzc,kk", "No metric is called 'kk'"),
        ("metrics rec.edf --label seizure", "no marks labelled 'seizure'"),
        ("annotations rec.edf --add seizure 55 10", "outside"),
        ("annotations rec.edf --add seizure -1 5", "outside"),
        ("annotations rec.edf --add seizure 5 -1", "negative"),
        ("annotations rec.edf --add seizure nan 1", "numbers"),
        ("annotations rec.edf --rater recording", "cannot be a rater"),
        ("export rec.edf --out out", "no marks to export"),
        ("annotations rec.edf --add \udcff 1 1", "not valid text"),
        (f"demo {'x' * 300}.edf", "too long"),
        ("demo out.txt", "must end in .edf"),
    ],
)
def test_bad_input_gets_a_plain_message(run, edf, monkeypatch, arguments, message):
    monkeypatch.chdir(folder := edf().parent)
    code, output, messages = run(*arguments.split())
    assert (code != 0, output) == (True, "")
    assert message in messages
    assert [file.name for file in folder.iterdir()] == ["rec.edf"]


def test_two_raters_do_not_count_a_stretch_twice(run, edf):
    run("annotations", path := edf(), "--add", "seizure", 10, 10)
    run("annotations", path, "--add", "seizure", 11, 10, "--rater", "B")
    for options, start in [((), 10), (("--rater", "b"), 11)]:
        table = table_of(run("metrics", path, "--label", "seizure", *options)[1])
        assert set(table.start) == {start}
