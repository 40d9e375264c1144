"""Series in composition, for two or three components, of Redlich and Kister's kind.

A property that is strongly curved in mole fraction is often nearly straight in mass or volume
fraction. So the series is taken in φi = ki xi / Σ kj xj, for sizes k that the data choose.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from analysis.composition.bases import normalise
from analysis.dataset import Array

HIGHEST_ORDER = {2: 14, 3: 9}


@cache
def term_orders(components: int) -> Array:
    """The polynomial degree of each column of `Coordinates.terms`."""
    top = HIGHEST_ORDER[components]
    orders = [1] * components
    for _ in combinations(range(components), 2):
        orders += range(2, top + 1)
    if components == 3:
        orders += [3 + a + b for a in range(top - 2) for b in range(top - 2 - a)]
    return np.array(orders, dtype=float)


def _chebyshev(t: Array, count: int, second_kind: bool) -> list[Array]:
    values = [np.ones_like(t), 2 * t if second_kind else t]
    while len(values) < count:
        values.append(2 * t * values[-1] - values[-2])
    return values[:count]


@dataclass(frozen=True)
class Coordinates:
    sizes: tuple[float, ...]
    name: str  # "mole fraction", "mass fraction" or ""
    span: tuple[float, float] = (0.0, 1.0)  # of x1 in a binary's standards

    def fractions(self, x: Array) -> Array:
        return normalise(x * np.array(self.sizes))

    def terms(self, x: Array) -> Array:
        """Shape (n, terms). No term exceeds 1 among the standards."""
        phi = self.fractions(x)
        count = phi.shape[1]
        if count == 2:
            low, high = self.fractions(np.array([[end, 1 - end] for end in self.span]))[:, 0]
            first = (phi[:, 0] - low) / (high - low)
            phi = np.column_stack([first, 1 - first])
        top = HIGHEST_ORDER[count]
        columns = list(phi.T)
        for a, b in combinations(phi.T, 2):
            product = 4 * a * b
            columns += [product * term for term in _chebyshev(a - b, top - 1, second_kind=True)]
        if count == 3:
            product = 27 * phi.prod(axis=1)
            across = _chebyshev(phi[:, 0] - phi[:, 1], top - 2, second_kind=False)
            upward = _chebyshev(2 * phi[:, 2] - 1, top - 2, second_kind=False)
            columns += [
                product * across[a] * upward[b] for a in range(top - 2) for b in range(top - 2 - a)
            ]
        return np.array(columns).T


def candidate_coordinates(x: Array, molar_masses: tuple[float, ...] | None) -> list[Coordinates]:
    """Mole and mass fraction first, then a ladder of other sizes."""
    count = x.shape[1]
    span = (float(x[:, 0].min()), float(x[:, 0].max())) if count == 2 else (0.0, 1.0)
    found = [Coordinates((1.0,) * count, "mole fraction", span)]
    if molar_masses:
        found.append(Coordinates(molar_masses, "mass fraction", span))
    if count == 2:
        ladder = (1.3, 1.7, 2.2, 3.0, 4.0, 5.0, 6.5, 9.0)
        found += [Coordinates(sizes, "", span) for k in ladder for sizes in ((k, 1.0), (1.0, k))]
    elif molar_masses:
        relative = np.array(molar_masses) / min(molar_masses)
        found += [Coordinates(tuple((relative**power).tolist()), "") for power in (0.5, 1.25, 1.5)]
    return found
