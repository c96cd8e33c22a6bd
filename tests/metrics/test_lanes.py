"""Compiled lanes do what their NumPy definitions do."""

import numba
import numpy as np

from edgescope.metrics import lane_code, lanes  # noqa: F401 (importing it defines the lanes)
from edgescope.metrics.lanes import bits, filled, lane_sum, load, lowest, pick, root, store


def every_operation(x, out):
    a, b = load(x, 1), load(x, 9)
    store(out, 0, (a + b) * 3 - a / b + (2.5 - root(abs(b))))
    store(out, 8, pick((a < b) | (a == b), a, 7) + pick((a > 0) & (b <= filled(0.5)), 1, b))
    return bits(a <= b), lowest(b), lane_sum(b)


def test_compiled_lanes_equal_numpy_to_the_bit():
    compiled = numba.njit(every_operation)
    for seed in range(20):
        x = np.random.default_rng(seed).standard_normal(17)
        x[2], x[3] = x[10], np.nan
        ours, theirs = np.empty(16), np.empty(16)
        assert compiled(x, ours) == every_operation(x, theirs)
        np.testing.assert_array_equal(ours, theirs)


def test_an_aligned_array_starts_on_a_cache_line():
    arrays = [lanes.aligned(size, 3) for size in range(1, 20)]
    assert {each.ctypes.data % 64 for each in arrays} == {0}
    assert [each.shape for each in arrays] == [(size, 3) for size in range(1, 20)]
