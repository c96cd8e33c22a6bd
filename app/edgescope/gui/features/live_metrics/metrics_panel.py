"""The panel shows the analysis window's channel means and maps, beside the artifact-free means."""

from collections import Counter

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableWidget

from edgescope.analysis.measuring.measurement import Measurement
from edgescope.common.text import NO_VALUE, NOT_YET, counted, value_text
from edgescope.gui import theme, widgets
from edgescope.gui.features.live_metrics.map_card import MapCard
from edgescope.gui.features.live_metrics.model import LiveMetrics
from edgescope.gui.session import Session
from edgescope.gui.widgets.steady import Steady
from edgescope.gui.widgets.values import cell, metric_tip, value_table
from edgescope.metrics.registry import METRICS

_MOST_ROWS = 10


class MetricsPanel(widgets.Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._live = session, LiveMetrics.of(session)
        self.heading = widgets.filler_label()
        self.cards = [MapCard(session, index) for index in range(len(self._live.mapped))]
        self.table = self._make_table()
        self.notes = widgets.filler_label()
        self.flags = widgets.filler_label("caution")
        maps = widgets.row(*self.cards)
        maps.setSpacing(2)
        self.arrange(
            widgets.column(
                Steady(self.heading, 2), maps, self.table, self.notes, self.flags, spacing=3
            )
        )
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        for signal in (self._live.changed, session.marks.bad_changed, session.display_changed):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        live, protocol = self._live, self._session.protocol
        result = live.reading.measurement if live.reading else None
        summary = live.usual
        texts = self._window_means(result) if result else [NO_VALUE] * len(protocol.window_metrics)
        for row, text in enumerate(texts):
            cell(self.table, row, 1).setText(text)
            usual = value_text(summary.means[row]) if summary else NO_VALUE
            late = summary and protocol.window_metrics[row] in summary.waiting
            cell(self.table, row, 2).setText(NOT_YET if late else usual)
        if protocol.cleaning:
            before = live.before_cleaning
            waiting = [NOT_YET if result else NO_VALUE] * len(texts)
            for row, text in enumerate(self._window_means(before) if before else waiting):
                cell(self.table, row, 3).setText(text)
        for card in self.cards:
            card.refresh()
        if result:
            where = live.describe(result)
            self.heading.setText(
                f"{where}\n{protocol.name} · {result.montage.name} · {protocol.summary}"
            )
        else:
            self.heading.setText(f"{live.window.status}\n{protocol.name} · {protocol.summary}")
        self.heading.setToolTip(live.window.status)
        notes = [*(self._why_missing(result) if result else ()), self._baseline_note()]
        self.notes.setText(notes[0])
        self.notes.setToolTip("\n".join(notes))
        self._show_flags(result)

    def _show_flags(self, result: Measurement | None) -> None:
        flags, channels = self._live.flags, dict[str, dict[str, None]]()
        if result and flags:
            for row, derivation in enumerate(result.montage.derivations):
                for doubt in (d for metric in result.metrics for d in flags.of(row, metric)):
                    if not derivation.named_in(self._session.marks.bad):
                        channels.setdefault(doubt.name, {})[derivation.name] = None
        everywhere = flags.of_window if flags else []
        names = [f"{name} ({len(each)})" for name, each in channels.items()]
        names += [doubt.name for doubt in everywhere]
        self.flags.setText(f"⚠ {' · '.join(dict.fromkeys(names))}" if names else " ")
        lines = [f"{name}: {', '.join(each)}" for name, each in channels.items()]
        self.flags.setToolTip("\n".join(lines + [doubt.evidence for doubt in everywhere]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        for card in self.cards:  # The heads grow with the panel.
            card.map.setFixedHeight(min(max(event.size().width() // 3 + 17, 146), 240))

    def _make_table(self) -> QTableWidget:
        metrics = [METRICS[metric] for metric in self._session.protocol.window_metrics]
        tips = ["", "Mean over the good channels", "Mean over channels, then over those epochs"]
        headings, cleans = ["Metric", "Window", "Artifact-free"], self._session.protocol.cleaning
        if cleans:
            headings[1:] = "Cleaned", headings[2], "Before"
            tips.append("This window without cleaning")
        table = value_table("Channel means", headings, tips, len(metrics))
        rows = min(len(metrics), 4 if widgets.is_cramped(self) else _MOST_ROWS)
        if len(metrics) == rows:
            table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for row, metric in enumerate(metrics):
            cell(table, row, 0).setText(metric.short_name if cleans else metric.title)
            cell(table, row, 0).setToolTip(metric_tip(metric))
            cell(table, row, 1).setFont(theme.scaled(self.font(), 1, bold=True))
        header = table.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, widest in ((1, "−0.000 (18)"), (2, "Artifact-free")):
            header.resizeSection(column, self.fontMetrics().horizontalAdvance(widest) + 18)
        if cleans:
            header.resizeSection(3, header.sectionSize(1))
            header.moveSection(3, 1)
        table.setFixedHeight(table.rowHeight(0) * rows + header.sizeHint().height())
        return table

    def _window_means(self, result: Measurement) -> list[str]:
        """A mean over fewer channels than the heading names says how many."""
        values = result.without(self._session.marks.bad)
        defined = np.isfinite(values)
        usual, counts = int(defined.any(axis=1).sum()), defined.sum(axis=0).tolist()
        means = result.means(self._session.marks.bad)
        return [
            NOT_YET
            if metric in result.waiting
            else value_text(mean) + (f" ({count})" if 0 < count < usual else "")
            for metric, mean, count in zip(result.metrics, means, counts, strict=True)
        ]

    def _why_missing(self, result: Measurement) -> list[str]:
        notes = []
        for reason, _ in Counter(result.reasons.values()).most_common():
            rows = {row for (row, _), other in result.reasons.items() if other == reason}
            where = result.montage.names[min(rows)] if len(rows) == 1 else f"{len(rows)} channels"
            notes.append(f"{where}: {reason}")
        if len(notes) > 1:
            lacking = counted(len({row for row, _ in result.reasons}), "channel")
            notes[0] = f"{lacking} with a value missing, for {len(notes)} reasons. {notes[0]}"
        return notes

    def _baseline_note(self) -> str:
        if not (baseline := self._live.baseline.value):
            return self._live.baseline.status
        epochs = baseline.epochs
        if not (epochs.starts or epochs.left_out):
            return f"Mark {self._session.protocol.window:g} s or more artifact-free to compare."
        left_out = f", {epochs.left_out} left out" if epochs.left_out else ""
        return f"Artifact-free: {counted(len(epochs.starts), 'epoch')}{left_out}"
