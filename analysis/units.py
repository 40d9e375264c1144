"""Users' units and numbers, to and from SI."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, TypeVar

from analysis.errors import AnalysisError

GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE = 101325.0  # Pa
ICE_POINT = 273.15  # K

Number = TypeVar("Number", bound=Any)  # a float or an array


@dataclass(frozen=True)
class Unit:
    """SI = value * scale + offset. A difference or an uncertainty takes the scale alone."""

    symbol: str
    quantity: str
    scale: float
    offset: float = 0.0
    aliases: tuple[str, ...] = ()

    def to_si(self, value: Number) -> Number:
        return value * self.scale + self.offset

    def from_si(self, value: Number) -> Number:
        return (value - self.offset) / self.scale


# Each quantity's SI unit comes first.
UNITS = (
    Unit("K", "temperature", 1.0, aliases=("kelvin",)),
    Unit("°C", "temperature", 1.0, ICE_POINT, ("C", "degC", "celsius", "ºC", "℃", "oC")),
    Unit("°F", "temperature", 5 / 9, 459.67 * 5 / 9, ("F", "degF", "fahrenheit", "ºF", "℉")),
    Unit("mK", "temperature", 1e-3),
    Unit("Pa", "pressure", 1.0),
    Unit("hPa", "pressure", 100.0),
    Unit("kPa", "pressure", 1e3),
    Unit("MPa", "pressure", 1e6),
    Unit("mbar", "pressure", 100.0),
    Unit("bar", "pressure", 1e5, aliases=("bara",)),
    Unit("atm", "pressure", ATMOSPHERE),
    Unit("Torr", "pressure", ATMOSPHERE / 760),
    Unit("mmHg", "pressure", 133.322387415),
    Unit("inHg", "pressure", 133.322387415 * 25.4),
    Unit("psi", "pressure", 6894.757293168, aliases=("psia",)),
    Unit("s", "time", 1.0, aliases=("sec", "second", "seconds")),
    Unit("ms", "time", 1e-3),
    Unit("min", "time", 60.0, aliases=("minute", "minutes")),
    Unit("h", "time", 3600.0, aliases=("hr", "hour", "hours")),
    Unit("m³", "volume", 1.0, aliases=("m3",)),
    Unit("L", "volume", 1e-3),
    Unit("mL", "volume", 1e-6, aliases=("cm3", "cm³", "cc")),
    Unit("µL", "volume", 1e-9, aliases=("uL", "μL")),
    Unit("kg", "mass", 1.0),
    Unit("g", "mass", 1e-3),
    Unit("mg", "mass", 1e-6),
    Unit("V", "voltage", 1.0),
    Unit("mV", "voltage", 1e-3),
    Unit("µV", "voltage", 1e-6, aliases=("uV", "μV")),
    Unit("Ω", "resistance", 1.0, aliases=("ohm", "ohms")),
    Unit("m", "length", 1.0),
    Unit("cm", "length", 1e-2),
    Unit("mm", "length", 1e-3),
    Unit("in", "length", 0.0254),
    Unit("kg/m³", "density", 1.0, aliases=("kg/m3", "g/L")),
    Unit("g/cm³", "density", 1e3, aliases=("g/cm3", "g/mL")),
    Unit("mol/m³", "concentration", 1.0, aliases=("mol/m3", "mmol/L")),
    Unit("mol/L", "concentration", 1e3),
    Unit("kg/mol", "molar_mass", 1.0),
    Unit("g/mol", "molar_mass", 1e-3),
    Unit("m³/mol", "molar_volume", 1.0, aliases=("m3/mol",)),
    Unit("L/mol", "molar_volume", 1e-3, aliases=("m3/kmol",)),
    Unit("cm³/mol", "molar_volume", 1e-6, aliases=("cm3/mol", "mL/mol")),
    Unit("J/mol", "molar_energy", 1.0),
    Unit("kJ/mol", "molar_energy", 1e3),
    Unit("cal/mol", "molar_energy", 4.184),
    Unit("1/s", "rate", 1.0, aliases=("/s", "drops/s", "Hz")),
    Unit("1/min", "rate", 1 / 60, aliases=("/min", "drops/min")),
    Unit("K/s", "temperature_rate", 1.0),
    Unit("K/min", "temperature_rate", 1 / 60),
    Unit("Pa/s", "pressure_rate", 1.0),
    Unit("kPa/min", "pressure_rate", 1e3 / 60),
    Unit("mbar/min", "pressure_rate", 100 / 60),
    Unit("mmHg/min", "pressure_rate", 133.322387415 / 60),
    Unit("m³/s", "flow", 1.0, aliases=("m3/s",)),
    Unit("mL/min", "flow", 1e-6 / 60),
    Unit("L/min", "flow", 1e-3 / 60),
    Unit("", "fraction", 1.0),
    Unit("%", "fraction", 0.01),
    Unit("", "refractive_index", 1.0, aliases=("nD",)),
)

_NUMBER = r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"\s*({_NUMBER})\s*(.*?)\s*")


def units_of(quantity: str) -> tuple[Unit, ...]:
    return tuple(unit for unit in UNITS if unit.quantity == quantity)


def find_unit(symbol: str, quantity: str) -> Unit:
    """Look a unit up among those of one quantity, whatever its case and spacing."""
    wanted = symbol.replace(" ", "").casefold()
    for unit in units_of(quantity):
        if wanted in (name.casefold() for name in (unit.symbol, *unit.aliases)):
            return unit
    known = ", ".join(unit.symbol or "no unit" for unit in units_of(quantity))
    raise AnalysisError(
        f"{symbol!r} is not a unit of {quantity.replace('_', ' ')}. Use one of: {known}."
    )


def parse_number(text: str) -> float:
    """One typed number. A point or a comma is the decimal mark; digits are never grouped."""
    if not re.fullmatch(_NUMBER, text.strip()):
        raise AnalysisError(f"{text!r} is not a number. Write it like 78.25 or 78,25.")
    value = float(text.strip().replace(",", ".").replace("−", "-"))
    if not math.isfinite(value):
        raise AnalysisError(f"{text!r} is too large a number.")
    return value


def parse_quantity(text: str, quantity: str, *, difference: bool = False) -> float:
    """Turn "95 °C" or "1 atm" into SI. A `difference` of "1 °C" is 1 K, not 274.15 K."""
    match = _QUANTITY.fullmatch(text)
    symbols = [unit.symbol for unit in units_of(quantity)]
    if match is None or not (match[2] or "" in symbols):
        raise AnalysisError(
            f"{text!r} needs a number and a unit of {quantity.replace('_', ' ')}: "
            f"{', '.join(filter(None, symbols))}."
        )
    value, unit = parse_number(match[1]), find_unit(match[2], quantity)
    return value * unit.scale if difference else unit.to_si(value)


def clock_text(seconds: float) -> str:
    hours, rest = divmod(round(seconds), 3600)
    return f"{hours}:{rest // 60:02d}:{rest % 60:02d}"
