"""A study as an xlsx workbook: the points, and everything behind them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from analysis.export.points import Cell, points_table
from analysis.files.workbook import POINTS_SHEET
from analysis.files.writing import printable
from analysis.study import Study, program

ROWS_PER_SHEET = 1_000_000  # a sheet holds 1,048,576
_LONGEST_CELL = 32_767


def write_workbook(study: Study, path: Path) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)  # streams, so memory does not grow with the run
    book.properties.creator = program()
    try:
        _fill(book, study)
    finally:
        book.save(path)  # even after a failure, since only this removes openpyxl's scratch files


def _fill(book: Any, study: Study) -> None:
    header, *rows = points_table(study)
    _add(book, POINTS_SHEET, header, rows)
    _add(book, "About", ("Item", "Value"), _about(study), widths=(22, 110))
    standards = [
        (point.label, point.signal, *(*point.x, None)[:3], point.value, point.fitted, point.flag)
        for calibration in study.calibrations
        for point in calibration.points
    ]
    budgets = [
        (point.label, variable, source, u)
        for point in study.points
        for variable, sources in point.budget.items()
        for source, u in sources.items()
    ]
    inputs = [(name, line) for name, text in _inputs(study) for line in text.splitlines()]
    for name, headings, records in (
        (
            "Standards",
            "standard,signal,x1,x2,x3,value (SI),fitted (SI),left out because",
            standards,
        ),
        ("Uncertainties", "point,quantity,source,u (SI)", budgets),
        ("Log", "time/s,entry", study.log),
        ("Inputs", "file,line", inputs),
    ):
        if records:
            _add(book, name, headings.split(","), records, stamp=study.stamp)
    for table in study.raw:
        _add(book, table.name, table.header, table.rows(), stamp=study.stamp)


def _inputs(study: Study) -> Iterator[tuple[str, str]]:
    yield from study.inputs.items()
    if study.compound_text and study.compound_text not in study.inputs.values():
        yield "compound file", study.compound_text


def _about(study: Study) -> Iterator[tuple[str, str]]:
    yield from (("Notice", notice) for notice in study.notices)
    facts = {
        "Title": study.title,
        "Source": study.source,
        "SHA-256": study.checksum,
        "Begun (UTC)": study.started_utc,
        "Written by": program(),
        "Symbols": "x and y are mole fractions in the liquid and the vapour. "
        "Each u is a standard uncertainty.",
    }
    yield from ((name, text) for name, text in facts.items() if text)
    yield from study.apparatus
    yield from study.chemicals
    yield from ((f"{p.label}, left out", p.left_out) for p in study.points if p.left_out)
    yield from ((point.label, note) for point in study.points for note in point.notes)
    yield from (("Reading", sentence) for sentence in study.understood)
    yield from (("Warning", warning) for warning in study.warnings)


def _add(
    book: Any,
    name: str,
    header: Sequence[Cell],
    rows: Iterable[Sequence[Cell]],
    *,
    widths: Sequence[int] = (),
    stamp: str = "",
) -> None:
    """As many sheets as the rows need. openpyxl numbers those that share a name."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def typed(value: Cell) -> Any:
        if not isinstance(value, str):
            return value if value is not None and math.isfinite(value) else None
        text = printable(value)[:_LONGEST_CELL]
        if not text.startswith(("=", "#")):
            return text or None
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # not a formula, nor an error code
        return cell

    remaining: Iterator[Sequence[Cell]] = iter(rows)
    title = re.sub(r"[\[\]:*?/\\']", " ", printable(name))[:18].strip() or "Sheet"
    while True:
        sheet = book.create_sheet(f"{title} ({stamp})" if stamp else title)
        sheet.freeze_panes = "A2"
        for number, width in enumerate(widths or [16] * len(header), 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        headings = [WriteOnlyCell(sheet, printable(str(heading))) for heading in header]
        for heading in headings:
            heading.font, heading.data_type = Font(bold=True), "s"
        sheet.append(headings)
        for row in islice(remaining, ROWS_PER_SHEET):
            sheet.append([typed(value) for value in row])
        if (following := next(remaining, None)) is None:
            return
        remaining = chain([following], remaining)
