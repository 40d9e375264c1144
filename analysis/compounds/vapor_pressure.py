"""Vapour-pressure equations. Each gives ln(P/Pa) for T in kelvin, as a float or an array."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from analysis.units import ATMOSPHERE

Equation = Callable[[Any], Any]


@dataclass(frozen=True, eq=False)
class VaporPressure:
    """An equation, where it came from, and the range of temperature (K) over which it holds.

    An equation that is `unruly` outside its range (a polynomial, or Wagner's above the critical
    point) is continued there as a straight line of ln P against 1/T.
    """

    equation: Equation
    source: str
    limits: tuple[float, float] | None = None
    unruly: bool = False
    estimated: bool = False
    measured_at: tuple[float, ...] = ()  # K, of the measured points that it was moved onto

    def ln(self, temperature: Any) -> Any:
        if not self.unruly or self.limits is None:
            return self.equation(temperature)
        low, high = self.limits
        if isinstance(temperature, float):
            if low <= temperature <= high:
                return self.equation(float(temperature))
        elif temperature.size and low <= temperature.min() and temperature.max() <= high:
            return self.equation(temperature)
        inside = np.clip(temperature, low, high)
        slope = np.where(temperature < low, *self._end_slopes)
        return self.equation(inside) + slope * (1 / temperature - 1 / inside)

    @cached_property
    def _end_slopes(self) -> tuple[float, float]:
        assert self.limits is not None
        low, high = self.limits
        at_low, at_high = (
            (self.equation(end) - self.equation(near)) / (1 / end - 1 / near)
            for end, near in ((low, low + 0.1), (high, high - 0.1))
        )
        return at_low, at_high

    def slope(self, temperature: Any) -> Any:
        """d ln P / d(1/T), in K: about −ΔHvap/R."""
        above, below = temperature + 0.01, temperature - 0.01
        return (self.ln(above) - self.ln(below)) / (1 / above - 1 / below)

    @cached_property
    def tangent(self) -> tuple[float, float]:
        """(a, b) of the line ln P = a + b/T that touches near 1 atm. It starts the solvers."""
        temperature = sum(self.limits) / 2 if self.limits else 350.0
        for _ in range(4):
            slope = float(self.slope(temperature))
            intercept = float(self.ln(temperature)) - slope / temperature
            boiling = slope / min(math.log(ATMOSPHERE) - intercept, -1.0)
            temperature = min(max(boiling, 0.7 * temperature), 1.4 * temperature)
        return intercept, slope

    def through(self, temperatures: Sequence[float], pressures: Sequence[float]) -> VaporPressure:
        """The same curve, scaled to pass through measured points in rising order of temperature."""
        knots = np.array(temperatures, dtype=float)
        shifts = np.log(pressures) - self.ln(knots)
        if len(knots) == 1:
            shift = float(shifts[0])

            def equation(t: Any) -> Any:
                return self.ln(t) + shift
        else:

            def equation(t: Any) -> Any:
                return self.ln(t) + np.interp(t, knots, shifts)

        return replace(self, equation=equation, unruly=False, measured_at=tuple(knots.tolist()))


def antoine(a: float, b: float, c: float) -> Equation:
    """ln P = a − b/(T + c). The pressure stays at nothing below the pole."""

    def equation(t: Any) -> Any:
        above_pole = max(t + c, 1.0) if isinstance(t, float) else np.maximum(t + c, 1.0)
        return a - b / above_pole

    return equation


def riedel(a: float, b: float, c: float = 0.0, d: float = 0.0, e: float = 2.0) -> Equation:
    """ln P = a + b/T + c ln T + d T^e (DIPPR 101). Kirchhoff has d = 0; Clausius also c = 0."""
    return lambda t: a + b / t + c * np.log(t) + d * t**e


def wagner(
    critical_temperature: float,
    critical_pressure: float,
    coefficients: Sequence[float],
    powers: Sequence[float],
) -> Equation:
    """ln(P/Pc) = (Tc/T) Σ a (1 − T/Tc)^n."""
    ln_critical = math.log(critical_pressure)
    terms = [(a, round(2 * n)) for a, n in zip(coefficients, powers, strict=True)]
    highest = max(half_powers for _, half_powers in terms) // 2

    def equation(t: Any) -> Any:
        tau = 1 - t / critical_temperature
        root = tau**0.5
        whole = [1.0, tau]  # products are several times as fast as fractional powers
        for _ in range(highest - 1):
            whole.append(whole[-1] * tau)
        total = 0.0
        for a, half_powers in terms:
            term = a * whole[half_powers // 2]
            total = total + (term * root if half_powers % 2 else term)
        return ln_critical + total * critical_temperature / t

    return equation


def polynomial(coefficients: Sequence[float], low: float, high: float) -> Equation:
    """ln P as a polynomial, highest power first, in T mapped from (low, high) onto (−1, 1)."""
    middle, half_width = (low + high) / 2, (high - low) / 2
    first, *rest = coefficients

    def equation(t: Any) -> Any:
        scaled = (t - middle) / half_width
        total = first + 0.0 * scaled
        for coefficient in rest:
            total *= scaled
            total += coefficient
        return total

    return equation


def ambrose_walton(
    critical_temperature: float, critical_pressure: float, acentric_factor: float
) -> VaporPressure:
    """Corresponding states: Ambrose and Walton, Pure Appl. Chem. 61 (1989) 1395."""
    terms = np.array(
        [
            [-5.97616, 1.29874, -0.60394, -1.06841],
            [-5.03365, 1.11505, -5.41217, -7.46628],
            [-0.64771, 2.41539, -4.26979, 3.25259],
        ]
    )
    coefficients = np.array([1, acentric_factor, acentric_factor**2]) @ terms
    return VaporPressure(
        wagner(critical_temperature, critical_pressure, coefficients.tolist(), (1, 1.5, 2.5, 5)),
        "an estimate from the critical constants (Ambrose-Walton)",
        (0.35 * critical_temperature, critical_temperature),
        unruly=True,
        estimated=True,
    )


def trouton(temperature: float, pressure: float) -> VaporPressure:
    """A line through one measured point, with the slope of Trouton's rule (ΔSvap = 10.6 R)."""
    intercept = math.log(ATMOSPHERE) + 10.6
    return VaporPressure(
        riedel(intercept, temperature * (math.log(pressure) - intercept)),
        "an estimate by Trouton's rule",
        estimated=True,
    )
