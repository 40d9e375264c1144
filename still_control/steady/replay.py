"""Replay a logged table through the live detector."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from analysis.errors import AnalysisError
from analysis.files import Column, RawTable
from analysis.units import Unit, find_unit
from still_control.errors import StillError
from still_control.steady.detector import Detector
from still_control.steady.history import Array
from still_control.steady.timestamps import elapsed_seconds, is_clock
from still_control.steady.verdict import Verdict


@dataclass
class Log:
    times: Array = field(default_factory=lambda: np.empty(0))  # s
    channels: dict[str, Array] = field(default_factory=dict)  # as written; NaN where a read failed
    time_read_as: str = ""
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Replay:
    spells: list[tuple[float, float | None]]
    """When steadiness was declared and withdrawn; None if it lasted to the end."""
    last: Verdict

    @property
    def steady_at(self) -> float | None:
        return self.spells[0][0] if self.spells else None


def replay(detector: Detector, times: Array, values: Array) -> Replay:
    spells: list[tuple[float, float | None]] = []
    for time, value in zip(times.tolist(), values.tolist(), strict=True):
        was_steady = detector.verdict.steady
        if detector.add(time, value).steady != was_steady:
            spells.append((spells.pop()[0], time) if was_steady else (time, None))
    return Replay(spells, detector.verdict)


def read_log(table: RawTable, wanted: Sequence[str] = (), time_format: str | None = None) -> Log:
    """Time from the first column, and the `wanted` channels, or else every numeric one."""
    log = Log()
    times, time_columns = _read_times(table, time_format, log)
    timed = ~np.isnan(times)
    log.times, lines = times[timed], np.array(table.lines)[timed]
    if not timed.any():
        raise StillError("The first column holds no times.")
    if not timed.all():
        first = table.lines[int(timed.argmin())]
        log.warnings.append(
            f"Rows with no time were left out: {(~timed).sum()}, from line {first}."
        )
    if (backwards := np.flatnonzero(np.diff(log.times) < 0)).size:
        row = int(backwards[0])
        raise StillError(
            f"Line {lines[row + 1]}: time runs backwards, by "
            f"{log.times[row] - log.times[row + 1]:g} s. Sort the rows by time, or split the file "
            "where the clock was changed."
        )

    columns = table.columns[time_columns:]
    chosen = [column for name in wanted for column in _find(table, name)]
    if any(column not in columns for column in chosen):
        raise StillError("That column holds the time. Choose another with --column.")
    for name, column in zip(_names(columns), columns, strict=True):
        if wanted and column not in chosen:
            continue
        if column.is_numeric:
            log.channels[name] = _read_values(column, log)[timed]
        elif wanted:
            raise StillError(f"Column {column.label} does not hold numbers.")
        elif any(column.cells):
            log.warnings.append(f"Column {column.label} does not hold numbers, and was left out.")
    if not log.channels:
        raise StillError("There is no column of numbers after the time in the first column.")
    return log


def _find(table: RawTable, name: str) -> list[Column]:
    repeated = [column for column in table.columns if column.header == name]
    numbered = dict(zip(_names(table.columns), table.columns, strict=True))
    return repeated or [numbered.get(name) or table.column(name)]


def _names(columns: Sequence[Column]) -> list[str]:
    """Headings as written, with "(2)" and so on after one that is repeated."""
    names: list[str] = []
    seen: Counter[str] = Counter()
    written = {column.header for column in columns}
    for column in columns:
        name = heading = column.header or f"column {column.position}"
        while name in names or (name != heading and name in written):
            seen[heading] += 1
            name = f"{heading} ({seen[heading] + 1})"
        names.append(name)
    return names


def _read_values(column: Column, log: Log) -> Array:
    values = column.numbers(strict=False)
    failed = [row for row, cell in enumerate(column.cells) if cell and math.isnan(values[row])]
    if failed:
        log.warnings.append(
            f"Column {column.label}: cells with no number count as failed readings: {len(failed)}, "
            f"from {column.cells[failed[0]]!r} on line {column.lines[failed[0]]}."
        )
    return values


def _read_times(table: RawTable, time_format: str | None, log: Log) -> tuple[Array, int]:
    """Seconds, NaN where the cell is empty, and how many columns they took."""
    first = table.columns[0]
    if first.is_numeric and not time_format:
        unit = _time_unit(first)
        log.time_read_as = f"Time is in {unit.symbol}."
        return unit.to_si(first.numbers()), 1
    cells, taken = list(first.cells), 1
    if len(table.columns) > 1 and ":" not in cells[0] and is_clock(table.columns[1].cells[0]):
        pairs = zip(cells, table.columns[1].cells, strict=True)
        cells, taken = [f"{date} {clock}".strip() for date, clock in pairs], 2
    times = np.full(len(cells), np.nan)
    if rows := [row for row, cell in enumerate(cells) if cell]:
        stamps = [cells[row] for row in rows]
        times[rows] = elapsed_seconds(stamps, [first.lines[row] for row in rows], time_format)
        short = not time_format and is_clock(stamps[0]) and stamps[0].count(":") == 1
        log.time_read_as = f"Time counts from {stamps[0]}{' (hours:minutes)' if short else ''}."
    return times, taken


def _time_unit(column: Column) -> Unit:
    if column.unit:
        try:
            return find_unit(column.unit, "time")
        except AnalysisError as error:
            raise StillError(f"The first column must hold the time, but {error}") from None
    for word in reversed(column.name.replace("_", " ").split()):  # "Minutes", "elapsed_h"
        with suppress(AnalysisError):
            return find_unit({"mins": "min", "hrs": "h"}.get(word.lower(), word), "time")
    return find_unit("s", "time")
