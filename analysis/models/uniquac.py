"""UNIQUAC: Abrams and Prausnitz, AIChE J. 21 (1975) 116."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from analysis.compounds.compound import Compound
from analysis.models.base import ActivityModel, Columns, Constant, ordered_pairs, suffix
from analysis.models.wilson import local_composition


def group_sizes(compound: Compound) -> tuple[float, float]:
    """r and q as sums over the compound's UNIFAC groups."""
    from thermo.unifac import UFSG

    groups = compound.unifac_groups.items()
    return sum(UFSG[g].R * n for g, n in groups), sum(UFSG[g].Q * n for g, n in groups)


def sizes(compound: Compound) -> tuple[float, float]:
    if compound.r is not None and compound.q is not None:
        return compound.r, compound.q
    if not compound.unifac_groups:
        raise compound.lacks("UNIQUAC size", "r and q")
    return group_sizes(compound)


def _relative(x: Columns, values: Sequence[float]) -> list[Any]:
    mean = sum(part * value for part, value in zip(x, values, strict=True))
    return [value / mean for value in values]


def combinatorial(
    x: Columns, r: Sequence[float], q: Sequence[float], power: float = 1.0
) -> list[Any]:
    """Written in φ/x and θ/x, which stay finite at infinite dilution. Coordination number 10."""
    volumes, areas = _relative(x, r), _relative(x, q)
    flory = volumes if power == 1 else _relative(x, [size**power for size in r])
    return [
        1 - f + np.log(f) - 5 * area * (1 - v / a + np.log(v / a))
        for f, v, a, area in zip(flory, volumes, areas, q, strict=True)
    ]


class Uniquac(ActivityModel):
    """Each τ is given as `tau12`, or as exp(a12 + b12/T)."""

    name = "uniquac"
    title = "UNIQUAC"
    formula = "gE/RT = combinatorial − Σi qi xi ln(Σj θj tauji)"
    energetic = True
    volume_power: ClassVar[float] = 1.0

    def list_constants(self) -> list[Constant]:
        self.r, self.q = zip(*map(sizes, self.compounds), strict=True)
        self._names = {pair: f"tau{suffix(*pair)}" for pair in ordered_pairs(self.size)}
        return [
            Constant(name, f"a{name[-2:]}", f"b{name[-2:]}", (-8, 3), (-3, 1.8), logarithmic=True)
            for name in self._names.values()
        ]

    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        areas = [part * share for part, share in zip(x, _relative(x, self.q), strict=True)]
        weights = {(j, i): self.value(name, temperature) for (i, j), name in self._names.items()}
        entropic = combinatorial(x, self.r, self.q, self.volume_power)
        residual = local_composition(areas, weights)
        return [c + q * rest for c, q, rest in zip(entropic, self.q, residual, strict=True)]

    def describe(self) -> str:
        r, q = (", ".join(f"{size:.5g}" for size in values) for values in (self.r, self.q))
        return f"{super().describe()}; r = {r}; q = {q}"


class UniquacKikic(Uniquac):
    """Kikic et al., Can. J. Chem. Eng. 58 (1980) 253: r^(2/3) in the Flory-Huggins part."""

    name = "uniquac-kikic"
    title = "UNIQUAC with Kikic's term"
    formula = "gE/RT = combinatorial with r^(2/3) − Σi qi xi ln(Σj θj tauji)"
    volume_power = 2 / 3
