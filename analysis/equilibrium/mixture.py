"""Vapour-liquid equilibrium of a binary or ternary mixture, on arrays, in SI."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.compound import Compound
from analysis.dataset import Array
from analysis.equilibrium import dew
from analysis.equilibrium.bubble import Phases
from analysis.equilibrium.stability import edge, liquid_warnings, ln_gamma_infinite
from analysis.equilibrium.vapor import vapor_warnings
from analysis.errors import AnalysisError
from analysis.models.base import ActivityModel, columns, pairs, stack
from analysis.numerics import positive, solve_system


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`temperature` and `pressure` have shape (...), and `x` and `y` have shape (..., c)."""

    temperature: Any
    pressure: Any
    x: Array
    y: Array
    vapor_fraction: Any = None  # of the moles, in a flash


def _result(kind: str, temperature: Any, pressure: Any, x: Array, y: Array) -> Equilibrium:
    both = temperature + pressure
    if isinstance(both, float):
        if both < np.inf:
            return Equilibrium(float(temperature), float(pressure), x, y)
    elif np.isfinite(both).all():
        t, p = (np.broadcast_to(part, both.shape).copy() for part in (temperature, pressure))
        return Equilibrium(t, p, np.broadcast_to(x, y.shape).copy(), y)
    raise AnalysisError(
        f"No {kind} point was found. Check the units of temperature and pressure, and that the "
        "constants are sensible and the mixture is well below its critical point."
    )


class Mixture:
    """Compounds, a model of their liquid, and an "ideal" or "virial" vapour.

    Compositions have shape (..., c), and broadcast against temperatures (K) and pressures (Pa).
    """

    def __init__(
        self, compounds: Sequence[Compound], model: ActivityModel, vapor: str = "ideal"
    ) -> None:
        self.compounds, self.model, self.vapor = tuple(compounds), model, vapor
        self._size = len(self.compounds)
        if [c.name for c in self.compounds] != [c.name for c in model.compounds]:
            raise AnalysisError("The model was made for other compounds, or in another order.")
        self._phases = Phases(self.compounds, model, vapor)

    def bubble_pressure(self, x: ArrayLike, temperature: ArrayLike) -> Equilibrium:
        liquid, t = columns(x, self._size), positive(temperature, "temperature")
        with np.errstate(all="ignore"):
            pressure, y = self._phases.bubble(liquid, t)
        return _result("bubble", t, pressure, stack(liquid), stack(y))

    def bubble_temperature(self, x: ArrayLike, pressure: ArrayLike) -> Equilibrium:
        liquid, p = columns(x, self._size), positive(pressure, "pressure")
        temperature, y = self._phases.boil(liquid, p)
        return _result("bubble", temperature, p, stack(liquid), stack(y))

    def _spread(self, fractions: ArrayLike, *conditions: Any) -> list[Any]:
        parts = np.broadcast_arrays(*columns(fractions, self._size), *conditions)
        return [np.stack(parts[: self._size], axis=-1), *(p[()] for p in parts[self._size :])]

    def dew_pressure(self, y: ArrayLike, temperature: ArrayLike) -> Equilibrium:
        vapor, t = self._spread(y, positive(temperature, "temperature"))
        pressure, x = dew.dew_pressure(self._phases, vapor, t)
        return _result("dew", t, pressure, x, vapor)

    def dew_temperature(self, y: ArrayLike, pressure: ArrayLike) -> Equilibrium:
        vapor, p = self._spread(y, positive(pressure, "pressure"))
        temperature, x = dew.dew_temperature(self._phases, vapor, p)
        return _result("dew", temperature, p, x, vapor)

    def bubble_point(
        self,
        x: ArrayLike,
        *,
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
    ) -> Equilibrium:
        """At whichever of temperature and pressure is given."""
        if temperature is not None and pressure is None:
            return self.bubble_pressure(x, temperature)
        if pressure is not None and temperature is None:
            return self.bubble_temperature(x, pressure)
        raise AnalysisError("Give either a temperature or a pressure.")

    def flash(
        self,
        charge: ArrayLike,
        temperature: ArrayLike,
        pressure: ArrayLike,
        *,
        both_phases: bool = False,
    ) -> Equilibrium:
        """x and y from T, P and the overall composition. A phase that is absent is NaN.

        `both_phases` says that liquid and vapour were seen together, as in a still. T and P then
        overrule the charge, and a `vapor_fraction` outside 0 to 1 shows that they disagree.
        """
        z, t, p = self._spread(
            charge, positive(temperature, "temperature"), positive(pressure, "pressure")
        )
        x, y, share = dew.flash(
            self._phases, z.reshape(-1, self._size), t.ravel(), p.ravel(), both_phases
        )
        if np.isnan(share).any():
            raise AnalysisError("The flash has no answer. The model may split the liquid there.")
        return Equilibrium(t, p, x.reshape(z.shape), y.reshape(z.shape), share.reshape(t.shape)[()])

    def k_values(self, point: Equilibrium) -> Array:
        """yi/xi at an equilibrium, including its limit where xi = 0."""
        x, y = columns(point.x, self._size), columns(point.y, self._size)
        return np.exp(stack(self._phases.ln_k(x, y, point.temperature, point.pressure)))

    @np.errstate(all="ignore")
    def relative_volatility(self, point: Equilibrium, i: int = 0, j: int = 1) -> Any:
        """(yi/xi) / (yj/xj) at an equilibrium. Components count from 0."""
        k = self.k_values(point)
        return k[..., i] / k[..., j]

    def gamma_infinite(self, temperature: ArrayLike, solute: int = 0, solvent: int = -1) -> Any:
        """γ of one component at infinite dilution in another: by default, the next one."""
        t = positive(temperature, "temperature")
        solvent = (solute + 1) % self._size if solvent < 0 else solvent
        limits = ln_gamma_infinite(self.model, t)
        if (solute, solvent) not in limits:
            raise AnalysisError("Solute and solvent must be two components, counted from 0.")
        return np.exp(limits[solute, solvent] + 0.0 * t)

    def azeotropes(
        self, *, temperature: float | None = None, pressure: float | None = None
    ) -> list[Equilibrium]:
        """Every homogeneous azeotrope at one temperature or pressure: binary, then ternary."""

        def at(x: Array) -> Equilibrium:
            return self.bubble_point(x, temperature=temperature, pressure=pressure)

        found = []
        for i, j in pairs(self._size):

            def crossings(grid: Array, i: int = i, j: int = j) -> list[Array]:
                above = self.relative_volatility(at(stack(edge(self._size, i, j, grid))), i, j) > 1
                return [grid[k : k + 2] for k in np.flatnonzero(above[1:] != above[:-1])]

            for bracket in crossings(np.linspace(0, 1, 201)):
                for _ in range(3):
                    bracket = next(
                        iter(crossings(np.linspace(bracket[0], bracket[1], 201))), bracket
                    )
                found.append(at(stack(edge(self._size, i, j, float(bracket.mean())))))
        if self._size == 3:
            found += map(at, self._ternary_azeotropes(temperature, pressure))
        return found

    def _ternary_azeotropes(self, temperature: float | None, pressure: float | None) -> list[Array]:
        def liquid(ratios: Array) -> list[Any]:
            amounts = [*np.moveaxis(np.exp(ratios), -1, 0), 1.0]
            return [amount / sum(amounts) for amount in amounts]

        def separation(ratios: Array) -> Array:
            x = liquid(ratios)
            if temperature is None:
                _, y = self._phases.boil(x, pressure)
            else:
                _, y = self._phases.bubble(x, float(temperature))
            return stack([np.log(y[i] / y[2]) for i in (0, 1)]) - ratios

        starts = np.array([(a, b) for a in range(-3, 4) for b in range(-3, 4)], dtype=float)
        found: list[Array] = []
        for x in stack(liquid(solve_system(separation, starts, max_step=0.5))):
            if x.min() > 1e-6 and all(np.abs(x - other).max() > 1e-5 for other in found):
                found.append(x)
        return found

    def describe(self) -> list[str]:
        """What every result rests on, a line each."""
        virial = self._phases.virial
        return [
            *(f"({n}) {compound.describe()}" for n, compound in enumerate(self.compounds, 1)),
            f"Liquid: {self.model.title}, {self.model.describe()}",
            f"Vapour: {virial.describe() if virial else 'ideal'}",
        ]

    def warnings(self, temperature: ArrayLike, pressure: ArrayLike) -> list[str]:
        """Reasons to distrust results at these conditions."""
        return [
            *(warning for compound in self.compounds for warning in compound.warnings(temperature)),
            *vapor_warnings(self.compounds, self.vapor, float(np.max(pressure))),
            *liquid_warnings(self.model, float(np.median(np.asarray(temperature)))),
        ]
