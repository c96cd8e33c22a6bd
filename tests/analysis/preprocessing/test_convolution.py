import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from edgescope.analysis.preprocessing.convolution import Convolution
from edgescope.analysis.preprocessing.flatness import faults_of


@settings(max_examples=100, deadline=None)
@given(st.integers(1, 11), st.integers(1, 300), st.integers(0, 1500))
def test_convolution_equals_the_direct_sum(count, taps, more):
    random = np.random.default_rng(more)
    rows, weights = random.standard_normal((count, taps + more)), random.standard_normal(taps)
    expected = [np.convolve(row, weights, "valid") for row in rows]
    np.testing.assert_allclose(Convolution(weights)(rows), expected, atol=1e-11)


def test_a_missing_sample_spoils_its_whole_row_and_no_other():
    rows, convolve = np.random.default_rng(0).standard_normal((3, 999)), Convolution(np.ones(21))
    expected = convolve(rows)
    for place in (0, 500, 998):
        spoilt = rows.copy()
        spoilt[1, place] = np.nan
        assert np.isnan(convolve(spoilt)[1]).all()
        assert np.array_equal(convolve(spoilt)[::2], expected[::2])


def test_faults_are_found_up_to_the_last_sample():
    rows = np.tile(np.sin(np.arange(21.0)), (5, 1))
    rows[1], rows[2, 10:], rows[3], rows[4] = 3, 5, 3, 3
    rows[3, -1], rows[4, -1] = 4, np.nan
    assert faults_of(rows) == ["", "flat", "railed", "railed", ""]
