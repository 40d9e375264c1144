"""Fit a vapour-pressure equation to boiling points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.file import EQUATIONS, FORMAT_VERSION, read_vapor_pressure
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.numerics import positive

_RIEDEL_POWER = 6.0  # Riedel's own. Boiling points never determine it
_FORMULAS = {
    "antoine": "A − B/(T + C)",
    "clausius-clapeyron": "A + B/T",
    "kirchhoff": "A + B/T + C ln T",
    "riedel": "A + B/T + C ln T + D T^E",
    "dippr-101": "A + B/T + C ln T + D T^E",
}


@dataclass(frozen=True, eq=False)
class VaporPressureFit:
    """Constants for ln(P/Pa) with T in K. `residuals_percent` are measured minus calculated."""

    equation: str
    constants: dict[str, float]
    standard_errors: dict[str, float]
    limits: tuple[float, float]
    residuals_percent: Array
    warnings: tuple[str, ...]

    @property
    def formula(self) -> str:
        return f"ln(P/Pa) = {_FORMULAS[self.equation]}, T in K"

    @property
    def aad_percent(self) -> float:
        return float(np.abs(self.residuals_percent).mean())

    def _table(self) -> dict[str, Any]:
        return {
            "equation": self.equation,
            "logarithm": "ln",
            "pressure_unit": "Pa",
            "temperature_unit": "K",
            **self.constants,
            "range": [f"{end:.2f} K" for end in self.limits],
            "source": f"fitted to {len(self.residuals_percent)} boiling points",
        }

    def compound_file_text(self, name: str) -> str:
        import tomli_w

        entry = {name: {"vapor_pressure": self._table()}}
        return tomli_w.dumps({"format": FORMAT_VERSION, "compounds": entry})


def _linear(terms: Array, ln_pressure: Array) -> tuple[Array, Array]:
    scale = np.abs(terms).max(axis=0)
    constants = np.linalg.lstsq(terms / scale, ln_pressure)[0] / scale
    return constants, ln_pressure - terms @ constants


def _antoine(t: Array, ln_pressure: Array) -> tuple[Array, Array, Array]:
    """Constants, residuals and slopes. For a given C it is linear, so only C is searched for."""

    def terms(c: float) -> Array:
        return np.column_stack([np.ones_like(t), -1 / (t + c)])

    low, high = -0.6 * t.min(), 0.2 * t.min()
    for _ in range(8):
        grid = np.linspace(low, high, 21)
        best = int(np.argmin([(_linear(terms(c), ln_pressure)[1] ** 2).sum() for c in grid]))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 20)]
    c = grid[best]
    (a, b), residuals = _linear(terms(c), ln_pressure)
    return np.array([a, b, c]), residuals, np.column_stack([terms(c), b / (t + c) ** 2])


def _warnings(t: Array, equation: str, errors: Array, residuals: Array) -> list[str]:
    found, names = [], EQUATIONS[equation][:4]
    if len(t) < len(names) + 2:
        found.append(f"Too few points: {len(t)} for {len(names)} constants leaves little check.")
    if len(names) > 2 and errors[2] > (20 if equation == "antoine" else 5):  # about a typical C
        found.append(
            "The data do not determine the curvature. Use the equation only within its range, "
            "or fit one with fewer constants."
        )
    if (worst := np.abs(residuals).max()) > 0.03:
        where = t[np.abs(residuals).argmax()]
        found.append(f"The point at {where:.2f} K is {worst:.0%} from the curve. Check it.")
    return found


def fit_vapor_pressure(
    temperature: ArrayLike, pressure: ArrayLike, equation: str = "antoine"
) -> VaporPressureFit:
    """Least squares in ln P, from temperatures in K and pressures in Pa."""
    if equation not in EQUATIONS:
        raise AnalysisError(f"Unknown equation {equation!r}. Use: {', '.join(EQUATIONS)}.")
    t = np.atleast_1d(positive(temperature, "temperature"))
    ln_pressure = np.log(np.atleast_1d(positive(pressure, "pressure")))
    names = EQUATIONS[equation][:4]
    if t.shape != ln_pressure.shape or len(np.unique(t)) < len(names):
        raise AnalysisError(
            f"Too few points: the {equation} equation needs a pressure at each of {len(names)} "
            "or more temperatures."
        )
    if (t - t.mean()) @ ln_pressure <= 0:
        raise AnalysisError("These pressures do not rise with temperature. Check the columns.")
    if equation == "antoine":
        values, residuals, slopes = _antoine(t, ln_pressure)
    else:
        slopes = np.column_stack([np.ones_like(t), 1 / t, np.log(t), t**_RIEDEL_POWER])
        slopes = slopes[:, : len(names)]
        values, residuals = _linear(slopes, ln_pressure)
    scale, spare = np.abs(slopes).max(axis=0), len(t) - len(names)
    scatter = np.sqrt(residuals @ residuals / spare) if spare else np.nan
    errors = scatter * np.linalg.norm(np.linalg.pinv(slopes / scale), axis=1) / scale
    constants = dict(zip(names, values.tolist(), strict=True))
    result = VaporPressureFit(
        equation,
        constants | ({"E": _RIEDEL_POWER} if "D" in names else {}),
        dict(zip(names, errors.tolist(), strict=True)),
        (float(t.min()), float(t.max())),
        -100 * np.expm1(-residuals),
        tuple(_warnings(t, equation, errors, residuals)),
    )
    read_vapor_pressure(result._table())  # never hand over a curve that the file would refuse
    return result
