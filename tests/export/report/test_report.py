import pandas as pd
from pypdf import PdfReader

from edgescope import measure, open_recording
from edgescope.annotations.model import Change, Mark
from edgescope.annotations.store.annotation_store import AnnotationStore
from edgescope.export.report.pdf_document import Document


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_the_report_has_marks_metrics_figures_and_methods(run, edf, tmp_path):
    recording = open_recording(edf("Dateiname.edf", patient="X F X Testperson"))
    marks = (
        Mark(0, 20, "artifact-free", note="Testperson is calm"),
        Mark(21.3, 28.7, "seizure", note="<b>bold</b> & $x$ größer"),
        Mark(55, 0, "spike", ("Fz-Cz",), note="very long " * 900),
    )
    AnnotationStore(recording).apply(Change(put=marks, bad={"Fz-Cz": True}))
    out = tmp_path / "report.pdf"
    assert run("report", recording.path, "--out", out)[0] == 0
    text = text_of(out)
    k = pd.Series([measure(recording, start).drop("Fz-Cz").k.mean() for start in (21.3, 31.3)])
    assert f"{k.mean():.3f} ± {k.std():.3f}" in text
    assert "<b>bold</b> & $x$ größer" in text
    assert "calm" not in text
    assert "band-passed at 0.5–25 Hz" in text
    assert "left out (Fz-Cz)" in text
    assert [len(page.images) for page in PdfReader(out).pages][1:5] == [1, 2, 2, 1]
    assert "aEEG" in PdfReader(out).pages[1].extract_text()
    assert not any(
        name in text + str(PdfReader(out).metadata) for name in ("Testperson", "Dateiname")
    )


def test_a_report_without_marks_says_so_and_can_keep_identity(run, edf, tmp_path):
    path = edf("Dateiname.edf", patient="X F X Testperson")
    run("report", path, "--out", tmp_path / "a.pdf", "--keep-identity")
    assert all(
        part in text_of(tmp_path / "a.pdf") for part in ("No marks", "Testperson", "Dateiname")
    )
    assert "already exists" in run("report", path, "--out", tmp_path / "a.pdf")[2]


def test_a_crowded_table_wraps_between_words_and_breaks_no_number(tmp_path):
    document, prose = Document("", ""), "the stretch is too short, and so on " * 3
    document.table(
        ["protocol", "a", "b", "c", "d", "p"], [["artifact-free", *[prose] * 4, "0.00015"]]
    )
    document.save(tmp_path / "table.pdf")
    assert {"protocol", "artifact-free", "0.00015"} <= set(text_of(tmp_path / "table.pdf").split())
