"""SI values as text, in the user's units."""

from __future__ import annotations

import math

from ui.desktop.common.preferences import preferences

NOTHING = "–"

# The step of the last digit shown, in SI, so that a change of unit hides no digit.
_STEPS = {
    "temperature": 0.01,
    "pressure": 10.0,
    "mass": 1e-7,
    "volume": 1e-9,
    "density": 0.01,
    "refractive_index": 1e-5,
    "fraction": 1e-3,
    "flow": 1e-5 / 60,
    "rate": 1 / 60,
}
_VACUUM = 1e4  # Pa; below this a pressure keeps four significant digits


def number(value: float | None, quantity: str, *, step: float | None = None) -> str:
    """The number alone. `step` is that of its last digit, in SI, if not the usual one."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if quantity == "switch":
        return "on" if value else "off"
    unit = preferences().unit(quantity)
    shown = unit.from_si(value)
    if quantity not in _STEPS:
        return f"{shown:.6g}"
    step = step or _STEPS[quantity]
    if quantity == "pressure" and 0 < abs(value) < _VACUUM:
        step = max(10 ** (math.floor(math.log10(abs(value))) - 3), 1e-3)
    decimals = max(0, math.ceil(-math.log10(step / unit.scale) - 1e-6))
    return f"{shown:z.{decimals}f}"


def symbol(quantity: str) -> str:
    return preferences().unit(quantity).symbol


def amount(value: float | None, quantity: str) -> str:
    text = number(value, quantity)
    return text if text == NOTHING else f"{text} {symbol(quantity)}".strip()


def heading(name: str, quantity: str) -> str:
    """A column's or an axis's title, such as "T / °C"."""
    return f"{name} / {symbol(quantity)}" if symbol(quantity) else name


def with_uncertainty(value: float | None, uncertainty: float | None = None) -> str:
    """A mole fraction, and its standard uncertainty if it has one."""
    if value is None:
        return NOTHING
    if not uncertainty:
        return f"{value:.4f}"
    places = 4 if uncertainty >= 1e-4 else 5
    return f"{value:.{places}f} ± {max(uncertainty, 1e-5):.{places}f}"
