"""From a notebook's table of raw readings to equilibrium points."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.composition.calibration import Calibration
from analysis.composition.inputs import UNNAMED
from analysis.composition.result import Composition
from analysis.composition.signals import AMOUNTS, SIGNALS
from analysis.composition.tables.conditions import QUANTITIES, ConditionReader, Measured
from analysis.composition.tables.headings import (
    SignalColumn,
    describe_column,
    find_signals,
    heading_temperature,
    key_for_signal,
    signal_unit,
    split_phase,
)
from analysis.composition.tables.points import ComposedRow, ComposedTable
from analysis.composition.tables.standards import only_table
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import Column, RawTable, ReadOptions, numbers
from analysis.files.points import Remarks, listed
from analysis.files.tables import Source, naming, read_bytes
from analysis.sensors import Sensor
from analysis.units import parse_quantity

NOTEBOOK_KEY = re.compile(
    r"t|p|z[12]|room|barometer|t_reading|.*_(?:liquid|vapou?r)", re.IGNORECASE
)


@dataclass(frozen=True, kw_only=True)
class NotebookOptions:
    """What a user may say about a notebook's table."""

    temperature: float | None = None  # K, for a table with no such column
    pressure: float | None = None  # Pa, likewise
    reading_temperature: float | None = None  # K, at which the samples were read
    sensors: Mapping[str, Sensor] = field(default_factory=dict)  # "temperature", "pressure"
    uncertainties: Mapping[str, str] = field(default_factory=dict)  # "T" -> "0.1 K"
    columns: Mapping[str, str] = field(default_factory=dict)  # "T", "nD_vapor", "z1" -> heading
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    compound_file: Any = None


def compose_table(
    source: Source, calibration: Calibration, options: NotebookOptions | None = None
) -> ComposedTable:
    """Work out every row of a file or pasted text. One that gives no point says why."""
    options = options or NotebookOptions()
    shared = ("temperature", "pressure", "columns", "units", "sheet", "encoding", "decimal")
    reading = ReadOptions(**{name: getattr(options, name) for name in shared})
    with naming(source):
        table, remarks = only_table(read_bytes(source), reading), Remarks()
        remarks.say(table.understood)
        rows = _Notebook(
            table, calibration, options, ConditionReader(table, reading, remarks, [])
        ).rows()
    named = calibration.components[0] != UNNAMED[0]
    if not named:
        remarks.warn("The components are not named, so there is no γ. Give --components.")
    return ComposedTable.of(calibration.components, rows, remarks, options.compound_file, named)


@dataclass
class _Notebook:
    table: RawTable
    calibration: Calibration
    options: NotebookOptions
    conditions: ConditionReader

    def rows(self) -> list[ComposedRow]:
        remarks, used = self.conditions.remarks, self.conditions.used
        samples = self._sample_columns()
        temperatures, pressures = (self._condition(key) for key in QUANTITIES)
        read_at = self.conditions.auxiliary("T_reading")
        headed = next(filter(None, (heading_temperature(s) for s, _ in samples["liquid"])), None)
        charges = self._charges()
        near = {phase: self._near(phase) for phase in samples}
        if unused := [c.label for c in self.table.columns if not any(c is u for u in used)]:
            remarks.say(f"Columns not used: {listed(unused, most=20)}.")

        rows = []
        for index, line in enumerate(self.table.lines):
            t, p = temperatures[index], pressures[index]
            clues: dict[str, Any] = {
                "temperature": _at(read_at, index) or self.options.reading_temperature or headed,
                "boiling": None if t.problem or p.problem else (t.value, p.value),
                "charge": charges[index] if np.isfinite(charges[index]).all() else None,
            }
            found: dict[str, Composition | None] = {"vapor": None}
            for phase, columns in samples.items():
                clues |= {"phase": phase, "near": _at(near[phase], index)}
                found[phase] = clues["liquid"] = self._compose(columns, index, clues)
            if any(found.values()) or not (t.problem or p.problem):
                rows.append(ComposedRow(f"line {line}", t, p, found["liquid"], found["vapor"]))
        return rows

    def _condition(self, key: str) -> list[Measured]:
        quantity = QUANTITIES[key]
        typed = {name.upper(): text for name, text in self.options.uncertainties.items()}.get(key)
        stated = parse_quantity(typed, quantity, difference=True) if typed else None
        if stated is not None and stated < 0:
            raise AnalysisError(f"The uncertainty of {key}, {typed}, cannot be negative.")
        return self.conditions.read(key, self.options.sensors.get(quantity), stated)

    def _sample_columns(self) -> dict[str, list[tuple[SignalColumn, Array]]]:
        """The liquid's columns, and the vapour's if it was sampled. Values are in SI."""
        wanted, remarks = self.calibration.signals, self.conditions.remarks
        found = [s for s in find_signals(self.table, self.options.columns) if s.signal in wanted]
        has_vapor = any(item.phase == "vapor" for item in found)
        samples: dict[str, list[tuple[SignalColumn, Array]]] = {"liquid": []}
        for item in found:
            unit = signal_unit(item, self.options.units, strict=bool(self.calibration.titration))
            shared = not item.phase and item.signal in AMOUNTS and has_vapor
            for phase in ("liquid", "vapor") if shared else (item.phase or "liquid",):
                values = unit.to_si(item.column.numbers(strict=False))
                samples.setdefault(phase, []).append((item, values))
            if not (item.phase or shared):
                item = SignalColumn(item.column, item.signal, "liquid")
            self.conditions.used.append(item.column)
            remarks.say(describe_column(item, unit))
        if not any(item.signal not in AMOUNTS for item, _ in samples["liquid"]):
            key = f"{key_for_signal(wanted[0])}_liquid"
            raise AnalysisError(
                f"There is no {SIGNALS[wanted[0]].title} of the liquid among the columns "
                f"{self.table.headings()}. Head it {key}, or name it with --column {key}=HEADING."
            )
        return samples

    def _fractions(self, matches: list[Column], meaning: str) -> Array | None:
        if not matches:
            return None
        column = matches[0]
        self.conditions.used.append(column)
        self.conditions.remarks.say(f"Column {column.label} is {meaning}.")
        return column.numbers() / (100 if "%" in column.unit else 1)

    def _charges(self) -> Array:
        columns = []
        named = {key.casefold(): heading for key, heading in self.options.columns.items()}
        for index, name in enumerate(self.calibration.components[:-1], 1):
            spellings = (f"z{index}", f"z_{index}", *(("z", "charge") if index == 1 else ()))
            matches = [c for c in self.table.columns if c.name.casefold() in spellings]
            if f"z{index}" in named:
                matches = [self.table.column(named[f"z{index}"])]
            values = self._fractions(matches, f"the mole fraction of {name} in the charge")
            columns.append(np.full(len(self.table), np.nan) if values is None else values)
        return np.column_stack(columns)

    def _near(self, phase: str) -> Array | None:
        matches = [c for c in self.table.columns if split_phase(c.name) == ("near", phase)]
        matches[:0] = [
            self.table.column(heading)
            for key, heading in self.options.columns.items()
            if split_phase(key) == ("near", phase)
        ]
        return self._fractions(matches, f"roughly {'x1' if phase == 'liquid' else 'y1'}")

    def _compose(
        self, columns: list[tuple[SignalColumn, Array]], row: int, clues: dict[str, Any]
    ) -> Composition | None:
        readings: dict[str, list[float]] = {}
        for item, values in columns:
            cell = item.column.cells[row]
            if np.isfinite(values[row]):
                readings.setdefault(item.signal, []).append(float(values[row]))
            elif not numbers.is_missing(cell):
                message = f"The cell {cell[:40]!r} in column {item.column.label} is not a number."
                return Composition("out of range", message=message)
        if all(signal in AMOUNTS for signal in readings):
            return None
        try:
            return self.calibration.compose(readings, **clues)
        except AnalysisError as error:
            return Composition("out of range", message=str(error))


def _at(values: Array | None, row: int) -> float | None:
    return float(values[row]) if values is not None and np.isfinite(values[row]) else None
