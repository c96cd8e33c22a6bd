"""What the panels that show metrics share."""

from collections.abc import Callable, Iterable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTableWidget, QTableWidgetItem, QToolButton, QWidget

from edgescope.gui.widgets import LEFT, RIGHT, dropdown
from edgescope.metrics.registry import METRICS, Metric


def metric_tip(metric: Metric) -> str:
    low, high = metric.usual_range
    return f"{metric.title}\n{metric.meaning}\nUsually {low:g} to {high:g}. {metric.source}."


def metric_chooser(
    parent: QWidget, metrics: Iterable[str], chosen: Callable[[QAction], None]
) -> QToolButton:
    """Each action's data is a metric's id."""
    menu = QMenu(parent)
    menu.setToolTipsVisible(True)
    for metric in (METRICS[each] for each in metrics):
        action = menu.addAction(metric.title)
        action.setData(metric.id)
        action.setToolTip(metric_tip(metric))
    menu.triggered.connect(chosen)
    return dropdown(menu, "Metric", "quiet")


def cell(table: QTableWidget, row: int, column: int) -> QTableWidgetItem:
    """Made on first use: names on the left, numbers on the right."""
    item = table.item(row, column)
    if item is None:
        item = QTableWidgetItem()
        item.setTextAlignment(RIGHT if column else LEFT)
        table.setItem(row, column, item)
    return item


def set_headings(table: QTableWidget, headings: list[str], tips: list[str]) -> None:
    table.setColumnCount(len(headings))
    for column, (heading, tip) in enumerate(zip(headings, tips, strict=True)):
        item = QTableWidgetItem(heading)
        item.setToolTip(tip)
        item.setTextAlignment(RIGHT if column else LEFT)
        table.setHorizontalHeaderItem(column, item)
