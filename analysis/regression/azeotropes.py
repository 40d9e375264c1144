"""A fitted model's azeotropes in words, with how well the data place them."""

from __future__ import annotations

import numpy as np

from analysis.equilibrium import Equilibrium
from analysis.errors import AnalysisError
from analysis.regression.result import Fit

_GRID = np.linspace(0, 1, 1001)


def describe_azeotrope(point: Equilibrium, interval: str = "") -> str:
    fractions = ", ".join(f"x{n} = {part:.3f}" for n, part in enumerate(point.x[:-1], 1))
    state = f"{point.temperature:.2f} K and {point.pressure / 1e3:.5g} kPa"
    return f"Azeotrope: {fractions}{interval} at {state}"


def describe_azeotropes(fit: Fit) -> list[str]:
    """Those of the fitted model, on its own isotherm or isobar."""
    try:
        found = fit.mixture.azeotropes(temperature=fit.temperature, pressure=fit.pressure)
    except AnalysisError:  # no one condition, or a model with a pole
        return []
    if len(fit.components) > 2:
        return [describe_azeotrope(point) for point in found]
    crossing = _measured_crossing(fit) if len(found) == 1 else ""
    return [describe_azeotrope(p, _interval(fit, float(p.x[0]))) + crossing for p in found]


def _interval(fit: Fit, x1: float) -> str:
    """The unbroken stretch in which the fit's band on y takes in the diagonal."""
    if not fit.parameters:
        return ""
    band = fit.band(np.column_stack([_GRID, 1 - _GRID]))
    if not np.isfinite(band.u_y).all():
        return ""
    outside = _GRID[np.abs(band.point.y[:, 0] - _GRID) > band.coverage_factor * band.u_y[:, 0]]
    low, high = outside[outside < x1].max(initial=0), outside[outside > x1].min(initial=1)
    return f" (95 % interval {low:.3f} to {high:.3f})"


def _measured_crossing(fit: Fit) -> str:
    """The interval assumes that the model is right. The points' own crossing does not."""
    data = fit.datasets[0]
    if len(fit.datasets) > 1 or data.y is None:
        return ""
    rows = np.argsort(data.x[:, 0])
    x, gap = data.x[rows, 0], (data.y - data.x)[rows, 0]
    mixed = (x > 0) & (x < 1) & np.isfinite(gap)
    x, gap = x[mixed], gap[mixed]
    changes = np.flatnonzero(np.diff(gap > 0))
    if len(changes) != 1:
        return ""
    k = changes[0]
    crossing = x[k] + (x[k + 1] - x[k]) * gap[k] / (gap[k] - gap[k + 1])
    return f"; the points themselves cross y = x at {crossing:.3f}"
