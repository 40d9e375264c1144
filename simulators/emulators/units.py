"""The units that emulators display, kept apart from the drivers' table so each checks the other."""

from __future__ import annotations

# How many of the unit make one SI unit.
_PER_SI = {
    "": 1.0, "%": 100.0, "k": 1.0, "c": 1.0, "f": 1.8,
    "pa": 1.0, "pascal": 1.0, "hpa": 1e-2, "mbar": 1e-2, "kpa": 1e-3, "bar": 1e-5, "mpa": 1e-6,
    "atm": 1 / 101325, "torr": 760 / 101325, "micron": 760e3 / 101325, "mmhg": 7.500615758e-3,
    "inhg": 2.952998330e-4, "psi": 1.450377377e-4,
    "v": 1.0, "mv": 1e3, "uv": 1e6, "ohm": 1.0, "kohm": 1e-3, "m": 1.0, "cm": 1e2, "mm": 1e3,
    "kg/m3": 1.0, "g/cm3": 1e-3, "g/ml": 1e-3, "m3": 1.0, "l": 1e3, "ml": 1e6, "ul": 1e9,
    "kg": 1.0, "g": 1e3, "mg": 1e6, "1/s": 1.0, "drops/s": 1.0, "1/min": 60.0, "drops/min": 60.0,
    "m3/s": 1.0, "l/min": 6e4, "ml/min": 6e7, "l/h": 3.6e6,
}  # fmt: skip
_AT_ZERO_KELVIN = {"c": -273.15, "f": -459.67}
_PLAIN = str.maketrans({"°": "", "³": "3", "µ": "u", "μ": "u", "Ω": "ohm", " ": ""})


def from_si(value: float, unit: str) -> float:
    key = unit.translate(_PLAIN).lower()
    return value * _PER_SI[key] + _AT_ZERO_KELVIN.get(key, 0.0)


def to_si(value: float, unit: str) -> float:
    key = unit.translate(_PLAIN).lower()
    return (value - _AT_ZERO_KELVIN.get(key, 0.0)) / _PER_SI[key]
