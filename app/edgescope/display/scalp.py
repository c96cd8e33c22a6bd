"""Values per channel are spread over a flat head.

The interpolation is that of SciPy's `RBFInterpolator` with a multiquadric kernel, which solves and
evaluates anew for each set of values. Ours keeps its matrices for a set of places, so a map that
follows the window costs two products, about a ninth of the time. MNE offers its interpolation of
flat maps only through drawing them with Matplotlib.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from edgescope.common.arrays import Floats
from edgescope.recording.channels import Kind
from edgescope.recording.channels.electrodes import Place as Place
from edgescope.recording.montages.deriving import Montage

GRID = 64
_FEWEST = 3
# A full 10-20 cap colours the whole head within these distances, in each of the shipped montages.
_REACH = 0.4  # From the nearest channel.
# Beyond the outline of all channels: a little where it ends early, and else out to the ring.
_OUTLINES, _MARGINS = (0.45, 0.56), (0.12, 0.21)
_OUTER_RING = 0.78  # Fpz, T7 and Oz lie here, and the head's edge takes its colour from them.
_FADE = 0.04


@dataclass(frozen=True, eq=False)
class ScalpValues:
    places: tuple[Place | None, ...]
    values: Floats
    scale: tuple[float, float]
    diverging: bool = False
    message: str = ""
    """If the map is not to be drawn, this says why."""

    def scale_ends(self) -> tuple[str, str]:
        """Label the ends of the scale, with a sign where values lie beyond them."""
        low, high = self.scale
        below = "≤" if (self.values < low).any() else ""
        above = "≥" if (self.values > high).any() else ""
        return f"{below}{low:.3g}", f"{above}{high:.3g}"


class _Contacts(tuple[Place | None, ...]):
    """These places make no map, because the channels are intracranial contacts."""


def places_of(montage: Montage) -> tuple[Place | None, ...]:
    places = tuple(derivation.place for derivation in montage.derivations)
    has_contacts = any(d.kind is Kind.INTRACRANIAL for d in montage.derivations)
    too_few = len(set(filter(None, places))) < _FEWEST
    return _Contacts(places) if has_contacts and too_few else places


def why_no_map(places: Sequence[Place | None], values: Floats) -> str:
    if isinstance(places, _Contacts):
        return "Intracranial contacts have no scalp site"
    if not any(places):
        return "There are no scalp sites or positions"
    if len(set(_usable(places, values).values())) < _FEWEST:
        too_few_placed = len(set(filter(None, places))) < _FEWEST and not all(places)
        return f"Too few channels with a {'position' if too_few_placed else 'value'}"
    return ""


def interpolate(places: Sequence[Place | None], values: Floats) -> Floats:
    """Fill a square that holds the unit disc, nose in the first row, within the data's range.

    Draw it with the opacity that `coverage` gives.
    """
    usable = _usable(places, values)
    known = values[list(usable)]
    basis, inverse, _ = _spread(tuple(usable.values()))
    return (basis @ (inverse @ known)).clip(known.min(), known.max()).reshape(GRID, GRID)


def coverage(places: Sequence[Place | None], values: Floats) -> Floats:
    """Give each point of the square 1 near a channel with a value, and 0 far from all of them."""
    return _spread(tuple(_usable(places, values).values()))[2]


def marker_scale(places: Sequence[Place | None]) -> float:
    """The markers of a dense cap shrink, or they would hide the map."""
    return min(1.0, (30 / max(len(set(places)), 1)) ** 0.5)


def strongest_links(pairs: Floats) -> tuple[tuple[int, int], ...]:
    """Choose the strongest tenth of the pairs, within what a small head can show."""
    first, second = np.triu_indices(len(pairs), 1)
    strength = np.fmax(pairs, pairs.T)[first, second]
    defined = int(np.isfinite(strength).sum())
    top = np.argsort(-strength)[: min(max(defined // 10, 2), 30, defined)]
    return tuple(zip(first[top].tolist(), second[top].tolist(), strict=True))


def _usable(places: Sequence[Place | None], values: Floats) -> dict[int, Place]:
    known = np.isfinite(values).tolist()
    return {row: place for row, place in enumerate(places) if place and known[row]}


@lru_cache(maxsize=6)
def _spread(places: tuple[Place, ...]) -> tuple[Floats, Floats, Floats]:
    """Set up multiquadric interpolation, which is smooth, meets every value and levels off."""
    points, count = np.array(places), len(places)
    width = 0.15 * min(1.0, 64 / count) ** 0.5

    def basis(at: Floats) -> Floats:
        return np.c_[np.sqrt(_squared_distances(at, points) + width**2), np.ones(len(at))]

    system = np.r_[basis(points), [[1.0] * count + [0.0]]]
    # A little slack averages channels that share a place, as planar gradiometers do.
    system[range(count), range(count)] -= 1e-7
    centres = (np.arange(GRID) + 0.5) * 2 / GRID - 1
    grid = np.stack(np.meshgrid(centres, -centres), axis=-1).reshape(-1, 2)
    on_ring = grid * np.minimum(_OUTER_RING / np.linalg.norm(grid, axis=1), 1)[:, None]
    beyond = np.minimum(_beyond_reach(grid, points), _beyond_reach(on_ring, points))
    covered = (1 - beyond / _FADE).clip(0, 1).reshape(GRID, GRID)
    return basis(grid), np.linalg.inv(system)[:, :-1], covered


def _beyond_reach(at: Floats, points: Floats) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    outwards = np.array([np.cos(turn), np.sin(turn)])
    outline = (points @ outwards).max(axis=0)
    outside = (at @ outwards - outline - np.interp(outline, _OUTLINES, _MARGINS)).max(axis=1)
    nearest = np.sqrt(_squared_distances(at, points).min(axis=1).clip(0))
    return np.maximum(nearest - _REACH, outside)


def _squared_distances(first: Floats, second: Floats) -> Floats:
    squared = first @ (-2 * second.T)
    squared += (first**2).sum(axis=1)[:, None]
    squared += (second**2).sum(axis=1)
    return squared
