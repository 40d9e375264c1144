"""Bubble points, by component and without checks. A point that has none comes back as NaN."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from analysis.compounds.compound import Compound
from analysis.equilibrium.vapor import VirialVapor, check_vapor
from analysis.models.base import ActivityModel, Columns
from analysis.numerics import solve_temperature


class Phases:
    """The liquid, the vapour and the pure components, as the solvers need them."""

    def __init__(self, compounds: Sequence[Compound], model: ActivityModel, vapor: str) -> None:
        check_vapor(vapor)
        self.model = model
        self.curves = [compound.curve for compound in compounds]
        self.virial = VirialVapor(compounds) if vapor == "virial" else None
        self.shifts: Callable[[Any], Columns] | None = None  # added to each ln P°, by temperature

    def changed(self, **attributes: Any) -> Phases:
        twin = copy.copy(self)
        vars(twin).update(attributes)
        return twin

    def ln_saturation(self, temperature: Any) -> list[Any]:
        plain = [curve.ln(temperature) for curve in self.curves]
        if self.shifts is None:
            return plain
        return [ln + shift for ln, shift in zip(plain, self.shifts(temperature), strict=True)]

    def ln_k(self, x: Columns, y: Columns, temperature: Any, pressure: Any) -> list[Any]:
        """ln(y/x) that equilibrium demands, given both phases."""
        ln_saturation = self.ln_saturation(temperature)
        ln_phi: Columns = [0.0] * len(x)
        if self.virial:
            ln_phi = self.virial.at(temperature, [np.exp(p) for p in ln_saturation])(pressure, y)
        terms = zip(self.model.evaluate(x, temperature), ln_saturation, ln_phi, strict=True)
        return [gamma + saturation - phi - np.log(pressure) for gamma, saturation, phi in terms]

    def bubble(
        self,
        x: Columns,
        temperature: Any,
        ln_saturation: Columns | None = None,
        pressure: Any = None,
    ) -> tuple[Any, list[Any]]:
        """The sum of the partial pressures, and y. Φ is taken at `pressure` if that is known."""
        if ln_saturation is None:
            ln_saturation = self.ln_saturation(temperature)
        terms = zip(x, self.model.evaluate(x, temperature), ln_saturation, strict=True)
        fugacities = [part * np.exp(gamma + saturation) for part, gamma, saturation in terms]
        total = sum(fugacities[1:], fugacities[0])
        y = [fugacity / total for fugacity in fugacities]
        if self.virial is None:
            return total, y
        with np.errstate(all="ignore"):
            ln_phi = self.virial.at(temperature, [np.exp(p) for p in ln_saturation])
            for _ in range(100):
                corrections = ln_phi(total if pressure is None else pressure, y)
                partial = [f * np.exp(-phi) for f, phi in zip(fugacities, corrections, strict=True)]
                previous, total = (total, y[0]), sum(partial[1:], partial[0])
                y = [part / total for part in partial]
                change = abs(total / previous[0] - 1) + abs(y[0] - previous[1])
                if not (change > 1e-13).any():
                    return total, y
            lost = np.where(change < 1e-9, 1.0, np.nan)[()]
            return total * lost, [part * lost for part in y]

    def boiling_guess(self, x: Columns, pressure: Any) -> tuple[Any, Any]:
        """A temperature to start from, and d ln P / d(1/T) there."""
        intercept = sum(part * curve.tangent[0] for part, curve in zip(x, self.curves, strict=True))
        slope = sum(part * curve.tangent[1] for part, curve in zip(x, self.curves, strict=True))
        return slope / np.minimum(np.log(pressure) - intercept, -1.0), slope

    def boil(self, x: Columns, pressure: Any, start: Any = None) -> tuple[Any, list[Any]]:
        """The bubble temperature, and y."""
        guess, slope = self.boiling_guess(x, pressure)
        y: list[Any] = []

        def excess(temperature: Any) -> Any:
            total, y[:] = self.bubble(x, temperature, pressure=pressure)
            return np.log(total / pressure)

        return solve_temperature(excess, guess if start is None else start, slope), y
