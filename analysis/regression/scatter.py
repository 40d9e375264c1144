"""From the residuals' scatter to the covariance of the constants, and to suspect points.

The usual s²(JᵀJ)⁻¹ holds only if the weights match the real errors, and default weights seldom do.
So the scatter is shared out among its possible sources (T, P, y, and x, which tells most where the
curves are steep), and each is carried through the fit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.dataset import Array
from analysis.numerics import student_t
from analysis.regression.minimize import linearise
from analysis.regression.objectives import Deviations, directions, pressure_rise
from analysis.regression.problem import Minimum, Problem

_FALSE_ALARMS = 0.01  # the share of sound data sets meant to have a point flagged


def _inverse(curvature: Array) -> Array:
    """A direction that the data do not see gets an enormous variance, never a small one."""
    strengths, axes = np.linalg.eigh(curvature)
    floor = 1e-14 * strengths.max(initial=1e-10)
    return (axes / np.maximum(strengths, floor)) @ axes.T


def _summed(first: Array, second: Array) -> Array:
    """Σ over the points of firstᵀ second."""
    rows = first.shape[0] * first.shape[1]
    return first.reshape(rows, first.shape[2]).T @ second.reshape(rows, second.shape[2])


@dataclass(frozen=True, eq=False)
class Scatter:
    """A fit, linearised at its minimum."""

    residuals: Array  # (n, c)
    slopes: Array  # (n, c, p)
    used: NDArray[np.bool_]  # (n, c)
    sources: Array  # (q, n, c, c): the covariance that a unit of each source gives each point

    @cached_property
    def inverse_curvature(self) -> Array:
        return _inverse(_summed(self.slopes, self.slopes))

    def response(self, change: Array) -> Array:
        """How the unknowns move when the residuals change by (n, c, ...)."""
        return -self.inverse_curvature @ np.tensordot(self.slopes, change, ((0, 1), (0, 1)))

    @cached_property
    def variances(self) -> Array:
        """Of each source, by restricted maximum likelihood, which allows for the fit's pull."""
        sources, size = self.sources, self.used.shape[1]
        spare = self.used.sum() - self.slopes.shape[-1]
        pooled = (self.residuals**2).sum() / max(spare, 1) + 1e-30
        if len(sources) == 1 or spare < 1:
            return np.full(len(sources), pooled)
        flat, residuals = sources.reshape(len(sources), -1), self.residuals[..., None]
        diagonals = np.einsum("qnii->qni", sources)
        shares = (diagonals * self.residuals**2).sum(axis=(1, 2))
        variances = shares / ((diagonals**2).sum(axis=(1, 2)) + 1e-30) / 2 + 1e-9 * pooled
        floor = np.eye(size) * (~self.used + 1e-8 * pooled)[:, None]
        for _ in range(15):
            precision = np.linalg.inv((variances @ flat).reshape(floor.shape) + floor)
            weighted = precision @ self.slopes
            gain = weighted @ _inverse(_summed(self.slopes, weighted))
            pull = precision @ residuals - gain @ _summed(weighted, residuals)
            seen = flat @ (pull * pull.transpose(0, 2, 1)).ravel()
            expected = flat @ (precision - gain @ weighted.transpose(0, 2, 1)).ravel()
            variances = variances * np.clip(seen / np.maximum(expected, 1e-150), 0.01, 100)
        return variances

    @cached_property
    def point_covariance(self) -> Array:
        return np.tensordot(self.variances, self.sources, 1)

    @cached_property
    def covariance(self) -> Array:
        middle = _summed(self.slopes, self.point_covariance @ self.slopes)
        return self.inverse_curvature @ middle @ self.inverse_curvature

    @property
    def absolute_covariance(self) -> Array:
        """Of a least-absolute fit, which sees only the signs of normal errors."""
        spread = np.sqrt(np.einsum("nii->ni", self.point_covariance) + 1e-30)[..., None]
        correlation = self.point_covariance / (spread * spread.transpose(0, 2, 1))
        outer = _inverse(_summed(self.slopes, self.slopes / spread))
        signs = np.arcsin(np.clip(correlation, -1, 1))
        return outer @ _summed(self.slopes, signs @ self.slopes) @ outer

    @property
    def residual_variances(self) -> Array:
        """(n, c). A slip in one T pulls the fit, and so moves every y by more than y's noise."""
        own = np.einsum("nii->ni", self.point_covariance)
        absorbed = (self.slopes @ self.inverse_curvature) * (self.point_covariance @ self.slopes)
        pulled = (self.slopes @ self.covariance) * self.slopes
        return np.maximum(own + (pulled - 2 * absorbed).sum(axis=-1), 1e-3 * own) + 1e-30

    def without(self, rows: list[int]) -> tuple[Scatter, Array]:
        """The fit to the other points, and every point's residual from it."""
        keep = np.ones(len(self.used), dtype=bool)
        keep[rows] = False
        rest = Scatter(
            self.residuals[keep], self.slopes[keep], self.used[keep], self.sources[:, keep]
        )
        moved = self.residuals + self.slopes @ rest.response(rest.residuals)
        return replace(rest, residuals=moved[keep]), moved

    def outliers(self, smallest: float) -> dict[int, int]:
        """Points that the others cannot account for, with the column that is worst.

        The worst is set aside in turn, and the search goes one step past an innocent point, since
        two bad ones hide each other. A residual below `smallest` is never worth a flag.
        """
        count, size = len(self.used), self.slopes.shape[-1]
        rest, found = self, {}
        aside: list[int] = []
        guilty = 0
        while len(aside) < min(guilty + 2, max(count // 4, 1), count - size - 2, 25):
            others = np.delete(np.arange(count), aside)
            surprise = (rest.residuals**2 / rest.residual_variances).max(axis=1)
            aside.append(int(others[surprise.argmax()]))
            rest, moved = self.without(aside)
            slopes, moved = self.slopes[aside], np.abs(moved[aside])
            expected = np.tensordot(rest.variances, self.sources[:, aside], 1)
            expected = expected + slopes @ rest.covariance @ slopes.mT
            ratios = moved / np.sqrt(np.abs(np.einsum("nii->ni", expected)) + 1e-30)
            ratios *= moved > smallest
            spare = int(rest.used.sum()) if len(self.sources) == 1 else len(rest.used)
            level = 1 - _FALSE_ALARMS / self.used.sum()
            if ratios[-1].max() > max(3, student_t(spare - size, level)):
                # One set aside on the way may only have been pulled by this one.
                judged = zip(aside, ratios, strict=True)
                found = {row: int(own.argmax()) for row, own in judged if own.max() > 3}
                guilty = len(aside)
        return dict(sorted(found.items()))


def _sources(problem: Problem, minimum: Minimum) -> Array:
    points, objective = problem.points, minimum.objective
    count, size = points.x.shape
    if not isinstance(objective, Deviations):
        return (np.eye(size) * objective.used[:, None])[None]
    first = np.diag(np.eye(size)[0])
    in_pascals = ~points.isobaric * (problem.points.pressure.mean() / points.pressure) ** 2
    weights = np.array([points.isobaric, ~points.isobaric, in_pascals], dtype=float)
    vapor = (np.eye(size) - first) * points.has_y[:, None, None]
    nudged = points.x + 1e-6 * np.vstack([np.zeros(size), directions(size)])[:, None]
    with np.errstate(all="ignore"):
        moved = objective(problem.phases_at(minimum.values), list(np.moveaxis(nudged, -1, 0)))
    steepness = np.nan_to_num(moved[1:] - moved[0]) / 1e-6
    liquid = np.einsum("dni,dnj->nij", steepness, steepness)
    return np.array([*(weights[:, :, None, None] * first), vapor, liquid]).reshape(
        -1, count, size, size
    )


def _anchor_variances(problem: Problem, scatter: Scatter) -> Array:
    """Of ln P° at each anchor: an end point is as uncertain as any other point."""
    ends = problem.end_points
    rise = pressure_rise(problem.phases, ends)
    if problem.objective == "maximum-likelihood":
        stated = (ends.u_pressure / ends.pressure) ** 2 + (ends.u_temperature * rise) ** 2
        variance = stated * scatter.variances[0]
    else:
        in_temperature, relative, in_pascals = scatter.variances[:3]
        in_pressure = relative + in_pascals * (problem.points.pressure.mean() / ends.pressure) ** 2
        variance = np.where(
            ends.isobaric,
            in_temperature * (problem.scales["temperature"] * rise) ** 2,
            in_pressure * problem.scales["pressure"] ** 2,
        )
    found = []
    for i, knot in problem.anchors:
        knots = np.array(problem.phases.curves[i].measured_at)
        nearest = knots[np.abs(ends.temperature[:, None] - knots).argmin(axis=1)]
        repeats = variance[(ends.x[:, i] > 0.5) & (nearest == knot)]
        found.append(repeats.sum() / max(repeats.size, 1) ** 2)
    return np.array(found)


def assess(problem: Problem, minimum: Minimum) -> tuple[Scatter, Array]:
    """The scatter, and the covariance of the unknowns followed by the anchors' ln P°."""
    size, anchors = len(problem.unknowns), len(problem.anchors)
    values = np.concatenate([minimum.values, np.zeros(anchors)])
    width = np.concatenate([problem.unknowns.width, np.ones(anchors)])
    residuals, slopes = linearise(problem.function(minimum.objective), values[None], width)
    shape = problem.points.x.shape
    slopes = (slopes[0].T / width).reshape(*shape, len(width))
    scatter = Scatter(
        residuals.reshape(shape),
        slopes[..., :size],
        minimum.objective.used,
        _sources(problem, minimum),
    )
    covariance = np.zeros((len(width), len(width)))
    covariance[:size, :size] = (
        scatter.absolute_covariance if problem.absolute else scatter.covariance
    )
    if anchors:
        carried = np.vstack([scatter.response(slopes[..., size:]), np.eye(anchors)])
        covariance += (carried * _anchor_variances(problem, scatter)) @ carried.T
    if problem.observations <= size:
        covariance[:] = np.nan
    return scatter, covariance
