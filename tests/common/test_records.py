"""pydantic is the reference for the settings that are built without it."""

import copy
import math
import random
import re
from contextlib import suppress

import numpy as np
import pytest
import yaml

from edgescope.analysis.protocol import Protocol, load_protocol
from edgescope.annotations.labels import LabelSet
from edgescope.common.locations import RESOURCES
from edgescope.common.records import as_it_stands, converted, plain, validated
from edgescope.common.settings_files import read_settings, write_settings
from edgescope.errors import EdgeScopeError
from edgescope.gui.features.reading.seen_files import SeenFile
from edgescope.gui.session.last_view import LastView
from edgescope.recording.anchor import StoredAnchor
from edgescope.recording.corrections import Corrections
from edgescope.recording.montages.definitions import Definition

SHIPPED = {"protocols": Protocol, "montages": Definition, "labels": LabelSet}
EXAMPLES = {
    Protocol: load_protocol("ruiz-de-miras-cleaned").settings,
    Definition: {"name": "Own", "chains": [["Fp1-F7", "F7-T7"]], "order": 3},
    LabelSet: {
        "labels": [
            {"id": x, "name": x, "colour": "#123abc", "key": 1 + i} for i, x in enumerate("ab")
        ]
    },
    Corrections: {
        "format": 1,
        "rate": 200,
        "unit": "mV",
        "channels": {"3": {"label": "X", "kind": "ECG", "electrode": "Oz"}},
    },
    StoredAnchor: {"name": "fall", "time": -4, "saved": "2020-02-03T04:05:06.25Z"},
    LastView: {
        "page_start": 3,
        "page_length": 15,
        "window_start": 4.5,
        "display": {"low": 1, "fit_rows": True},
    },
    SeenFile: {"seen": [[0, 1.5], [3, 4]]},
}
ODD = [
    None, True, 0, 1, 2, -1, 10, 0.5, 1.0, 1e9, 10**400, math.nan, math.inf, "", "1", "x", "x" * 41,
    "lzc", "eyes", "uV", "#123abc\n", "2020-02-03T04:05:06", [], [1], [2, 1], [1, 2, 3],
    ["lzc", "lzc"], ["pulse", "eyes"], {}, {"x": 1},
]  # fmt: skip


def same(one, other):
    """10 is not 10.0 here, since the keys of stored results are made from the text."""
    return re.sub(r"tzinfo=.*", "", repr(one)) == re.sub(r"tzinfo=.*", "", repr(other))


def holders(content):
    if isinstance(content, dict | list) and content:
        yield content
        for each in content.values() if isinstance(content, dict) else content:
            yield from holders(each)


@pytest.mark.parametrize("kind", EXAMPLES)
def test_whatever_is_built_without_pydantic_is_what_pydantic_builds(kind):
    assert same(as_it_stands(kind, EXAMPLES[kind]), converted(kind, EXAMPLES[kind]))
    chance = random.Random(0)
    for _ in range(1500):
        content = copy.deepcopy(EXAMPLES[kind])
        holder = chance.choice(list(holders(content)))
        key = chance.choice([*holder, "other"] if isinstance(holder, dict) else range(len(holder)))
        holder[key] = chance.choice(ODD)
        if chance.random() < 0.1:
            del holder[key]
        built = None
        with suppress(EdgeScopeError):
            built = validated(kind, content)
        assert built is None or same(built, converted(kind, content))


@pytest.mark.parametrize("folder", SHIPPED)
def test_the_shipped_settings_keep_the_rules_that_they_are_spared(folder):
    paths = list((RESOURCES / folder).glob("*.yaml"))
    assert paths
    for path in paths:
        checked = converted(SHIPPED[folder], yaml.safe_load(path.read_text("utf-8")))
        assert same(read_settings(path, SHIPPED[folder], "file"), checked)


@pytest.mark.parametrize("kind", EXAMPLES)
def test_settings_come_back_from_their_file(kind, tmp_path):
    write_settings(tmp_path / "a.yaml", record := validated(kind, EXAMPLES[kind]))
    assert read_settings(tmp_path / "a.yaml", kind, "file") == record


def test_numpys_numbers_are_written_as_plain_ones():
    seen = SeenFile(seen=[(np.int64(1), np.float64(2.5))])
    assert yaml.safe_load(yaml.safe_dump(plain(seen)))["seen"] == [[1, 2.5]]


def test_every_mistake_is_named_at_once():
    with pytest.raises(EdgeScopeError, match=r"rate: .* greater than 0.* colour: Extra settings"):
        load_protocol(EXAMPLES[Protocol] | {"rate": 0, "colour": "red"})
