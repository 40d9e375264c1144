"""SI values as they stand in prompts, alarms and the log."""

from __future__ import annotations

from collections.abc import Sequence

from analysis.units import Unit, find_unit

_USUAL = {
    "temperature": ("°C", 2),
    "pressure": ("kPa", 2),
    "fraction": ("%", 1),
    "mass": ("g", 3),
    "volume": ("mL", 1),
    "flow": ("L/min", 2),
    "rate": ("1/min", 0),
    "density": ("g/cm³", 5),
    "refractive_index": ("", 5),
    "temperature_rate": ("K/min", 1),
    "pressure_rate": ("kPa/min", 3),
}


def usual_unit(quantity: str) -> Unit:
    return find_unit(_USUAL[quantity][0], quantity)


def amount(value: float, quantity: str, unit: Unit | None = None) -> str:
    if quantity == "switch":
        return "on" if value else "off"
    quantity = "fraction" if quantity == "power" else quantity
    if unit is not None and unit.quantity == quantity:
        return f"{unit.from_si(value):.5g} {unit.symbol}".strip()
    unit = usual_unit(quantity)
    return f"{unit.from_si(value):.{_USUAL[quantity][1]}f} {unit.symbol}".strip()


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


def by_hand(action: str) -> str:
    return f"NOT SAFE. By hand, now: {action}"


def mixture(x: Sequence[float]) -> str:
    return ", ".join(f"x{index + 1} = {value:.3g}" for index, value in enumerate(x[:-1]))


def sample_name(point: int, phase: str) -> str:
    """What the vial is marked: L3 for point 3's liquid, and V3 for its condensed vapour."""
    return f"{phase[0].upper()}{point}"
