"""Every composition of two components that fits a sample's readings.

The uncertainty comes from the stretch of the curve that the readings allow, not from its slope,
so it stays finite and true at a maximum.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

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

_NODES = 1501
_STEEPENING = 3.0  # how much steeper a curve may become beyond the standards
# A fit takes a pure liquid for a vapour pressure, so a vague curve must not make one of a mixture.
_NEARLY_PURE = 0.01


class Line:
    """Mixtures of components `first` and `second` of `count`; t is the fraction of the first."""

    def __init__(
        self, count: int, first: int = 0, second: int = 1, span: tuple[float, float] = (0.0, 1.0)
    ) -> None:
        self._count, self._pair, self._span = count, (first, second), span
        among = span[0] + (span[1] - span[0]) * (1 - np.cos(np.linspace(0, np.pi, _NODES))) / 2
        among[-1] = span[1]
        self._t = np.unique([*np.linspace(0, span[0], 20), *among, *np.linspace(span[1], 1, 20)])
        self._inside = (self._t >= span[0]) & (self._t <= span[1])
        self._tabulated: dict[str, Prediction] = {}

    def extent(self, response: Response) -> tuple[float, float]:
        values = self._predict(response)[0][self._inside]
        return float(values.min()), float(values.max())

    def solve(self, observed: Observed, *, mixed: bool = False) -> list[Solution]:
        """A reading within its noise of a pure end is that end, unless known to be `mixed`."""
        predictions = [self._predict(response) for response, _ in observed]
        misses, spreads = standard_misses(observed, predictions)
        covered = all(response.covers(seen.value) for response, seen in observed)
        steps = np.diff(misses, axis=1)
        along = -np.sum(misses[:, :-1] * steps, axis=0) / (np.sum(steps**2, axis=0) + 1e-300)
        along = np.clip(along, 0, 1)
        misfit = np.sum((misses[:, :-1] + along * steps) ** 2, axis=0)
        positions = self._t[:-1] + along * np.diff(self._t)

        # Each unbroken stretch of cells that fit is one answer, however often the curve wavers.
        solutions = []
        for cells in _stretches(misfit, MISFIT_LIMIT):
            allowed = np.zeros(len(misfit), dtype=bool)
            allowed[cells] = True
            limit = misfit[cells].min() + COVERAGE_FACTOR**2
            for core in _stretches(np.where(allowed, misfit, np.inf), limit):
                best = core[np.argmin(misfit[core])]
                if not _is_closest_approach(misses, spreads, core, best):
                    continue
                exact = core[(misfit[core] < 1e-12) & (len(observed) == 1)]
                roots = sorted(set(positions[exact].round(12).tolist()))
                solution = self._solution(
                    observed, predictions, misses, float(positions[best]), roots, mixed
                )
                t = solution.x[self._pair[0]]
                nearest = np.clip(t, *self._span)
                at_edge = sum(np.interp(nearest, self._t, row) ** 2 for row in misses)
                if t == nearest or (covered and at_edge <= MISFIT_LIMIT):
                    solutions.append(solution)
        if solutions and len(observed) == 1:
            solutions += self._beyond_the_standards(misses[0], spreads[0], solutions[0])
        return sorted(solutions, key=lambda solution: solution.x[self._pair[0]])

    def _composition(self, t: Array | float) -> Array:
        x = np.zeros((*np.shape(t), self._count))
        x[..., self._pair[0]], x[..., self._pair[1]] = t, 1 - t
        return x

    def _predict(self, response: Response) -> Prediction:
        if response.signal not in self._tabulated:
            self._tabulated[response.signal] = response.predict(self._composition(self._t))
        return self._tabulated[response.signal]

    def _solution(
        self,
        observed: Observed,
        predictions: list[Prediction],
        misses: Array,
        t: float,
        roots: list[float],
        mixed: bool,
    ) -> Solution:
        cell = int(np.clip(np.searchsorted(self._t, t) - 1, 0, len(self._t) - 2))
        at_best = np.array([[np.interp(t, self._t, row)] for row in misses])
        misfit = float(np.sum(at_best**2))
        low, high = self._interval(np.linalg.norm(misses - at_best, axis=0), t)
        if len(roots) > 1:
            t = float(roots[0] + roots[-1]) / 2
        for end, node, reached in ((0.0, 0, low), (1.0, -1, high)):
            fits_as_well = np.sum(misses[:, node] ** 2) <= misfit + 1 and not mixed
            is_close = min(abs(place - end) for place in (t, *roots)) <= _NEARLY_PURE
            if self._t[node] == reached == end and fits_as_well and is_close:
                t, roots = end, []
        u = max(t - low, high - t) / COVERAGE_FACTOR
        window = (self._t >= low) & (self._t <= high)
        window[cell : cell + 2] = True
        weights = np.ptp(misses[:, window], axis=1) ** 2
        u_x = np.zeros(self._count)
        u_x[list(self._pair)] = u
        return Solution(
            self._composition(t),
            u_x,
            share_out(u, weights, observed, predictions, cell),
            misfit,
            tuple(self._composition(root) for root in roots) if len(roots) > 1 else (),
        )

    def _interval(self, distance: Array, t: float) -> tuple[float, float]:
        """Where `distance`, which is zero at t, first reaches 1.96 on either side."""
        ends = []
        for side, pure in ((self._t < t, 0.0), (self._t > t, 1.0)):
            order = 1 if pure else -1
            places = np.concatenate([[t], self._t[side][::order]])
            values = np.concatenate([[0.0], distance[side][::order]])
            over = int(np.argmax(values > COVERAGE_FACTOR))
            pair = slice(over - 1, over + 1)
            ends.append(
                float(np.interp(COVERAGE_FACTOR, values[pair], places[pair])) if over else pure
            )
        return ends[0], ends[1]

    def _beyond_the_standards(
        self, misses: Array, spreads: Array, model: Solution
    ) -> list[Solution]:
        """A curve that has turned, and is heading back to the reading when the standards end."""
        nodes = np.flatnonzero(self._inside)
        found = []
        for node, inner, pure in ((nodes[0], nodes[10], 0.0), (nodes[-1], nodes[-11], 1.0)):
            room = pure - self._t[node]
            inner_miss = misses[inner] * spreads[inner] / spreads[node]
            change = (misses[node] - inner_miss) / (self._t[node] - self._t[inner]) * room
            heading_back = change * misses[node] < 0 and misses[node] ** 2 > MISFIT_LIMIT
            if heading_back and _STEEPENING * abs(change) > abs(misses[node]):
                t = self._t[node] + room * min(-misses[node] / change, 1.0)
                u_x = np.full(self._count, abs(t - self._t[node]) / 2)
                found.append(replace(model, x=self._composition(t), u_x=u_x, roots=(), beyond=True))
        return found


def _is_closest_approach(misses: Array, spreads: Array, cells: np.ndarray, best: int) -> bool:
    """False where a stretch fits only because the curve is vaguer there than nearer the answer."""
    first, last = max(cells[0] - 1, 0), min(cells[-1] + 2, misses.shape[1] - 1)
    distance = np.sum((misses * spreads / spreads[:, [best]])[:, first : last + 1] ** 2, axis=0)
    closest = first + int(np.argmin(distance))
    return first < closest < last or closest in (0, misses.shape[1] - 1)


def _stretches(misfit: Array, limit: float) -> list[np.ndarray]:
    cells = np.flatnonzero(misfit <= limit)
    return np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1) if len(cells) else []
