"""Places on the map from sensor positions, caps and position files, held against MNE's."""

import json
from fractions import Fraction
from functools import cache

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mne.channels.layout import _find_topomap_coords

import edgescope
from builders import TEN_TWENTY, scalp
from edgescope.analysis.protocol import load_protocol
from edgescope.display.page_layout import trace_group
from edgescope.display.scalp import GRID, coverage, interpolate, places_of, why_no_map
from edgescope.recording.channels import Channel, Kind
from edgescope.recording.channels.electrodes import position
from edgescope.recording.channels.head import sensor_places
from edgescope.recording.channels.position_files import CAPS
from edgescope.recording.channels.positions import with_positions
from edgescope.recording.corrections import Corrections, save_corrections
from edgescope.recording.montages.derivation import combine, stored_channels
from edgescope.recording.montages.deriving import (
    AS_RECORDED,
    MontageUnavailable,
    derive,
    derive_or_as_recorded,
)
from edgescope.recording.source import Sensor, StoredSignal

NET = "GSN-HydroCel-128"


@cache
def info_of(cap):
    montage = mne.channels.make_standard_montage(cap)
    return mne.create_info(montage.ch_names, 200, "eeg").set_montage(montage)


def points_of(cap):
    return np.array([channel["loc"][:3] for channel in info_of(cap)["chs"]])


def raw_of(cap):
    info = info_of(cap)
    samples = np.random.default_rng(0).normal(0, 2e-5, (len(info.ch_names), 2400))
    return mne.io.RawArray(samples, info.copy(), verbose="error")


def channels_of(names, points=None, kind=Kind.EEG, named=()):
    sensors = [None] * len(names) if points is None else [Sensor(tuple(p)) for p in points]
    return [
        Channel(
            StoredSignal(name, "uV", Fraction(200)),
            name,
            kind,
            "µV",
            1.0,
            name if name in named else None,
            sensor=sensor,
        )
        for name, sensor in zip(names, sensors, strict=True)
    ]


def assert_as_in_mne(places, cap, tolerance=0.06):
    """MNE's layout has another size, and shrinks with each electrode's depth."""
    centre = mne.bem.fit_sphere_to_headshape(info_of(cap), "eeg", "m", verbose="error")[1]
    theirs = _find_topomap_coords(info_of(cap), None, sphere=np.r_[centre, 0.095]) - centre[:2]
    theirs /= np.linalg.norm(points_of(cap) - centre, axis=1)[:, None]
    ours = np.array(list(places))
    theirs *= np.linalg.norm(ours) / np.linalg.norm(theirs)
    assert np.linalg.norm(ours - theirs, axis=1).max() < tolerance
    assert np.linalg.norm(ours, axis=1).max() < 1


@pytest.mark.parametrize("cap", CAPS)
def test_each_cap_lies_as_on_the_maps_of_mne(cap):
    channels = with_positions(channels_of(info_of(cap).ch_names), cap, None, [])
    assert_as_in_mne(sensor_places(channels).values(), cap, 0.1)


@given(
    st.sampled_from([NET, "GSN-HydroCel-32", "biosemi128", "easycap-M10"]),
    st.sampled_from([1, 10.5, 100, 1000]),
    st.tuples(*[st.floats(-0.2, 0.2)] * 3),
    st.booleans(),
)
def test_unit_origin_and_eeglab_axes_move_no_electrode(cap, scale, origin, nose_along_x):
    x, y, z = points_of(cap).T
    points = (np.c_[(y, -x, z) if nose_along_x else (x, y, z)] + origin) * scale
    assert_as_in_mne(sensor_places(channels_of(info_of(cap).ch_names, points)).values(), cap)


def test_half_a_cap_stays_on_its_side():
    points = points_of("biosemi128")
    left = points[points[:, 0] < -0.01]
    places = sensor_places(channels_of([f"E{i}" for i in range(len(left))], left))
    assert max(x for x, _ in places.values()) < 0


@pytest.mark.parametrize("axes", [(1, 0, 1, 1), (0, 1, -1, -1), (0, 1, -1, 1)])
def test_named_electrodes_keep_their_places_and_orient_the_others(axes):
    names, points = info_of("biosemi64").ch_names, points_of("biosemi64")
    turned = points[:, [*axes[:2], 2]] * [*axes[2:], 1]
    places = sensor_places(channels_of(names, turned, named={"Fp1", "O2", "T7", "C4"}))
    assert len(places) == 60
    for index, place in places.items():
        assert place == pytest.approx(position((names[index],)), abs=0.08)


@pytest.mark.parametrize(
    ("labels", "cap", "how"),
    [
        ([f"e{n}" for n in range(128, 0, -1)], NET, "name"),
        ([f"EEG {n:03}" for n in range(128, 0, -1)], NET, "number"),
        ([f"{bank}{n}" for bank in "ABCDEFGH" for n in range(1, 17)], "biosemi128", "their order"),
    ],
)
def test_channels_are_matched_by_name_number_or_order(labels, cap, how):
    notices = []
    places = list(sensor_places(with_positions(channels_of(labels), cap, None, notices)).values())
    assert_as_in_mne(places if how == "their order" else places[::-1], cap)
    assert f"matched by {how}" in notices[0]


@pytest.mark.parametrize("kind", ["bids", "spreadsheet", "sfp"])
def test_position_files_in_other_units_and_axes(tmp_path, kind):
    names, (x, y, z) = info_of(NET).ch_names, points_of(NET).T * 1000
    if kind == "bids":
        file = "sub-1_electrodes.tsv"
        rows = [f"{n}\t{b}\t{-a}\t{c}\tn/a" for n, a, b, c in zip(names, x, y, z, strict=True)]
        rows = ["name\tx\ty\tz\timpedance", *rows, "ECG\tn/a\tn/a\tn/a\tn/a"]
        (tmp_path / "sub-1_coordsystem.json").write_text(json.dumps({"EEGCoordinateSystem": "CTF"}))
    elif kind == "spreadsheet":
        file = "cap.csv"
        rows = [f"{c};{a};{b};{n}" for n, a, b, c in zip(names, x, y, z, strict=True)]
        rows = ["Z (mm);X (mm);Y (mm);Label", *(row.replace(".", ",") for row in rows)]
    else:
        file = "cap.sfp"
        rows = [f"{n} {-a} {-b} {c}" for n, a, b, c in zip(names, x, y, z, strict=True)]
        rows += ["FidNz 0 -100 0", "FidT9 70 0 0", "FidT10 -70 0 0"]
    (tmp_path / file).write_text("\n".join(rows))
    channels = with_positions(channels_of(names), file, tmp_path, [])
    assert_as_in_mne(sensor_places(channels).values(), NET)
    np.testing.assert_allclose([c.sensor.position for c in channels], points_of(NET), atol=1e-6)


@pytest.mark.parametrize(
    ("choice", "reason"),
    [
        ("biosemi256", "neither by name nor by number"),
        ("biosemi", "no known cap"),
        ("gone.sfp", "Cannot read positions from gone.sfp"),
        ("text.tsv", "fewer than four positions"),
    ],
)
def test_a_choice_that_does_not_fit_changes_nothing_and_says_so(tmp_path, choice, reason):
    (tmp_path / "text.tsv").write_text("onset\tduration\n1\t2\n")
    channels, notices = channels_of([f"X{n}" for n in range(20)]), []
    assert with_positions(channels, choice, tmp_path, notices) == channels
    assert reason in notices[0]


@pytest.mark.parametrize("located", [True, False])
def test_the_average_of_a_cap_is_that_of_mne_without_bad_and_other_channels(located):
    raw = raw_of("GSN-HydroCel-65_1.0").set_channel_types({"E63": "eog"})
    recording = edgescope.open_recording(raw if located else raw.set_montage(None))
    derivations = derive(recording, "average", frozenset({"E7"})).derivations
    stored = recording.read(stored_channels(derivations), recording.runs[0], 0, 2400)
    ours = dict(zip([d.key for d in derivations], combine(derivations, stored), strict=True))
    raw.info["bads"] = ["E7"]
    raw = raw.copy().set_eeg_reference(verbose="error").pick("eeg", exclude="bads")
    assert len(ours) == 64
    np.testing.assert_allclose([ours[n] for n in raw.ch_names], raw.get_data() * 1e6, atol=1e-9)
    assert [d.name for d in derivations if d.named_in({"E7"})] == ["E7-Avg"]


def test_a_channel_of_nan_spoils_no_average():
    raw = raw_of("GSN-HydroCel-32")
    raw[4] = np.nan
    protocol = load_protocol().settings | {"montage": "average"}
    table = edgescope.measure(edgescope.open_recording(raw), metrics=["lzc"], protocol=protocol)
    assert list(table.index[table.lzc.isna()]) == ["E5-Avg"]


def test_three_sleep_leads_are_not_reduced_to_one_pair(edf):
    labels = ["F4-M1", "C4-M1", "O2-M1"]
    recording = edgescope.open_recording(edf(signals=scalp(labels)))
    assert derive_or_as_recorded(recording, "double-banana").names == labels


def test_unnamed_pairs_have_no_average(edf):
    path = edf(signals=scalp([f"EEG E{n}-E{n + 1}" for n in range(1, 9)]))
    with pytest.raises(MontageUnavailable):
        derive(edgescope.open_recording(path), "average")


def test_a_saved_cap_holds_on_the_command_line_and_colours_the_sides(edf, run):
    labels = [f"{bank}{n}" for bank in "ABCDEFGHI" for n in range(1, 17)][:136]  # 8 are external.
    path = edf(signals=scalp(labels, 12), seconds=12)
    save_corrections(path, Corrections(positions="biosemi128"))
    assert "128 of 136 channels have positions" in "".join(run("info", path)[1:])
    montage = derive(edgescope.open_recording(path), "average")
    assert_as_in_mne(places_of(montage), "biosemi128")
    sides = {d.key: trace_group(d) for d in montage.derivations}
    assert [sides[name] for name in ("H3", "A1", "D6")] == ["left", "midline", "right"]


def test_contacts_have_no_place_whatever_they_are_called():
    raw = raw_of("biosemi16")
    raw.set_channel_types(dict.fromkeys(raw.ch_names, "seeg"))
    places = places_of(derive(edgescope.open_recording(raw), AS_RECORDED))
    assert not any(places)
    assert "Intracranial" in why_no_map(places, np.ones(16))


@pytest.mark.parametrize(("scalp_labels", "kept"), [(["Fz", "Cz"], True), (TEN_TWENTY, False)])
@pytest.mark.parametrize("montage", ["double-banana", "average"])
def test_contacts_are_kept_or_named_and_change_no_scalp_trace(scalp_labels, kept, montage):
    def derived(contacts):
        kinds = ["eeg"] * len(scalp_labels) + ["seeg"] * len(contacts)
        info = mne.create_info(scalp_labels + contacts, 200, kinds)
        raw = mne.io.RawArray(np.full((len(kinds), 400), 1e-5), info, verbose="error")
        return derive(edgescope.open_recording(raw), montage)

    contacts = ["TP7", "TP8", "TP9", "TP10"]
    alone, mixed = derived([]), derived(contacts)
    assert mixed.derivations[: len(alone.names)] == alone.derivations
    assert mixed.names[len(alone.names) :] == (contacts if kept else [])
    assert kept or "4 intracranial contacts" in mixed.notice


def test_meg_sensors_lie_on_the_side_that_their_names_give(shared):
    recording = edgescope.open_recording(shared / "data" / "formats" / "meg_raw.fif")
    derivations = derive(recording, "meg").derivations
    assert len(derivations) > 270
    for derivation in derivations:
        (x, y), (side, lobe) = derivation.place, derivation.name[1:3]
        assert {"L": x < 0, "R": x > 0, "Z": abs(x) < 0.15}[side]
        assert {"F": y > -0.1, "O": y < 0}.get(lobe, True)


def at(square, place):
    return square[int((1 - place[1]) / 2 * GRID), int((1 + place[0]) / 2 * GRID)]


def test_planar_gradiometers_share_a_place_and_are_averaged():
    points = points_of("biosemi128").repeat(2, axis=0)
    channels = channels_of([f"MEG{n}" for n in range(256)], points, Kind.MEG)
    places = list(sensor_places(channels).values())
    assert places[::2] == places[1::2]
    surface = interpolate(places, np.array([x for x, _ in places]) + np.tile([1, -1], 128))
    assert [at(surface, p) for p in places] == pytest.approx([x for x, _ in places], abs=0.03)


@pytest.mark.parametrize("montage", ["double-banana", "transverse", "average", "cz"])
def test_a_full_cap_colours_the_whole_head_and_one_without_o1_and_o2_no_occiput(edf, montage):
    def covered(labels):
        path = edf(f"{len(labels)}.edf", signals=scalp(labels, 2), seconds=2)
        places = places_of(derive(edgescope.open_recording(path), montage))
        return coverage(places, np.ones(len(places)))

    centres = (np.arange(GRID) + 0.5) * 2 / GRID - 1
    whole = covered(TEN_TWENTY)[np.hypot(*np.meshgrid(centres, centres)) < 1]
    assert whole.min() == 1
    partial = covered(TEN_TWENTY[:-2])
    assert [at(partial, position((site,))) for site in ("O1", "Oz", "O2", "Iz")] == [0] * 4
    assert [at(partial, position((site,))) for site in ("Fp1", "C3", "T8")] == [1] * 3
