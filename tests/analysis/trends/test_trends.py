import os

import numpy as np
import pytest
import scipy.stats

from builders import noise, scalp, with_gap
from edgescope import measure, open_recording
from edgescope.analysis import array_cache, provenance
from edgescope.analysis.explaining import outliers
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import load_protocol
from edgescope.analysis.trends import cache
from edgescope.analysis.trends.series import Trends
from edgescope.annotations.model import Mark

METRICS = ["lzc", "k"]
TIME = np.arange(12_000) / 200
QUIET, LOUD = ("G1", noise()), ("G2", noise() + 200 * np.sin(2 * np.pi * 10 * TIME))


def filled(path, bad=frozenset(), trends=None):
    analyzer = WindowAnalyzer(open_recording(path), load_protocol(), METRICS, bad=bad)
    trends = trends or Trends.empty(analyzer.recording, analyzer.protocol, analyzer.montage)
    trends.leave_out(bad)
    trends.want(METRICS)
    for index in trends.missing(METRICS):
        trends.fill(analyzer, index)
    return trends


def cache_of(path, **settings):
    recording, protocol = (
        open_recording(path),
        load_protocol(load_protocol().settings | settings),
    )
    return cache.cache_path(recording, protocol, WindowAnalyzer(recording, protocol).montage)


def test_trends_are_the_values_of_measure_and_skip_gaps(edf):
    trends = filled(path := edf(**with_gap(25, 15)))
    assert list(trends.starts) == [*range(16), *range(40, 66)]
    assert trends.values["k"][20] == pytest.approx(measure(open_recording(path), 44).k)


def test_a_metrics_series_is_its_mean_over_good_channels_at_each_windows_middle(edf):
    trends = filled(edf(signals=[QUIET, LOUD]))
    series = trends.series("lzc", frozenset({"G2"}))
    assert series.values[series.index_at(25), 0, 0] == trends.values["lzc"][20, 0]
    assert trends.series("pe", frozenset()) is None


def test_the_cache_is_not_used_by_other_versions_of_the_libraries(edf, monkeypatch):
    before = cache_of(path := edf())
    monkeypatch.setitem(provenance.versions(), "scipy", "0.0")
    assert cache_of(path) != before


def test_ones_own_artifact_free_marks_set_the_usual_if_there_are_any(edf):
    trends = filled(edf(signals=scalp(["Cz"])))
    marks = [Mark(0, 20, "artifact-free", rater="ab"), Mark(40, 20, "artifact-free", rater="cd")]
    for rater, starts in [("ab", [*range(11)]), ("ef", [*range(11), *range(40, 51)])]:
        assert list(trends.starts[outliers.artifact_free_windows(trends, marks, rater)]) == starts


def test_a_planted_rhythm_is_the_oddest_and_listed_once(edf):
    signals = dict(scalp())
    signals["Pz"] = signals["Pz"] + 400 * np.sin(2 * np.pi * 3 * TIME) * (abs(TIME - 35) < 6)
    found = outliers.oddest(filled(edf(signals=list(signals.items()))), METRICS, frozenset(), None)
    assert (found[0].row, found[0].z < -5, 28 <= found[0].start <= 32) == (17, True, True)
    starts = sorted(
        each.start for each in found if (each.row, each.metric) == (17, found[0].metric)
    )
    assert min(np.diff(starts), default=10) >= 10


def test_robust_z_is_scipys_but_for_a_floor_on_the_spread():
    values = np.random.default_rng(0).standard_normal((200, 3)) * [0.01, 1, 5]
    spread = scipy.stats.median_abs_deviation(values[:50], scale="normal")
    expected = (values - np.median(values[:50], axis=0)) / spread[[1, 1, 2]]
    assert outliers.robust_z(values, np.arange(200) < 50) == pytest.approx(expected, rel=1e-4)


def test_artifact_free_marks_set_the_usual_once_there_are_two_epochs(edf):
    trends = filled(edf(signals=scalp(["Cz"])))
    assert outliers.artifact_free_windows(trends, [Mark(0, 15, "artifact-free")]) is None
    marks = [Mark(0, 40, "artifact-free"), Mark(12, 16, "artifact")]
    assert list(trends.starts[outliers.artifact_free_windows(trends, marks)]) == [
        0,
        1,
        2,
        28,
        29,
        30,
    ]


def test_every_undefined_value_is_listed(edf):
    trends = filled(edf(signals=[("G1", noise() * (TIME < 40)), ("G2", noise())]))
    listed = outliers.undefined(trends, METRICS)
    assert sum(each.windows for each in listed) == sum(
        np.isnan(trends.values[m]).sum() for m in METRICS
    )
    assert {each.row for each in listed} == {0}
    assert any("flat" in each.reason and each.start == 40 for each in listed)


def test_the_cache_returns_what_was_saved_and_shrugs_off_damage(edf):
    trends = filled(path := edf(signals=scalp(["Fz", "Cz"])))
    cache.save(trends, file := cache_of(path))
    for content, missing in [(file.read_bytes(), 0), (file.read_bytes()[:900], 51), (b"", 51)]:
        file.write_bytes(content)
        loaded = Trends.empty(open_recording(path), load_protocol(), trends.montage)
        cache.load_into(loaded, file)
        loaded.want(METRICS)
        assert len(loaded.missing(METRICS)) == missing
        assert missing or np.array_equal(loaded.values["k"], trends.values["k"])


def test_another_protocol_or_a_changed_file_has_another_cache(edf):
    before = cache_of(path := edf())
    assert cache_of(path, name="renamed") == before != cache_of(path, band=(1, 25))
    os.utime(path, (0, 0))
    assert cache_of(path) != before


def test_the_cache_keeps_to_its_limit_by_dropping_the_oldest(edf, home, monkeypatch):
    trends = filled(edf(signals=scalp(["Cz"])))
    for age, name in enumerate("abc"):
        cache.save(trends, file := home / f"{name}.npz")
        os.utime(file, (age, age))
        monkeypatch.setattr(array_cache, "SIZE_LIMIT", 2.5 * file.stat().st_size)
    assert sorted(file.stem for file in home.glob("*.npz")) == ["b", "c"]
