"""Per-channel values spread over a flat head."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from edgescope.arrays import Floats
from edgescope.recording.electrodes import position
from edgescope.recording.montage import Montage

Place = tuple[float, float]
GRID = 64
_FEWEST = 3


@dataclass(frozen=True, eq=False)
class ScalpValues:
    places: tuple[Place | None, ...]
    values: Floats
    scale: tuple[float, float]
    diverging: bool = False
    message: str = ""
    """Why it is not to be drawn."""

    def scale_ends(self) -> tuple[str, str]:
        """Marked where values lie beyond them."""
        low, high = self.scale
        below, above = bool((self.values < low).any()), bool((self.values > high).any())
        return f"{'≤' * below}{low:.3g}", f"{'≥' * above}{high:.3g}"


def places_of(montage: Montage) -> tuple[Place | None, ...]:
    return tuple(position(derivation.electrodes) for derivation in montage.derivations)


def why_no_map(places: Sequence[Place | None], values: Floats) -> str:
    if not any(places):
        return "The labels name no scalp sites"
    if len(_usable(places, values)) < _FEWEST:
        return "Too few channels with a value"
    return ""


def interpolate(places: Sequence[Place | None], values: Floats) -> Floats:
    """A square that holds the unit disc, nose in the first row, within the range of the data."""
    usable = _usable(places, values)
    known = values[list(usable)]
    surface = _weights(tuple(usable.values())) @ known
    return surface.clip(known.min(), known.max()).reshape(GRID, GRID)


def strongest_links(pairs: Floats) -> tuple[tuple[int, int], ...]:
    """The top tenth of the pairs, within what a small head can show."""
    first, second = np.triu_indices(len(pairs), 1)
    strength = np.fmax(pairs, pairs.T)[first, second]
    defined = int(np.isfinite(strength).sum())
    top = np.argsort(-strength)[: min(max(defined // 10, 2), 30, defined)]
    return tuple(zip(first[top].tolist(), second[top].tolist(), strict=True))


def _usable(places: Sequence[Place | None], values: Floats) -> dict[int, Place]:
    return {row: place for row, place in enumerate(places) if place and np.isfinite(values[row])}


@lru_cache(maxsize=16)
def _weights(places: tuple[Place, ...]) -> Floats:
    """Multiquadric interpolation: smooth, through every value, and level beyond the last one."""

    def basis(points: Floats) -> Floats:
        squared = ((points[:, None] - np.array(places)) ** 2).sum(axis=2)
        return np.c_[np.sqrt(squared + 0.15**2), np.ones(len(points))]

    centres = (np.arange(GRID) + 0.5) * 2 / GRID - 1
    x, y = np.meshgrid(centres, -centres)
    system = np.r_[basis(np.array(places)), [[1.0] * len(places) + [0.0]]]
    # The pseudo-inverse averages channels that share a place.
    return basis(np.c_[x.ravel(), y.ravel()]) @ np.linalg.pinv(system, rcond=1e-9)[:, :-1]
