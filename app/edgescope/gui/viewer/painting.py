"""Everything on a page is painted here, except the traces themselves."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QImage, QPainter, QPen

from edgescope.common.text import format_length
from edgescope.display.time_format import ticks
from edgescope.gui import theme, widgets
from edgescope.gui.session import Session
from edgescope.gui.viewer import bars
from edgescope.gui.viewer.axis import paint_time_axis
from edgescope.gui.viewer.page import Page
from edgescope.gui.viewer.ruler import Ruler
from edgescope.gui.widgets.shading import paint_shades

HANDLE_HEIGHT = 20
AXIS_HEIGHT = 20


def paint_page(
    painter: QPainter,
    whole: QRectF,
    session: Session,
    page: Page,
    traces: QImage,
    marks: list[bars.Bar],
) -> None:
    area = page.area
    painter.setClipRect(area)
    bars.paint_shading(painter, session, page, marks)
    _paint_grid(painter, session, page)
    painter.setClipRect(QRectF(0, area.top(), area.right(), area.height()))
    _paint_rows(painter, session, page)
    painter.drawImage(area.topLeft(), traces)
    _paint_shades(painter, session, page)
    painter.setClipRect(QRectF(area.left() - 1, 0, area.width() + 2, whole.height()))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    bars.paint_bars(painter, session, page, marks)
    painter.setClipping(False)
    bars.paint_lane_names(painter, session, page)
    _paint_scale_bar(painter, session, page)
    band = QRectF(0, area.bottom() + HANDLE_HEIGHT, whole.width(), AXIS_HEIGHT)
    paint_time_axis(painter, band, page.start, page.end, page.x, session)


def paint_foreground(painter: QPainter, session: Session, page: Page) -> None:
    """Paint what moves with the pointer."""
    painter.setClipRect(page.area.adjusted(-1, -page.area.top(), 1, HANDLE_HEIGHT))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_selection(painter, session, page)
    _paint_window(painter, session, page)


def paint_ruler(painter: QPainter, ruler: Ruler) -> None:
    colour, box, area = QColor(theme.current().text), ruler.box, ruler.page.area
    painter.setPen(QPen(colour, 1))
    painter.setBrush(theme.tint(theme.current().accent, 30))
    painter.drawRect(box)
    width = painter.fontMetrics().horizontalAdvance(ruler.text) + 14
    tag = QRectF(min(box.left(), area.right() - width), max(box.top() - 24, area.top()), width, 20)
    _paint_tag(painter, tag, colour, ruler.text)


def handle_box(session: Session, page: Page, font: QFontMetrics) -> QRectF:
    """Centre the handle below the visible part of the analysis window."""
    position, area = session.position, page.area
    left = max(page.x(position.window_start), area.left())
    right = min(page.x(position.window_end), area.right())
    width = font.horizontalAdvance(_handle_text(session)) + 34
    x = min(max((left + right - width) / 2, area.left()), area.right() - width)
    return QRectF(x, area.bottom() - 1, width, HANDLE_HEIGHT)


def _handle_text(session: Session) -> str:
    position = session.position
    return f"Analysis window  {session.span_text(position.window_start, position.window_end)}"


def gap_length(seconds: float) -> str:
    return f"{seconds:g} s" if seconds < 1000 else format_length(seconds)


def _paint_grid(painter: QPainter, session: Session, page: Page) -> None:
    colours, area = theme.current(), page.area
    painter.setPen(QPen(theme.tint(colours.muted, 48), 1))
    for time in ticks(page.start, page.end, 5 / page.pixels_per_second, session.time_format.offset):
        painter.drawLine(QLineF(page.x(time), area.top(), page.x(time), area.bottom()))
    painter.drawRect(area.adjusted(0, 0, -1, -1))
    recording = session.recording
    for start, end in (*recording.gaps, (recording.duration, page.end)):
        if start < page.end - 1e-6 and end >= page.start:
            box = QRectF(
                page.x(start), area.top(), max(page.x(end) - page.x(start), 3), area.height()
            )
            painter.fillRect(
                box, QBrush(theme.tint(colours.muted, 110), Qt.BrushStyle.BDiagPattern)
            )
            painter.setPen(QColor(colours.muted))
            is_end = start == recording.duration
            text = "End of the recording" if is_end else f"Gap of {gap_length(end - start)}"
            if painter.fontMetrics().horizontalAdvance(text) < (visible := box & area).width():
                painter.drawText(visible, widgets.CENTRE, text)


def _paint_shades(painter: QPainter, session: Session, page: Page) -> None:
    shades = []
    for shade in session.overlays.shades:
        left, width = page.x(shade.start), max(page.x(shade.end) - page.x(shade.start), 3)
        boxes: list[QRectF] = []
        for top, height in bars.strips_of(page, shade.channels):
            box = QRectF(left, top, width, height)
            boxes.append(boxes.pop() | box if boxes and top < boxes[-1].bottom() + 1 else box)
        shades.append((shade, boxes))
    paint_shades(painter, page.area, shades)


def _paint_rows(painter: QPainter, session: Session, page: Page) -> None:
    colours, plain = theme.current(), painter.font()
    for row in page.rows:
        strip = QRectF(0, row.y - page.row_height / 2, page.area.right(), page.row_height)
        lit = session.is_lit(row.derivation) or session.overlays.lights(row.derivation)
        font = theme.scaled(plain, 1, bold=lit)
        if font.bold():
            painter.fillRect(strip, theme.tint(colours.accent, 28))
        font.setStrikeOut(row.bad)
        painter.setFont(font)
        painter.setPen(QColor(colours.muted if row.bad else row.colour))
        strip.setRight(page.area.left() - 7)
        painter.drawText(
            strip.adjusted(0, -4, 0, 4), widgets.RIGHT, session.spelled(row.derivation.name)
        )
    painter.setFont(plain)


def _paint_selection(painter: QPainter, session: Session, page: Page) -> None:
    editor, area, colours = session.editor, page.area, theme.current()
    painter.setPen(QPen(QColor(colours.text), 1, Qt.PenStyle.DashLine))
    edges = [time for mark in editor.selected for time in (mark.onset, mark.end)]
    for time in (*edges, *(editor.stretch or ()), editor.open_start):
        if time is not None and page.start <= time <= page.end:
            painter.drawLine(QLineF(page.x(time), area.top(), page.x(time), area.bottom()))
    if editor.stretch:
        start, end = editor.stretch
        point = f"Point at {session.time_text(start, 2)}"
        what = f"{end - start:.2f} s selected" if end > start else point
        text = " · ".join(filter(None, (what, ", ".join(editor.channels), "press 1–9 to label")))
    elif editor.open_start is not None:
        start, end = sorted((editor.open_start, session.time_or(session.position.window_end)))
        text = f"From {session.time_text(editor.open_start, 2)} · press ] to end"
    else:
        return
    box = QRectF(page.x(start), area.top(), page.x(end) - page.x(start), area.height())
    for top, height in bars.strips_of(page, editor.channels):
        painter.fillRect(
            QRectF(box.left(), top, box.width(), height), theme.tint(colours.accent, 36)
        )
    width = painter.fontMetrics().horizontalAdvance(text) + 14
    x = min(max(box.left() + 4, area.left() + 4), area.right() - width - 4)
    tag = QRectF(x, area.top() - bars.LANE_HEIGHT, width, bars.LANE_HEIGHT - 2)
    _paint_tag(painter, tag, QColor(colours.text), text)


def window_boxes(session: Session, page: Page, font: QFontMetrics) -> list[QRectF]:
    """Give the four edges of the analysis window, and then its handle."""
    area = page.area
    left, right = page.x(session.position.window_start), page.x(session.position.window_end)
    return [
        QRectF(left - 1, area.top(), 2, area.height()),
        QRectF(right - 1, area.top(), 2, area.height()),
        QRectF(left, area.top(), right - left, 2),
        QRectF(left, area.bottom() - 2, right - left, 2),
        handle_box(session, page, font),
    ]


def _paint_window(painter: QPainter, session: Session, page: Page) -> None:
    accent = QColor(theme.current().accent)
    *edges, handle = window_boxes(session, page, painter.fontMetrics())
    for edge in edges:
        painter.fillRect(edge, accent)
    _paint_tag(painter, handle, accent, f"    {_handle_text(session)}")
    painter.setPen(QPen(QColor("white"), 2, c=Qt.PenCapStyle.RoundCap))
    for x in (9, 13):
        for y in (-4, 0, 4):
            painter.drawPoint(QPointF(handle.left() + x, handle.center().y() + y))


def _paint_tag(painter: QPainter, box: QRectF, colour: QColor, text: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(theme.ink_on(colour))
    painter.drawText(box, widgets.CENTRE, text)


def _paint_scale_bar(painter: QPainter, session: Session, page: Page) -> None:
    """The scale bar is 10 mm high and one second long. It lies on the frame, to hide no trace."""
    text = f"{10 * page.display.sensitivity} {session.amplitude_unit} · 1 s"
    corner, ink = page.area.bottomRight(), QColor(theme.current().text)
    height, second = 10 * page.pixels_per_mm, page.pixels_per_second
    painter.fillRect(QRectF(corner.x(), corner.y() - height + 2, 2, height), ink)
    painter.fillRect(QRectF(corner.x() - second + 2, corner.y(), second, 2), ink)
    painter.save()
    painter.setFont(theme.scaled(painter.font(), 0.9))
    painter.setPen(ink)
    painter.drawText(QRectF(0, corner.y() + 2, corner.x(), HANDLE_HEIGHT - 4), widgets.RIGHT, text)
    painter.restore()
