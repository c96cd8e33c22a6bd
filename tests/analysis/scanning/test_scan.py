import numpy as np
import pytest

import edgescope
from builders import with_gap
from edgescope.analysis.preprocessing.extremes import heights
from edgescope.analysis.scanning.blocks import MARGIN, RATE, Extractor
from edgescope.analysis.scanning.scan import Scan


def mean_per_step(block):
    steps = block.place.seconds // 2
    core = block.signals[:, MARGIN * RATE :][:, : steps * 2 * RATE]
    return core.reshape(len(core), steps, -1).mean(axis=2).T[..., None]


@pytest.mark.parametrize("rate", [100, 128, 250])
def test_each_row_lies_at_its_time_across_blocks_and_a_gap(edf, rate):
    stored = np.arange(700 * rate) / rate
    true = np.where(stored < 335, stored, stored + 50)
    signals = [("Fz", true), ("Cz", 0 * true)]
    path = edf(signals=signals, **with_gap(at=335, length=50, seconds=700))
    scan = Scan(edgescope.open_recording(path), [Extractor("mean", 2, 1, mean_per_step)])
    scan.complete()
    starts = scan.starts(2)
    assert starts.tolist() == [*range(0, 334, 2), *range(385, 749, 2)]
    np.testing.assert_allclose(scan.values["mean"][:, 0, 0], starts + 1, atol=0.1)


def test_many_channels_keep_their_columns_and_their_standstills(edf):
    time = np.arange(200 * 100) / 100
    signals = [(f"EEG {row}", 10 * row + np.sin(2 * np.pi * 5 * time)) for row in range(1, 31)]
    signals[27][1][6500:7500] = 280  # This spans the seam of two pieces.
    recording = edgescope.open_recording(edf(signals=signals, seconds=200))
    still = Extractor("still", 1, 1, lambda block: block.still.T[..., None])
    scan = Scan(recording, [Extractor("mean", 2, 1, mean_per_step), still])
    scan.complete()
    assert abs(scan.values["mean"][..., 0] - 10 * np.arange(1, 31)).max() < 0.1
    assert np.argwhere(scan.values["still"][..., 0]).tolist() == [[s, 27] for s in range(65, 75)]


@pytest.mark.parametrize("size", [1, 8, 37])
def test_heights_equal_numpys_with_any_sign_and_missing_samples(size):
    rows = np.random.default_rng(size).standard_normal((4, 9 * size)).astype(np.float32)
    rows[1] -= 9
    rows[2, 0], rows[2, -1], rows[3, size] = np.nan, -np.nan, 0
    np.testing.assert_array_equal(heights(rows, size), np.ptp(rows.reshape(4, 9, size), axis=2))
