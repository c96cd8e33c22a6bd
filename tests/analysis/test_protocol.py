import pytest

from edgescope import EdgeScopeError, measure, open_recording
from edgescope.analysis.protocol import load_protocol

OWN = """format: 1
name: größer
montage: average
band: [1, 40]
rate: 200
window: 5
metrics: [lzc, pe]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_protocol_file_is_followed(edf, tmp_path, encoding):
    (tmp_path / "own.yaml").write_text(OWN, encoding, newline="\r\n")
    table = measure(open_recording(edf()), 55, protocol=tmp_path / "own.yaml")
    assert (table.shape, table.index[0]) == ((19, 2), "F7-Avg")
    assert table.attrs["protocol"]["name"] == "größer"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[1, 40]", "[1, 120]", "band: must rise"),
        ("average", "avg", "montage: 'avg' is not one of"),
        ("lzc", "lz", "metrics: No metric is called 'lz'"),
        ("window: 5", "window: 0.1", "window: gives 20 samples"),
        ("rate:", "rates:", "rates: Extra"),
        ("format: 1", "format: 2", "format: "),
        ("average", "2024-13-01", "not valid YAML: month"),
        ("[1, 40]", "[1, 40", "not valid YAML.*line 4"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, old, new, message):
    (tmp_path / "own.yaml").write_text(OWN.replace(old, new), "utf-8")
    with pytest.raises(EdgeScopeError, match=message):
        load_protocol(tmp_path / "own.yaml")
