"""Many metrics are the slope of a straight line through points."""

from typing import NamedTuple

from edgescope.common.arrays import Floats


def slopes(x: Floats, rows: Floats) -> Floats:
    """Fit each row by least squares, at a tenth of the cost of `np.polyfit`."""
    centred = x - x.sum() / len(x)
    return (rows * centred).sum(axis=-1) / (centred * centred).sum()


class Fit(NamedTuple):
    x: Floats
    y: Floats

    @property
    def slope(self) -> float:
        return float(slopes(self.x, self.y))

    @property
    def line(self) -> Floats:
        return self.y.mean() + self.slope * (self.x - self.x.mean())

    @property
    def r_squared(self) -> float:
        spread = float(self.y.var())
        return 1 - float((self.y - self.line).var()) / spread if spread else 1.0
