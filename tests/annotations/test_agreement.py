import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import cohen_kappa_score
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from builders import scalp, with_gap
from edgescope import open_recording
from edgescope.annotations.agreement import Disagreement, cohens_kappa, compare, score_events
from edgescope.annotations.model import Mark
from edgescope.annotations.spans import union

LENGTH = 7200
rated = st.lists(
    st.tuples(st.integers(0, 6000), st.integers(1, 60) | st.integers(1, 1000)), max_size=10
)


def spans_and_mask(marks):
    mask = np.zeros(LENGTH, bool)
    for onset, duration in marks:
        mask[onset : onset + duration] = True
    return union((onset, onset + duration) for onset, duration in marks), mask


@settings(max_examples=300)
@given(rated, rated)
def test_events_are_scored_as_by_timescoring(mine, reference):
    (mine, my_mask), (reference, reference_mask) = spans_and_mask(mine), spans_and_mask(reference)
    expected = EventScoring(Annotation(reference_mask, 1), Annotation(my_mask, 1))
    assert score_events(mine, reference) == (expected.refTrue, expected.tp, expected.fp)


@pytest.mark.parametrize(
    ("mine", "found"), [((960, 970), 0), ((960, 970.1), 1), ((1069.9, 1080), 1), ((1070, 1080), 0)]
)
def test_the_tolerance_is_30_s_before_and_60_s_after(mine, found):
    expected = EventScoring(Annotation([(1000, 1010)], 10, 20_000), Annotation([mine], 10, 20_000))
    assert (
        score_events([mine], [(1000, 1010)])
        == (1, found, 1 - found)
        == (1, expected.tp, expected.fp)
    )


@given(rated.filter(bool), rated)
def test_kappa_equals_scikit_learn(first, second):
    (first, first_mask), (second, second_mask) = spans_and_mask(first), spans_and_mask(second)
    expected = cohen_kappa_score(first_mask, second_mask)
    assert cohens_kappa(first, second, LENGTH) == pytest.approx(expected, abs=1e-9)


def test_kinds_count_for_their_family_and_gaps_count_for_nothing(edf):
    recording = open_recording(edf(signals=scalp(["Cz"]), **with_gap(25, 15)))
    family, kind = compare([Mark(10, 40, "seizure/focal")], [Mark(20, 30, "seizure")], recording)
    assert (family.label, family.sensitivity, family.precision) == ("seizure", 1, 1)
    assert family.disagreements == [Disagreement(10, 20, "seizure", mine=True)]
    seconds = np.arange(60)
    expected = cohen_kappa_score((seconds >= 10) & (seconds < 35), (seconds >= 20) & (seconds < 35))
    assert family.kappa == pytest.approx(expected)
    assert (kind.label, kind.kappa, kind.precision) == ("seizure/focal", pytest.approx(0), 0)
    assert np.isnan(kind.sensitivity)


def test_a_slash_in_running_text_makes_no_family(edf):
    recording = open_recording(edf(signals=scalp(["Cz"])))
    [only] = compare([], [Mark(20, 10, "seizure (3/3 votes)")], recording)
    assert only.label == "seizure (3/3 votes)"
