import warnings

import edgeofpy
import mne
import numpy as np
import powerlaw
import pytest
import scipy.stats

import known_answers as known
from edgescope import EdgeScopeError, measure_stretch, open_recording
from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
from edgescope.analysis.measuring.stretches import measure_piece
from edgescope.analysis.protocol import load_protocol
from edgescope.metrics.criticality.as_published import as_published, published_estimates
from edgescope.metrics.criticality.avalanches import scaling_exponents
from edgescope.metrics.criticality.bursts import bunching, repertoire
from edgescope.metrics.criticality.events import Events, peak_events
from edgescope.metrics.criticality.power_laws import best_tail, gains_over_power_law
from edgescope.metrics.criticality.rival_laws import best_law, rival_laws
from edgescope.metrics.metric import Undefined
from edgescope.metrics.outcome import Stretch
from edgescope.metrics.terms import Per


def cascades(ratio, count):
    """Return sizes and durations, where each event has a Poisson number of successors."""
    random, (sizes, durations) = np.random.default_rng(1), np.zeros((2, count), int)
    running, active = np.arange(count), np.ones(count, int)
    while len(running):
        sizes[running] += active
        durations[running] += 1
        active = random.poisson(ratio * active)
        running, active = running[active > 0], active[active > 0]
    return sizes, durations


def listed(raster, bin_samples):
    samples, channels = np.nonzero(raster.T)
    return Events(channels, samples, raster.shape, bin_samples)


def scattered(channels, samples, share=0.01):
    return (np.random.default_rng(0).random((channels, samples)) < share) * 1


def spikes(raster):
    """Alternate the signs, so that events in successive samples are excursions of their own."""
    return raster * (-1.0) ** np.arange(raster.shape[1])


def test_a_critical_branching_process_has_the_exponents_of_theory():
    values, explanation = scaling_exponents(*cascades(1, 50_000))
    assert values["avalanche_size"] == pytest.approx(1.5, abs=0.02)
    assert values["avalanche_duration"] == pytest.approx(2, abs=0.06)
    assert values["avalanche_growth"] == pytest.approx(2, abs=0.08)
    assert values["dcc"] == pytest.approx(0, abs=0.1)
    assert not explanation.doubts


def test_below_criticality_dcc_is_far_from_zero_or_has_a_reason():
    near, explanation = scaling_exponents(*cascades(0.9, 50_000))
    assert near["dcc"] > 0.3
    assert [doubt.name for doubt in explanation.doubts] == ["Short scaling range"]
    for ratio in (0.6, 0.3):
        assert "no scaling range" in scaling_exponents(*cascades(ratio, 50_000))[0]["dcc"]


@pytest.mark.parametrize("channels", [19, 64, 128])
def test_independent_events_have_no_dcc(channels):
    events = listed(scattered(channels, 45_000), 2)
    assert "no scaling range" in scaling_exponents(events.sizes, events.durations)[0]["dcc"]


def test_brief_or_few_avalanches_have_a_size_exponent_and_no_dcc():
    sizes, durations = cascades(1, 999)
    assert scaling_exponents(sizes, durations)[0]["dcc"] == "only 999 avalanches, 1000 needed"
    values = scaling_exponents(sizes, durations.clip(max=9))[0]
    assert values["avalanche_size"] == pytest.approx(1.5, abs=0.06)
    assert "no scaling range" in values["avalanche_duration"]


@pytest.mark.parametrize("exponent", [2.5, 4.2])
def test_the_cut_off_is_where_a_planted_law_begins(exponent):
    random, k = np.random.default_rng(0), np.arange(6, 5000)
    tail = random.choice(k, 5000, p=k**-exponent / (k**-exponent).sum())
    law = best_tail(np.r_[random.integers(1, 6, 5000), tail])
    assert law.cut_off in (6, 7, 8)
    assert law.exponent == pytest.approx(exponent, abs=0.12)
    seen = np.arange(law.cut_off, 5000)
    below = np.searchsorted(np.sort(tail[tail >= law.cut_off]), seen, "right")
    theory = (seen**-law.exponent).cumsum() / scipy.special.zeta(law.exponent, law.cut_off)
    assert law.distance == pytest.approx(abs(below / below[-1] - theory).max())


def test_the_published_estimators_are_powerlaws_and_give_0_8_at_criticality():
    def exponent(values, discrete):
        """Version 2 starts its search from the closed form that version 1.5 returned."""
        with warnings.catch_warnings(action="ignore"):
            law = powerlaw.Fit(values, discrete=discrete, xmin=min(values), verbose=0).power_law
            law.estimate_discrete = discrete
            return law.generate_initial_parameters(values)["alpha"]

    events = listed(known.branching(1.0, 1500), 1)
    values, sizes, seconds = published_estimates(events, 125), events.sizes, events.lengths / 125
    assert values["maschke_size"] == pytest.approx(exponent(sizes, True), abs=1e-3)
    assert values["maschke_duration"] == pytest.approx(exponent(seconds, False), abs=1e-3)
    means = np.array([sizes[seconds == each].mean() for each in np.unique(seconds)])
    assert values["maschke_growth"] == pytest.approx(exponent(means, True), abs=1e-3)
    assert values["maschke_dcc"] == pytest.approx(0.8, abs=0.05)


def test_the_published_figures_on_resting_eeg(shared):
    """The paper's script gives these for this recording at 1,450 Hz."""
    recording = open_recording(shared / "data" / "recordings" / "rest-19ch.edf")
    ids = ["maschke_duration", "maschke_fano", "maschke_dcc", "dcc"]
    row = measure_stretch(recording, 0, recording.duration, metrics=ids).iloc[0]
    assert [row.maschke_duration, row.maschke_fano] == pytest.approx([1.89, 1.4], abs=0.06)
    assert row.maschke_dcc == pytest.approx(0.11, abs=0.02)
    assert np.isnan(row.dcc)


def test_the_published_fano_factor_counts_per_sample_at_1450_hz():
    """Five equal channels put 5 events in a sample, and the factor is 5 · (1 − their share)."""
    wave = np.sin(2 * np.pi * 10 * np.arange(5000) / 250)
    values = as_published(Stretch(np.tile(wave, (5, 1)), 250, avalanche_threshold=1)).values
    assert values["maschke_fano"] == pytest.approx(5 * (1 - 20 / 1450), abs=1e-3)


@pytest.mark.parametrize(
    ("rival", "name", "weight"),
    [
        ("truncated", "a truncated power law", lambda k: k**-1.2 * np.exp(-k / 12)),
        ("lognormal", "a lognormal", lambda k: scipy.stats.lognorm.pdf(k, 0.9, scale=5)),
        ("exponential", "an exponential", lambda k: np.exp(-k / 8)),
        ("truncated", "a power law", lambda k: k**-1.7),
    ],
)
def test_a_rivals_gain_is_its_divergence_from_the_nearest_power_law(rival, name, weight):
    k = np.arange(1, 41)
    counts = np.repeat(k, (weight(k) / weight(k).sum() * 50_000).round().astype(int))
    nearest = min(scipy.stats.entropy(weight(k), k**-a) for a in np.arange(0.3, 2, 0.01))
    assert gains_over_power_law(counts)[rival] == pytest.approx(nearest, abs=5e-4)
    assert best_law(counts) == name


def test_each_rival_goes_with_its_own_counts():
    raster = scattered(32, 10_000)
    found = edgeofpy.detect_avalanches(raster, 1, max_iei=2)[0]
    values = rival_laws(Stretch(spikes(raster), 250)).values
    for what, key in (("size", "size"), ("duration", "dur_bin")):
        gains = gains_over_power_law(np.array([each[key] for each in found]))
        for rival in ("truncated", "lognormal"):
            assert values[f"avalanche_{what}_{rival}"] == pytest.approx(gains[rival])


@pytest.mark.parametrize("size", [1, 2, 3])
def test_avalanches_and_their_counts_are_edgeofpys(size):
    raster = scattered(19, 6000)
    events, found = listed(raster, size), edgeofpy.detect_avalanches(raster, 1, max_iei=size)[0]
    assert events.sizes.tolist() == [each["size"] for each in found]
    assert events.durations.tolist() == [each["dur_bin"] for each in found]
    stretch = Stretch(spikes(raster), 250, avalanche_bin=size / 250)
    counts, outcome = edgeofpy.time_bin_events(raster, size), bunching(stretch)
    with np.errstate(all="ignore"):
        ratio, fano = edgeofpy.branching_ratio(counts), edgeofpy.fano_factor(counts)
    assert outcome.values == pytest.approx({"branching_ratio": ratio, "fano_factor": fano})
    swept = [plot.series[1].y[size - 1] for plot in outcome.explanation.plots]
    assert swept == pytest.approx([ratio, fano])
    sets = len(edgeofpy.avl_repertoire(found))
    assert repertoire(stretch).values["repertoire_size"] == pytest.approx(sets / 24)


@pytest.mark.parametrize("ratio", [0.9, 0.6, 0.3])
def test_the_branching_ratio_of_a_branching_process(ratio):
    values = bunching(Stretch(spikes(known.branching(ratio, 3000)), 125)).values
    assert values["branching_ratio"] == pytest.approx(ratio, abs=0.03)


def test_noise_lies_near_its_surrogates_and_shared_activity_beyond_them():
    def measured(rows):
        raw = mne.io.RawArray(rows * 1e-5, mne.create_info(len(rows), 250, "eeg"), verbose="error")
        ids = ["branching_ratio", "fano_factor"]
        analyzer = SegmentAnalyzer(open_recording(raw), load_protocol("maschke"), Per.STRETCH, ids)
        result = measure_piece(analyzer, (0, 90))
        return result.values[0], result.surrogates

    rows = np.random.default_rng(0).standard_normal((19, 22_500))
    (ratio, _), ranges = measured(rows)
    assert ranges["branching_ratio"] == pytest.approx((ratio, ratio), abs=0.04)
    (_, fano), ranges = measured(rows + rows[0])
    low, high = ranges["fano_factor"]
    assert 0.9 < low < high < 1.05 < 2 < fano


def test_the_protocol_sets_the_threshold_and_the_bin():
    """Three channels peak together at 1.41 SD, 10 times a second, in one bin of 25 or of 5."""
    rows = np.tile(np.sin(2 * np.pi * 5 * np.arange(22_500) / 250 + 0.3), (3, 1)) * 1e-5
    recording = open_recording(mne.io.RawArray(rows, mne.create_info(3, 250, "eeg"), verbose=0))

    def fano(**settings):
        protocol = load_protocol("maschke").settings | settings
        return measure_stretch(recording, 0, 90, metrics="fano_factor", protocol=protocol).iloc[
            0, 0
        ]

    assert np.isnan(fano())
    assert fano(avalanche_threshold=1, avalanche_bin=0.004) == pytest.approx(3 * 24 / 25, abs=0.02)
    assert fano(avalanche_threshold=1, avalanche_bin=0.02) == pytest.approx(3 * 4 / 5, abs=0.02)
    with pytest.raises(EdgeScopeError, match="avalanche_bin"):
        fano(avalanche_bin=8)


def test_an_event_is_the_extreme_of_each_excursion():
    signal = np.tile([0.1, -0.1], 100)
    signal[50:54], signal[120:122] = [3, 5, 4, -6], [-3, -4]
    assert peak_events(signal[None] + 100, 2, 1).samples.tolist() == [51, 53, 121]


def test_events_8_ms_apart_are_one_avalanche_and_12_ms_apart_are_two():
    rows = np.zeros((4, 2500))
    rows[0, ::25] = rows[1, 2::25] = rows[2, 5::25] = 1
    rows[3] = np.tile([1, -1], 1250)
    values = repertoire(Stretch(rows, 250)).values
    assert values == {"repertoire_size": 2 / 10, "repertoire_diversity": 3 / 4}
    for stretch, reason in (
        (Stretch(rows, 160), "no whole bins of 8 ms"),
        (Stretch(rows[:1], 250), "two good channels"),
        (Stretch(rows[:, :500], 250), "only 39 avalanches"),
    ):
        with pytest.raises(Undefined, match=reason):
            repertoire(stretch)


def test_diversity_is_the_median_distance_and_50_avalanches_are_enough():
    """The sets {0}, {1} and {0, 2, 3} differ in 2, 2 and 4 of 4 electrodes."""
    rows = np.zeros((4, 1700))
    rows[0, ::100] = rows[1, 30::100] = rows[[0, 2, 3], 60::100] = 1
    assert repertoire(Stretch(rows, 250)).values["repertoire_diversity"] == 2 / 4


def test_the_published_third_exponent_pools_durations_by_the_millisecond():
    """Sizes 1 and 2 last 0.7 and 1.4 ms, which is one mean of 1.5. Size 3 lasts 2.1 ms."""
    samples = np.array([0, 100, 101, 200, 201, 202, 300])
    values = published_estimates(Events(0 * samples, samples, (2, 400), 11), 1450)
    assert values["maschke_growth"] == pytest.approx(1 + 2 / np.log(1.5 * 3))


def test_a_tail_needs_three_different_counts():
    assert best_tail(np.repeat([1, 2], 100)) is None
    assert best_tail(np.repeat([1, 2, 3], 100)).cut_off == 1
