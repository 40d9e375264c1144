"""From a sensor's raw signal to a temperature or an absolute pressure, before any correction."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import thermocouple_its90

from analysis.errors import AnalysisError
from analysis.units import ICE_POINT, find_unit

STANDARD_GRAVITY = 9.80665  # m/s²
_PASCAL_PER_METRE = find_unit("mmHg", "pressure").scale * 1e3  # mercury at 0 °C, standard gravity
_MERCURY_EXPANSION = 1.818e-4  # 1/K
BRASS_EXPANSION = 1.87e-5  # 1/K

# The sensor's surroundings: "temperature" of the junction or column, "pressure" of the room.
Surroundings = Mapping[str, float]


class Conversion:
    """A signal that is already the quantity wanted."""

    def forward(self, raw: float, around: Surroundings) -> float:
        return raw

    def backward(self, value: float, around: Surroundings) -> float:
        return value

    def describe(self) -> str:
        return "Read directly"


@dataclass(frozen=True)
class Thermocouple(Conversion):
    """ITS-90 reference functions. The junction's voltage is added, not its temperature."""

    letter: str
    _table: Any = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_table", thermocouple_its90.get(self.letter))

    def forward(self, raw: float, around: Surroundings) -> float:
        try:
            return self._table.temperature(raw * 1e3, around["temperature"] - ICE_POINT) + ICE_POINT
        except ValueError as error:
            raise AnalysisError(
                f"{raw * 1e3:g} mV is outside the range of a type {self.letter} thermocouple. "
                "Check the unit, the wiring and the reference junction."
            ) from error

    def backward(self, value: float, around: Surroundings) -> float:
        try:
            return self._table.emf(value - ICE_POINT, around["temperature"] - ICE_POINT) * 1e-3
        except ValueError as error:
            raise AnalysisError(
                f"{value:g} K is outside the range of a type {self.letter} thermocouple."
            ) from error

    def describe(self) -> str:
        return f"Type {self.letter} thermocouple (ITS-90)"


@dataclass(frozen=True)
class PlatinumResistance(Conversion):
    """Callendar-Van Dusen equation, by default with the constants of IEC 60751."""

    r0: float = 100.0
    leads: float = 0.0  # Ω, in series on a two-wire connection
    a: float = 3.9083e-3
    b: float = -5.775e-7
    c: float = -4.183e-12

    def _ratio(self, t: float) -> float:
        return 1 + self.a * t + self.b * t * t + (self.c * (t - 100) * t**3 if t < 0 else 0.0)

    def forward(self, raw: float, around: Surroundings) -> float:
        ratio = (raw - self.leads) / self.r0
        if not self._ratio(-200.001) <= ratio <= self._ratio(850.001):
            raise AnalysisError(
                f"{raw:g} Ω is outside the range of a Pt{self.r0:.0f} (-200 to 850 °C). "
                "Check the wiring and r0."
            )
        t = 2 * (ratio - 1) / (self.a + math.sqrt(self.a**2 + 4 * self.b * (ratio - 1)))
        for _ in range(8 if t < 0 else 0):
            t -= (self._ratio(t) - ratio) / (
                self.a + 2 * self.b * t + self.c * (4 * t - 300) * t * t
            )
        return t + ICE_POINT

    def backward(self, value: float, around: Surroundings) -> float:
        return self.r0 * self._ratio(value - ICE_POINT) + self.leads

    def describe(self) -> str:
        leads = f", less {self.leads:g} Ω of leads" if self.leads else ""
        return f"Platinum resistance thermometer, R0 = {self.r0:g} Ω{leads}"


class Gauge(Conversion):
    def forward(self, raw: float, around: Surroundings) -> float:
        return raw + around["pressure"]

    def backward(self, value: float, around: Surroundings) -> float:
        return value - around["pressure"]

    def describe(self) -> str:
        return "Gauge pressure"


@dataclass(frozen=True)
class MercuryColumn(Conversion):
    """A height of mercury, reduced to 0 °C and standard gravity (WMO-No. 8, chapter 3)."""

    area_ratio: float = 0.0  # tube over well: the well's level falls as the column rises
    gravity: float = STANDARD_GRAVITY
    scale_expansion: float = BRASS_EXPANSION
    capillary: float = 0.0  # m, added to the height
    against: str = "vacuum"  # or "above atmosphere", "below atmosphere"

    def _pascal_per_metre(self, around: Surroundings) -> float:
        t = around["temperature"] - ICE_POINT
        shrink = (_MERCURY_EXPANSION - self.scale_expansion) * t / (1 + _MERCURY_EXPANSION * t)
        sign = -1 if self.against == "below atmosphere" else 1
        return sign * (1 - shrink) * self.gravity / STANDARD_GRAVITY * _PASCAL_PER_METRE

    def forward(self, raw: float, around: Surroundings) -> float:
        height = raw * (1 + self.area_ratio) + self.capillary
        return around.get("pressure", 0.0) + height * self._pascal_per_metre(around)

    def backward(self, value: float, around: Surroundings) -> float:
        height = (value - around.get("pressure", 0.0)) / self._pascal_per_metre(around)
        return (height - self.capillary) / (1 + self.area_ratio)

    def describe(self) -> str:
        style = f"Well-type (area ratio {self.area_ratio:.4g})" if self.area_ratio else "U-tube"
        against = "against vacuum" if self.against == "vacuum" else self.against
        return f"{style} mercury manometer, {against}, g = {self.gravity:.5f} m/s²"


def local_gravity(latitude: float, altitude: float = 0.0) -> float:
    """m/s² at a latitude in degrees and a height above the sea in m (free-air gradient)."""
    cosine = math.cos(2 * math.radians(latitude))
    return 9.80620 * (1 - 0.0026442 * cosine + 0.0000058 * cosine**2) - 3.086e-6 * altitude
