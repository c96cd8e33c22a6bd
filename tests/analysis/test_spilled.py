"""Rows on disk behave as an array does, whatever the disk does."""

import errno
import io
import tempfile
import tracemalloc

import numpy as np
import pytest

import edgescope
from builders import with_gap
from edgescope.analysis import array_cache, spilled
from edgescope.analysis.detection.clean import find_artifacts
from edgescope.analysis.detection.proposals import propose
from edgescope.analysis.extractors import all_extractors
from edgescope.analysis.scanning.cache import scanned
from edgescope.analysis.spilled import SpilledRows
from edgescope.analysis.trends.catalogue import TRENDS
from edgescope.analysis.trends.sides import Sides
from edgescope.display import trend_lanes


class SmallDisk(io.BytesIO):
    """It cuts one write short and refuses those beyond, as a full disk does."""

    def write(self, data):
        if (room := 700 - self.tell()) <= 0:
            raise OSError(errno.ENOSPC, "No space left on device")
        return super().write(bytes(data)[:room])


def read_only(**_):
    raise OSError(errno.EROFS, "Read-only file system")


@pytest.mark.parametrize("disk", [tempfile.TemporaryFile, lambda **_: SmallDisk(), read_only])
def test_rows_read_back_as_from_an_array(disk, monkeypatch):
    monkeypatch.setattr(spilled, "STRETCH_BYTES", 100)
    monkeypatch.setattr(tempfile, "TemporaryFile", disk)
    random, array = np.random.default_rng(0), np.full((90, 3, 2), np.nan, np.float16)
    rows = SpilledRows(array.shape, array.dtype)
    for _ in range(60):
        place = slice(first := random.integers(90), first + random.integers(9))
        array[place] = rows[place] = random.standard_normal(array[place].shape)
        for index in (slice(None), first, -1, (slice(first, 99), [2, 0], -1), (..., 0)):
            np.testing.assert_array_equal(rows[index], array[index], strict=True)


def test_days_of_rows_take_no_memory_and_leave_no_file(home, tmp_path):
    home.mkdir(exist_ok=True)
    tracemalloc.start()
    rows = SpilledRows((20_000, 100), float)
    for stretch in spilled.stretches_of(rows):
        rows[stretch] = stretch.start
    array_cache.keep_arrays(file := tmp_path / "kept.npz", {"rows": rows})
    loaded = array_cache.cached_arrays(file, spilled=lambda _: True)["rows"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6 < np.asarray(loaded).nbytes
    assert np.array_equal(loaded, rows)
    with np.load(file) as by_numpy:
        assert np.array_equal(by_numpy["rows"], rows)
    assert not list(home.iterdir())


def test_trends_and_proposals_are_the_same_stretch_by_stretch(edf, monkeypatch):
    noise = 20 * np.random.default_rng(0).standard_normal((4, 700 * 100))
    noise[0, 40_000:41_000] *= 12
    signals = list(zip(("F3", "C3", "F4", "C4"), noise, strict=True))
    recording = edgescope.open_recording(edf(signals=signals, **with_gap(335, 50, seconds=700)))

    def results():
        scan, edges = scanned(recording, all_extractors(recording)), np.linspace(0, 750, 40)
        series = [each.compute(Sides(scan, frozenset())) for each in TRENDS.values()]
        columns = [trend_lanes.in_columns(each, 0, edges, np.fmax) for each in series]
        found = propose(scan, frozenset()), find_artifacts(scan, frozenset())
        return [each.values[:] for each in series], columns, found

    whole = results()
    assert whole[2][1]
    monkeypatch.setattr(spilled, "STRETCH_BYTES", 300)
    monkeypatch.setattr(trend_lanes, "_STEPS_AT_ONCE", 7)
    np.testing.assert_equal(results(), whole)
