"""The user edits, shares and loads the label set."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QColorDialog,
    QComboBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from edgescope.annotations.labels import (
    ARTIFACT,
    SEIZURE,
    LabelSet,
    default_labels,
    family_of,
    read_labels,
    save_user_labels,
)
from edgescope.common.records import Mistaken, validated
from edgescope.common.text import slug
from edgescope.errors import EdgeScopeError
from edgescope.export.staging import share_settings
from edgescope.gui import widgets
from edgescope.gui.session import Session
from edgescope.gui.widgets.dialog import Dialog, ask_for_path

NAME, COLOUR, KEY, FAMILY = range(4)
_FAMILIES = {"Itself": "", "Seizure": f"{SEIZURE}/", "Artifact": f"{ARTIFACT}/"}
_KINDS = "Label sets (*.yaml *.yml)"
_ID = Qt.ItemDataRole.UserRole


class LabelSetDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Labels", "Use these labels")
        self._session = session
        self.table = QTableWidget(0, 4)
        widgets.style_table(self.table, "Labels")
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 14)
        self.table.setHorizontalHeaderLabels(["Name", "Colour", "Key", "Counts as"])
        self.table.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.table.itemChanged.connect(self._show_colour)
        buttons = [
            widgets.push_button("Add", self.add_label),
            widgets.push_button("Remove", self._remove),
            widgets.push_button("Colour…", self._pick_colour),
            widgets.push_button("Load…", self._ask_to_load),
            widgets.push_button("Save a copy…", self._ask_to_save),
            widgets.push_button("Default", self._reset),
        ]
        note = widgets.label("Marks keep their label when it is renamed or removed here.", "muted")
        self.arrange(self.table, widgets.row(*buttons[:3], None, *buttons[3:]), note)
        self.resize(640, 460)
        self._fill(session.marks.labels)

    def confirm(self) -> None:
        save_user_labels(labels := self._labels())
        self._session.marks.set_labels(labels)
        self.accept()

    def add_label(self) -> None:
        hue = self.table.rowCount() * 0.382 % 1
        self._add_row("", "New label", QColor.fromHsvF(hue, 0.8, 0.65).name(), None)
        self.table.setCurrentCell(self.table.rowCount() - 1, NAME)
        self.table.edit(self.table.currentIndex())

    def _fill(self, labels: LabelSet) -> None:
        self._name = labels.name
        self.table.setRowCount(0)
        for label in labels.labels:
            self._add_row(label.id, label.name, label.colour, label.key)

    def _add_row(self, label_id: str, name: str, colour: str, key: int | None) -> None:
        self.table.insertRow(row := self.table.rowCount())
        self.table.setItem(row, NAME, item := QTableWidgetItem(name))
        item.setData(_ID, label_id)
        self.table.setItem(row, COLOUR, QTableWidgetItem(colour))
        keys, family = widgets.choice("None", *"123456789"), widgets.choice(*_FAMILIES)
        keys.setCurrentIndex(key or 0)
        family.setCurrentText(
            "Itself" if family_of(label_id) == label_id else family_of(label_id).title()
        )
        family.setEnabled(not label_id)  # It is part of the id, which marks already carry.
        for column, box in ((KEY, keys), (FAMILY, family)):
            box.setAccessibleName(f"{'Key' if column == KEY else 'Family'} of {name}")
            self.table.setCellWidget(row, column, box)

    def _labels(self) -> LabelSet:
        self.table.setCurrentItem(None)  # type: ignore[call-overload]  # Ends any open edit.
        labels = []
        for row in range(self.table.rowCount()):
            name, colour = (self.table.item(row, column) for column in (NAME, COLOUR))
            keys, family = (self.table.cellWidget(row, column) for column in (KEY, FAMILY))
            if name and colour and isinstance(keys, QComboBox) and isinstance(family, QComboBox):
                labels.append({
                    "id": name.data(_ID) or _FAMILIES[family.currentText()] + slug(name.text()),
                    "name": name.text().strip(),
                    "colour": colour.text().strip(),
                    "key": keys.currentIndex() or None,
                })  # fmt: skip
        try:
            return validated(LabelSet, {"name": self._name, "labels": labels})
        except Mistaken as error:
            by_row = re.sub(r"labels\.(\d+)\.", lambda m: f"Row {int(m[1]) + 1}, ", str(error))
            raise EdgeScopeError(by_row) from error

    def _show_colour(self, item: QTableWidgetItem) -> None:
        if item.column() == COLOUR:
            self.table.blockSignals(True)
            item.setData(Qt.ItemDataRole.DecorationRole, QColor(item.text()))
            self.table.blockSignals(False)

    def _remove(self) -> None:
        self.table.removeRow(self.table.currentRow())

    def _pick_colour(self) -> None:
        if item := self.table.item(self.table.currentRow(), COLOUR):
            picker = QColorDialog(QColor(item.text()), self)
            picker.colorSelected.connect(lambda colour: item.setText(colour.name()))
            picker.open()

    def _reset(self) -> None:
        self._fill(default_labels())

    def _ask_to_load(self) -> None:
        ask_for_path(self, "Load labels", self._session.folder, _KINDS, self.load)

    def _ask_to_save(self) -> None:
        ask_for_path(
            self, "Save labels", self._session.folder / "labels.yaml", _KINDS, self.save, save=True
        )

    def load(self, path: Path) -> None:
        self.attempt(lambda: self._fill(read_labels(path)))

    def save(self, path: Path) -> None:
        self.attempt(lambda: share_settings(path, self._labels(), self._session.recording))
