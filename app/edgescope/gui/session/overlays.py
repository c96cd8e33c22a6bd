"""Features draw on the traces and the overview as overlays, so the viewer knows none of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal, SignalInstance

from edgescope.annotations.model import Mark
from edgescope.recording.channels.names import electrodes_in
from edgescope.recording.montages.derivation import Derivation


@dataclass(frozen=True)
class Shade:
    """A shade points out a stretch of some channels, and is no mark."""

    start: float
    end: float
    channels: tuple[str, ...]
    name: str
    chosen: bool = False


class Overlay:
    """A model mixes this in, overrides what it needs, and joins `Session.overlays`."""

    lane = ""
    """Proposed marks carry this as their rater. It starts with a space, as no rater's name does."""
    proposed: Sequence[Mark] = ()
    """These marks get a lane above the traces, and are hatched there and in the overview."""
    current: Mark | None = None
    shades: Sequence[Shade] = ()

    @property
    def leading(self) -> Sequence[str]:
        """These channels are lit among the traces."""
        return ()

    def choose(self, mark: Mark) -> None:
        """React to a click on a proposed mark."""

    def let_go(self) -> None:
        """React to Esc."""

    def remark(self, mark: Mark) -> str:
        """Give text to add to the bar of a rater's mark."""
        return ""


class Overlays(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[Overlay] = []

    def add(self, overlay: Overlay, changed: SignalInstance) -> None:
        self.all.append(overlay)
        changed.connect(self.changed)

    @property
    def lanes(self) -> dict[str, Overlay]:
        return {overlay.lane: overlay for overlay in self.all if overlay.proposed}

    @property
    def current(self) -> list[Mark]:
        """These proposed marks are under review."""
        return [overlay.current for overlay in self.all if overlay.current]

    @property
    def shades(self) -> list[Shade]:
        return [shade for overlay in self.all for shade in overlay.shades]

    def lights(self, derivation: Derivation) -> bool:
        names = (name for overlay in self.all for name in overlay.leading)
        return any(derivation.overlaps(name, electrodes_in(name)) for name in names)

    def between(self, start: float, end: float) -> list[Mark]:
        proposed = (mark for overlay in self.all for mark in overlay.proposed)
        return [mark for mark in proposed if mark.onset <= end and mark.end >= start]
