"""What the standards say about the true curve, whichever formula is then used for it.

The true curve is a long series whose terms shrink geometrically. The coordinates, the size of the
terms, their rate of decay and the scatter are all unknown, and are averaged over by their
probability given the standards: Gaussian-process regression with its hyperparameters integrated
out. Terms that the standards cannot resolve keep their prior spread, so the uncertainty grows in
gaps between standards and includes what a short polynomial misses.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis.composition.scatter import ScatterPrior
from analysis.composition.series import Coordinates, term_orders
from analysis.dataset import Array

COVERAGE_FACTOR = 1.96
_DECAYS = np.array([0.04, 0.12, 0.25, 0.4, 0.55, 0.7])
_AMPLITUDES = np.geomspace(1e-4, 1.0, 8)  # of the quadratic term, over the signal's range
_SCATTER_STEPS = 16
_DRAWS = 64


@dataclass(frozen=True, eq=False)
class _Branch:
    """The posterior in one set of coordinates: mean and a square root of the covariance."""

    coordinates: Coordinates
    weight: float
    mean: Array
    root: Array


@dataclass(frozen=True, eq=False)
class Posterior:
    branches: tuple[_Branch, ...]
    scatter: float  # of a standard of unit weight; 1.96 times it covers 95 %
    widening: float  # brings a root-mean-square to the same footing

    def at(self, x: Array) -> tuple[Array, Array]:
        """The mean and the variance of the true curve at compositions of shape (n, c)."""
        means, variance = [], np.zeros(len(x))
        for branch in self.branches:
            terms = branch.coordinates.terms(x)
            means.append(terms @ branch.mean)
            variance += branch.weight * np.sum((terms @ branch.root) ** 2, axis=1)
        weights = np.array([branch.weight for branch in self.branches])
        mean = weights @ np.array(means)
        variance += weights @ (np.array(means) - mean) ** 2
        return mean, variance * self.widening**2


class Evidence:
    """The probability of the standards for each coordinate system, decay, amplitude and scatter.

    Standard i scatters by `spread[i]` times the unknown scatter.
    """

    def __init__(
        self, coordinates: list[Coordinates], x: Array, y: Array, spread: Array, prior: ScatterPrior
    ) -> None:
        self._coordinates, self._count = coordinates, x.shape[1]
        self._offset, self._range = float(y.mean()), float(np.ptp(y)) or prior.floor or 1.0
        self._prior = prior
        self._y = (y - self._offset) / self._range / spread
        self._terms = np.array([item.terms(x) for item in coordinates]) / spread[:, None]
        lowest = max(prior.floor / self._range, 2e-7)
        self._scatters = np.geomspace(lowest, max(0.3, 3 * lowest), _SCATTER_STEPS)
        self._shapes = _DECAYS[:, None] ** (term_orders(self._count)[self._count :] - 2)

        # The straight part has a flat prior, and is projected out.
        q, r = np.linalg.qr(self._terms[..., : self._count], mode="complete")
        rest = q[..., self._count :]
        curved = (rest.mT @ self._terms[..., self._count :])[:, None] * self._shapes[:, None, :]
        vectors, singular, _ = np.linalg.svd(curved)
        eigenvalues = np.zeros(vectors.shape[:-1])
        eigenvalues[..., : singular.shape[-1]] = singular**2
        self._vectors = rest[:, None] @ vectors  # (coordinates, decay, n, n - c)
        self._projected = self._y @ self._vectors
        self._signal = eigenvalues[:, :, None, None, :] * _AMPLITUDES[:, None, None] ** 2
        volume = np.log(np.abs(np.diagonal(r, axis1=1, axis2=2)) + 1e-300).sum(axis=1)
        named = np.log([4.0 if item.name else 1.0 for item in coordinates])
        self._log_prior = (named - volume)[:, None, None, None]
        self._precision, self._log_weight = self._weigh(self._scatters)

    def _weigh(self, scatters: Array) -> tuple[Array, Array]:
        """Precisions and log likelihoods, by coordinates, decay, amplitude and scatter."""
        precision = 1 / (self._signal + scatters[:, None] ** 2)
        misfit = (precision @ self._projected[:, :, None, :, None] ** 2)[..., 0]
        return precision, self._log_prior - 0.5 * (misfit - np.log(precision).sum(axis=-1))

    def _probabilities(self, scatters: Array, log_weight: Array) -> Array:
        weights = np.exp(log_weight - log_weight.max())
        weights *= self._prior.weights(scatters * self._range)
        return weights / weights.sum()

    def surprise(self) -> tuple[Array, Array]:
        """For each standard, judged by the others alone: log density, and two-sided tail area."""
        from scipy.special import erfc

        shape = self._precision.shape
        precision = self._precision.reshape(*shape[:2], -1, shape[-1])
        diagonal = precision @ (self._vectors**2).mT + 1e-300
        pull = (precision * self._projected[:, :, None, :]) @ self._vectors.mT
        squared = (pull**2 / diagonal).reshape(-1, len(self._y))
        log_density = 0.5 * (np.log(diagonal).reshape(squared.shape) - squared)
        without = self._log_weight.reshape(-1, 1) - log_density
        top = without.max(axis=0)
        weights = np.exp(without - top)
        total = weights.sum(axis=0)
        matters = weights.max(axis=1) > 1e-8
        tail = (weights[matters] * erfc(np.sqrt(squared[matters] / 2))).sum(axis=0) / total
        return -(top + np.log(total)), tail

    def posterior(self) -> Posterior:
        coarse = self._probabilities(self._scatters, self._log_weight).sum(axis=(0, 1, 2))
        first, last = np.searchsorted(np.cumsum(coarse), [0.001, 0.997])
        ends = self._scatters[[max(first - 1, 0), min(last + 1, _SCATTER_STEPS - 1)]]
        scatters = np.geomspace(ends[0], ends[1], _SCATTER_STEPS)
        weights = self._probabilities(scatters, self._weigh(scatters)[1])
        # Evenly spaced quantiles stand for the whole grid, so the result needs no seed.
        by_scatter = np.moveaxis(weights, -1, 0)
        picks = np.searchsorted(np.cumsum(by_scatter), (np.arange(_DRAWS) + 0.5) / _DRAWS)
        scatter, system, decay, amplitude = np.unravel_index(picks, by_scatter.shape)
        sigma = scatters[scatter]
        prior = np.column_stack(
            [
                np.full((_DRAWS, self._count), 1e3),
                self._shapes[decay] * _AMPLITUDES[amplitude, None],
            ]
        )
        design = self._terms[system] * prior[:, None, :] / sigma[:, None, None]
        identity = np.broadcast_to(np.eye(prior.shape[1]), (_DRAWS, *(prior.shape[1],) * 2))
        q, r = np.linalg.qr(np.concatenate([design, identity], axis=1))
        roots = np.linalg.inv(r) * prior[:, :, None] * self._range
        means = (roots @ (self._y @ q[:, : len(self._y)])[..., None])[..., 0] / sigma[:, None]
        means[:, : self._count] += self._offset

        branches = []
        for index in np.unique(system):
            mine = system == index
            mean = means[mine].mean(axis=0)
            stacked = np.concatenate([*roots[mine].mT, means[mine] - mean]) / np.sqrt(mine.sum())
            root = np.linalg.qr(stacked).R.T
            branches.append(_Branch(self._coordinates[index], float(mine.mean()), mean, root))
        typical = _equivalent_deviation(scatters, weights.sum(axis=(0, 1, 2)))
        widening = typical / float(np.sqrt(np.mean(sigma**2)))
        return Posterior(tuple(branches), typical * self._range, widening)


def _equivalent_deviation(deviations: Array, weights: Array) -> float:
    """The normal deviation with the same 95 % interval as this mixture of normals."""
    from scipy.special import erf

    trials = np.geomspace(deviations[0], deviations[-1], 400)
    covered = erf(COVERAGE_FACTOR * trials[:, None] / deviations / np.sqrt(2)) @ weights
    return float(np.interp(0.95, covered, trials))
