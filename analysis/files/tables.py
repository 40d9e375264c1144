"""The one reader of tables: text in any usual form, an xlsx workbook, or ThermoML."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, zip_longest
from pathlib import Path

from analysis.errors import AnalysisError
from analysis.files import limits, numbers
from analysis.files.headers import bare_unit, split_condition, split_header
from analysis.files.layout import Block, find_blocks
from analysis.files.raw import DECIMAL_MARKS, Column, RawTable
from analysis.files.safe_xml import is_xml
from analysis.files.text import SEPARATOR_NAMES, SPACES, Row, decode, split_rows
from analysis.files.thermoml import read_thermoml
from analysis.files.thermoml_tables import choose_tables
from analysis.files.workbook import read_sheet

# A str is a file's name, unless it has a line break: then it is the table itself.
Source = str | bytes | os.PathLike[str]

_PIECE = 65_536  # bytes


def is_pasted(source: Source) -> bool:
    return isinstance(source, str) and ("\n" in source or "\r" in source)


def source_name(source: Source) -> str:
    return "pasted text" if isinstance(source, bytes) or is_pasted(source) else Path(source).name


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except AnalysisError as error:
        if isinstance(source, bytes) or is_pasted(source):
            raise
        raise AnalysisError(f"{source_name(source)}: {error}") from error


def read_bytes(source: Source) -> bytes:
    if isinstance(source, bytes):
        data = source
    elif is_pasted(source):
        data = str(source).encode(errors="replace")
    else:
        try:
            limits.refuse_beyond(Path(source).stat().st_size, limits.MAX_BYTES, "bytes")
            with Path(source).open("rb") as file:
                # In pieces, since a device or a pipe has no size and may have no end.
                pieces = iter(lambda: file.read(_PIECE), b"")
                data = b"".join(islice(pieces, limits.MAX_BYTES // _PIECE + 1))
        except OSError as error:
            raise AnalysisError(f"It cannot be opened: {error.strerror}.") from error
    limits.refuse_beyond(len(data), limits.MAX_BYTES, "bytes")
    return data


def read_tables(
    source: Source,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[RawTable]:
    """Every table in a file, in bytes or in pasted text; at least one.

    `decimal` is "point" or "comma", for the rare file in which 1,234 could mean either.
    """
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise AnalysisError(f"The decimal mark is 'point' or 'comma', not {decimal!r}.")
    with naming(source):
        data = read_bytes(source)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise AnalysisError("It is an old xls workbook, or has a password. Save it as xlsx.")
        if data.startswith(b"%PDF-"):
            raise AnalysisError("It is a PDF. Copy its table into a spreadsheet or a text file.")
        if is_xml(data):
            return choose_tables(read_thermoml(data), sheet)
        if data.startswith(b"PK\x03\x04"):
            rows, name = read_sheet(data, sheet)
            blocks, separator, form = find_blocks(rows), "", f"Sheet {name!r} of a workbook"
        else:
            text, encoding = decode(data, None if is_pasted(source) else encoding)
            lines, separator = split_rows(text)
            blocks = find_blocks(lines)
            form = f"{encoding} text, separated by {SEPARATOR_NAMES[separator]}"
        if not blocks:
            raise AnalysisError("It has no rows of numbers." if data.strip() else "It is empty.")
        tables = [
            table for block in blocks for table in _tables_of(block, separator, form, decimal)
        ]
        limits.refuse_beyond(len(tables), limits.MAX_TABLES, "tables")
        return tables


def _tables_of(block: Block, separator: str, form: str, decimal: str | None) -> Iterator[RawTable]:
    _refuse_shifted_rows(block, separator)
    width = max(len(cells) for _, cells in block.rows)
    limits.refuse_beyond(width * len(block.rows), limits.MAX_CELLS, "cells")
    lines = [number for number, _ in block.rows]
    by_column = list(zip_longest(*(cells for _, cells in block.rows), fillvalue=""))
    proven = frozenset().union(*map(numbers.decimal_marks, by_column))
    # Where both marks are in use, only a column's own numbers can say which it means.
    marks = (
        frozenset() if len(proven) > 1 else proven or frozenset(".," if separator == ";" else ".")
    )
    if decimal == "comma" or (decimal is None and "," in proven):
        form += ", with decimal commas"
    groups: list[list[Column]] = [[]]
    for index in range(max(width, len(block.header))):
        cells = by_column[index] if index < width else ("",) * len(lines)
        header = _cell(block.header, index)
        if not header and not any(cells):
            groups.append([])
            continue
        heading, condition = split_condition(header)
        name, unit = split_header(heading)
        bare, repeated_unit = numbers.split_unit(cells)
        unit = bare_unit(_cell(block.units, index)) or unit or repeated_unit
        above = "\n".join(
            filter(None, [*(_cell(row, index) for _, row in block.above[-20:]), condition])
        )
        groups[-1].append(Column(header, name, unit, index + 1, bare, lines, above, marks, decimal))
    title = "\n".join(_sentences(block.above, separator))
    footnotes = tuple(_sentences(block.below, separator))
    tables = _side_by_side([group for group in groups if group])
    short = frozenset(block.short_lines if separator else ())
    for columns in tables:
        if any(any(column.cells) for column in columns):
            yield _without_empty_rows(
                RawTable(title, tuple(columns), footnotes, f"{form}.", len(tables) > 1, short)
            )


def _side_by_side(groups: list[list[Column]]) -> list[list[Column]]:
    """An empty column parts two tables only if a heading comes again after it."""
    tables: list[list[Column]] = []
    for group in groups:
        names = {column.name.casefold() for column in group} - {""}
        if tables and not any(column.name.casefold() in names for column in tables[-1]):
            tables[-1] += group
        else:
            tables.append(group)
    return tables


def _without_empty_rows(table: RawTable) -> RawTable:
    by_row = zip(*(column.cells for column in table.columns), strict=True)
    kept = [index for index, cells in enumerate(by_row) if any(cells)]
    return table if len(kept) == len(table) else table.select(kept)


def _refuse_shifted_rows(block: Block, separator: str) -> None:
    """A cell too many or too few would put numbers under the wrong headings."""
    width = len(block.header) or len(block.rows[0][1])
    for number, cells in block.rows:
        if separator == SPACES and len(cells) != width:
            raise AnalysisError(
                f"Line {number} has {len(cells)} values under {width} headings, and spaces do not "
                "show which is which. Write - for a missing value, or separate with tabs."
            )
        if separator == "," and len(cells) > width and numbers.is_number(cells[width]):
            raise AnalysisError(
                f"Line {number} has {len(cells)} values under {width} headings. If a comma is a "
                "decimal mark there, use a point, or separate the columns with semicolons."
            )


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _sentences(rows: list[Row], separator: str) -> Iterator[str]:
    for _, cells in rows:
        line = "\t".join(filter(None, cells))
        if separator == ",":  # mend "at 101,3 kPa"
            line = re.sub(r"(?<![\d.])(\d{1,6})\t(?=\d{1,6} ?[^\d.\t])", r"\1,", line)
        yield line.replace("\t", ", " if separator == "," else " ").lstrip("# ")
