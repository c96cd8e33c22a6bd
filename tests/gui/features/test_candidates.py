"""The list's rules are tested on candidates that are given, so that no detector is in the way."""

import pytest

from edgescope.analysis.detection import candidates, clean
from edgescope.analysis.detection.candidates import Candidate
from edgescope.annotations.model import Mark
from edgescope.annotations.spans import difference, union
from edgescope.annotations.store.annotation_store import AnnotationStore
from edgescope.gui.features.candidates.proposals import Proposal, Ranking

BEST = Candidate(200, 20, "seizure", ("F7-T7",), 0.95, "Slows from 6 to 3 Hz")
SECOND = Candidate(40, 12, "seizure", (), 0.8, "Grows")
WEAK = Candidate(120, 10, "seizure", (), 0.05, "Brief")
PATTERN = Candidate(0, 30, "periodic-discharges/generalised", (), 0.9, "1 Hz")
BLINKS = Candidate(10, 4, "artifact", ("Fp1-F7",), 0.9, "Eye")


@pytest.fixture
def found(monkeypatch):
    def first_free(scan, bad, near, length, avoid):
        free = difference([(near, 300)], union(avoid))
        fits = [start for start, end in free if end - start >= length]
        return [Candidate(start, length, "artifact-free", (), 1, "Quiet") for start in fits[:1]]

    found = [BEST, PATTERN, SECOND, WEAK]
    monkeypatch.setattr(candidates, "find_candidates", lambda *_: list(found))
    monkeypatch.setattr(clean, "find_artifacts", lambda *_: [BLINKS])
    monkeypatch.setattr(clean, "best_clean", first_free)
    return found


@pytest.fixture
def path(edf, found):
    return edf(seconds=300)


@pytest.fixture
def user(launch, path):
    return ready(launch(path))


def ready(user):
    user.window.docks.bring_up("Candidates")
    user.qtbot.waitUntil(lambda: not user.candidates.finder.is_searching, timeout=60_000)
    return user


def panel(user):
    return user.window.docks["Candidates"].widget()


def rows(user):
    table = panel(user).table.model()
    return [tuple(table.index(r, c).data() for c in (0, 1)) for r in range(table.rowCount())]


def choose(user, text):
    [action] = [a for a in panel(user).chooser.menu().actions() if a.text() == text]
    action.trigger()
    ready(user)


def test_keys_walk_the_list_and_each_decision_is_one_undo_step(user, path):
    assert rows(user) == [("", "00:03:20"), ("", "00:00:40")]
    user.press("Y", "G")
    assert (user.place, user.marks(), list(path.parent.glob("*.jsonl"))) == ((195, 200), [], [])
    assert [d.name for d in user.session.shown if user.session.overlays.lights(d)] == ["F7-T7"]
    assert "Slows from 6 to 3 Hz" in panel(user).reason.text()
    user.press("Y", "R")
    [mark] = user.session.marks.in_order
    assert (mark.onset, mark.end, mark.channels) == (200, 220, ())
    assert mark.note == "Slows from 6 to 3 Hz. Led by F7-T7"
    assert rows(user) == [("✓", "00:03:20")]
    assert panel(user).summary.text().endswith("1 rejected. The list can miss seizures.")
    user.press("Ctrl+Z")
    assert (rows(user)[1], user.candidates.current.onset) == (("", "00:00:40"), 40)
    user.press("Ctrl+Z")
    assert (user.marks(), user.candidates.current.onset) == ([], 200)


def test_ends_are_adjusted_before_or_after_and_nothing_is_accepted_unseen(user):
    user.press("G", "Home", "Y")
    assert (user.marks(), user.place[1]) == ([], 200)
    user.session.editor.select_stretch(198, 207)
    user.press("Y", "Shift+G", "4")
    assert (user.marks(), rows(user)[0][0]) == ([(198, 9, "seizure/focal")], "✓")


def test_a_rejection_holds_tomorrow_for_that_rater_and_is_no_mark(user, launch, path, found):
    user.press("G", "R")
    user.window.close()
    assert AnnotationStore(user.session.recording).marks() == []
    found[0] = Candidate(196, 28, "seizure", (), 0.9, "")
    user = ready(launch(path))
    assert rows(user) == [("", "00:00:40")]
    user.window.settings.put("rater", "another")
    user.window.show_recording(user.session.recording)
    assert len(rows(ready(user))) == 2


def test_a_rejected_candidate_is_restored_also_after_a_change_of_protocol(user):
    user.press("G", "R", "R")
    user.window.use_protocol(user.session.protocol)
    ready(user).press("Ctrl+Z")
    choose(user, "Show rejected candidates")
    assert rows(user) == [("✗", "00:03:20"), ("", "00:00:40")]
    user.press("Shift+G", "R")
    assert [verdict for verdict, _ in rows(user)] == ["", ""]


def test_another_raters_marks_settle_nothing(user):
    user.window.settings.put("rater", "another")
    user.press("G", "Y")
    user.window.show_recording(user.session.recording)
    assert [verdict for verdict, _ in rows(ready(user))] == ["", ""]


def test_the_slider_needs_no_search_and_the_chooser_has_the_other_lists(user, found):
    found.clear()
    panel(user).slider.setValue(3)
    assert [time for _, time in rows(user)] == ["00:03:20", "00:00:40", "00:02:00"]
    panel(user).slider.setValue(0)
    assert "does not rule out a seizure" in panel(user).summary.text()
    choose(user, "Artifacts")
    user.press("G", "Y")
    assert [(m.label, m.channels) for m in user.session.marks.in_order] == [
        ("artifact", ("Fp1-F7",))
    ]


def test_newer_results_wait_until_the_reader_reaches_the_end(user, found):
    user.press("G")
    found.insert(0, Candidate(260, 10, "seizure", (), 0.99, ""))
    user.session.editor.toggle_bad(user.session.shown[-1])
    ready(user)
    assert (len(rows(user)), panel(user).news.text()) == (2, "Add 1 new")
    user.press("R")
    assert user.candidates.current.onset == 40
    user.press("R")
    assert user.candidates.current.onset == 260


def test_more_like_this_goes_by_all_marks_of_the_label(user, monkeypatch):
    asked = []
    monkeypatch.setattr(candidates, "more_like", lambda _, __, marks: asked.extend(marks) or [WEAK])
    user.press("3", "G", "Y", "Ctrl+F")
    assert [mark.onset for mark in asked] == [200]
    asked.clear()
    choose(user, "Seizures")
    user.press("G", "Y", "Ctrl+F")
    assert (sorted(mark.onset for mark in asked), user.place[1]) == ([40, 200], 120)


def test_clean_minutes_avoid_seizures_and_what_was_rejected(user):
    user.press("G", "G", "Y", "K")
    user.type("9h")
    user.press("Return")
    assert "outside the recording" in user.dialog.problem.text()
    user.dialog.near.setText("20")
    user.dialog.minutes.setText("0,5")
    user.press("Return")
    assert rows(user) == [("", "00:01:22"), ("", "00:00:10")]
    user.press("R", "Y", "K")
    assert user.marks() == [(40, 12, "seizure"), (112, 30, "artifact-free")]
    assert (user.dialog.near.text(), user.dialog.minutes.text()) == ("20", "0,5")
    user.press("Esc", "G")
    assert user.candidates.current.onset == BEST.onset


def test_a_brief_rejection_does_not_hide_a_long_event_or_another_kind():
    long, rejected = Proposal(100, 90, "seizure"), Mark(120, 8, "seizure")
    assert not long.rejected_as([rejected, Mark(100, 90, "burst-suppression")])
    assert Proposal(118, 14, "seizure/focal").rejected_as([rejected]) == [rejected]


def test_a_list_lengthened_early_in_a_scan_still_gains_the_usual_candidates():
    sure, likely = (Proposal(0, 9, "seizure", score=score) for score in (1.0, 0.7))
    ranking = Ranking()
    ranking.fill([sure], 1)
    ranking.set_length(1)
    ranking.fill([sure, likely], 2)
    assert ranking.shown == [sure, likely]
    ranking.set_length(1)
    ranking.fill([sure, likely, likely], 3)
    assert ranking.shown == [sure]


def test_the_leading_channels_give_way_to_an_inspected_one(user):
    def lit():
        session = user.session
        return [d.name for d in session.shown if session.is_lit(d) or session.overlays.lights(d)]

    user.press("G")
    user.session.point_at(None)
    assert lit() == ["F7-T7"]
    user.inspector.inspect(None, "C4-P4")
    user.settle()
    assert lit() == ["C4-P4"]
    user.bring_up("Trends")
    assert lit() == ["F7-T7"]
