"""This module flows headings, text, tables and figures onto A4 pages."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.figure import Figure
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Image, LongTable, PageBreak, Paragraph, SimpleDocTemplate, Spacer

from edgescope.export.figures import figure_bytes

_MARGIN = 16 * mm
_WIDTH = A4[0] - 2 * _MARGIN - 12
_FONT, _BOLD, _EAST_ASIAN = "DejaVuSans", "DejaVuSans-Bold", "STSong-Light"
_ROWS_PER_TABLE = 500  # ReportLab takes quadratic time in the length of a table.


class Document:
    """All text is plain: nothing in it is taken for markup."""

    def __init__(self, title: str, footer: str) -> None:
        self._title, self._footer = title, footer
        self._flow: list[Any] = [_paragraph(title, 17, _BOLD, spaceAfter=6)]

    def heading(self, text: str, new_page: bool = False) -> None:
        if new_page:
            self._flow.append(PageBreak())
        self._flow.append(
            _paragraph(text, 12, _BOLD, spaceBefore=12, spaceAfter=5, keepWithNext=True)
        )

    def text(self, text: str) -> None:
        self._flow.append(_paragraph(text, 9, spaceAfter=4))

    def table(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], widths: Sequence[float] = ()
    ) -> None:
        widths = widths or _fitting_widths(list(zip(header, *rows, strict=True)))
        sizes = [_WIDTH * width / sum(widths) for width in widths]
        style = [
            ("FONT", (0, 0), (-1, -1), _FONT, 8),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LEFTPADDING", (0, 0), (-1, -1), 2),
            ("RIGHTPADDING", (0, 0), (-1, -1), 2),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, "#d5dae1"),
        ]
        for first in range(0, len(rows), _ROWS_PER_TABLE):
            cells = [[_paragraph(text, 8, _BOLD) for text in header]]
            for row in rows[first : first + _ROWS_PER_TABLE]:
                cells.append([_cell(text, size) for text, size in zip(row, sizes, strict=True)])
            self._flow.append(LongTable(cells, sizes, style=style, repeatRows=1, splitInRow=1))
        self._flow.append(Spacer(0, 6))

    def figure(self, figure: Figure, caption: str = "") -> bytes:
        """Add a figure, and return it as a PNG."""
        width, height = figure.get_size_inches() * 72
        scale, picture = min(_WIDTH / width, 0.75 * A4[1] / height, 1), figure_bytes(figure)
        self._flow.append(image := Image(io.BytesIO(picture), width * scale, height * scale))
        image.keepWithNext = bool(caption)
        self._flow.append(_paragraph(caption, 8, spaceAfter=8) if caption else Spacer(0, 6))
        return picture

    def save(self, path: Path) -> None:
        def sign(canvas: Any, document: Any) -> None:
            canvas.setFont(_FONT, 7)
            canvas.drawString(_MARGIN + 6, 9 * mm, self._footer)
            canvas.drawRightString(A4[0] - _MARGIN - 6, 9 * mm, str(document.page))

        margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
        template = SimpleDocTemplate(
            str(path), pagesize=A4, title=self._title, author="", **margins
        )
        template.build(self._flow, onFirstPage=sign, onLaterPages=sign)


def _fitting_widths(columns: Sequence[Sequence[str]]) -> list[float]:
    """Give each column its longest word, so that no number is broken. Long cells share the rest."""
    least, natural = [], []
    for heading, *cells in columns:
        words = {word for cell in cells for word in cell.split()}
        widest_word = max(_widest(heading.split(), _BOLD), _widest(words, _FONT))
        least.append(min(widest_word, _WIDTH / 4) + 5)
        natural.append(min(max(widest_word, _widest(set(cells), _FONT)), _WIDTH / 3) + 6)
    share = min(max((_WIDTH - sum(least)) / (sum(natural) - sum(least)), 0), 1)
    return [low + share * (high - low) for low, high in zip(least, natural, strict=True)]


def _widest(texts: Iterable[str], font: str) -> float:
    return float(max((pdfmetrics.stringWidth(text, font, 8) for text in texts), default=0))


def _cell(text: str, width: float) -> Any:
    """A bare string is much faster, where it needs no wrapping."""
    is_simple = text.isascii() and text.isprintable() and len(text) * 5.5 < width
    return text if is_simple else _paragraph(text, 8)


def _paragraph(text: str, size: float, font: str = _FONT, **options: Any) -> Any:
    glyphs = _register_fonts()
    parts = []
    for line in re.sub(r"[^\S\n]|[\0-\x08\x0e-\x1f]", " ", text).split("\n"):
        for has_glyphs, run in groupby(line, lambda character: ord(character) in glyphs):
            plain = escape("".join(run))
            parts.append(plain if has_glyphs else f'<font name="{_EAST_ASIAN}">{plain}</font>')
        parts.append("<br/>")
    style = ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.3, **options)
    return Paragraph("".join(parts[:-1]), style)


@cache
def _register_fonts() -> frozenset[int]:
    """Register the fonts, and return the characters that the main one has."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    for name in (_FONT, _BOLD):
        pdfmetrics.registerFont(TTFont(name, folder / f"{name}.ttf"))
    pdfmetrics.registerFont(UnicodeCIDFont(_EAST_ASIAN))
    return frozenset(pdfmetrics.getFont(_FONT).face.charToGlyph)
