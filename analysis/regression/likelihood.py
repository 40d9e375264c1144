"""Maximum likelihood with errors in T, P, x and y.

The true T and x of each point are unknowns too. Linearised about the present estimate of them,
they drop out, and leave weighted least squares in the constants. Repeating that converges on the
exact optimum (Britt and Luecke's method).
"""

from __future__ import annotations

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.bubble import Phases
from analysis.models.base import stack
from analysis.regression.objectives import contrasts, directions
from analysis.regression.points import Points


def _contrast_covariance(u: Array) -> Array:
    """(n, c − 1, c − 1). Since fractions add up to 1, three variances fix the covariances."""
    variance = u**2
    if u.shape[1] == 2:
        return variance.mean(axis=1)[:, None, None]
    product = u[:, 0] * u[:, 1]
    between = (variance[:, 2] - variance[:, 0] - variance[:, 1]) / 2
    between = np.clip(between, -0.999 * product, 0.999 * product)
    first_two = np.moveaxis(np.array([[variance[:, 0], between], [between, variance[:, 1]]]), -1, 0)
    transform = np.array([[1, 0, -1], [0, 1, -1]]) @ contrasts(3)
    return transform.T @ first_two @ transform


def _blocks(first: Array, rest: Array) -> Array:
    size = rest.shape[-1] + 1
    whole = np.zeros((len(first), size, size))
    whole[:, 0, 0], whole[:, 1:, 1:] = first, rest
    return whole


class Likelihood:
    """Residuals of unit variance. Call `settle` with the latest constants before each descent."""

    def __init__(self, points: Points) -> None:
        self.points, size = points, points.x.shape[1]
        self.used = np.ones(points.x.shape, dtype=bool)
        self.used[~points.has_y, 1:] = False
        self._contrasts, self._directions = contrasts(size), directions(size)
        self._results = np.column_stack(
            [points.pressure, np.nan_to_num(points.y) @ self._contrasts]
        )
        self._state_variance = _blocks(points.u_temperature**2, _contrast_covariance(points.u_x))
        self._result_variance = _blocks(points.u_pressure**2, _contrast_covariance(points.u_y))
        self._correction = np.zeros(points.x.shape)  # true minus measured: T, then contrasts of x
        self._offset = np.zeros(points.x.shape)
        self._whitener: Array = np.zeros((len(points), size, size))

    def _misfit(self, phases: Phases, correction: Array) -> Array:
        x = self.points.x + correction[..., 1:] @ self._directions
        temperature = self.points.temperature + correction[..., 0]
        pressure, y = phases.bubble(list(np.moveaxis(x, -1, 0)), temperature)
        results = np.concatenate([pressure[..., None], stack(y) @ self._contrasts], axis=-1)
        return (results - self._results) * self.used

    def settle(self, phases: Phases) -> None:
        """Move each point's true state to where it is most likely, for these constants."""
        size = self.points.x.shape[1]
        steps = np.array([1e-4] + [1e-7] * (size - 1))
        nudges = (np.eye(size + 1, size, -1) * steps)[:, None]
        sampled = self.used[:, :, None] & self.used[:, None, :]
        for remaining in reversed(range(4)):
            misfits = self._misfit(phases, self._correction + nudges)
            slopes = np.nan_to_num(np.moveaxis(misfits[1:] - misfits[0], 0, -1) / steps)
            spread = self._state_variance @ slopes.transpose(0, 2, 1)
            variance = np.where(sampled, slopes @ spread + self._result_variance, np.eye(size))
            self._whitener = np.asarray(np.linalg.inv(np.linalg.cholesky(variance)), dtype=float)
            self._offset = -(slopes @ self._correction[..., None])[..., 0]
            if remaining:
                misfit = np.nan_to_num(misfits[0]) + self._offset
                correction = -(spread @ np.linalg.solve(variance, misfit[..., None]))[..., 0]
                self._correction = self._within_range(correction)

    def _within_range(self, correction: Array) -> Array:
        """Shorten a correction that would take a mole fraction below zero."""
        drop = -correction[:, 1:] @ self._directions
        room = np.where(drop > self.points.x + 1e-12, self.points.x / np.maximum(drop, 1e-300), 1.0)
        correction[:, 1:] *= room.min(axis=1, keepdims=True)
        return correction

    def __call__(self, phases: Phases) -> Array:
        misfit = self._misfit(phases, self._correction) + self._offset
        return (self._whitener @ misfit[..., None])[..., 0]
