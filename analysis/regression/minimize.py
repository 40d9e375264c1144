"""Levenberg-Marquardt from many starts at once.

With a few dozen points, numpy's time goes on the calls and not the arithmetic. So every start and
every column of its Jacobian share one call, and a global search costs little more than one descent.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from analysis.dataset import Array

Residuals = Callable[[Array], Array]  # k vectors of p values -> k arrays of residuals
_NUDGE = 1e-6
_LOST = 1e4  # stands for a residual that could not be calculated


def residuals_at(function: Residuals, values: Array) -> Array:
    with np.errstate(all="ignore"):
        found = function(values).reshape(len(values), -1)
    return np.where(np.abs(found) < _LOST * 1e4, found, _LOST * 1e4)


def linearise(function: Residuals, values: Array, width: Array) -> tuple[Array, Array]:
    """Residuals (k, m), and their slopes (k, p, m) for each unknown in units of its `width`."""
    count, size = values.shape
    nudges = np.eye(size + 1, size, -1) * (_NUDGE * width)
    trials = (values[:, None] + nudges).reshape(count * (size + 1), size)
    found = residuals_at(function, trials).reshape(count, size + 1, -1)
    return found[:, 0], (found[:, 1:] - found[:, :1]) / _NUDGE


def cost_of(residuals: Array, absolute: bool) -> Array:
    return (np.abs(residuals) if absolute else residuals**2).sum(axis=-1)


def descend(
    function: Residuals,
    starts: Array,
    bounds: tuple[Array, Array],
    width: Array,
    *,
    absolute: bool = False,
    tolerance: float = 1e-10,
    negligible: float = 0.0,
    iterations: int = 200,
    reweightings: int = 12,
) -> tuple[Array, Array]:
    """The minimum that each start leads to, and its cost: the sum of squares, or of magnitudes.

    A descent ends when a step gains less than `tolerance` times the cost, plus `negligible`.
    """
    values, identity = starts.copy(), np.eye(starts.shape[1])
    residuals, slopes = linearise(function, values, width)
    costs = cost_of(residuals, absolute)
    damping = np.full(len(values), 1e-4)
    moving = np.arange(len(values) if values.shape[1] else 0)
    for _ in range(iterations):
        if not moving.size:
            break
        here, r, j = values[moving], residuals[moving], slopes[moving]
        uphill = (j @ (np.sign(r) if absolute else r)[..., None])[..., 0]
        pinned = ((here <= bounds[0]) & (uphill > 0)) | ((here >= bounds[1]) & (uphill < 0))
        if pinned.any():
            j = j * ~pinned[..., None]
        step: Any
        step, left = np.zeros_like(here), r
        # Magnitudes are minimised as squares weighted by 1/|r|, repeatedly, on the linear model.
        for _ in range(reweightings if absolute else 1):
            weighted = j / np.maximum(np.abs(left), 1e-7)[:, None] if absolute else j
            curvature = weighted @ j.transpose(0, 2, 1)
            size = ((j * j).sum((1, 2)) / (np.abs(r).mean(1) + 1e-9 if absolute else 1)) + 1e-30
            diagonal = damping[moving] * size + 1e-14 * np.einsum("kii->k", curvature)
            curvature += diagonal[:, None, None] * identity
            step = -np.linalg.solve(curvature, weighted @ r[..., None])[..., 0]
            left = r + (step[:, None] @ j)[:, 0]
        longest = np.abs(step).max(axis=1)
        step *= width * (0.3 / np.maximum(longest, 0.3))[:, None]
        trial = np.minimum(np.maximum(here + step, bounds[0]), bounds[1])
        new_residuals, new_slopes = linearise(function, trial, width)
        new_costs = cost_of(new_residuals, absolute)
        gain = costs[moving] - new_costs
        better, kept = gain > 0, moving[gain > 0]
        values[kept], costs[kept] = trial[better], new_costs[better]
        residuals[kept], slopes[kept] = new_residuals[better], new_slopes[better]
        settled = (np.abs(gain) <= tolerance * new_costs + negligible) & (damping[moving] < 1e-3)
        damping[moving] = np.maximum(damping[moving] * np.where(better, 0.1, 20.0), 1e-13)
        moving = moving[~settled & (longest > tolerance)]
    return values, costs
