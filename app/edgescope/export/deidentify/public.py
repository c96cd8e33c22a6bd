"""This module holds the stand-ins that the gate hands out for a recording and for its analysis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from edgescope.analysis.cleaning.describing import Description
from edgescope.analysis.protocol import Protocol, shipped_protocols
from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress
from edgescope.metrics.terms import Per
from edgescope.recording.channels import Channel
from edgescope.recording.corrections import Corrections
from edgescope.recording.model import SIMULATED_EQUIPMENT, Recording
from edgescope.recording.montages.definitions import is_shipped
from edgescope.recording.montages.deriving import AS_RECORDED, Montage
from edgescope.recording.source import Identity, Source

if TYPE_CHECKING:
    from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer
    from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer


def public_recording(own: Recording, channels: Sequence[Channel], keep_identity: bool) -> Recording:
    """Return the same samples under other channels.

    Path and header stay only where identity is kept.
    """
    source = _PublicSource(own, channels, keep_identity)
    return Recording(own.path if keep_identity else None, source, channels, [], Corrections())


class _PublicSource(Source):
    def __init__(self, recording: Recording, channels: Sequence[Channel], keep: bool) -> None:
        source = recording.source
        self._read = source.read
        self.format, self.runs, self.warnings = source.format, source.runs, []
        self.signals = [channel.stored for channel in channels]
        self.start_time = source.start_time if keep else None
        nameless = Identity(other=SIMULATED_EQUIPMENT if recording.simulated else "")
        self.identity = source.identity if keep else nameless

    def read(self, indices: Sequence[int], first: int, last: int) -> Floats:
        return self._read(indices, first, last)


@dataclass(frozen=True)
class PublicAnalysis:
    """This gives the numbers of the recording itself, under public names."""

    recording: Recording
    protocol: Protocol
    bad: frozenset[str]
    derive: Callable[[], Montage]
    describe_cleaning: Callable[[Sequence[tuple[float, float]], Progress], Description]

    @cached_property
    def montage(self) -> Montage:
        return self.derive()

    def window_analyzer(self) -> "WindowAnalyzer":
        from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer

        analyzer = WindowAnalyzer(self.recording, self._without_montage, bad=self.bad)
        analyzer.montage = self.montage
        return analyzer

    def segment_analyzer(self, per: Per) -> "SegmentAnalyzer":
        from edgescope.analysis.measuring.segment_analyzer import SegmentAnalyzer

        analyzer = SegmentAnalyzer(self.recording, self._without_montage, per, bad=self.bad)
        analyzer.montage = self.montage
        return analyzer

    @property
    def _without_montage(self) -> Protocol:
        """The name of a user's own montage may be withheld, and then finds no definition."""
        if is_shipped(self.protocol.montage):
            return self.protocol
        return replace(self.protocol, montage=AS_RECORDED)


def own_titles(protocol: Protocol) -> dict[str, str]:
    """Return the text that a user has typed into a protocol, by field."""
    shipped = shipped_protocols().values()
    titles = {
        field: getattr(protocol, field)
        for field in ("name", "source")
        if getattr(protocol, field) not in {"", *(getattr(each, field) for each in shipped)}
    }
    return titles if is_shipped(protocol.montage) else titles | {"montage": protocol.montage}
