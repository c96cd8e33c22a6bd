"""The panel shows what caused one number, reasons to doubt it, and the steps that made it."""

from collections.abc import Mapping
from math import ceil

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTextBrowser, QWidget

from edgescope.common.text import counted, value_text
from edgescope.gui import widgets
from edgescope.gui.features.inspector.causes import CausesModel
from edgescope.gui.features.inspector.model import InspectorModel
from edgescope.gui.features.inspector.probe import PROBE_TITLES
from edgescope.gui.features.inspector.wording import causes_html
from edgescope.gui.session import Session
from edgescope.gui.widgets.plot_view import PlotView
from edgescope.gui.widgets.values import explanation_html, metric_chooser, metric_tip
from edgescope.metrics.registry import on_offer

_PLOT_WIDTH, _PLOT_HEIGHT, _GAP = 185, 170, 8


class InspectorPanel(widgets.Panel):
    def __init__(self, session: Session, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session, self._model = session, InspectorModel.of(session)
        self._causes = CausesModel.of(session)
        self.heading = widgets.filler_label("")
        metrics = metric_chooser(on_offer(session.protocol.window_metrics), self._choose_metric)
        channels = widgets.menu_button("Channel to inspect", "Channel", self._choose_channel)
        for name in (derivation.name for derivation in self._model.channels):
            channels.menu().addAction(session.spelled(name).replace("&", "&&")).setData(name)
        self.tools = metrics, channels, widgets.menu_button("Test this value", "Test")
        self.tools[-1].menu().addActions([commands[each] for each in (*PROBE_TITLES, "script")])
        self.enlarge = widgets.tool_button("Large", commands["large_inspector"].trigger)
        self.enlarge.setParent(self)
        self.enlarge.hide()
        self.enlarge.setToolTip("Open the inspector large, with all its plots (Shift+I)")
        self.words = QTextBrowser(openLinks=False)
        self.words.setAccessibleName("What may explain the value")
        self.words.setMinimumHeight(50)
        self.words.anchorClicked.connect(self._follow_link)
        self._html = ""
        self.plots: list[PlotView] = []
        self._room = QWidget()
        self._room.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.arrange(widgets.row(self.words, self._room))
        for signal in (self._model.changed, session.display_changed):
            signal.connect(self._refresh)
        self._causes.changed.connect(self._write)
        self._causes.shaded.connect(self._shade)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.words.setFixedWidth(min(max(event.size().width() * 38 // 100, 200), 400))
        if layout := self.layout():
            layout.activate()
        self._lay_out()

    def _refresh(self) -> None:
        inspection, session = self._model.job.value, self._session
        plots = inspection.explanation.plots if inspection else []
        while len(self.plots) < len(plots):
            self.plots.append(PlotView())
            self.plots[-1].setParent(self._room)
        for view, plot in zip(self.plots, plots, strict=False):
            view.show_plot(plot, session.time_format, session.display.positive_up)
        self._lay_out()
        self._shade()
        self._write()
        if not inspection:
            self.heading.setText("")
            return
        self.heading.setText(
            f"{inspection.metric.short_name} = {value_text(inspection.value)} · "
            f"{session.spelled(inspection.channel)} · "
            + session.span_text(inspection.start, inspection.end)
        )
        self.heading.setToolTip(metric_tip(inspection.metric))

    def _write(self) -> None:
        if not (inspection := self._model.job.value):
            self._html = ""
            self.words.setPlainText(self._model.job.status)
            return
        html = explanation_html(inspection.reason, inspection.explanation, "")
        if self._causes.causes or not inspection.reason:
            html = causes_html(self._causes, self._session, inspection.metric.short_name) + html
        if html != self._html:
            self._html = html
            self.words.setHtml(html)

    def _shade(self) -> None:
        for view in self.plots:
            view.shade(self._causes.shades)

    def _lay_out(self) -> None:
        """Show the plots that fit whole. The first, which is the signal, gets the most room."""
        inspection = self._model.job.value
        count = len(inspection.explanation.plots) if inspection else 0
        width, height = self._room.width() + _GAP, self._room.height() + _GAP
        columns, rows = max(width // _PLOT_WIDTH, 1), max(height // _PLOT_HEIGHT, 1)
        if rows == 1 or count < 2:
            steps = max(min(count - 1, columns - 2), 0)
            cell = width // (steps + 2)
            boxes = [(0, 0, width - steps * cell, height)]
            boxes += [(width - (steps - i) * cell, 0, cell, height) for i in range(steps)]
        else:
            steps = min(count - 1, columns * (rows - 1))
            lines = max(ceil(steps / columns), min(ceil(steps / 3), rows - 1))
            across, tall = ceil(steps / lines), height // (lines + 1)
            cell = width // across
            boxes = [(0, 0, width, tall)]
            boxes += [
                (i % across * cell, (1 + i // across) * tall, cell, tall) for i in range(steps)
            ]
        for view, (x, y, wide, high) in zip(self.plots, boxes, strict=False):
            view.setGeometry(x, y, wide - _GAP, high - _GAP)
        for index, view in enumerate(self.plots):
            view.setVisible(index < min(count, len(boxes)))
        # In a narrow panel, the heading needs the room for the value and its channel.
        more = count - len(boxes) if self.width() >= 4 * _PLOT_WIDTH else 0
        self.enlarge.setText(f"Large: {counted(more, 'more plot')}" if more > 0 else "Large")

    def _follow_link(self, link: QUrl) -> None:
        deeds = {"artifact": self._causes.mark_artifact, "bad": self._causes.mark_bad}
        if deed := deeds.get(link.toString()):
            deed()
        else:
            self._causes.pick(int(link.toString()))

    def _choose_metric(self, action: QAction) -> None:
        self._model.go(metric=action.data())

    def _choose_channel(self, action: QAction) -> None:
        self._model.go(channel=action.data())
