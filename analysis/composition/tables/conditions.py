"""A notebook's temperatures and pressures, from whatever was read: mV, ohms, mercury or a gauge."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.composition.response import rounding
from analysis.composition.tables.headings import unit_in, words_of, written_step
from analysis.composition.tables.opening import read_toml
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import Column, RawTable, ReadOptions, captions
from analysis.files.points import Remarks
from analysis.files.roles import recognise
from analysis.files.tables import naming
from analysis.sensors import Sensor, sensor_from_table
from analysis.stored import check_version
from analysis.units import Unit, find_unit

QUANTITIES = {"T": "temperature", "P": "pressure"}
AUXILIARY = {
    "room": r"(?:t |temp |temperature )?(?:room|ambient|amb|junction|cj|hg|mercury)"
    r"(?: t| temp| temperature)?",
    "barometer": r"(?:p |pressure )?(?:barometer|barometric|baro|atm|atmosphere|atmospheric|ambient"
    r"|amb|room)(?: p| pressure)?",
    "T_reading": r"(?:t|temp|temperature) (?:reading|read|prism|nd|refractometer|sample|cell)"
    r"|(?:reading|prism|refractometer) (?:t|temp|temperature)",
}
_RAW = {"T": ("voltage", "resistance"), "P": ("length",)}
_GAUGE = {"psig": "psi", "barg": "bar", "kpag": "kPa"}
_HEIGHTS = {"mmhg": "mm", "inhg": "in", "torr": "mm", "cmhg": "cm"}
_LEGS = (r"\b(?:upper|high|top|left)\b", r"\b(?:lower|low|bottom|right)\b")
_SENSORS_VERSION = 1


@dataclass(frozen=True)
class Measured:
    """One row's temperature or pressure. `problem` says why there is none."""

    value: float = math.nan
    budget: Mapping[str, float] = field(default_factory=dict)
    problem: str = ""

    @property
    def u(self) -> float:
        return math.hypot(*self.budget.values())


def load_sensors(path: Path | str, compound_file: Any = None) -> dict[str, Sensor]:
    """The [temperature] and [pressure] tables of a TOML file."""
    sensors, problems = {}, []
    with naming(Path(path)):
        tables = read_toml(path)
        check_version("It", "format", tables.pop("format", _SENSORS_VERSION), _SENSORS_VERSION)
        if not tables:
            raise AnalysisError("It has no [temperature] table and no [pressure] table.")
        for name, table in tables.items():
            if name not in QUANTITIES.values() or not isinstance(table, dict):
                problems.append(f"{name}: the tables here are [temperature] and [pressure].")
                continue
            try:
                sensors[name] = sensor_from_table(table, quantity=name, compound_file=compound_file)
            except AnalysisError as error:
                problems += [f"{name}.{line}" for line in str(error).splitlines()]
        if problems:
            raise AnalysisError("\n".join(problems))
    return sensors


def last_digit(values: Array) -> float:
    known = values[np.abs(values) < 1e12]
    exact = (n for n in range(9) if np.allclose(known, known.round(n), rtol=0, atol=1e-11))
    return 10.0 ** -next(exact, 12)


@dataclass
class ConditionReader:
    table: RawTable
    options: ReadOptions
    remarks: Remarks
    used: list[Column]

    def auxiliary(self, key: str) -> Array | None:
        """The room's temperature, the barometer, or the temperature of the samples' readings."""
        quantity = "pressure" if key == "barometer" else "temperature"
        found = self._named(key) or [
            column
            for column in self.table.columns
            if re.fullmatch(AUXILIARY[key], words_of(column.name))
            and unit_in(column.unit, quantity)
        ]
        if not found:
            return None
        unit = self._unit(key, found[0], quantity)
        what = {"room": "room's temperature", "T_reading": "temperature of the readings"}
        self._use(found[0], f"the {what.get(key, key)}, in {unit.symbol}")
        return unit.to_si(found[0].numbers())

    def read(self, key: str, sensor: Sensor | None, stated: float | None) -> list[Measured]:
        """`stated` is the user's standard uncertainty of the result."""
        quantity = QUANTITIES[key]
        columns = self._named(key) or self._find(key, sensor)
        if not columns:
            return [self._fixed(key, sensor, stated)] * len(self.table)
        if getattr(self.options, quantity) is not None:
            raise AnalysisError(
                f"Column {columns[0].label} gives the {quantity}. Leave --{quantity} out."
            )
        sensor, unit = self._sensor_and_unit(key, columns[0], sensor)
        if stated is not None:
            sensor = replace(sensor, uncertainty=stated)
        written = [column.numbers(strict=False) for column in columns]
        raw = unit.to_si(written[0] if len(written) == 1 else np.abs(written[0] - written[1]))
        step = (
            min(written_step(c) or last_digit(c.numbers(strict=False)) for c in columns)
            * unit.scale
        )
        u_raw = rounding(step) * math.sqrt(len(columns))
        for column in columns:
            role = "a leg of the manometer" if len(columns) > 1 else f"the {quantity}"
            self._use(column, f"{role}, in {unit.symbol}")
        if sensor.raw_quantity or any(sensor.correction.coefficients):
            self.remarks.say(f"{key}: {sensor.describe()}.")
        own = self._stated_column(key, unit if unit.quantity == quantity else None)
        if not (sensor.uncertainty or sensor.raw_uncertainty or own is not None):
            self._warn_unstated(key, "is only that of its last digit and its correction")
        around = {need: self._ambient(need) for need in sensor.needs}
        rows = []
        for row, value in enumerate(raw.tolist()):
            ambient = {need: float(values[row]) for need, values in around.items()}
            measured = _convert(sensor, value, u_raw, ambient, quantity)
            if own is not None and own[row] > 0 and not measured.problem:
                measured = replace(measured, budget={**measured.budget, "stated": float(own[row])})
            rows.append(measured)
        return rows

    def _named(self, key: str) -> list[Column]:
        named = {name.casefold(): heading for name, heading in self.options.columns.items()}
        return [self.table.column(named[key.casefold()])] if key.casefold() in named else []

    def _use(self, column: Column, meaning: str) -> None:
        self.used.append(column)
        self.remarks.say(f"Column {column.label} is {meaning}.")

    def _find(self, key: str, sensor: Sensor | None) -> list[Column]:
        free = [c for c in self.table.columns if not any(c is other for other in self.used)]
        plain = [c for c in free if (r := recognise(c)) and r.variable == key and not r.uncertainty]
        kinds = [sensor.raw_quantity] if sensor and sensor.raw_quantity in _RAW[key] else []
        raw = [c for c in free if any(unit_in(c.unit, kind) for kind in kinds or _RAW[key])]
        if key == "P" and not plain:
            raw += [c for c in free if c.unit.casefold() in (*_GAUGE, *(_HEIGHTS if kinds else ()))]
        found = (raw or plain) if kinds else (plain or raw)
        legs = [[c for c in found if re.search(leg, words_of(c.name))] for leg in _LEGS]
        if len(found) > 1 and not (len(found) == 2 and kinds == ["length"] and all(legs)):
            raise AnalysisError(
                f"Both {found[0].label} and {found[1].label} could be the {QUANTITIES[key]}. "
                f"Choose one, as in --column {key}={found[0].position}."
            )
        return found

    def _symbol(self, key: str, column: Column) -> str:
        units = {name.casefold(): unit for name, unit in self.options.units.items()}
        if symbol := units.get(key.casefold()) or column.unit:
            return symbol
        raise AnalysisError(f"Column {column.label} has no unit. Give it with --unit {key}=UNIT.")

    def _unit(self, key: str, column: Column, quantity: str) -> Unit:
        return find_unit(self._symbol(key, column), quantity)

    def _sensor_and_unit(
        self, key: str, column: Column, sensor: Sensor | None
    ) -> tuple[Sensor, Unit]:
        quantity, symbol = QUANTITIES[key], self._symbol(key, column)
        if symbol.casefold() in _GAUGE:
            symbol = _GAUGE[symbol.casefold()]
            if sensor is None:
                sensor = sensor_from_table({"kind": "gauge"})
            elif sensor.raw_quantity != "pressure":
                raise AnalysisError(f'Column {column.label} needs a sensor of kind = "gauge".')
        sensor = sensor or Sensor(quantity=quantity)
        if sensor.raw_quantity == "length":
            symbol = _HEIGHTS.get(symbol.casefold(), symbol)
        if unit := unit_in(symbol, sensor.raw_quantity or quantity):
            return sensor, unit
        if sensor.raw_quantity:
            raise AnalysisError(
                f"Column {column.label} is in {symbol}, but the {quantity} sensor reads a "
                f'{sensor.raw_quantity}. For values already converted, use kind = "direct".'
            )
        if any(unit_in(symbol, kind) for kind in _RAW[key]):
            raise AnalysisError(
                f"Column {column.label} is a raw reading, in {symbol}. Describe the sensor in the "
                f"[{quantity}] table of a file given with --sensors."
            )
        return sensor, find_unit(symbol, quantity)

    def _ambient(self, quantity: str) -> Array:
        key, example = (
            ("room", "room/°C") if quantity == "temperature" else ("barometer", "barometer/kPa")
        )
        values = self.auxiliary(key)
        if values is None:
            raise AnalysisError(
                f"A sensor needs the ambient {quantity}. Add a column headed like {example}, or "
                "give a fixed value in the sensor's table with --sensors."
            )
        return values

    def _stated_column(self, key: str, default: Unit | None) -> Array | None:
        for column in self.table.columns:
            role = recognise(column)
            if role and role.variable == key and role.uncertainty == "u":
                unit = unit_in(column.unit, QUANTITIES[key]) if column.unit else default
                if unit:
                    self._use(column, f"a standard uncertainty, in {unit.symbol}")
                    return column.numbers() * unit.scale
        return None

    def _warn_unstated(self, key: str, consequence: str) -> None:
        example = '"0.1 K"' if key == "T" else '"0.1 kPa"'
        self.remarks.warn(
            f"The uncertainty of {key} {consequence}. Give the instrument's own, "
            f"as in --uncertainty {key}={example}."
        )

    def _fixed(self, key: str, sensor: Sensor | None, stated: float | None) -> Measured:
        quantity = QUANTITIES[key]
        value, origin = getattr(self.options, quantity), "as given"
        if value is None:
            value, origin = captions.stated_value(self.table.title, quantity), "from the title"
        if value is None and key == "P" and (barometer := self._barometer_hint()):
            raise AnalysisError(barometer)
        if value is None or not value > 0:
            example = "95 °C" if key == "T" else "101.3 kPa"
            raise AnalysisError(
                f"There is no {quantity} among the columns {self.table.headings()}. Give a fixed "
                f'one, as in --{quantity} "{example}", or name it with --column {key}=HEADING.'
            )
        shown = f"{value:.6g} K" if key == "T" else f"{value / 1e3:.6g} kPa"
        self.remarks.say(f"{key} is {shown}, {origin}.")
        if sensor and (sensor.raw_quantity or any(sensor.correction.coefficients)):
            self.remarks.warn(f"{shown} is taken as the true {quantity}: no correction is applied.")
        u = stated if stated is not None else sensor.uncertainty if sensor else 0.0
        if not u:
            self._warn_unstated(key, "is unknown, and is left out of that of γ")
        return Measured(value, {"sensor": u} if u else {})

    def _barometer_hint(self) -> str:
        for column in self.table.columns:
            if re.fullmatch(AUXILIARY["barometer"], words_of(column.name)):
                return f"If the still was open to the air, say --column P={column.position}."
        return ""


def _convert(
    sensor: Sensor, raw: float, u_raw: float, ambient: Mapping[str, float], quantity: str
) -> Measured:
    if not math.isfinite(raw + sum(ambient.values())):
        return Measured(problem=f"A reading for the {quantity} is missing, or is not a number.")
    try:
        value = sensor.convert(raw, ambient=ambient)
        budget = sensor.budget(raw, u_raw, ambient=ambient)
    except AnalysisError as error:
        return Measured(problem=str(error))
    if not value > 0:
        return Measured(problem=f"The {quantity} is not above absolute zero. Check its unit.")
    return Measured(value, {"resolution" if s == "reading" else s: u for s, u in budget.items()})
