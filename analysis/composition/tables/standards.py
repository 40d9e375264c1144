"""A table of standards, read from a file or from pasted text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.composition.record import Standard
from analysis.composition.signals import AMOUNTS, PROPERTIES, SIGNALS
from analysis.composition.tables.headings import (
    SignalColumn,
    describe_column,
    find_signals,
    heading_temperature,
    signal_unit,
    unit_in,
    written_step,
)
from analysis.composition.tables.makeup import (
    Part,
    basis_of,
    find_parts,
    named_components,
    read_makeup,
)
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import RawTable, ReadOptions, captions, read_tables
from analysis.files.components import refuse_pooled_mixtures
from analysis.files.points import Remarks, listed
from analysis.files.roles import recognise
from analysis.files.tables import Source
from analysis.units import ICE_POINT, Unit, find_unit


@dataclass(frozen=True)
class StandardsTable:
    components: tuple[str, ...]  # empty if nobody named them
    standards: tuple[Standard, ...]
    basis: str  # of the table's own fractions
    units: dict[str, Unit]  # of each signal's column
    remarks: Remarks
    resolution: dict[str, float] = field(default_factory=dict)  # the last digit written


def only_table(source: Source, options: ReadOptions) -> RawTable:
    tables = read_tables(
        source, sheet=options.sheet, encoding=options.encoding, decimal=options.decimal
    )
    if len(tables) > 1:
        starts = listed([str(table.lines[0]) for table in tables])
        raise AnalysisError(
            f"It holds {len(tables)} tables, at lines {starts}. Give each its own file or sheet."
        )
    refuse_pooled_mixtures(tables[0])
    return tables[0]


def read_standards(data: bytes, options: ReadOptions, *, strict_units: bool) -> StandardsTable:
    """`options.temperature` is that at which the standards were read."""
    table, remarks = only_table(data, options), Remarks()
    remarks.say(table.understood)
    signals = find_signals(table, options.columns)
    free = [c for c in table.columns if not any(c is item.column for item in signals)]
    parts = find_parts(table, free, options.columns)
    signals = [s for s in signals if not any(s.column is part.column for part in parts)]
    signals = signals or _lone_signal(table, parts)
    components = (
        tuple(options.components)
        or captions.stated_components(table.title)
        or named_components(parts)
    )
    temperatures = _temperatures(table, signals, options, remarks)
    phases = list(dict.fromkeys(part.phase for part in parts))
    if len({item.phase for item in signals} - {""}) > 1 and len(phases) == 1:
        signals = [item for item in signals if item.phase in ("", phases[0])]
    standards: list[Standard] = []
    units: dict[str, Unit] = {}
    for phase in phases:
        own = [s for s in signals if len(phases) == 1 or (s.phase or "liquid") == phase]
        if signals and not own:
            continue
        makeup = read_makeup([p for p in parts if p.phase == phase], components, options, remarks)
        values = []
        for item in own:
            unit = units[item.signal] = signal_unit(item, options.units, strict=strict_units)
            remarks.say(describe_column(replace(item, phase=""), unit))
            values.append((item.signal, unit.to_si(item.column.numbers())))
        suffix = {"liquid": ", liquid", "vapor": ", vapour"}[phase] if len(phases) > 1 else ""
        labels = [f"line {line}{suffix}" for line in table.lines]
        weighed = parts[0].kind == "weighed"
        standards += _standards(labels, makeup, weighed, values, temperatures, remarks)
    used = [item.column for item in signals] + [part.column for part in parts]
    unused = [c.label for c in table.columns if not any(c is column for column in used)]
    if unused := [label for label in unused if not any(label in s for s in remarks.understood)]:
        remarks.say(f"Columns not used: {listed(unused, most=20)}.")
    steps: dict[str, float] = {}
    for item in (item for item in signals if item.signal in units):
        if (step := written_step(item.column)) and item.signal not in AMOUNTS:
            coarsest = steps.get(item.signal, SIGNALS[item.signal].coarsest_step)
            steps[item.signal] = min(step * units[item.signal].scale, coarsest)
    basis = basis_of(parts[0].kind)
    return StandardsTable(components, tuple(standards), basis, units, remarks, steps)


def _lone_signal(table: RawTable, parts: Sequence[Part]) -> list[SignalColumn]:
    """A table of composition and one other column can only mean that column as the reading."""
    others = [
        column
        for column in table.columns
        if column.is_numeric
        and not any(column is part.column for part in parts)
        and recognise(column) is None
    ]
    if len(others) != 1 or parts[0].kind == "weighed":
        return []
    kinds = (("volume", "titrant_volume"), ("density", "density"))
    signal = next((name for kind, name in kinds if unit_in(others[0].unit, kind)), "other")
    return [SignalColumn(others[0], signal, "")]


def _temperatures(
    table: RawTable, signals: Sequence[SignalColumn], options: ReadOptions, remarks: Remarks
) -> Array:
    """A T column beside a P column is the still's, and not the refractometer's."""
    fixed = options.temperature
    properties = [item for item in signals if item.signal in PROPERTIES]
    roles = {
        role.variable: role
        for c in table.columns
        if (role := recognise(c)) and not role.uncertainty
    }
    if fixed is None and properties and "T" in roles and "P" not in roles:
        column = roles["T"].column
        if not column.unit:
            raise AnalysisError(f"Column {column.label} has no unit. Head it like T/°C.")
        remarks.say(f"Column {column.label} is the temperature of the readings.")
        return find_unit(column.unit, "temperature").to_si(column.numbers())
    if fixed is None and properties:
        stated = {value for item in properties if (value := heading_temperature(item))}
        stated = stated or set(captions.stated_values(table.title, "temperature"))
        if len(stated) == 1:
            fixed = stated.pop()
            remarks.say(
                f"The standards were read at {fixed - ICE_POINT:.4g} °C, as the table says."
            )
    return np.full(len(table), np.nan if fixed is None else fixed)


def _standards(
    labels: list[str],
    makeup: Array,
    weighed: bool,
    values: list[tuple[str, Array]],
    temperatures: Array,
    remarks: Remarks,
) -> list[Standard]:
    """Neighbouring rows of one composition and temperature are replicates of one standard."""
    standards: list[Standard] = []
    incomplete = []
    for row, label in enumerate(labels):
        readings: dict[str, list[float]] = {}
        for signal, column in values:
            if np.isfinite(column[row]):
                readings.setdefault(signal, []).append(float(column[row]))
        known = np.isfinite(makeup[row])
        if not known.all() or (values and not readings):
            incomplete += [label] * bool(known.any() or readings)
            continue
        amounts = tuple(makeup[row].tolist())
        temperature = float(temperatures[row]) if np.isfinite(temperatures[row]) else None
        standard = Standard(
            amounts if weighed else None, None if weighed else amounts, readings, temperature, label
        )
        last = standards[-1] if standards else None
        if last and replace(last, readings=readings, label=label) == standard:
            joined = {
                s: [*np.ravel(last.readings.get(s, [])), *readings.get(s, [])]
                for s in {*last.readings, *readings}
            }
            standards[-1] = replace(last, readings=joined)
        else:
            standards.append(standard)
    if incomplete:
        remarks.warn(f"Left out, for lack of a composition or a reading: {listed(incomplete)}.")
    return standards
