"""Metric values as text."""

from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from edgescope.gui.widgets import LEFT, RIGHT
from edgescope.metrics.registry import Metric


def metric_tip(metric: Metric) -> str:
    low, high = metric.usual_range
    return f"{metric.title}\n{metric.meaning}\nUsually {low:g} to {high:g}. {metric.source}."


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
