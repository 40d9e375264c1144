"""A document as a PDF, on A4."""

from __future__ import annotations

import io
import math
import re
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from analysis.files.writing import printable
from analysis.report.document import (
    Block,
    Bullets,
    Document,
    Figure,
    Grid,
    Heading,
    Listing,
    Paragraph,
)
from analysis.report.drawing import PAGE_WIDTH

_WIDTH = PAGE_WIDTH * inch
_MARGIN = (A4[0] - _WIDTH) / 2
_FRAME_PADDING = 6  # reportlab's own
_CELL_PADDING = 4
_SHORT_TABLE = 30  # rows; such a table is never split between pages
# PDF's built-in fonts lack Greek and subscripts; matplotlib carries these.
_FONTS = {
    "Sans": "DejaVuSans",
    "Bold": "DejaVuSans-Bold",
    "Mono": "DejaVuSansMono",
    "Gamma": "STIXGeneralBolIta",  # DejaVu's γ can hardly be told from the y in the next column
}
_EAST_ASIAN_FONT = "STSong-Light"  # supplied by the viewer
_EAST_ASIAN = re.compile("[\u3000-\u9fff\uff00-\uffef]+")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=K\b|kPa\b|%)")
_VERDICT_COLORS = {"pass": "#00694c", "fail": "#b32400"}


def _style(font: str, size: float, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(font, fontName=font, fontSize=size, leading=1.35 * size, **more)


_BODY = _style("Sans", 8.8, spaceAfter=5)
_BULLET = _style("Sans", 8.4, spaceAfter=2.5, leftIndent=11, bulletFontName="Sans")
_CAPTION = _style("Sans", 7.8, spaceBefore=5, spaceAfter=3)
_NOTE = _style("Sans", 7.2, spaceBefore=3, textColor="#444444")
_CODE = _style("Mono", 7, spaceAfter=6)
_HEADINGS = {
    0: _style("Bold", 15, spaceAfter=5),
    1: _style("Bold", 11.5, spaceBefore=14, spaceAfter=6),
    2: _style("Bold", 9.5, spaceBefore=9, spaceAfter=4),
}
_NOTICE = _style(
    "Bold", 8.8, spaceBefore=9, spaceAfter=12, borderWidth=1, borderColor="#b34700", borderPadding=5
)


@cache
def _register_fonts() -> None:
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    for name, file in _FONTS.items():
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{file}.ttf")))
        pdfmetrics.registerFontFamily(name, name, "Bold", name, "Bold")
    pdfmetrics.registerFont(UnicodeCIDFont(_EAST_ASIAN_FONT))


def _markup(text: str) -> str:
    """reportlab reads tags in a paragraph, so users' text is escaped here too."""
    text = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", escape(printable(text)))
    return _EAST_ASIAN.sub(rf'<font name="{_EAST_ASIAN_FONT}">\g<0></font>', text)


def _text(text: str, style: ParagraphStyle, **more: Any) -> Any:
    return platypus.Paragraph(_markup(text), style, **more)


class _Template(platypus.SimpleDocTemplate):
    def afterFlowable(self, flowable: Any) -> None:
        if getattr(flowable, "style", None) is _HEADINGS[1]:
            key = flowable.getPlainText().partition(".")[0]
            self.canv.bookmarkPage(key)
            self.canv.addOutlineEntry(flowable.getPlainText(), key)


def render(document: Document, draw: Callable[[Figure, str], bytes]) -> bytes:
    _register_fonts()
    story = [_text(document.title, _HEADINGS[0]), _text(document.subtitle, _NOTE)]
    story += [_text(notice, _NOTICE) for notice in document.notices]
    headings: list[Any] = []
    for block in document.blocks:
        parts = list(_flowables(block, draw))
        if isinstance(block, Heading):
            headings += parts
        elif isinstance(block, Figure) or (isinstance(block, Grid) and _is_short(block)):
            story.append(platypus.KeepTogether(headings + parts))
            headings = []
        else:
            story += [platypus.CondPageBreak((1.2 if headings else 0.4) * inch), *headings, *parts]
            headings = []

    def footer(canvas: Any, template: Any) -> None:
        canvas.setFont("Sans", 7)
        title = textwrap.shorten(printable(document.title), 90)
        canvas.drawString(_MARGIN, 0.45 * inch, "   ".join(filter(None, (document.stamp, title))))
        canvas.drawRightString(A4[0] - _MARGIN, 0.45 * inch, str(template.page))

    buffer = io.BytesIO()
    _Template(
        buffer,
        pagesize=A4,
        leftMargin=_MARGIN - _FRAME_PADDING,
        rightMargin=_MARGIN - _FRAME_PADDING,
        topMargin=0.7 * inch,
        bottomMargin=0.7 * inch,
        title=printable(document.title),
        author="",
        subject=printable(document.subtitle),
    ).build(story, onFirstPage=footer, onLaterPages=footer)
    return buffer.getvalue()


def _is_short(grid: Grid) -> bool:
    return len(grid.rows) <= _SHORT_TABLE


def _flowables(block: Block, draw: Callable[[Figure, str], bytes]) -> Iterator[Any]:
    match block:
        case Heading():
            yield _text(block.text, _HEADINGS[block.level])
        case Paragraph():
            lead = f"<b>{_markup(block.lead)}</b> " if block.lead else ""
            yield platypus.Paragraph(lead + _markup(block.text), _BODY)
        case Bullets():
            yield from (_text(item, _BULLET, bulletText="•") for item in block.items)
        case Listing():
            yield _text(block.name, _HEADINGS[2])
            text = printable(block.text).expandtabs(4)
            yield platypus.Preformatted(text, _CODE, maxLineLength=112, newLineChars="    ")
        case Grid():
            yield _text(block.caption, _CAPTION)
            yield _table(block)
            if block.footnote:
                yield _text(block.footnote, _NOTE)
            yield platypus.Spacer(1, 9)
        case Figure():
            height = block.height * math.ceil(len(block.charts) / block.columns) * inch
            shrink = min(1, 9 * inch / height)
            yield platypus.Image(io.BytesIO(draw(block, "png")), _WIDTH * shrink, height * shrink)
            yield _text(block.caption, _CAPTION)
            yield platypus.Spacer(1, 6)


def _widths(grid: Grid, size: float) -> list[float]:
    """Numbers get all the room that they need, and words share the rest."""
    wanted = [
        2 * _CELL_PADDING
        + 1
        + max(
            pdfmetrics.stringWidth(cell, "Sans" if n else "Bold", size)
            for n, cell in enumerate(column)
        )
        for column in zip(grid.header, *grid.rows, strict=True)
    ]
    words, numbers = wanted[: grid.text_columns], wanted[grid.text_columns :]
    widest = max(words, default=0)
    while widest > 45 and sum(min(width, widest) for width in words) + sum(numbers) > _WIDTH:
        widest = min(widest, _WIDTH) - 2
    return [min(width, widest) for width in words] + numbers


def _table(grid: Grid) -> Any:
    size = 7.6
    while sum(widths := _widths(grid, size)) > _WIDTH and size > 4.5:
        size -= 0.3
    widths = [width * max(1, 0.6 * _WIDTH / sum(widths)) for width in widths]
    plain, bold = _style("Sans", size), _style("Bold", size)

    def cell(text: str, row: int, column: int) -> Any:
        if not row and text.startswith("γ") and column >= grid.text_columns:
            markup = f'<font name="Gamma" size="{1.2 * size}">γ</font>{_markup(text[1:])}'
            return platypus.Paragraph(markup, _style("Bold", size, alignment=TA_RIGHT))
        if column >= grid.text_columns:
            return printable(text)
        if text in _VERDICT_COLORS:
            return _text(text, _style("Sans", size, textColor=_VERDICT_COLORS[text]))
        return _text(text, plain if row else bold)

    cells = [
        [cell(text, row, column) for column, text in enumerate(texts)]
        for row, texts in enumerate([grid.header, *grid.rows])
    ]
    rules = [
        ("FONT", (0, 0), (-1, -1), "Sans", size, 1.35 * size),
        ("FONT", (0, 0), (-1, 0), "Bold", size, 1.35 * size),
        ("ALIGN", (0, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEABOVE", (0, 0), (-1, 0), 0.8, colors.black),
        ("LINEBELOW", (0, 0), (-1, 0), 0.4, colors.black),
        ("LINEBELOW", (0, -1), (-1, -1), 0.8, colors.black),
        *((f"{side}PADDING", (0, 0), (-1, -1), 1.5) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
    ]
    return platypus.LongTable(cells, widths, style=rules, repeatRows=1, hAlign="LEFT", splitInRow=1)
