"""Wilson's equation: J. Am. Chem. Soc. 86 (1964) 127."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from analysis.models.base import ActivityModel, Columns, Constant, ordered_pairs, suffix
from analysis.units import GAS_CONSTANT


def weighted_sums(x: Columns, weights: dict[tuple[int, int], Any]) -> list[Any]:
    """Σj wij xj for each i, where wii = 1."""
    sums = list(x)
    for (i, j), weight in weights.items():
        sums[i] = sums[i] + weight * x[j]
    return sums


def local_composition(x: Columns, weights: dict[tuple[int, int], Any]) -> list[Any]:
    """1 − ln Σj wij xj − Σk xk wki / Σj wkj xj. UNIQUAC and UNIFAC use it on area fractions."""
    sums = weighted_sums(x, weights)
    shares = [part / total for part, total in zip(x, sums, strict=True)]
    back = weighted_sums(shares, {(j, i): weight for (i, j), weight in weights.items()})
    return [1 - np.log(total) - other for total, other in zip(sums, back, strict=True)]


class Wilson(ActivityModel):
    """Each Λ is given as `Lambda12`, as `a12` and `b12`, or as the energy `dlambda12` in J/mol."""

    name = "wilson"
    title = "Wilson"
    formula = "gE/RT = −Σi xi ln(Σj Lambdaij xj)"
    energetic = True

    def list_constants(self) -> list[Constant]:
        self._names = {pair: f"Lambda{suffix(*pair)}" for pair in ordered_pairs(self.size)}
        self._pairs = {name: pair for pair, name in self._names.items()}
        return [
            Constant(name, f"a{name[-2:]}", f"b{name[-2:]}", (-12, 4), (-4.5, 2), logarithmic=True)
            for name in self._pairs
        ]

    @cached_property
    def volumes(self) -> list[float] | None:
        """m³/mol at 25 °C, or at 0.8 Tc for a gas. None if any is unknown."""
        if any(compound.volume is None for compound in self.compounds):
            return None
        return [
            float(c.liquid_volume(min(298.15, 0.8 * (c.critical_temperature or math.inf))))
            for c in self.compounds
        ]

    def _ln_volume_ratio(self, name: str) -> float:
        i, j = self._pairs[name]
        return math.log(self.volumes[j] / self.volumes[i]) if self.volumes else 0.0

    def spellings(self, constant: Constant) -> tuple[str, ...]:
        return (*super().spellings(constant), f"dlambda{constant.name[-2:]}")

    def coefficients(self, name: str) -> tuple[Any, Any]:
        energy = self.parameters.get(f"dlambda{name[-2:]}")
        if energy is None:
            return super().coefficients(name)
        return self._ln_volume_ratio(name), -energy / GAS_CONSTANT

    def energy_parameter(
        self, constant: Constant, value: Any, temperature: float
    ) -> tuple[str, Any]:
        energy = (self._ln_volume_ratio(constant.name) - value) * GAS_CONSTANT * temperature
        return f"dlambda{constant.name[-2:]}", energy

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        weights = {pair: self.value(name, temperature) for pair, name in self._names.items()}
        return local_composition(x, weights)

    def describe(self) -> str:
        if not any(name.startswith("dlambda") for name in self.parameters):
            return super().describe()
        volumes = "all V taken as equal, since one is unknown"
        if self.volumes:
            volumes = f"V = {', '.join(f'{v * 1e6:.3f}' for v in self.volumes)} cm³/mol"
        energies = "Lambdaij = (Vj/Vi) exp(−dlambdaij/RT), dlambda in J/mol"
        return f"{super().describe()}; {energies}, {volumes}"
