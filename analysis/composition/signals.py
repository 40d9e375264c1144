"""The readings that a composition can come from, and what makes one believable."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.errors import AnalysisError
from analysis.units import Unit, find_unit

Readings = Mapping[str, Sequence[float] | float]


@dataclass(frozen=True)
class Signal:
    title: str
    symbol: str
    quantity: str
    unit: Unit  # for messages
    low: float
    high: float
    coarsest_step: float  # a resolution is never inferred to be worse than this
    typical_drift: float = 0.0  # per K, for an organic liquid

    def show(self, value: float, digits: int = 6, *, padded: bool = False) -> str:
        """In the bench's unit. `padded` keeps one decimal on a whole number: 36.0 mL."""
        number = self.unit.from_si(value)
        text = f"{number:.{digits}g}"
        if 1e-7 < abs(number) < 1e9:
            trim: Literal["0", "-"] = "0" if padded else "-"
            text = np.format_float_positional(float(text), trim=trim)
        return f"{text} {self.unit.symbol}".strip()


def _signal(title: str, symbol: str, quantity: str, unit: str, *limits: float) -> Signal:
    return Signal(title, symbol, quantity, find_unit(unit, quantity), *limits)


SIGNALS = {
    "refractive_index": _signal(
        "refractive index", "nD", "refractive_index", "", 1.15, 1.9, 1e-3, 4.5e-4
    ),
    "density": _signal("density", "density", "density", "g/cm³", 300.0, 4000.0, 1.0, 1.0),
    "titrant_volume": _signal("titrant volume", "titrant", "volume", "mL", 0.0, 1e-3, 1e-7),
    "sample_mass": _signal("sample mass", "sample mass", "mass", "g", 1e-7, 1.0, 1e-6),
    "sample_volume": _signal("sample volume", "sample volume", "volume", "mL", 1e-10, 1e-3, 1e-8),
    # Anything else that varies with composition, in a unit that only the user knows.
    "other": _signal("reading", "reading", "fraction", "", -1e12, 1e12, 1.0),
}
PROPERTIES = ("refractive_index", "density")
AMOUNTS = ("sample_mass", "sample_volume")


def find_signal(name: str) -> Signal:
    if name not in SIGNALS:
        raise AnalysisError(f"{name!r} is not a signal. Use one of: {', '.join(SIGNALS)}.")
    return SIGNALS[name]


def check_reading(name: str, value: float) -> None:
    """Raise if no liquid could give this SI value."""
    signal = find_signal(name)
    if signal.low <= value <= signal.high:
        return
    hint = "Check the unit and the decimal mark."
    if name == "refractive_index" and math.isfinite(value) and value > 0:
        shifted = value / 10 ** math.floor(math.log10(value))
        if signal.low <= shifted <= signal.high:
            hint = f"Did you mean {shifted:.7g}?"
    raise AnalysisError(
        f"A {signal.title} of {signal.show(value, 9)} is not possible: it must lie between "
        f"{signal.show(signal.low)} and {signal.show(signal.high)}. {hint}"
    )


def clean_readings(readings: Readings) -> dict[str, tuple[float, ...]]:
    """Checked replicates by signal. A signal with no values is dropped."""
    cleaned = {}
    for name, values in readings.items():
        find_signal(name)
        try:
            replicates = tuple(np.asarray(values, dtype=float).ravel().tolist())
        except (TypeError, ValueError):
            raise AnalysisError(
                f"The readings of {name} must be numbers, not {values!r}."
            ) from None
        for value in replicates:
            check_reading(name, value)
        if replicates:
            cleaned[name] = replicates
    return cleaned


def infer_resolution(name: str, values: Iterable[float]) -> float:
    """The last decimal place that any of the readings uses."""
    numbers = np.fromiter(values, float)
    for places in range(7):
        step = SIGNALS[name].coarsest_step / 10**places
        if np.allclose(numbers / step, np.round(numbers / step), rtol=0, atol=1e-4):
            return step
    return 0.0


def checked_temperature(temperature: float | None) -> float | None:
    if temperature is not None and not 200 <= temperature <= 500:
        raise AnalysisError(
            f"{temperature:g} K is not a likely temperature for a reading. Check the unit."
        )
    return None if temperature is None else float(temperature)
