"""A dialog shows what each channel was taken for and all repairs, and takes corrections."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTabWidget,
    QWidget,
)

from edgescope.common.progress import Progress
from edgescope.common.records import plain, validated
from edgescope.common.text import counted, format_time
from edgescope.errors import EdgeScopeError
from edgescope.gui import widgets
from edgescope.gui.jobs import Job
from edgescope.gui.widgets.dialog import Dialog
from edgescope.gui.workbench.rate_dialog import UNITS
from edgescope.recording.channels import COMMON_REFERENCE, MICROVOLTS, Channel, Kind, microvolts_per
from edgescope.recording.channels.amplitude import UNIT_ADVICE
from edgescope.recording.corrections import ChannelCorrection, Corrections
from edgescope.recording.formats.arrays.source import ArraySource
from edgescope.recording.model import Recording
from edgescope.recording.shared_corrections import correct_alike, neighbours, save_for

KIND, UNIT, ELECTRODE = 3, 4, 5
_FIELDS = {KIND: "kind", UNIT: "unit", ELECTRODE: "electrode"}
_HEADINGS = ["Stored label", "Shown as", "Rate", "Kind", "Stored in", "Electrode", "Note"]
_IN_DOUBT = "in doubt"
_QUICK_KINDS = {Kind.EEG: "Scalp EEG", Kind.INTRACRANIAL: "Intracranial", Kind.OTHER: "Not EEG"}


def needs_a_look(recording: Recording) -> bool:
    """Tell whether a kind or a unit was a judgement that the user may want to overrule."""
    return any(
        channel.doubt or (channel.kind is Kind.INTRACRANIAL and not channel.stored.type)
        for channel in recording.channels
    ) or any(UNIT_ADVICE in warning for warning in recording.warnings)


class RecordingInfoDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        recording: Recording,
        reopen: Callable[[Path], None],
        study: Sequence[Path] = (),
    ) -> None:
        super().__init__(parent, "Recording information", "Apply corrections")
        self._recording, self._reopen, self._study = recording, reopen, study
        self._saved = False
        self._job = Job("corrections", self, self._show_outcome, self._show_outcome)
        self._job.progressed.connect(self._show_progress)
        facts = (
            recording.name, recording.source.format, format_time(recording.duration),
            counted(len(recording.channels), "channel"), counted(len(recording.gaps), "gap"),
        )  # fmt: skip
        self.repairs = QPlainTextEdit(
            "\n".join(recording.warnings) or "Nothing was repaired or assumed."
        )
        self.repairs.setReadOnly(True)
        self.repairs.setAccessibleName("Repairs and assumptions")
        self.repairs.setFixedHeight(5 * self.fontMetrics().height())
        self._shown = [_cells(channel) for channel in recording.channels]
        self.table = self._channel_table()
        self.take_for = {
            kind: widgets.push_button(text, partial(self._set_kind, kind))
            for kind, text in _QUICK_KINDS.items()
        }
        self.rate = QLineEdit(f"{float(recording.rate):.10g}")
        self.unit = widgets.choice("As the file says, or else by amplitude", *UNITS.values())
        self.unit.setCurrentText(UNITS.get(microvolts_per(recording.given_unit or "") or 0, ""))
        self.in_folder = QCheckBox("in this folder")
        self.in_study = QCheckBox("in the open study")
        self.in_study.setEnabled(bool(study))
        self.parts = _part_table(recording) if recording.is_stay else None
        form = QFormLayout()
        form.addRow("Take the selected for", widgets.row(*self.take_for.values(), None))
        form.addRow("Unit of all EEG", self.unit)
        if isinstance(recording.source, ArraySource):
            form.addRow("Sampling rate, Hz", self.rate)
        note = "Double-click a kind, unit or electrode to correct it. "
        tables: QWidget = self.table
        if self.parts:
            note += "Corrections apply to all the files, and never change them."
            tables = tabs = QTabWidget()
            tabs.addTab(self.table, "Channels")
            tabs.addTab(self.parts, counted(len(recording.parts), "file"))
        else:
            note += "The file never changes."
            others = widgets.row(self.in_folder, self.in_study, None)
            form.addRow("Also correct those with the same labels", others)
        heading = widgets.label(" · ".join(facts), "heading")
        self.arrange(heading, self.repairs, tables, form, widgets.label(note, "muted"))
        self.resize(820, 640)
        self._select_doubts()

    def _channel_table(self) -> QTableWidget:
        table = widgets.text_table("Channels", _HEADINGS)
        widgets.fill_table(table, self._shown, editable=tuple(_FIELDS))
        table.setColumnWidth(KIND, 90)
        table.setItemDelegateForColumn(KIND, widgets.ChoiceEditor(list(Kind), table))
        table.setItemDelegateForColumn(UNIT, widgets.ChoiceEditor(list(UNITS.values()), table))
        return table

    def _select_doubts(self) -> None:
        flag, model = QItemSelectionModel.SelectionFlag, self.table.model()
        rows = [row for row, channel in enumerate(self._recording.channels) if channel.doubt]
        for row in rows:
            self.table.selectionModel().select(model.index(row, 0), flag.Select | flag.Rows)
        if rows:
            self.table.scrollTo(model.index(rows[0], 0), self.table.ScrollHint.PositionAtTop)

    def _set_kind(self, kind: Kind, *_: object) -> None:
        cells = [item for item in self.table.selectedItems() if item.column() == KIND]
        self.complain("" if cells else "Select channels in the table first.")
        for cell in cells:
            cell.setText(kind)

    def confirm(self) -> None:
        if not (path := self._recording.path):
            return
        self.table.setCurrentItem(None)  # type: ignore[call-overload]  # Ends any open edit.
        answers = {
            "rate": self.rate.text().replace(",", ".") if self.rate.parent() else None,
            "unit": self.unit.currentText() if self.unit.currentIndex() else None,
            "channels": self._recording.corrections.channels | self._changed_channels(),
            "positions": self._recording.corrections.positions,
        }
        corrections = validated(Corrections, answers)
        save_for(self._recording, corrections)
        self._saved = True
        in_folder = self.in_folder.isChecked()
        study = self._study if self.in_study.isChecked() else ()
        if not (in_folder or study):
            self.accept()
            return
        recording = self._recording

        def share(progress: Progress) -> str:
            paths = [*study, *(neighbours(path) if in_folder else ())]
            return correct_alike(recording, corrections, paths, progress)

        self.ok.setEnabled(False)
        self.table.setEnabled(False)
        self._job.submit(share)

    def _changed_channels(self) -> dict[int, ChannelCorrection]:
        corrections, changed = self._recording.corrections, {}
        for row, channel in enumerate(self._recording.channels):
            typed = {
                column: item.text().strip()
                for column in _FIELDS
                if (item := self.table.item(row, column))
            }
            if changes := {
                _FIELDS[c]: text for c, text in typed.items() if text != self._shown[row][c]
            }:
                if changes.get("electrode"):
                    changes.setdefault("kind", Kind.EEG)
                earlier = corrections.channels.get(row + 1)
                fields = plain(earlier) if earlier else {}
                try:
                    changed[row + 1] = validated(
                        ChannelCorrection, fields | changes | {"label": channel.stored.label}
                    )
                except EdgeScopeError as error:
                    raise EdgeScopeError(f"{channel.stored.label}, {error}") from error
        return changed

    def _show_progress(self, done: float) -> None:
        self.repairs.setPlainText(f"Correcting the other recordings… {done:.0%}")

    def _show_outcome(self, outcome: str) -> None:
        self.repairs.setPlainText(outcome)
        self.ok.hide()
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")

    def done(self, result: int) -> None:
        super().done(result)
        if self._saved and self._recording.path:
            self._reopen(self._recording.path)


def _part_table(stay: Recording) -> QTableWidget:
    rows, end = [], 0.0
    for part in stay.parts:
        file, pause = part.recording, part.start - end
        join = f"{'gap' if pause > 0 else 'overlap'} of {format_time(abs(pause))}"
        rows.append((
            part.path.name, format_time(part.start), format_time(file.duration),
            f"{float(file.rate):g} Hz", str(len(file.channels)), join if pause else "",
        ))  # fmt: skip
        end = max(end, part.end)
    table = widgets.text_table("Files", ["File", "From", "Length", "Rate", "Channels", "Before it"])
    widgets.fill_table(table, rows)
    return table


def _cells(channel: Channel) -> tuple[str, ...]:
    unit = UNITS.get(channel.gain, "") if channel.unit == MICROVOLTS else channel.stored.unit
    reference = "" if channel.reference == COMMON_REFERENCE else f"-{channel.reference}"
    electrode = channel.electrode + reference if channel.electrode else ""
    notes = (
        channel.doubt,
        "bad in the file" if channel.stored.bad else "",
        "has a position" if channel.sensor else "",
    )
    return (
        channel.stored.label,
        channel.name,
        f"{float(channel.rate):g} Hz",
        _IN_DOUBT if channel.doubt else channel.kind,
        unit,
        electrode,
        "; ".join(filter(None, notes)),
    )
