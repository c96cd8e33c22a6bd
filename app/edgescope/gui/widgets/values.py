"""The panels that show metrics share these parts."""

from collections.abc import Callable, Iterable
from html import escape

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTableWidget, QTableWidgetItem, QToolButton

from edgescope.gui import theme
from edgescope.gui.widgets import LEFT, RIGHT, menu_button, style_table
from edgescope.metrics.metric import Metric
from edgescope.metrics.plots import Explanation
from edgescope.metrics.registry import METRICS

_LOW_SCREEN = 900  # Points. On less, rows close up, so that half the channels are in view.


def metric_tip(metric: Metric) -> str:
    low, high = metric.usual_range
    lines = (
        metric.title,
        metric.meaning,
        "One value for the whole head." if metric.whole_head else "",
        "Over channels, the median is taken." if metric.by_median else "",
        f"Usually {low:g} to {high:g}. {metric.source}.",
    )
    return "\n".join(filter(None, lines))


def explanation_html(reason: str, explanation: Explanation, lead: str) -> str:
    """`lead` stands first where there is a value."""
    colours = theme.current()
    parts = [
        f"<b>No value:</b> {escape(reason)}." if reason else escape(lead),
        *(
            f'<b style="color: {colours.caution}">⚠ {doubt.name}.</b> {escape(doubt.evidence)}'
            for doubt in explanation.doubts
        ),
        f'<span style="color: {colours.muted}">{escape(explanation.facts)}</span>',
    ]
    return "".join(f'<p style="margin: 0 0 5px 0">{part}</p>' for part in parts if part)


def metric_chooser(metrics: Iterable[str], chosen: Callable[[QAction], None]) -> QToolButton:
    button = menu_button("Metric", "Metric", chosen)
    for metric in metrics:
        add_metric(button.menu(), metric)
    return button


def add_metric(menu: QMenu, metric_id: str, suffix: str = "") -> QAction:
    """The action's data is the metric's id."""
    menu.setToolTipsVisible(True)
    action = menu.addAction(METRICS[metric_id].title + suffix)
    action.setData(metric_id)
    action.setToolTip(metric_tip(METRICS[metric_id]))
    return action


def show_choice(chooser: QToolButton, metric: Metric, prefix: str = "") -> None:
    chooser.setText(prefix + metric.short_name)
    chooser.setToolTip(metric_tip(metric))


def cell(table: QTableWidget, row: int, column: int) -> QTableWidgetItem:
    """Give a cell, which is made on first use: names on the left, numbers on the right."""
    item = table.item(row, column)
    if item is None:
        item = QTableWidgetItem()
        item.setTextAlignment(RIGHT if column else LEFT)
        table.setItem(row, column, item)
    return item


def value_table(
    name: str, headings: list[str], tips: list[str], rows: int = 0, selectable: bool = False
) -> QTableWidget:
    """Make a table of numbers that cannot be edited."""
    style_table(table := QTableWidget(rows, 0), name)
    if table.screen().availableSize().height() < _LOW_SCREEN:
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 2)
    set_headings(table, headings, tips)
    table.setEditTriggers(table.EditTrigger.NoEditTriggers)
    mode = table.SelectionMode
    table.setSelectionMode(mode.SingleSelection if selectable else mode.NoSelection)
    table.setMinimumHeight(40)
    return table


def set_headings(table: QTableWidget, headings: list[str], tips: list[str]) -> None:
    table.setColumnCount(len(headings))
    for column, (heading, tip) in enumerate(zip(headings, tips, strict=True)):
        item = QTableWidgetItem(heading)
        item.setToolTip(tip)
        item.setTextAlignment(RIGHT if column else LEFT)
        table.setHorizontalHeaderItem(column, item)
