"""What a panel saves passes the same gate as an export."""

import pandas as pd

from builders import scalp, tal
from edgescope import open_recording
from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
from edgescope.analysis.protocol import load_protocol
from edgescope.annotations.model import Mark
from edgescope.export import figures
from edgescope.export.deidentify.gate import Gate
from edgescope.export.deidentify.measured import public_result
from edgescope.metrics.terms import Per

LABELS = ["Quigley1", "Quigley2", "Okonkwo3", "Okonkwo4"]


def test_tables_of_stretches_and_trials_name_nobody(launch, edf, tmp_path):
    notes = [tal(second, "tone") for second in range(1, 20)]
    user = launch(edf("Okonkwo.edf", signals=scalp(LABELS, 100), seconds=100, notes=notes))
    metrics = ["lzc", "fano_factor", "plv", "evoked_peak"]
    user.window.use_protocol(load_protocol(load_protocol("alnes").settings | {"metrics": metrics}))
    user.session.editor.add(Mark(0, 100, "artifact-free"))
    user.session.editor.toggle_bad(user.inspector.channels[0])
    for title in ("Stretch", "Trials"):
        for number, action in enumerate(user.bring_up(title).save.menu().actions()):
            action.trigger()
            user.pick_file(path := tmp_path / f"{title}{number}.csv")
            assert "Quigley" not in path.read_text() and "Okonkwo" not in path.read_text()
            assert pd.read_csv(path).channel.nunique() == 4
        notes = pd.read_csv(tmp_path / f"{title}0.csv").notes.fillna("")
        assert notes.str.startswith("marked bad").tolist() == [True, False, False, False]


def test_a_reason_loses_the_channels_own_name_and_any_path(edf):
    recording = open_recording(edf(signals=scalp(LABELS)))
    result = SegmentAnalyzer(recording, load_protocol("alnes"), Per.TRIALS).blank(0, 1)
    result.reasons.update({(0, 0): "Quigley2 is flat", (1, 0): "cannot read /ward/Smith/a.fif"})
    public = public_result(Gate(recording), result)
    assert list(public.reasons.values()) == ["LeadA2 is flat", "[removed]"]


def test_copied_maps_do_not_show_the_clock(user, monkeypatch):
    captions, draw = [], figures.draw_maps
    monkeypatch.setattr(figures, "draw_maps", lambda *a: captions.append(a[1]) or draw(*a))
    user.press("Right", "T")
    assert user.views.metrics.heading.text().startswith("10:20:31")
    user.trigger("copy_maps")
    assert captions[0].startswith("00:00:01.00–00:00:11.00 · 18 of 18")
