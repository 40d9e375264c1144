"""A composition that fits a sample's readings, and the bookkeeping common to finding one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.composition.response import Observation, Response
from analysis.composition.signals import SIGNALS
from analysis.dataset import Array

# A composition fits when the squared misses, in standard uncertainties, add up to less than this.
MISFIT_LIMIT = 3.5**2

Observed = Sequence[tuple[Response, Observation]]
Prediction = tuple[Array, dict[str, Array]]


@dataclass(frozen=True, eq=False)
class Solution:
    x: Array
    u_x: Array
    budget: Mapping[str, float]  # source -> u of x1
    misfit: float
    roots: tuple[Array, ...] = ()  # exact answers too close to tell apart, which x stands for
    beyond: bool = False  # outside the standards, so no more than a possibility


def standard_misses(observed: Observed, predictions: Sequence[Prediction]) -> tuple[Array, Array]:
    """Predicted less observed, over its uncertainty; and that uncertainty. Shape (signals, n)."""
    misses, spreads = [], []
    for (_, seen), (value, variances) in zip(observed, predictions, strict=True):
        floor = (1e-9 * float(np.abs(value).max())) ** 2 + 1e-300
        spread = np.sqrt(sum(variances.values(), np.full(len(value), seen.variance + floor)))
        misses.append((value - seen.value) / spread)
        spreads.append(spread)
    return np.array(misses), np.array(spreads)


def share_out(
    u: float, weights: Array, observed: Observed, predictions: Sequence[Prediction], index: int
) -> dict[str, float]:
    """Split `u` among the signals by `weights`, and within each by its sources' variances."""
    shares = weights / weights.sum() if weights.sum() else np.full(len(weights), 1 / len(weights))
    budget = {}
    for share, (response, seen), (_, variances) in zip(shares, observed, predictions, strict=True):
        sources = {source: value**2 for source, value in seen.budget.items()}
        sources |= {source: float(values[index]) for source, values in variances.items()}
        total = sum(sources.values())
        suffix = f" ({SIGNALS[response.signal].symbol})" if len(observed) > 1 else ""
        for source, variance in sources.items():
            if variance * share > 0:
                budget[source + suffix] = u * float(np.sqrt(share * variance / total))
    return budget
