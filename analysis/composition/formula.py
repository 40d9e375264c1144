"""The short polynomial that stands for a calibration curve, and the choice of its form."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis.composition.posterior import Posterior
from analysis.composition.series import HIGHEST_ORDER, Coordinates, term_orders
from analysis.dataset import Array

# Mean square distance from the most probable curve, in units of that curve's variance.
_CLOSE_ENOUGH = 0.25


@dataclass(frozen=True, eq=False)
class Formula:
    coordinates: Coordinates
    degree: int
    coefficients: Array

    def at(self, x: Array) -> Array:
        used = term_orders(x.shape[1]) <= self.degree
        return self.coordinates.terms(x)[:, used] @ self.coefficients

    def describe(self) -> str:
        if self.coordinates.name:
            return f"degree {self.degree} in {self.coordinates.name}"
        first, second = self.coordinates.sizes
        return f"degree {self.degree} in φ = k x1 / (k x1 + x2), k = {first / second:.10g}"

    def power_coefficients(self) -> Array:
        """For a binary: the polynomial in component 1's fraction, constant term first."""
        x1 = np.linspace(*self.coordinates.span, 4 * self.degree + 1)
        x = np.column_stack([x1, 1 - x1])
        fraction = self.coordinates.fractions(x)[:, 0]
        fitted = np.polynomial.Polynomial.fit(fraction, self.at(x), self.degree)
        return fitted.convert().coef.astype(float)


def least_squares(
    coordinates: Coordinates, degree: int, x: Array, y: Array, spread: Array
) -> Formula:
    design = coordinates.terms(x)[:, term_orders(x.shape[1]) <= degree] / spread[:, None]
    return Formula(coordinates, degree, np.linalg.lstsq(design, y / spread)[0].astype(float))


def turns(values: Array) -> int:
    rising = np.diff(values) > 0
    return int(np.sum(rising[1:] != rising[:-1]))


def along_span(coordinates: Coordinates) -> Array:
    x1 = np.linspace(*coordinates.span, 121)
    return np.column_stack([x1, 1 - x1])


def choose_formula(
    systems: list[Coordinates], posterior: Posterior, x: Array, y: Array, spread: Array, usual: str
) -> Formula | None:
    """The binary polynomial with the fewest constants that follows the most probable curve.

    It may turn no more often than that curve does. Among equals, the `usual` fraction is taken.
    None if no polynomial will do.
    """
    grid = along_span(systems[0])
    likely, variance = posterior.at(grid)
    orders, allowed_turns = term_orders(2), turns(likely)
    at_standards = np.array([system.terms(x) for system in systems]) / spread[:, None]
    on_grid = np.array([system.terms(grid) for system in systems])
    best: tuple[tuple[int, bool, bool, float], Formula] | None = None
    for degree in range(1, min(len(np.unique(x[:, 0])) - 2, HIGHEST_ORDER[2] - 4) + 1):
        if best and best[0][0] < degree:
            break
        used = orders <= degree
        solved = np.linalg.pinv(at_standards[..., used]) @ (y / spread)
        curves = (on_grid[..., used] @ solved[..., None])[..., 0]
        distances = np.mean((curves - likely) ** 2 / variance, axis=1)
        for index in np.flatnonzero(distances <= _CLOSE_ENOUGH):
            unnamed = not systems[index].name  # then k is one more constant
            rank = (
                degree + unnamed,
                unnamed,
                systems[index].name != usual,
                float(distances[index]),
            )
            if turns(curves[index]) <= allowed_turns and (best is None or rank < best[0]):
                best = rank, Formula(systems[index], degree, solved[index])
    return best[1] if best else None
