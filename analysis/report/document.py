"""A report as blocks of plain text. The HTML and the PDF are two renderings of one of these."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.charts import Chart


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""  # opening words, in bold


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """The text of an input file, exactly."""

    name: str
    text: str


@dataclass(frozen=True)
class Grid:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the first so many are words, and the rest numbers
    footnote: str = ""


@dataclass(frozen=True)
class Figure:
    """Charts side by side, each under the file name that it gets when saved alone."""

    caption: str
    charts: Mapping[str, Chart]
    columns: int = 2
    height: float = 2.9  # of a row, in inches


Block = Heading | Paragraph | Bullets | Listing | Grid | Figure


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    notices: Sequence[str]  # what no reader may miss
    blocks: Sequence[Block]
    stamp: str = ""  # on every figure and page, since those get copied out alone


def with_numbers(blocks: Sequence[Block]) -> Iterator[Block]:
    """Number the main headings, the tables and the figures."""
    counts = dict.fromkeys((Heading, Grid, Figure), 0)
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            counts[Heading] += 1
            yield replace(block, text=f"{counts[Heading]}. {block.text}")
        elif isinstance(block, Grid | Figure):
            counts[type(block)] += 1
            word = "Table" if isinstance(block, Grid) else "Figure"
            yield replace(block, caption=f"{word} {counts[type(block)]}. {block.caption}")
        else:
            yield block
