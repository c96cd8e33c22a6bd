"""Two dialogs list the keys and say what the program is."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFormLayout, QMenu, QWidget

from edgescope.gui import theme, widgets
from edgescope.gui.widgets.dialog import Dialog
from edgescope.version import __version__

_POINTER = (
    ("Drag on the traces", "Select a stretch"),
    ("Drag the blue handle", "Move the analysis window"),
    ("Drag a mark’s bar", "Move it; by an end, resize it"),
    ("Right-drag", "Ruler: time, amplitude, frequency"),
    ("Click a channel’s name", "Mark it bad or good"),
    ("Click the overview", "Go there"),
)


def _keys_in(menu: QMenu) -> list[tuple[str, str]]:
    """List keys and titles as they were declared, without what Undo and Redo add to their text."""
    native = QKeySequence.SequenceFormat.NativeText
    return [
        (
            ", ".join(key.toString(native) for key in action.shortcuts()),
            (action.data() or action.text()).replace("&&", "&").rstrip("…"),
        )
        for action in menu.actions()
        if action.shortcuts() and action.isVisible()
    ]


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget, menus: Sequence[QMenu]) -> None:
        super().__init__(parent, "Keys")
        sections = [(m.title().replace("&", ""), keys) for m in menus if (keys := _keys_in(m))]
        sections.append(("Pointer", list(_POINTER)))
        across = 2 if widgets.is_cramped(parent) else 3
        forms = [QFormLayout(verticalSpacing=2, horizontalSpacing=14) for _ in range(across)]
        for title, entries in sorted(sections, key=lambda section: -len(section[1])):
            form = min(forms, key=QFormLayout.rowCount)
            heading = widgets.label(title, "heading")
            heading.setContentsMargins(0, 8, 0, 2)
            form.addRow(heading)
            for key, meaning in entries:
                form.addRow(widgets.label(key, "muted"), widgets.label(meaning))
        columns = widgets.row()
        columns.setSpacing(26)
        for form in forms:
            columns.addLayout(form)
        (sheet := widgets.Panel()).arrange(columns)
        self.arrange(widgets.scrolled(sheet, "The keys"))
        self.resize(sheet.sizeHint() + QSize(50, 90))


class AboutDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "About EdgeScope")
        title = widgets.label(f"EdgeScope {__version__}")
        title.setFont(theme.scaled(self.font(), 1.5, bold=True))
        self.arrange(
            title,
            widgets.label("EEG review with live complexity and chaos metrics."),
            widgets.label("Research software, not a medical device: it gives no diagnosis."),
            widgets.label("MIT licence. It uses Qt and PySide6 under the LGPL 3.", "muted"),
        )
