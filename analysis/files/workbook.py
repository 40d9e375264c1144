"""One sheet of an xlsx workbook, as rows of cells."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from analysis.errors import AnalysisError
from analysis.files import limits
from analysis.files.numbers import Exact, is_number
from analysis.files.text import Row

POINTS_SHEET = "VLE data"  # where our own exports keep the points
_UNCALCULATED = "=formula with no saved value"


def read_sheet(data: bytes, sheet: str | None) -> tuple[list[Row], str]:
    """The rows and the sheet's name. `sheet` is a name, or a number counted from 1."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            unpacked = max(member.file_size for member in archive.infolist())
            limits.refuse_beyond(unpacked, limits.MAX_UNPACKED_BYTES, "bytes in one part")
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            with closing(values), closing(formulas):
                name = _choose(values, sheet)
                return _read(values[name], formulas[name]), name
    except (AnalysisError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise AnalysisError(
            f"It is not an xlsx workbook, or is damaged ({error}). Save it again as xlsx or CSV."
        ) from error


def _choose(book: Any, sheet: str | None) -> str:
    names = [page.title for page in book.worksheets]
    if sheet is not None:
        for name in names:
            if name.strip().casefold() == sheet.strip().casefold():
                return name
        if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
            return names[int(sheet) - 1]
        raise AnalysisError(f"It has no sheet {sheet!r}. Its sheets are: {', '.join(names)}.")
    if POINTS_SHEET in names:
        return POINTS_SHEET
    candidates = [
        page.title
        for page in book.worksheets
        if page.sheet_state == "visible" and _has_numbers(page)
    ]
    if len(candidates) > 1:
        raise AnalysisError(
            f"Several sheets hold numbers: {', '.join(candidates)}. Choose one with --sheet."
        )
    return (candidates or names)[0]


def _has_numbers(page: Any) -> bool:
    rows = islice(_values(page), 200)
    return any(sum(is_number(_text(value)) for value in row) > 1 for row in rows)


def _values(page: Any) -> Iterator[tuple[Any, ...]]:
    page.reset_dimensions()  # some programs write a wrong size
    return page.iter_rows(values_only=True)


def _read(values: Any, formulas: Any) -> list[Row]:
    rows: list[Row] = []
    cells_read = 0
    for number, row in enumerate(_values(values), 1):
        cells_read += len(row)
        limits.refuse_beyond(number, limits.MAX_ROWS, "rows")
        limits.refuse_beyond(cells_read, limits.MAX_CELLS, "cells")
        rows.append((number, [_text(value) for value in row]))
    if any("" in cells for _, cells in rows):
        # A workbook that no spreadsheet program has opened has formulas but not their values.
        for (_, cells), row in zip(rows, _values(formulas), strict=False):
            for index, formula in enumerate(row[: len(cells)]):
                if not cells[index] and str(formula).startswith("=") and '""' not in formula:
                    cells[index] = _UNCALCULATED
    return rows


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        return Exact(value.total_seconds())
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(value)
    return str(value).strip()
