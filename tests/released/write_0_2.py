"""How the files in `0.2/` were written. It runs against release 0.2.0 alone, commit 8d55580:

PYTHONPATH=CHECKOUT/app:tests python tests/released/write_0_2.py
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import edgescope
from released_recordings import write_recordings_0_2

STUDY = """\
format: 2
recordings: stays
join: true
hours: [12 ± 1, 22-26]
clean_minutes: 0.5
pool_montages: true
protocol: quick
labels: [artifact-free, seizure]
family: 4
planned:
  - {metrics: lzc, between: channels, compare: [Fp1-F7, P3-O1]}
output: results
"""
STAY = "stays/p1"


def command(*arguments):
    subprocess.run([sys.executable, "-m", "edgescope", *arguments], check=True)


def write_settings():
    from edgescope.analysis.cleaning.choices import overrule
    from edgescope.analysis.cleaning.fitting import fit_at
    from edgescope.analysis.protocol import keep_protocol, load_protocol
    from edgescope.recording.anchor import Anchor
    from edgescope.recording.channels import Kind
    from edgescope.recording.corrections import ChannelCorrection, Corrections, save_corrections

    quick = load_protocol().settings | {"name": "quick", "metrics": ["lzc"]}
    keep_protocol(load_protocol(quick))
    tidy = quick | {"name": "tidy", "cleaning": ["eyes"], "pulse_span": [-0.002, 0.02]}
    keep_protocol(protocol := load_protocol(tidy))
    blinks = edgescope.open_recording("blinks.edf")
    fit = fit_at(blinks, protocol, frozenset(), 20)
    [eyes] = [each for each in fit.components if each.removed]
    overrule(blinks, fit, eyes, removed=False)
    contact = {33: ChannelCorrection(label="X1", kind=Kind.INTRACRANIAL, unit="mV")}
    save_corrections(
        Path("cap.edf").absolute(), Corrections(channels=contact, positions="GSN-HydroCel-32")
    )
    edgescope.open_recording(STAY).set_anchor(Anchor("arrêt cardiaque", -12 * 3600))


def write_marks():
    from edgescope.annotations.model import Change, Mark, marks_in_recording
    from edgescope.annotations.store.annotation_store import AnnotationStore
    from edgescope.gui.features.candidates.rejections import SUFFIX

    def store(name, **options):
        return AnnotationStore(edgescope.open_recording(name), "ab", **options)

    marks = Mark(31, 20, "artifact-free"), Mark(100, 5, "artifact"), Mark(150, 12.5, "seizure")
    store(STAY).apply(Change(put=marks, bad={"O2": True}))
    store(STAY, suffix=SUFFIX).apply(Change(put=(Mark(60, 15, "seizure"),)))
    store("paused.lay").apply(Change(put=(Mark(100, 2, "artifact"), Mark(615, 11, "seizure"))))
    store("depth.edf").apply(Change(put=(Mark(5, 10, "seizure", ("C3",)),), bad={"A1": True}))
    blinks = store("blinks.edf")
    overruled = {marks_in_recording(blinks.recording)[0].id: True}
    blinks.apply(Change(put=(Mark(0, 10, "artifact-free"),), overrule=overruled))


def use_the_window():
    from PySide6.QtWidgets import QApplication

    from edgescope.gui.features.reading.seen_files import save_seen
    from edgescope.gui.features.trends.choice import TrendChoice
    from edgescope.gui.shell.main_window import MainWindow

    application, window = QApplication([]), MainWindow()
    for key, value in {"rater": "ab", "protocol": "quick", "play_speed": "5"}.items():
        window.settings.put(key, value)
    window.show_recording(stay := edgescope.open_recording(STAY))
    window.session.position.restore(149, 15, 150)
    window.session.set_display(sensitivity=20, fit_rows=False, since_event=True)
    TrendChoice.of(window.session).toggle("suppression")
    window.settings.put("recent", STAY)
    window.close()
    application.processEvents()
    save_seen(stay, "ab", [(0, 60)])


def keep(scratch, target):
    """Without the recordings and the scratch folder's path, on which some names depend."""
    from edgescope.annotations.store.places import recording_key

    stay = edgescope.open_recording(STAY)
    recordings = stay, *(part.recording for part in stay.parts)
    for recording in recordings:
        key, name = recording_key(recording), recording.path.name
        for path in list(scratch.glob(f"home/*/{key}*")):
            path.rename(path.with_name(path.name.replace(key, f"key-of-{name}")))
    with closing(sqlite3.connect("results/results.sqlite", isolation_level=None)) as results:
        results.execute("UPDATE recordings SET path = recording")
        results.execute("UPDATE provenance SET value = replace(value, ?, '.')", [str(Path.cwd())])
        results.executescript("PRAGMA page_size = 512; VACUUM")
    patterns = (
        "ward/**/*.edgescope*", "ward/study.yaml", "ward/*/*.json", "ward/*/*.sqlite",
        "home/annotations/key-of-*/*.jsonl", "home/**/*.yaml", "home/*.ini",
    )  # fmt: skip
    for path in (path for pattern in patterns for path in scratch.glob(pattern)):
        (copy := target / path.relative_to(scratch)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    known_by = {os.path.relpath(each.path): each.fingerprint for each in recordings}
    (target / "fingerprints.json").write_text(json.dumps(known_by, indent=2) + "\n")


if __name__ == "__main__":
    target = Path(__file__).absolute().with_name("0.2")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        os.environ.update(EDGESCOPE_HOME=str(scratch / "home"), QT_QPA_PLATFORM="offscreen")
        write_recordings_0_2(scratch / "ward")
        os.chdir(scratch / "ward")
        write_settings()
        write_marks()
        use_the_window()
        Path("study.yaml").write_text(STUDY, "utf-8")
        command("study", "study.yaml", "--jobs", "1")
        command("export", "blinks.edf", "--out", "export", "--protocol", "tidy", "--as-analysed")
        keep(scratch, target)
