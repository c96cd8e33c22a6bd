"""One window as a Python script that reproduces its values."""

from pathlib import Path
from pprint import pformat

from edgescope.analysis.protocol import Protocol, shipped_protocols
from edgescope.version import __version__


def window_script(path: Path, protocol: Protocol, start: float, bad: frozenset[str]) -> str:
    shipped = shipped_protocols().get(protocol.name) == protocol
    settings = protocol.name if shipped else protocol.model_dump(mode="json")
    return f"""\
# One window, as measured by EdgeScope {__version__}.
import edgescope

protocol = {pformat(settings, sort_dicts=False)}
recording = edgescope.open_recording({str(path)!r})
# With engine="reference", NeuroKit2 and edgeofpy compute the values.
table = edgescope.measure(recording, start={start!r}, protocol=protocol, bad={sorted(bad)!r})
print(table.to_string())
print(table.mean().to_string())
"""
