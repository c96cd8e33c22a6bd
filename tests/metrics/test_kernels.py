from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import scipy.signal
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from edgescope.metrics.complexity import entropy_kernels, lempel_ziv
from edgescope.metrics.metric import Engine, Undefined
from edgescope.metrics.registry import METRICS
from edgescope.metrics.terms import BASIC


@st.composite
def signals(draw, shortest=200, longest=1100):
    """Coloured noise with a rhythm, a transient and an offset, at any amplitude."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(shortest, longest))
    x = scipy.signal.lfilter([1], [1, -draw(st.floats(0, 0.99))], random.standard_normal(n))
    x += draw(st.floats(0, 10)) * np.sin(np.arange(n) * draw(st.floats(0.05, 1.5)))
    x[random.integers(n)] += draw(st.sampled_from([0, 0, 30, 1000]))
    return (x + draw(st.floats(-5, 5))) * 10.0 ** draw(st.integers(-6, 4))


def assert_equals_library(metric_id, signal):
    metric = METRICS[metric_id]
    expected = metric.compute(signal.copy(), Engine.REFERENCE)
    assert metric.compute(signal) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("metric_id", [name for name in BASIC if METRICS[name].input == "band"])
@given(signal=signals())
def test_kernel_equals_neurokit(metric_id, signal):
    assert_equals_library(metric_id, signal)


@settings(max_examples=6)
@given(signal=signals(100, 250))
def test_k_equals_edgeofpy(signal):
    assert_equals_library("k", signal + np.ptp(signal) * np.sin(np.arange(len(signal))))


@pytest.mark.parametrize("count", [20, 25, 26, 35])
def test_k_equals_edgeofpy_where_the_step_count_is_rounded(count):
    heights = 1 + np.random.default_rng(count).random(count + 2)
    assert_equals_library("k", heights * (-1) ** np.arange(count + 2))


@pytest.mark.parametrize("engine", list(Engine))
def test_k_needs_twenty_extrema(engine):
    with pytest.raises(Undefined, match="19 extrema"):
        METRICS["k"].compute((-1.0) ** np.arange(21), engine)


@pytest.mark.parametrize("metric_id", ["lzc", "lle", "mse", "hurst", "fd_higuchi", "fd_katz"])
@pytest.mark.parametrize("seed", range(3))
def test_tied_values_are_treated_as_in_neurokit(metric_id, seed):
    steps = np.random.default_rng(seed).integers(-3, 4, 640)
    assert_equals_library(metric_id, np.cumsum(steps).clip(-12, 12).astype(float))


def test_the_reference_engine_leaves_the_global_generator_alone():
    np.random.seed(5)
    expected = np.random.random()
    np.random.seed(5)
    METRICS["k"].compute(np.random.default_rng(0).standard_normal(40), Engine.REFERENCE)
    assert np.random.random() == expected


def test_lempel_ziv_parses_the_textbook_string():
    bits = np.array([int(bit) for bit in "0001101001000101"])  # 0·001·10·100·1000·101
    assert list(lempel_ziv.phrase_starts(bits)) == [0, 1, 4, 6, 9, 13]


@given(st.lists(st.integers(0, 6), min_size=12, max_size=200), st.floats(0, 2), st.integers(1, 6))
def test_sample_entropy_equals_brute_force(values, tolerance, dimension):
    x = np.array(values, float)
    reach = tolerance * x.std(ddof=1)
    assume(not reach or abs(reach - round(reach)) > 1e-9)
    templates = np.lib.stride_tricks.sliding_window_view(x, dimension + 1)
    near = abs(templates[:, None] - templates[None]) <= reach
    short, long = (
        near[..., :size].all(axis=2).sum() - len(templates) for size in (dimension, dimension + 1)
    )
    [ours] = entropy_kernels.sample_entropy_by_scale(x, 1, dimension, tolerance)
    assert ours == pytest.approx(np.log(short / long) if long else np.nan, nan_ok=True)


@given(st.text("01", min_size=1, max_size=9), st.integers(1, 400), st.lists(st.integers(0, 399)))
def test_lempel_ziv_follows_long_repeats(motif, length, flipped):
    bits = np.resize([int(bit) for bit in motif], length)
    bits[[place % length for place in flipped]] ^= 1
    text, expected, end = "".join(map(str, bits)), [], 0
    while end < length:
        expected.append(start := end)
        end += 1
        while end <= length and text[start:end] in text[: end - 1]:
            end += 1
    assert list(lempel_ziv.phrase_starts(bits)) == expected


@pytest.mark.parametrize("metric_id", [name for name in BASIC if METRICS[name].of_rows])
def test_a_row_has_the_same_bits_alone_and_among_others(metric_id):
    random, metric = np.random.default_rng(0), METRICS[metric_id]
    rows = random.standard_normal((11, 403)) * 10.0 ** random.integers(-3, 4, (11, 1))
    before = rows.copy()
    assert metric.of_rows(rows) == [metric.compute(row) for row in rows]
    assert np.array_equal(rows, before)


def logistic_map(r, n=1000):
    values = [0.4]
    for _ in range(n + 100):
        values.append(r * values[-1] * (1 - values[-1]))
    return np.array(values[-n:])


WHITE = np.random.default_rng(1).standard_normal(4000)
RAMP = np.arange(1000.0)


@pytest.mark.parametrize(
    ("metric_id", "signal", "answer", "within"),
    [
        ("k", logistic_map(3.99), 1, 0.05),
        ("k", logistic_map(3.5), 0, 0.1),
        ("lzc", WHITE, 1, 0.06),
        ("pe", WHITE, 1, 0.01),
        ("pe", RAMP, 0, 0),
        ("hurst", WHITE, 0.5, 0.06),
        ("fd_higuchi", WHITE, 2, 0.02),
        ("fd_higuchi", np.cumsum(WHITE), 1.5, 0.03),
        ("fd_higuchi", RAMP, 1, 1e-9),
        ("fd_katz", RAMP, 1, 1e-9),
    ],
)
def test_known_answers(metric_id, signal, answer, within):
    assert METRICS[metric_id].compute(signal) == pytest.approx(answer, abs=within)


def test_reference_checks_at_once_agree_with_the_kernel():
    signals = np.random.default_rng(0).standard_normal((4, 120))
    check = partial(METRICS["k"].compute, engine=Engine.REFERENCE)
    with ThreadPoolExecutor(2) as pool:
        theirs = list(pool.map(check, signals))
    assert theirs == pytest.approx([METRICS["k"].compute(each) for each in signals], abs=1e-7)


def test_a_nearest_neighbour_may_lie_at_the_far_end_of_the_sorted_order():
    signal = np.random.default_rng(0).standard_normal(227)
    signal[[50, 51, 150, 151]] = -5, 1000, 5, 1001
    assert_equals_library("lle", signal)


@pytest.mark.parametrize("metric_id", BASIC)
def test_a_signal_of_any_length_gives_a_value_or_a_reason(metric_id):
    noise = np.random.default_rng(0).standard_normal((9, 70))
    for length in range(3, 70):
        outcomes = METRICS[metric_id].compute_rows(noise[:, :length].copy())
        assert all(isinstance(each, str) or np.isfinite(each) for each in outcomes)
