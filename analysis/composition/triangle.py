"""Every composition of three components that fits a sample's readings."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from analysis.composition.bases import normalise
from analysis.composition.line import Line
from analysis.composition.posterior import COVERAGE_FACTOR
from analysis.composition.response import Response
from analysis.composition.solutions import (
    MISFIT_LIMIT,
    Observed,
    Prediction,
    Solution,
    share_out,
    standard_misses,
)
from analysis.dataset import Array

_DIVISIONS = 48
_MARGIN = 0.03  # how far outside the standards a surface is trusted, in mass fraction
_DIRECTIONS = np.array([[1.0, 0.0, -1.0], [0.0, 1.0, -1.0]])
_STEP = 1e-6
_NO_KNOWLEDGE = 0.3  # the spread of a fraction about which nothing is known


class Triangle:
    """A mesh finds each answer roughly, and Newton's method refines it."""

    def __init__(self, standards: Array, molar_masses: tuple[float, ...] | None) -> None:
        from scipy.spatial import ConvexHull

        self._masses = np.array(molar_masses or (1.0, 1.0, 1.0))
        self._hull = ConvexHull(normalise(standards * self._masses)[:, :2]).equations
        n = _DIVISIONS
        index = {(i, j): 0 for i in range(n + 1) for j in range(n + 1 - i)}
        index = {node: number for number, node in enumerate(index)}
        self._nodes = normalise(np.array([(i, j, n - i - j) for i, j in index]) / self._masses)
        cells = [((i, j), (i + 1, j), (i, j + 1)) for i, j in index if i + j < n]
        cells += [((i + 1, j + 1), (i + 1, j), (i, j + 1)) for i, j in index if i + j < n - 1]
        self._cells = np.array([[index[corner] for corner in cell] for cell in cells])
        self._edges = {3 - a - b: Line(3, a, b) for a, b in combinations(range(3), 2)}
        self._tabulated: dict[str, Prediction] = {}

    def extent(self, response: Response) -> tuple[float, float]:
        values = self._predict(response)[0]
        if response.signal != "titrant_volume":
            values = values[self._outside_by(self._nodes) <= 1e-9 + 1 / _DIVISIONS]
        return float(values.min()), float(values.max())

    def solve_edge(self, observed: Observed, absent: int, *, mixed: bool) -> list[Solution]:
        """For a sample known to hold none of one component."""
        return self._marked(self._edges[absent].solve(observed, mixed=mixed))

    def solve(self, observed: Observed) -> list[Solution]:
        misses, _ = standard_misses(observed, [self._predict(r) for r, _ in observed])
        corners = np.moveaxis(misses[:, self._cells], 0, 1)  # (cells, signals, 3)
        sides = corners[..., 1:] - corners[..., :1]
        normal = sides.mT @ sides
        normal += 1e-12 * (np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1) * np.eye(2)
        along = -np.linalg.solve(normal, sides.mT @ corners[..., :1])[..., 0]
        weights = np.column_stack([1 - along.sum(axis=1), along])
        clipped = normalise(np.maximum(weights, 0))
        misfit = np.sum((corners @ clipped[..., None])[..., 0] ** 2, axis=1)
        picked = np.flatnonzero(weights.min(axis=1) > -0.02)
        picked = np.union1d(picked[np.argsort(misfit[picked])[:8]], np.argmin(misfit))
        starts = (clipped[picked, None, :] @ self._nodes[self._cells[picked]])[:, 0]
        places = [self._refine(observed, start) for start in starts]
        # Noise can carry the exact answer just outside the triangle. The best is then on an edge.
        places += [found.x for edge in self._edges.values() for found in edge.solve(observed)]

        found = sorted((self._solution(observed, x) for x in places), key=lambda s: s.misfit)
        distinct: list[Solution] = []
        for solution in (item for item in found if item.misfit <= MISFIT_LIMIT):
            twin = next(
                (i for i, s in enumerate(distinct) if self._joined(observed, s, solution)), None
            )
            if twin is None:
                distinct.append(solution)
            elif solution.misfit < distinct[twin].misfit + COVERAGE_FACTOR**2:
                distinct[twin] = _stretched(distinct[twin], solution.x)
        return sorted(self._marked(distinct), key=lambda solution: solution.x[0])

    def _predict(self, response: Response) -> Prediction:
        if response.signal not in self._tabulated:
            self._tabulated[response.signal] = response.predict(self._nodes)
        return self._tabulated[response.signal]

    def _outside_by(self, x: Array) -> Array:
        w = normalise(x * self._masses)[..., :2]
        return np.max(w @ self._hull[:, :2].T + self._hull[:, 2], axis=-1)

    def _marked(self, solutions: list[Solution]) -> list[Solution]:
        return [replace(s, beyond=bool(self._outside_by(s.x) > _MARGIN)) for s in solutions]

    def _linearise(self, observed: Observed, x: Array) -> tuple[Array, Array, list[Prediction]]:
        points = np.vstack([x, x + _STEP * _DIRECTIONS])
        predictions = [response.predict(points) for response, _ in observed]
        misses, spreads = standard_misses(observed, predictions)
        slopes = np.array([value[1:] - value[0] for value, _ in predictions])
        return misses[:, 0], slopes / _STEP / spreads[:, :1], predictions

    def _refine(self, observed: Observed, x: Array) -> Array:
        for _ in range(8):
            misses, slopes, _ = self._linearise(observed, x)
            step = -np.linalg.lstsq(slopes, misses)[0] @ _DIRECTIONS
            step *= min(1.0, 0.03 / (np.abs(step).max() + 1e-300))
            x, before = normalise(np.maximum(x + step, 0)), x
            if np.abs(x - before).max() < 1e-7:
                break
        return x

    def _solution(self, observed: Observed, x: Array) -> Solution:
        misses, slopes, predictions = self._linearise(observed, x)
        covariance = np.linalg.inv(slopes.T @ slopes + np.eye(2) / _NO_KNOWLEDGE**2)
        u_x = np.sqrt(np.abs(np.diag(_DIRECTIONS.T @ covariance @ _DIRECTIONS)))
        budget = share_out(u_x[0], (covariance @ slopes.T)[0] ** 2, observed, predictions, 0)
        return Solution(x, u_x, budget, float(misses @ misses))

    def _joined(self, observed: Observed, best: Solution, other: Solution) -> bool:
        """True if the readings allow the way between them, so that they are one answer."""
        if np.all(np.abs(best.x - other.x) <= 2 * np.minimum(best.u_x, other.u_x) + 1e-6):
            return True
        way = np.linspace(best.x, other.x, 7)
        misses, _ = standard_misses(observed, [response.predict(way) for response, _ in observed])
        return bool(np.sum(misses**2, axis=0).max() <= max(other.misfit + 0.5, COVERAGE_FACTOR**2))


def _stretched(solution: Solution, other: Array) -> Solution:
    """Widen an answer's interval to take in another place that fits as well."""
    u_x = np.maximum(solution.u_x, np.abs(other - solution.x) / COVERAGE_FACTOR)
    growth = u_x[0] / solution.u_x[0]
    return replace(solution, u_x=u_x, budget={k: u * growth for k, u in solution.budget.items()})
