"""Warnings about what is read as a measurement but may be none, and the other way about."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from analysis.dataset import Dataset
from analysis.files.numbers import is_number
from analysis.files.raw import Column, RawTable
from analysis.files.remarks import Remarks, listed
from analysis.files.roles import QUANTITIES, Role, roles_of
from analysis.units import units_of

NOT_MEASURED = re.compile(
    r"\b(?:calc|calcd|calculated|predicted|correlated|smoothed|interpolated|literature)\b",
    re.IGNORECASE,
)
_MEASURED = re.compile(r"\b(?:exp|exptl|experimental|measured|this work)\b", re.IGNORECASE)
_DISOWNED = re.compile(
    r"\b(?:discard|reject|exclude|omit|ignore|outlier|invalid|bad\b|(?:do not|don't) use|lit\.)",
    re.IGNORECASE,
)
_LIKE_A_VAPOR = re.compile(r"(?<![a-z])y(?![a-z])", re.IGNORECASE)
_NOT_THE_STILLS = re.compile(r"[Δδσ\d]|^d ?[tp]\b|sat|calc|dev|diff|partial", re.IGNORECASE)
_FEWEST_FOR_A_MEAN = 5
_ROUNDS_TO_ZERO = 0.01  # in a mole fraction, with room to spare


def doubt_title(title: str, first_line: int, remarks: Remarks) -> None:
    """Papers print a model's values, or other people's, in tables just like their own."""
    if (word := NOT_MEASURED.search(title)) and not _MEASURED.search(title):
        remarks.warn(
            f"The rows from line {first_line} are headed {word[0]!r}, but are read as your "
            "measurements. If they are not, take them out of the file."
        )


def doubt_unused_columns(
    unused: Sequence[Column], roles: Sequence[Role], given: Sequence[str], remarks: Remarks
) -> None:
    """`given` are the variables, of T and P, that the user has fixed by an option."""
    for column in unused:
        missed = [
            variable
            for variable, quantity in QUANTITIES.items()
            if variable not in given
            and not roles_of(roles, variable)
            and any(column.unit in (unit.symbol, *unit.aliases) for unit in units_of(quantity))
            and not _NOT_THE_STILLS.search(column.name)
        ]
        if not any(role.variable == "y" for role in roles) and _LIKE_A_VAPOR.search(column.header):
            missed.append("y1")
        for variable in missed:
            remarks.warn(
                f"Column {column.label} is not used. If it is the measured "
                f"{QUANTITIES.get(variable, 'vapour')}, give --column {variable}={column.position}."
            )


def doubt_rows(
    points: Dataset, unused: Sequence[Column], labels: Sequence[str], remarks: Remarks
) -> None:
    """`labels` name the rows of the `unused` columns; `points` are those that were complete."""
    kept = set(points.labels)
    doubted = {}
    for column in unused:
        # A word among the samples' numbers, such as "azeotrope", heads a row of another kind.
        numbers_the_rows = column.position == 1 and column.is_numeric
        for label, cell in zip(labels, column.cells, strict=True):
            if label in kept and cell and not is_number(cell):
                is_a_word = numbers_the_rows and re.fullmatch(r"\D{4,}", cell)
                if _DISOWNED.search(cell) or (is_a_word and "pure" not in cell.casefold()):
                    doubted[label] = repr(cell[:40])
    if _ends_in_its_mean(points):
        doubted.setdefault(points.labels[-1], "the mean of the rows above")
    if doubted:
        rows = listed([f"{label} ({reason})" for label, reason in doubted.items()])
        remarks.warn(f"Read as points, though they may not be: {rows}. --omit leaves one out.")


def doubt_short_rows(
    points: Dataset, table: RawTable, labels: Sequence[str], remarks: Remarks
) -> None:
    """A value left out with its separator moves those after it under the wrong headings."""
    kept = set(points.labels)
    lines = dict(zip(labels, table.lines, strict=True))
    if short := [label for label in labels if label in kept and lines[label] in table.short_lines]:
        remarks.warn(
            f"Fewer values than headings on {listed(short)}. The last are taken to be the missing "
            "ones. Write - for a missing value, so that none stands under the wrong heading."
        )


def doubt_zeros(points: Dataset, remarks: Remarks) -> None:
    """A scarce vapour may round to zero, but not one that the other rows show to be volatile."""
    if points.y is None:
        return
    doubted = np.zeros(len(points), dtype=bool)
    for x, y in zip(points.x.T, points.y.T, strict=True):
        seen = (x > 0) & (x < 1) & (y > 0)
        volatility = (y[seen] / x[seen]).min() if seen.any() else 1.0
        doubted |= (y == 0) & (volatility * x > _ROUNDS_TO_ZERO)
    if doubted.any():
        rows = listed([points.labels[row] for row in np.flatnonzero(doubted)])
        remarks.warn(
            f"The vapour lacks a component of its liquid on {rows}, and is read as measured. "
            "If a 0 stands for no sample, leave the cell empty."
        )


def _ends_in_its_mean(points: Dataset) -> bool:
    if len(points) < _FEWEST_FOR_A_MEAN or np.ptp(points.x[:, 0]) < 0.1:
        return False
    columns = np.column_stack([points.x[:, 0], points.temperature, points.pressure])
    spans = np.ptp(columns, axis=0) + 1e-9 * columns[-1]
    return bool((np.abs(columns[:-1].mean(axis=0) - columns[-1]) <= 0.002 * spans).all())
