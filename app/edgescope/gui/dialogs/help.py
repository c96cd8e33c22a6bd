"""The list of keys, and what the program is."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFormLayout, QWidget

from edgescope.gui import theme, widgets
from edgescope.gui.dialogs.base import Dialog
from edgescope.version import __version__

_POINTER = (
    ("Drag on the traces", "Select a stretch"),
    ("Drag the blue handle", "Move the analysis window"),
    ("Drag a mark’s bar", "Move it; by an end, resize it"),
    ("Right-drag", "Ruler: time, amplitude, frequency"),
    ("Click a channel’s name", "Mark it bad or good"),
    ("Click the overview", "Go there"),
)
Section = tuple[str, Sequence[tuple[str, str]]]


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget, sections: Sequence[Section]) -> None:
        super().__init__(parent, "Keys")
        sections = [*sections, ("Pointer", _POINTER)]
        forms = [QFormLayout(verticalSpacing=2, horizontalSpacing=14) for _ in range(3)]
        for title, entries in sorted(sections, key=lambda section: -len(section[1])):
            form = min(forms, key=QFormLayout.rowCount)
            heading = widgets.label(title, "heading")
            heading.setContentsMargins(0, 8, 0, 2)
            form.addRow(heading)
            for keys, meaning in entries:
                form.addRow(widgets.label(keys, "muted"), widgets.label(meaning))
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
