"""Units as instruments spell them, and numbers as instruments write them."""

from __future__ import annotations

import re
from typing import NamedTuple

from drivers.errors import FaultError

# Digits are bounded so that whatever matches is a finite float.
NUMBER = r"[-+]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:[eE][-+]?0?\d{1,2})?"
_DIGITS = re.compile(r"[-+]?\d*\.?(\d*)(?:[eE]([-+]?\d+))?")


class Unit(NamedTuple):
    """SI = value * scale + offset."""

    scale: float
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.scale + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.scale


CELSIUS = Unit(1.0, 273.15)
_TORR = 101325 / 760
_SCALES: dict[str, dict[str, float]] = {
    "temperature": {"K": 1.0},
    "pressure": {
        "Pa": 1.0, "hPa": 100.0, "kPa": 1e3, "MPa": 1e6, "mbar": 100.0, "bar": 1e5,
        "atm": 101325.0, "Torr": _TORR, "micron": _TORR / 1000, "mmHg": 133.322387415,
        "inHg": 133.322387415 * 25.4, "psi": 6894.757293168, "pascal": 1.0,
    },
    "voltage": {"V": 1.0, "mV": 1e-3, "uV": 1e-6},
    "resistance": {"ohm": 1.0, "kohm": 1e3},
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3},
    "refractive_index": {"": 1.0},
    "density": {"kg/m3": 1.0, "g/cm3": 1e3, "g/mL": 1e3},
    "volume": {"m3": 1.0, "L": 1e-3, "mL": 1e-6, "uL": 1e-9},
    "mass": {"kg": 1.0, "g": 1e-3, "mg": 1e-6},
    "power": {"": 1.0, "%": 0.01},
    "rate": {"1/s": 1.0, "1/min": 1 / 60, "drops/s": 1.0, "drops/min": 1 / 60},
    "flow": {"m3/s": 1.0, "L/min": 1e-3 / 60, "mL/min": 1e-6 / 60, "L/h": 1e-3 / 3600},
    "switch": {"": 1.0},
}  # fmt: skip
UNITS = {
    quantity: {symbol: Unit(scale) for symbol, scale in scales.items()}
    for quantity, scales in _SCALES.items()
}
UNITS["temperature"] |= {"C": CELSIUS, "F": Unit(5 / 9, 459.67 * 5 / 9)}

_FOLDED = {
    (quantity, symbol.lower()): unit
    for quantity, units in UNITS.items()
    for symbol, unit in units.items()
}
_PLAIN = str.maketrans({"°": "", "³": "3", "µ": "u", "μ": "u", "Ω": "ohm", " ": ""})


def find_unit(symbol: str, quantity: str) -> Unit:
    try:
        return _FOLDED[quantity, symbol.translate(_PLAIN).lower()]
    except KeyError:
        known = ", ".join(name or "no unit" for name in UNITS[quantity])
        raise FaultError(
            f"{symbol!r} is not a known unit of {quantity.replace('_', ' ')}. Use one of: {known}."
        ) from None


def last_digit(number: str) -> float:
    """What the last written digit is worth: 0.01 for "78.30", 1e-6 for "2.0000E-2"."""
    match = _DIGITS.fullmatch(number)
    return 10.0 ** (int(match[2] or 0) - len(match[1])) if match else 0.0
