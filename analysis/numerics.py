"""Root finders that work on whole arrays of problems at once. A failure gives NaN."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.dataset import Array
from analysis.errors import AnalysisError


def positive(value: ArrayLike, quantity: str) -> Any:
    """A float, or an array of floats, that is sure to be finite and above zero."""
    if isinstance(value, float | int):
        if 0 < value < np.inf:
            return float(value)
    else:
        array = np.asarray(value, dtype=float)
        if ((array > 0) & (array < np.inf)).all():
            return array if array.ndim else float(array)
    raise AnalysisError(f"Every {quantity} must be a number above zero, in SI units.")


def solve_temperature(excess: Callable[[Any], Any], start: Any, slope: Any) -> Any:
    """Where `excess`, a logarithm of a ratio of pressures, is zero.

    It is nearly straight in 1/T, with about the given slope, so secants need four or five steps.
    """
    with np.errstate(all="ignore"):
        inverse, value = 1 / start, excess(start)
        for _ in range(60):
            if not (np.abs(value) > 1e-10).any():
                break
            limit = 0.2 * inverse
            step = np.minimum(np.maximum(-value / slope, -limit), limit)
            inverse = inverse + step
            previous, value = value, excess(1 / inverse)
            secant = (value - previous) / step
            slope = np.where((secant < 0) & (np.abs(previous) > 1e-11), secant, slope)
        # The last step is free, and leaves the answer smooth enough to differentiate.
        return np.where(np.abs(value) <= 1e-8, 1 / (inverse - value / slope), np.nan)[()]


def solve_system(function: Callable[[Array], Array], start: Array, max_step: float = 1.0) -> Array:
    """Newton's method on the last axis. `function` must allow one more leading axis."""
    size, nudge = start.shape[-1], 1e-7
    nudges = np.vstack([np.zeros(size), nudge * np.eye(size)])
    nudges = nudges.reshape(size + 1, *[1] * (start.ndim - 1), size)
    point = start
    with np.errstate(all="ignore"):
        for _ in range(80):
            values = function(point + nudges)
            error = np.abs(values[0]).max(axis=-1, keepdims=True)
            if not (error > 1e-12).any():
                break
            jacobian = np.moveaxis(values[1:] - values[0], 0, -1) / nudge
            jacobian[~(np.abs(np.linalg.det(jacobian)) > 1e-200)] = np.eye(size)
            step = np.linalg.solve(jacobian, -values[0][..., None])[..., 0]
            point = point + step / np.maximum(np.abs(step).max(-1, keepdims=True) / max_step, 1)
    return np.where(error < 1e-9, point, np.nan)


def student_t(degrees_of_freedom: float, level: float = 0.95) -> float:
    """The factor that turns a standard error into a two-sided interval."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + level) / 2))
