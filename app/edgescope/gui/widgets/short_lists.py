"""A cell that lists more names than fit shows whole names, and counts the rest."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

_PADDING = 14  # Pixels.


def shortened(text: str, fits: Callable[[str], bool]) -> str:
    names = text.split(", ")
    kept = len(names)
    while kept > 1 and not fits(text):
        kept -= 1
        text = f"{', '.join(names[:kept])} +{len(names) - kept}"
    return text


class ShortLists(QStyledItemDelegate):
    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        advance, room = option.fontMetrics.horizontalAdvance, option.rect.width() - _PADDING
        option.text = shortened(option.text, lambda text: advance(text) <= room)
