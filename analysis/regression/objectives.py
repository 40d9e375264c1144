"""What a fit minimises. Residuals have shape (..., n, c): T or P first, then the vapour's."""

from __future__ import annotations

from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.bubble import Phases
from analysis.models.base import Columns, stack
from analysis.regression.points import Points

OBJECTIVES = {
    "least-squares": "least squares",
    "barker": "Barker's method (least squares in pressure alone)",
    "least-absolute": "least absolute deviation",
    "maximum-likelihood": "maximum likelihood",
}
# These weigh the same, unless the data have uncertainties of their own.
DEFAULT_SCALES = {"temperature": 1.0, "pressure": 0.03, "y": 0.01}


def contrasts(size: int) -> Array:
    """(c, c − 1): the free directions of a composition. They favour no component, and give Δx1 for
    a binary."""
    if size == 2:
        return np.array([[0.5], [-0.5]])
    return np.array([[1, 1], [-1, 1], [0, -2]]) / np.sqrt([4, 12])


def directions(size: int) -> Array:
    """(c − 1, c): the change of composition that moves each contrast by one."""
    return 2 * contrasts(size).T


def calculate(phases: Phases, points: Points, x: Columns | None = None) -> tuple[Any, Any, Array]:
    """T, P and y at each measured liquid: at the measured P on an isobar, else the measured T."""
    x, isobaric = points.liquid if x is None else x, points.isobaric
    temperature = points.temperature
    if isobaric.any():
        temperature, y = phases.boil(x, points.pressure, start=temperature)
        if isobaric.all():
            return temperature, points.pressure, stack(y)
        temperature = np.where(isobaric, temperature, points.temperature)
    pressure, y = phases.bubble(x, temperature)
    return temperature, pressure, stack(y)


class Deviations:
    """Calculated minus measured, at the measured x, in units of the scales."""

    def __init__(self, points: Points, scales: dict[str, float]) -> None:
        self.points = points
        self.scale = np.where(points.isobaric, scales["temperature"], scales["pressure"])
        self.used = np.ones(points.x.shape, dtype=bool)
        self.used[~points.has_y, 1:] = False
        self._y = np.nan_to_num(points.y)
        self._to_contrasts = contrasts(points.x.shape[1]) / scales["y"]

    def _assemble(self, main: Array, y: Array) -> Array:
        found = np.empty((*main.shape, y.shape[-1]))
        found[..., 0] = main / self.scale
        found[..., 1:] = ((y - self._y) @ self._to_contrasts) * self.used[:, 1:]
        return found

    def __call__(self, phases: Phases, x: Columns | None = None) -> Array:
        points = self.points
        temperature, pressure, y = calculate(phases, points, x)
        main = np.where(
            points.isobaric, temperature - points.temperature, pressure / points.pressure - 1
        )
        return self._assemble(main, y)


def frozen_vapor(phases: Phases, points: Points) -> list[Any]:
    """−ln Φ at the measured T and P, which barely depends on the liquid's model."""
    if phases.virial is None:
        return [0.0] * len(points.liquid)
    saturation = [np.exp(ln) for ln in phases.ln_saturation(points.temperature)]
    raoult = points.x * stack(saturation)
    y = np.where(points.has_y[:, None], points.y, raoult / raoult.sum(axis=1, keepdims=True))
    ln_phi = phases.virial.at(points.temperature, saturation)(points.pressure, list(y.T))
    return [-part for part in ln_phi]


def pressure_rise(phases: Phases, points: Points) -> Array:
    """d ln P / dT of each point, near enough, from the pure liquids."""
    t = points.temperature
    weights = np.where(points.has_y[:, None], points.y, points.x)
    return -(weights * stack([curve.slope(t) for curve in phases.curves])).sum(axis=1) / t**2


class QuickDeviations(Deviations):
    """Nearly the same with no iteration, for the global search."""

    def __init__(self, points: Points, scales: dict[str, float], phases: Phases) -> None:
        super().__init__(points, scales)
        terms = zip(
            phases.ln_saturation(points.temperature), frozen_vapor(phases, points), strict=True
        )
        self._ln_saturation = [plain + correction for plain, correction in terms]
        self._per_ln_pressure = -1 / pressure_rise(phases, points)

    def __call__(self, phases: Phases, x: Columns | None = None) -> Array:
        points, ideal = self.points, phases.changed(virial=None)
        pressure, y = ideal.bubble(x or points.liquid, points.temperature, self._ln_saturation)
        ratio = pressure / points.pressure
        main = np.where(points.isobaric, np.log(ratio) * self._per_ln_pressure, ratio - 1)
        return self._assemble(main, stack(y))
