"""A pure liquid and its properties, in SI."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.vapor_pressure import VaporPressure
from analysis.errors import AnalysisError
from analysis.numerics import positive, solve_temperature
from analysis.units import ATMOSPHERE, GAS_CONSTANT

_DOUBTFUL = 0.03  # in ln P: sources that differ by more would visibly move γ
_ACID_GROUPS = {42, 43}  # UNIFAC's COOH and HCOOH


@dataclass(frozen=True, eq=False)
class Correlation:
    """A property as a function of temperature, and where it came from."""

    function: Callable[[Any], Any]
    source: str


@dataclass(frozen=True, eq=False)
class Compound:
    """Made by `find_compound`. A constant that nobody gave is None.

    `name` is what the user called it, and `identity` what that was taken to mean. The methods take
    floats or arrays, and raise AnalysisError if the property is unknown.
    """

    name: str
    identity: str = ""
    cas: str | None = None
    formula: str = ""
    molar_mass: float | None = None  # kg/mol
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    critical_volume: float | None = None
    acentric_factor: float | None = None
    dipole_moment: float | None = None  # debye
    handbook_boiling_point: float | None = None
    refractive_index: tuple[float, float] | None = None  # nD, and its temperature
    r: float | None = None  # UNIQUAC's sizes, if the user gave them
    q: float | None = None
    unifac_groups: Mapping[int, int] = field(default_factory=dict)  # subgroup number -> count
    saturation: VaporPressure | None = field(default=None, repr=False)
    other_saturations: tuple[VaporPressure, ...] = field(default=(), repr=False)
    volume: Correlation | None = field(default=None, repr=False)
    enthalpy: Correlation | None = field(default=None, repr=False)
    virial: Correlation | None = field(default=None, repr=False)
    doubts: tuple[str, ...] = ()  # about its identity or data, at any temperature

    def lacks(self, what: str, key: str) -> AnalysisError:
        return AnalysisError(
            f"No {what} is known for {self.name}. Give {key} in a compound file (--compounds FILE)."
        )

    @property
    def curve(self) -> VaporPressure:
        if self.saturation is None:
            raise self.lacks("vapour pressure", "vapor_pressure")
        return self.saturation

    @property
    def is_carboxylic_acid(self) -> bool:
        return bool(_ACID_GROUPS & set(self.unifac_groups)) or self.identity.endswith("ic acid")

    def vapor_pressure(self, temperature: ArrayLike) -> Any:
        return np.exp(self.curve.ln(positive(temperature, "temperature")))

    def boiling_temperature(self, pressure: ArrayLike = ATMOSPHERE) -> Any:
        curve, ln_pressure = self.curve, np.log(positive(pressure, "pressure"))
        intercept, slope = curve.tangent
        start = slope / np.minimum(ln_pressure - intercept, -1.0)
        found = solve_temperature(lambda t: curve.ln(t) - ln_pressure, start, slope)
        if np.isnan(found).any():
            raise AnalysisError(f"{self.name} does not boil at that pressure. Check its unit.")
        return found

    def liquid_volume(self, temperature: ArrayLike) -> Any:
        """m³/mol."""
        if self.volume is None:
            raise self.lacks("liquid volume", "liquid_volume")
        return self.volume.function(positive(temperature, "temperature"))

    def enthalpy_of_vaporization(self, temperature: ArrayLike) -> Any:
        """J/mol. With no correlation, from the slope of the vapour pressure (Clapeyron)."""
        t = positive(temperature, "temperature")
        if self.enthalpy is not None:
            return self.enthalpy.function(t)
        ideal = -GAS_CONSTANT * self.curve.slope(t)
        if not (self.critical_temperature and self.critical_pressure):
            return ideal
        # Haggenmacher's difference between the compressibilities of the two phases.
        reduced = self.vapor_pressure(t) / self.critical_pressure
        return ideal * np.sqrt(np.maximum(1 - reduced * (self.critical_temperature / t) ** 3, 0))

    def describe(self) -> str:
        """Which compound this is, and which vapour-pressure correlation it uses."""
        known_as = [self.identity] if self.identity.casefold() != self.name.casefold() else []
        details = ", ".join(filter(None, [*known_as, self.cas and f"CAS {self.cas}"]))
        title = f"{self.name} ({details})" if details else self.name
        if self.saturation is None:
            return f"{title}: no vapour pressure"
        text = f"{title}: vapour pressure from {self.saturation.source}"
        if self.saturation.limits:
            text += ", {:.1f} to {:.1f} K".format(*self.saturation.limits)
        if self.saturation.measured_at:
            where = ", ".join(f"{t:.2f}" for t in self.saturation.measured_at)
            text += f", scaled to the measured pure liquid at {where} K"
        return text

    def warnings(self, temperature: ArrayLike) -> list[str]:
        """Reasons to distrust the vapour pressure at these temperatures."""
        t = np.atleast_1d(np.asarray(temperature, dtype=float))
        curve, found = self.curve, list(self.doubts)
        if curve.measured_at:
            t = t[np.abs(t[:, None] - np.array(curve.measured_at)).min(axis=1) > 1.0]
        if not t.size:
            return found
        if self.critical_temperature and t.max() > self.critical_temperature:
            return [
                *found,
                f"{self.name} is above its critical temperature "
                f"({self.critical_temperature:.1f} K) at {t.max():.1f} K. It has no vapour "
                "pressure there, so an activity model does not apply.",
            ]
        if curve.estimated:
            found.append(
                f"The vapour pressure of {self.name} is only {curve.source}, and may be off by "
                "tens of percent. Give measured constants in a compound file."
            )
        elif curve.limits:
            low, high = curve.limits
            sides = ((low - t.min(), "below"), (t.max() - high, "above"))
            found += [
                f"The vapour pressure of {self.name} is extrapolated {gap:.1f} K {side} the range "
                f"of its correlation ({low:.1f} to {high:.1f} K)."
                for gap, side in sides
                if gap > 0.05
            ]
        if not (curve.measured_at or curve.estimated):
            found += self._disagreements(float(np.median(t)))
        return found

    def _disagreements(self, temperature: float) -> list[str]:
        advice = "Measure the pure liquid, or give your own constants in a compound file."
        gaps = [
            float(other.ln(temperature) - self.curve.ln(temperature))
            for other in self.other_saturations
            if other.limits and other.limits[0] <= temperature <= other.limits[1]
        ]
        if gaps and abs(gap := float(np.median(gaps))) > _DOUBTFUL:
            return [
                f"Other correlations put the vapour pressure of {self.name} at {temperature:.1f} K "
                f"{abs(np.expm1(gap)):.0%} {'higher' if gap > 0 else 'lower'}. {advice}"
            ]
        if self.handbook_boiling_point and not gaps:
            gap = float(self.vapor_pressure(self.handbook_boiling_point)) / ATMOSPHERE - 1
            if abs(gap) > _DOUBTFUL:
                return [
                    f"The vapour pressure of {self.name} is {abs(gap):.0%} off at its handbook "
                    f"boiling point, {self.handbook_boiling_point:.1f} K. {advice}"
                ]
        return []
