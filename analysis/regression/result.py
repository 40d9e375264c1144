"""A fitted model, with its uncertainties and everything needed to judge it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.dataset import Array, Dataset
from analysis.equilibrium.mixture import Equilibrium, Mixture
from analysis.equilibrium.stability import ln_gamma_infinite
from analysis.models.base import columns, stack
from analysis.numerics import student_t
from analysis.regression.points import Points
from analysis.regression.problem import Problem


@dataclass(frozen=True, eq=False)
class Residuals:
    """Measured minus calculated, for every point of every set in order. NaN where there is none.

    An isobar's points have residuals in `temperature` (K), and all others in `pressure` (Pa).
    """

    labels: tuple[str, ...]
    temperature: Array
    pressure: Array
    y: Array  # (n, c)


@dataclass(frozen=True)
class GammaInfinite:
    """γ of component `solute` alone in `solvent` (counted from 0), with its 95 % interval."""

    solute: int
    solvent: int
    temperature: float
    value: float
    low: float
    high: float

    @property
    def is_weak(self) -> bool:
        """Whether the interval reaches further than a factor of 1.25 either way."""
        return self.high > 1.25 * self.value


@dataclass(frozen=True, eq=False)
class Band:
    """A calculated curve and its standard uncertainties. `coverage_factor` widens them to 95 %."""

    point: Equilibrium
    u_temperature: Array
    u_pressure: Array
    u_y: Array
    coverage_factor: float


def _mean_magnitude(values: Array) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.abs(known).mean()) if known.size else None


@dataclass(frozen=True, eq=False)
class Fit:
    """Made by `fit`. `parameters` were adjusted and `fixed` were held; the model has both."""

    datasets: tuple[Dataset, ...]
    mixture: Mixture
    objective: str
    parameters: dict[str, float]
    fixed: dict[str, float]
    calculated: Equilibrium  # at each measured x
    residuals: Residuals
    cost: float  # the objective's value
    suspects: Mapping[int, str]  # index of the point -> why. They are still in the fit
    warnings: tuple[str, ...]
    compound_text: str | None = field(repr=False)
    _points: Points = field(repr=False)
    _problem: Problem = field(repr=False)
    _values: Array = field(repr=False)
    _covariance: Array = field(repr=False)

    @property
    def model(self) -> str:
        return self.mixture.model.name

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(self.datasets[0].components)

    @property
    def n_points(self) -> int:
        return len(self._points)

    @property
    def temperature(self) -> float | None:
        """The fixed temperature, if the fit is to one isotherm."""
        return self._shared([dataset.fixed_temperature for dataset in self.datasets])

    @property
    def pressure(self) -> float | None:
        """The fixed pressure, if the fit is to one isobar."""
        return self._shared([dataset.fixed_pressure for dataset in self.datasets])

    @staticmethod
    def _shared(values: list[float | None]) -> float | None:
        return values[0] if len(set(values)) == 1 else None

    @cached_property
    def _mixed(self) -> Any:
        """End points are left out of the means, which they would flatter."""
        return self._points.x.max(axis=1) <= self._problem.points.x.max()

    @property
    def aad_temperature(self) -> float | None:
        """Mean |ΔT| in K."""
        return _mean_magnitude(self.residuals.temperature[self._mixed])

    @property
    def aad_pressure_percent(self) -> float | None:
        return _mean_magnitude(100 * (self.residuals.pressure / self._points.pressure)[self._mixed])

    @property
    def aad_y(self) -> float | None:
        return _mean_magnitude(self.residuals.y[self._mixed])

    @property
    def degrees_of_freedom(self) -> int:
        """For intervals. Without stated uncertainties, T and y each have a variance to estimate."""
        problem, size = self._problem, len(self.parameters)
        if self.objective == "maximum-likelihood" or len(problem.points) <= size:
            return problem.observations - size
        return len(problem.points) - size

    @cached_property
    def coverage_factor(self) -> float:
        """Student's t for 95 %."""
        return student_t(self.degrees_of_freedom) if self.degrees_of_freedom > 0 else math.nan

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples. Lower is better, on the same data and objective."""
        count, size = self._problem.observations, len(self.parameters) + 1
        if count <= size + 1:
            return math.inf
        misfit = math.log(max(self.cost / count, 1e-30)) * (2 if self._problem.absolute else 1)
        return count * misfit + 2 * size * count / (count - size - 1)

    def _slopes(self, function: Callable[[Array], Array]) -> Array:
        """Of a function of k trial vectors, for each unknown and then each anchor."""
        size = len(self._covariance)
        centre, steps = np.zeros(size), np.full(size, 1e-6)
        centre[: len(self._values)] = self._values
        steps[: len(self._values)] *= self._problem.unknowns.width
        with np.errstate(all="ignore"):
            found = function(centre + np.eye(size + 1, size, -1) * steps)
            return np.moveaxis(found[1:] - found[0], 0, -1) / steps

    def _uncertainty(self, function: Callable[[Array], Array]) -> Array:
        slopes = self._slopes(function)
        return np.sqrt(np.abs(((slopes @ self._covariance) * slopes).sum(axis=-1)))

    @cached_property
    def covariance(self) -> Array:
        """Of `parameters`, in their order."""
        if not self.parameters:
            return np.empty((0, 0))
        unknowns = self._problem.unknowns
        slopes = self._slopes(lambda trials: stack([*unknowns.parameters(trials.T).values()]))
        return slopes @ self._covariance @ slopes.T

    @property
    def standard_errors(self) -> dict[str, float]:
        errors = np.sqrt(np.abs(np.diag(self.covariance)))
        return dict(zip(self.parameters, errors.tolist(), strict=True))

    @property
    def correlation(self) -> Array:
        errors = np.sqrt(np.abs(np.diag(self.covariance))) + 1e-150
        return np.clip(self.covariance / np.outer(errors, errors), -1, 1)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """95 %. A constant that must be positive gets an interval in its logarithm."""
        found, constants = {}, self.mixture.model.constants
        for name, error in self.standard_errors.items():
            value, reach = self.parameters[name], self.coverage_factor * error
            if name in constants and constants[name].logarithmic:
                factor = math.exp(min(reach / value, 700))
                found[name] = value / factor, value * factor
            else:
                found[name] = value - reach, value + reach
        return found

    def _dilute_temperature(self, solvent: int) -> float:
        if self.pressure is None:
            return self.temperature or self._problem.unknowns.temperature
        return float(self.mixture.compounds[solvent].boiling_temperature(self.pressure))

    @cached_property
    def gamma_infinite(self) -> tuple[GammaInfinite, ...]:
        """On an isobar, at the solvent's boiling point; in a joint fit, at the mean temperature."""
        found = []
        for solvent in range(len(self.components)):
            t = self._dilute_temperature(solvent)
            limits = ln_gamma_infinite(self.mixture.model, t)
            for pair in (pair for pair in limits if pair[1] == solvent):

                def limit(trials: Array, pair: tuple[int, int] = pair, t: float = t) -> Array:
                    model = self._problem.phases_at(trials).model
                    return ln_gamma_infinite(model, t)[pair] + np.zeros((len(trials), 1))

                reach = self.coverage_factor * self._uncertainty(limit).item()
                ends = np.exp(np.minimum(limits[pair] + np.array([0, -reach, reach]), 700))
                found.append(GammaInfinite(*pair, t, *ends.tolist()))
        return tuple(sorted(found, key=lambda limit: (limit.solute, limit.solvent)))

    def band(
        self, x: ArrayLike, *, temperature: float | None = None, pressure: float | None = None
    ) -> Band:
        """The bubble point at any x, with the uncertainty that the fit leaves in it.

        The condition defaults to the fit's own isotherm or isobar.
        """
        if temperature is None and pressure is None:
            temperature, pressure = self.temperature, self.pressure
        point = self.mixture.bubble_point(x, temperature=temperature, pressure=pressure)
        size, shape = len(self.components), np.shape(point.temperature)
        liquid = columns(point.x.reshape(-1, size), size)
        t, p = np.ravel(point.temperature), np.ravel(point.pressure)

        def curves(trials: Array) -> Array:
            phases = self._problem.phases_at(trials)
            free, y = phases.bubble(liquid, t) if pressure is None else phases.boil(liquid, p, t)
            return np.broadcast_to(stack([free, *y]), (len(trials), len(t), size + 1))

        spread = self._uncertainty(curves).reshape(*shape, size + 1)
        free, none = spread[..., 0], np.zeros(shape)
        u_temperature, u_pressure = (none, free) if pressure is None else (free, none)
        return Band(point, u_temperature, u_pressure, spread[..., 1:], self.coverage_factor)

    def as_json(self) -> dict[str, Any]:
        """Plain lists and numbers in SI, with None for NaN. `load_fits` reads it back."""
        from analysis.regression.saved import fit_as_json

        return fit_as_json(self)
