"""A sensor: a conversion, a correction, and what is known of their uncertainty."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from analysis.errors import AnalysisError
from analysis.sensors.conversions import Conversion, Surroundings
from analysis.sensors.correction import Correction
from analysis.units import ICE_POINT, units_of

Ambient = float | Mapping[str, float] | None
PLAUSIBLE = {"temperature": (220.0, 380.0), "pressure": (40e3, 120e3)}  # for the surroundings


@dataclass(frozen=True)
class Condition:
    """Something in the surroundings that the conversion needs. None means: measured each time."""

    name: str
    value: float | None
    uncertainty: float = 0.0


@dataclass(frozen=True)
class Sensor:
    """Turns a raw SI signal into an SI value. Make one with `sensor_from_table`.

    `ambient` gives what `needs` lists: the room's "temperature" (K) or "pressure" (Pa), as a
    mapping, or as a number where only one is needed.
    """

    raw_quantity: str | None = None
    quantity: str | None = None
    conversion: Conversion = field(default_factory=Conversion)
    conditions: Mapping[str, Condition] = field(default_factory=dict)
    correction: Correction = field(default_factory=Correction)
    uncertainty: float = 0.0  # of the result
    raw_uncertainty: float = 0.0  # of the signal

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(key for key, item in self.conditions.items() if item.value is None)

    def convert(self, raw: float, *, ambient: Ambient = None) -> float:
        return self._corrected(raw, self._surroundings(ambient))

    def invert(self, value: float, *, ambient: Ambient = None) -> float:
        """The raw signal that `convert` turns into `value`."""
        return self.conversion.backward(self.correction.undo(value), self._surroundings(ambient))

    def budget(
        self, raw: float, u_raw: float = 0.0, *, ambient: Ambient = None
    ) -> dict[str, float]:
        """Standard uncertainty of the result by source. `u_raw` is this reading's own."""
        around = self._surroundings(ambient) if ambient is not None else self._typical()
        value = self._corrected(raw, around)
        step = max(abs(raw), 1e-3) * 1e-7
        slope = abs(self._corrected(raw + step, around) - value) / step
        sources = {
            "reading": slope * u_raw,
            "sensor": (self.uncertainty**2 + (slope * self.raw_uncertainty) ** 2) ** 0.5,
            "correction": self.correction.uncertainty(self.conversion.forward(raw, around)),
        }
        for key, condition in self.conditions.items():
            moved = {**around, key: around[key] + condition.uncertainty}
            sources[condition.name] = abs(self._corrected(raw, moved) - value)
        return {source: u for source, u in sources.items() if u > 0}

    def describe(self) -> str:
        parts = [self.conversion.describe()]
        for key, condition in self.conditions.items():
            if condition.value is None:
                parts.append(f"{condition.name} measured")
            elif key == "temperature":
                parts.append(f"{condition.name} {condition.value - ICE_POINT:.4g} °C")
            else:
                parts.append(f"{condition.name} {condition.value / 1e3:.6g} kPa")
        unit = units_of(self.quantity)[0].symbol if self.quantity else ""
        correction = self.correction
        if len(correction.coefficients) > 1:
            degree = len(correction.coefficients) - 1
            parts.append(f"corrected by a curve of degree {degree} {correction.origin}")
        elif correction.coefficients[0]:
            parts.append(
                f"corrected by {correction.coefficients[0]:+.4g} {unit} {correction.origin}"
            )
        if self.uncertainty:
            parts.append(f"standard uncertainty {self.uncertainty:.3g} {unit}")
        return "; ".join(part.strip() for part in parts)

    def _corrected(self, raw: float, around: Surroundings) -> float:
        value = self.conversion.forward(raw, around)
        return value + self.correction.at(value)

    def _typical(self) -> Surroundings:
        """Sensitivities hardly depend on the room, so a budget can do without measuring it."""
        return self._surroundings({"temperature": 295.0, "pressure": 101325.0})

    def _surroundings(self, ambient: Ambient) -> Surroundings:
        around = {}
        for key, condition in self.conditions.items():
            value = condition.value
            if value is None and isinstance(ambient, Mapping):
                value = ambient.get(key)
            elif value is None and len(self.needs) == 1:
                value = ambient  # type: ignore[assignment]
            if value is None:
                raise AnalysisError(
                    f"The {condition.name} is set to be measured, but there is no ambient {key}."
                )
            if not PLAUSIBLE[key][0] <= value <= PLAUSIBLE[key][1]:
                unit = units_of(key)[0].symbol
                raise AnalysisError(f"{value:g} {unit} is not a likely {condition.name}.")
            around[key] = value
        return around
