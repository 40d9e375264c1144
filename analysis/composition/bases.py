"""Mass, mole and volume fractions, and weighings of reagents that are not quite pure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds import Compound, find_compound
from analysis.dataset import Array
from analysis.errors import AnalysisError

BASES = ("mole", "mass", "volume")


@dataclass(frozen=True)
class Purity:
    """A reagent's mass fraction of what its label says. The rest is "inert" or "water"."""

    fraction: float = 1.0
    impurity: str = "inert"
    uncertainty: float = 0.0

    def __post_init__(self) -> None:
        if not 0.5 <= self.fraction <= 1:
            raise AnalysisError(
                f"A purity of {self.fraction:g} is not possible. Give a mass fraction from 0.5 "
                "to 1: 99 % is 0.99."
            )
        if self.impurity not in ("inert", "water"):
            raise AnalysisError(f'An impurity is "inert" or "water", not {self.impurity!r}.')
        if not 0 <= self.uncertainty < 0.2:
            raise AnalysisError(f"{self.uncertainty:g} is not a likely uncertainty of a purity.")


def normalise(amounts: ArrayLike) -> Array:
    values = np.asarray(amounts, dtype=float)
    return values / values.sum(axis=-1, keepdims=True)


def molar_mass_of(compound: Compound) -> float:
    if compound.molar_mass is None:
        raise compound.lacks("molar mass", "molar_mass")
    return float(compound.molar_mass)


def convert_basis(
    fractions: ArrayLike,
    components: Sequence[str],
    source: str,
    target: str = "mole",
    *,
    temperature: float = 293.15,
    compound_file: Any = None,
) -> Array:
    """Convert fractions, shape (..., c), between "mole", "mass" and "volume".

    A volume fraction is of the pure liquids before mixing, measured at `temperature`.
    """

    def per_mole(basis: str) -> Array:
        if basis not in BASES:
            raise AnalysisError(f"{basis!r} is not a basis. Use one of: {', '.join(BASES)}.")
        if basis == "mole":
            return np.ones(len(components))
        compounds = [find_compound(name, compound_file) for name in components]
        if basis == "mass":
            return np.array([molar_mass_of(compound) for compound in compounds])
        return np.array([float(compound.liquid_volume(temperature)) for compound in compounds])

    values = np.asarray(fractions, dtype=float)
    if values.shape[-1:] != (len(components),) or not np.allclose(values.sum(-1), 1, atol=2e-3):
        raise AnalysisError(f"Give {len(components)} {source} fractions that add up to 1.")
    return normalise(values / per_mole(source) * per_mole(target))


@dataclass(frozen=True)
class Reagents:
    """The bottles that standards are weighed from."""

    molar_masses: tuple[float, ...]
    purities: tuple[Purity, ...]
    water: int | None  # which component is water

    def _moles_per_mass(self, shifted: int | None = None) -> Array:
        """Row i: moles of each component in 1 kg from bottle i."""
        masses = np.zeros((len(self.purities),) * 2)
        for index, purity in enumerate(self.purities):
            fraction = purity.fraction - (purity.uncertainty if index == shifted else 0.0)
            masses[index, index] = fraction
            if purity.impurity == "water" and self.water is not None:
                masses[index, self.water] += 1 - fraction
        return masses / np.array(self.molar_masses)

    def mole_fractions(self, masses: ArrayLike) -> Array:
        return normalise(np.asarray(masses, dtype=float) @ self._moles_per_mass())

    def balance_shifts(self, masses: Sequence[float], u_mass: float) -> Array:
        """Row i: the change in x when mass i is off by `u_mass`. An empty pan is exact."""
        weighed = np.array(masses)
        moved = weighed + np.diag(np.where(weighed > 0, u_mass, 0.0))
        return self.mole_fractions(moved) - self.mole_fractions(weighed)

    def purity_shifts(self, x: Array) -> Array:
        """Row i: the change in x when purity i is off by its uncertainty, in every standard."""
        masses = x @ np.linalg.inv(self._moles_per_mass())
        shifted = [masses @ self._moles_per_mass(index) for index in range(len(x))]
        return normalise(shifted) - x
