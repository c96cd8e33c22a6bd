"""The lanes are kept as a picture, since painting days of them would stall a drag."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QObject, QRectF, QSize, Signal
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from edgescope.display.trend_lanes import Lane
from edgescope.gui import theme
from edgescope.gui.features.trends.lane_painting import paint_lane
from edgescope.gui.jobs import Job


@dataclass(frozen=True)
class Look:
    """Two looks are equal if they differ only in their values."""

    size: QSize
    pixel_ratio: float
    font: QFont
    colours: theme.Theme
    span: tuple[float, float]
    boxes: list[tuple[str, QRectF]]
    lanes: list[Lane] = field(compare=False)


class LanePicture(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, failed: Callable[[str], object]) -> None:
        super().__init__(parent)
        self._look: Look | None = None
        self._image = QImage()
        self._job: Job[QImage] = Job("lanes", self, self._take, failed, finish_running=True)

    def of(self, look: Look) -> QImage:
        """Another look is painted at once, so that no lane is ever shown against other times."""
        if look != self._look:
            self._job.cancel()
            self._look, self._image = look, _painted(look)
        return self._image

    def renew(self, look: Look | None) -> None:
        """Paint new values in the background. Without a look, they wait until they are shown."""
        if look and look == self._look:
            self._job.submit(lambda _: _painted(look))
        else:
            self._job.cancel()
            self._look = None
            self.changed.emit()

    def _take(self, image: QImage) -> None:
        self._image = image
        self.changed.emit()


def _painted(look: Look) -> QImage:
    image = QImage(look.size * look.pixel_ratio, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(look.pixel_ratio)
    image.fill(QColor(look.colours.paper))
    with QPainter(image) as painter:
        for lane, (_, box) in zip(look.lanes, look.boxes, strict=True):
            edges = np.linspace(*look.span, round(box.width() * look.pixel_ratio) + 1)
            paint_lane(painter, box, lane, edges, look.font)
    return image
