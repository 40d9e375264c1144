"""A table as it stands in a file, before its columns are given any meaning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import numbers
from analysis.files.headers import tidy

DECIMAL_MARKS = {"point": (".", ","), "comma": (",", ".")}


@dataclass(frozen=True, eq=False)
class Column:
    """One column. `header` is as written; `name` and `unit` are its two parts."""

    header: str
    name: str
    unit: str
    position: int  # in the sheet, counted from 1
    cells: Sequence[str] = field(repr=False)
    lines: Sequence[int] = field(repr=False)
    above: str = ""  # title text that stands in this very column
    _marks: frozenset[str] = field(default=frozenset("."), repr=False)
    _decimal: str | None = field(default=None, repr=False)

    @property
    def label(self) -> str:
        return repr(self.header) if self.header else str(self.position)

    @property
    def is_numeric(self) -> bool:
        """Whether most of the cells that are filled hold numbers."""
        filled = [cell for cell in self.cells if not numbers.is_missing(cell)]
        return 2 * sum(map(numbers.is_number, filled)) > len(filled)

    def numbers(self, *, strict: bool = True) -> Array:
        """The values as written, NaN where empty. Other text is an error, or NaN if not strict."""
        if self._decimal:
            mark, grouping = DECIMAL_MARKS[self._decimal]
            marks = frozenset(mark)
        else:
            marks = numbers.decimal_marks(self.cells) or self._marks
            grouping = numbers.grouping_mark(self.cells)
        values = np.full(len(self.cells), np.nan)
        for index, cell in enumerate(self.cells):
            try:
                values[index] = numbers.read_number(cell, marks, grouping)
            except AnalysisError as error:
                if strict or numbers.is_number(cell):
                    where = f"Line {self.lines[index]}, column {self.label}"
                    raise AnalysisError(f"{where}: {error}") from None
        return values


@dataclass(frozen=True, eq=False)
class RawTable:
    """Columns of equal length, with the text above and below them."""

    title: str  # the lines above the header
    columns: tuple[Column, ...]
    footnotes: tuple[str, ...] = ()
    understood: str = ""  # the encoding, separator and decimal mark, as a sentence
    is_beside_another: bool = False  # then `title` covers both, and `Column.above` tells them apart
    short_lines: frozenset[int] = frozenset()  # of text, that end before the headings do

    @property
    def lines(self) -> Sequence[int]:
        """Each row's line number in the file."""
        return self.columns[0].lines

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, wanted: str) -> Column:
        """The column with this heading, or this name, or this position counted from 1."""
        key = tidy(wanted).casefold()
        for found in (
            [column for column in self.columns if column.header == wanted],
            [column for column in self.columns if tidy(column.header).casefold() == key],
            [column for column in self.columns if column.name.casefold() == key],
            [column for column in self.columns if str(column.position) == key],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                places = " and ".join(str(column.position) for column in found)
                raise AnalysisError(f"Columns {places} are all {wanted!r}. Give its number.")
        raise AnalysisError(f"There is no column {wanted!r}. The columns are {self.headings()}.")

    def select(self, rows: Sequence[int]) -> RawTable:
        lines = [self.lines[row] for row in rows]
        columns = (
            replace(column, cells=[column.cells[row] for row in rows], lines=lines)
            for column in self.columns
        )
        return replace(self, columns=tuple(columns))

    def headings(self) -> str:
        return ", ".join(column.label for column in self.columns)
