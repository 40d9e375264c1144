"""Finding the tables in a sheet: titles, headers, units, data and footnotes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from analysis.files import limits
from analysis.files.doubts import NOT_MEASURED
from analysis.files.headers import bare_unit, is_unit
from analysis.files.numbers import is_condition, is_missing, is_number, is_value
from analysis.files.text import Row

_SUMMARY = re.compile(
    r"(?:grand )?(?:total|sum|mean|average|avg|median|min|max|st(?:d|andard)?\.? ?dev\w*|std|sd"
    r"|aad|rmsd?)s?[.:]?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+:|\s]*")
_MISTYPED = re.compile(r"(?=.*\d)[\d.,]{0,20}\D?[\d.,]{0,20}")
_CONDITION = re.compile(
    r"=|\d\s*(?:°|(?:deg ?)?[KCF]\b|[hkM]?Pa\b|m?bar|atm\b|(?:mm|in) ?Hg|Torr|psi)"
    r"|\w \+ \w|\(1\) ?\+",
    re.IGNORECASE,
)


@dataclass
class Block:
    """Rows of data under one header, with the text above and below them."""

    above: list[Row]
    header: list[str]
    units: list[str]
    rows: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    heading_rows: list[Row] = field(default_factory=list)
    short_lines: list[int] = field(default_factory=list)  # with fewer cells than headings


def find_blocks(rows: Iterable[Row]) -> list[Block]:
    blocks: list[Block] = []
    text: list[Row] = []
    cell_count = 0
    for row in rows:
        cells = row[1]
        written = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        cell_count += len(cells)
        limits.refuse_beyond(len(cells), limits.MAX_COLUMNS, "columns")
        limits.refuse_beyond(cell_count, limits.MAX_CELLS, "cells")
        if not cells:
            continue
        limits.refuse_beyond(max(map(len, cells)), limits.MAX_CELL_LENGTH, "characters in a cell")
        if _is_data(cells, blocks[-1] if blocks else None, text):
            if text or not blocks:
                _begin_block(blocks, text)
                text = []
            blocks[-1].rows.append(row)
            if written < len(blocks[-1].header):
                blocks[-1].short_lines.append(row[0])
        elif not all(is_missing(cell) or _RULE.fullmatch(cell) for cell in cells):
            text.append(row)
    if blocks:
        blocks[-1].below += text
    return _fold_preambles(blocks)


def _is_data(cells: list[str], block: Block | None, text: list[Row]) -> bool:
    first = next(cell for cell in cells if cell)
    if block and not text and len(cells) > 1 and is_number(first) and is_value(cells[-1]):
        return True
    if (first.startswith("#") and first[1:2] in ("", " ", "#")) or _SUMMARY.fullmatch(first):
        return False
    filled = [cell for cell in cells if not is_missing(cell)]
    values = sum(map(is_value, filled))
    if not values or _are_conditions(filled):
        return False
    if block and not is_value(first):
        # "u(T), 0.05" under a column of numbers is a note. "0.5l, 0.62, 351.2" is a slip.
        last = block.rows[-1][1]
        under_number = is_value(last[min(cells.index(first), len(last) - 1)])
        if under_number and values == 1 and not _MISTYPED.fullmatch(first):
            return False
    if 2 * values >= len(filled):
        return True
    # A row that is mostly words is data only if it has the shape of the row above.
    above = text[-1][1] if text else block.rows[-1][1] if block else []
    fits = len(cells) == len(above) or (not text and values > 1)
    return fits and not any(_CONDITION.search(cell) and " + " not in cell for cell in filled[:2])


def _are_conditions(filled: list[str]) -> bool:
    units = {cell.lstrip("-+−0123456789., ") for cell in filled}
    return len(units) == 1 and all(map(is_condition, filled))


def _is_header(cells: list[str], is_first: bool) -> bool:
    filled = [cell for cell in cells if cell]
    if any(map(is_value, filled)):
        return False
    if len(filled) < 2:
        return is_first and not _CONDITION.search(filled[0])
    return 2 * sum("=" in cell for cell in filled) < len(filled) and "=" not in filled


def _is_units(cells: list[str]) -> bool:
    filled = [bare_unit(cell) for cell in cells if bare_unit(cell)]
    return bool(filled) and 2 * sum(map(is_unit, filled)) > len(filled)


def _begin_block(blocks: list[Block], text: list[Row]) -> None:
    previous = blocks[-1] if blocks else None
    at = _find_header(text, previous)
    if at is None:
        words = "\n".join(" ".join(cells) for _, cells in text)
        if previous and not (_CONDITION.search(words) or NOT_MEASURED.search(words)):
            previous.below += text  # a remark between two rows
            return
        header, units = (previous.header, previous.units) if previous else ([], [])
        block = Block(text, header, units)
    else:
        has_units = at + 1 < len(text) and _is_units(text[at + 1][1])
        end = at + 1 + has_units
        header, units = text[at][1], text[at + 1][1] if has_units else []
        if previous and len(text) == end - at and header == previous.header:
            if units in ([], previous.units) and text[0][0] == previous.rows[-1][0] + 1:
                return  # the header again, as at the top of each printed page
            units = units or previous.units
        block = Block(text[:at] + text[end:], header, units, heading_rows=text[at:end])
    blocks.append(block)
    limits.refuse_beyond(len(blocks), limits.MAX_TABLES, "tables")


def _find_header(text: list[Row], previous: Block | None) -> int | None:
    """The last row of headings, which may have a row of units and subtitles under it."""
    # A remark with a comma in it must not pass for the header of the rows that follow.
    narrowest = min(3, sum(map(bool, previous.header))) if previous else 2
    for at in reversed(range(len(text))):
        cells = text[at][1]
        if at and _is_units(cells) and _is_header(text[at - 1][1], is_first=False):
            return at - 1
        is_wide = sum(map(bool, cells)) >= narrowest or (previous and _is_preamble(previous))
        if is_wide and _is_header(cells, is_first=False):
            return at
    if previous is None and text and _is_header(text[-1][1], is_first=True):
        return len(text) - 1
    return None


def _is_preamble(block: Block) -> bool:
    """Lines such as "Pressure, 101.3, kPa" describe the table under them."""
    if len(block.rows) > 20:
        return False
    rows = [[cell for cell in cells if cell] for _, cells in block.rows]
    return all(
        (len(cells) == 1 or not is_value(cells[0])) and sum(map(is_value, cells)) == 1
        for cells in rows
    )


def _fold_preambles(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in blocks:
        if kept and block.heading_rows and _is_preamble(kept[-1]):
            preamble = kept.pop()
            parts = (preamble.above, preamble.heading_rows, preamble.rows, preamble.below)
            block.above = sorted(row for part in (*parts, block.above) for row in part)
        kept.append(block)
    return kept
