"""Activity coefficients with the uncertainty that T, P, x and y give them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.dataset import Array, Dataset
from analysis.equilibrium import activity_coefficients, compounds_of

_STEP = 0.01  # K


@dataclass(frozen=True, eq=False)
class ActivityBudget:
    """Arrays of shape (points, components). `sources` has the part of `u` due to T, P, x and y."""

    gamma: Array
    u: Array
    sources: dict[str, Array]

    def dominant(self, point: int, component: int) -> str:
        if not self.u[point, component] > 0:
            return ""
        return max(self.sources, key=lambda source: self.sources[source][point, component])


def activity_budget(
    dataset: Dataset, *, vapor: str = "ideal", compound_file: Any = None
) -> ActivityBudget:
    """γ = y Φ P / (x P°), and its standard uncertainty from the data set's own.

    The four are taken as independent. The error of the vapour-pressure correlation is not included.
    """
    gamma = activity_coefficients(dataset, vapor=vapor, compound_file=compound_file)
    t = dataset.temperature
    slopes = np.column_stack(
        [
            np.log(compound.vapor_pressure(t + _STEP) / compound.vapor_pressure(t)) / _STEP
            for compound in compounds_of(dataset, compound_file=compound_file)
        ]
    )
    relative = {}
    if dataset.u_temperature is not None:
        relative["T"] = slopes * dataset.u_temperature[:, None]
    if dataset.u_pressure is not None:
        relative["P"] = (dataset.u_pressure / dataset.pressure)[:, None]
    for name, value, u in (("x", dataset.x, dataset.u_x), ("y", dataset.y, dataset.u_y)):
        if u is not None and value is not None:
            relative[name] = u / np.where(value > 0, value, np.nan)
    sources = {name: gamma * part for name, part in relative.items()}
    total = np.sqrt(sum(part**2 for part in sources.values())) if sources else gamma * np.nan
    return ActivityBudget(gamma, total, sources)
