"""One regression: the points, the unknowns and the objective, ready to evaluate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.bubble import Phases
from analysis.regression.likelihood import Likelihood
from analysis.regression.minimize import Residuals, cost_of, descend, residuals_at
from analysis.regression.objectives import DEFAULT_SCALES, Deviations, pressure_rise
from analysis.regression.points import Points
from analysis.regression.unknowns import Unknowns

# A gain in χ² that moves the constants by a thousandth of their standard errors. The constants
# themselves are no test: one that the data do not determine never stops moving.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class Minimum:
    values: Array
    cost: float
    objective: Deviations | Likelihood


@dataclass(frozen=True, eq=False)
class Problem:
    phases: Phases
    unknowns: Unknowns
    points: Points  # mixtures only: a pure liquid says nothing about the constants
    end_points: Points  # those that became vapour pressures
    objective: str

    @property
    def absolute(self) -> bool:
        return self.objective == "least-absolute"

    @property
    def observations(self) -> int:
        return len(self.points) + int(self.points.has_y.sum()) * (self.points.x.shape[1] - 1)

    @cached_property
    def scales(self) -> dict[str, float]:
        """The deviations that weigh the same. For maximum likelihood they only guide the search."""
        if self.objective != "maximum-likelihood":
            return DEFAULT_SCALES
        points = self.points
        rise = pressure_rise(self.phases, points)
        in_x = points.u_x.mean(axis=1)
        main = np.hypot(points.u_pressure / points.pressure, points.u_temperature * rise) + in_x
        return {
            "temperature": float(np.median(main / rise)),
            "pressure": float(np.median(main)),
            "y": float(np.median(np.hypot(points.u_y.mean(axis=1), in_x))),
        }

    @cached_property
    def anchors(self) -> list[tuple[int, float]]:
        """(component, temperature) of each measured vapour pressure."""
        return [(i, t) for i, curve in enumerate(self.phases.curves) for t in curve.measured_at]

    def phases_at(self, values: Array) -> Phases:
        """`values` holds the unknowns, and may go on with an error in ln P° for each anchor."""
        count = len(self.unknowns)
        phases = self.phases.changed(model=self.unknowns.model_at(values[..., :count]))
        if values.shape[-1] == count:
            return phases

        def shifts(temperature: Any) -> list[Any]:
            found: list[Any] = [0.0] * len(phases.curves)
            for column, (i, knot) in enumerate(self.anchors, count):
                knots = np.array(phases.curves[i].measured_at)
                weight = np.interp(temperature, knots, (knots == knot).astype(float))
                found[i] = found[i] + values[..., column, None] * weight
            return found

        return phases.changed(shifts=shifts)

    def function(self, objective: Callable[[Phases], Array]) -> Residuals:
        shape = self.points.x.shape

        def residuals(values: Array) -> Array:
            found = objective(self.phases_at(values))
            return found if found.ndim == 3 else np.broadcast_to(found, (len(values), *shape))

        return residuals

    def descend(
        self, objective: Callable[[Phases], Array], starts: Array, **limits: Any
    ) -> tuple[Array, Array]:
        bounds, width = (self.unknowns.lower, self.unknowns.upper), self.unknowns.width
        function = self.function(objective)
        return descend(function, starts, bounds, width, absolute=self.absolute, **limits)

    def thinned(self, most: int) -> Problem:
        rows = np.unique(np.linspace(0, len(self.points) - 1, most).round().astype(int))
        return self if len(self.points) <= most else replace(self, points=self.points[rows])

    def polish(self, start: Array) -> Minimum:
        """The exact minimum near a rough one."""
        if self.objective != "maximum-likelihood":
            deviations = Deviations(self.points, self.scales)
            values, costs = self.descend(deviations, start[None])
            return Minimum(values[0], float(costs[0]), deviations)
        likelihood, values = Likelihood(self.points), start[None]
        for _ in range(30):
            with np.errstate(all="ignore"):
                likelihood.settle(self.phases_at(values[0]))
            before = cost_of(residuals_at(self.function(likelihood), values), absolute=False)
            values, costs = self.descend(likelihood, values, tolerance=1e-9, negligible=_NEGLIGIBLE)
            if before[0] - costs[0] <= _NEGLIGIBLE + 1e-9 * costs[0]:
                break
        return Minimum(values[0], float(costs[0]), likelihood)
