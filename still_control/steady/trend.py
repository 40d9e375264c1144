"""Straight lines through the latest stretch of a signal, for many lengths of stretch at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from still_control.steady.history import Array, Series

MOST_CORRELATION = 0.9
MEDIAN_BEND = 1.65  # of white noise, in σ: 0.674 √6. A bend is a second difference
TINY = 1e-18  # keeps noiseless signals from dividing by zero


@dataclass(frozen=True)
class Trends:
    """One entry for each span, shortest first. All spans end at the latest reading."""

    length: Array
    slope: Array
    leverage: Array
    """Times `noise`, the standard uncertainty of the slope."""
    freedom: Array
    """Degrees of freedom of `noise`, which correlated noise reduces."""
    variance: Array
    """Of the bins about the line."""
    bend: Array
    """The quadratic term, in its own standard uncertainties."""
    noise: Array
    """The σ of white noise that would leave a long mean as uncertain as this noise does."""


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def _split(rows: Array, basis: Array, norm: Array) -> tuple[Array, Array]:
    """Each row's coefficient on its basis row, and what is left of the row."""
    coefficient = _dot(rows, basis) / norm
    return coefficient, rows - coefficient[:, None] * basis


def long_run_noise(residuals: Array, sizes: Array, fitted: int) -> tuple[Array, Array, Array]:
    """Sum of squares, equivalent white σ and its degrees of freedom, taking the noise as AR(1)."""
    squares = _dot(residuals, residuals) + TINY
    correlation = _dot(residuals[:, 1:], residuals[:, :-1]) / squares
    # A fit absorbs part of the correlation; this is the first-order correction for it.
    correlation += (fitted + (fitted + 2) * correlation) / sizes
    correlation = np.minimum(np.maximum(correlation, 0.0), MOST_CORRELATION)
    inflation = (1 + correlation) / (1 - correlation)
    freedom = sizes - fitted
    return squares, np.sqrt(squares / freedom * inflation), freedom / np.sqrt(inflation)


def widening(freedom: Array) -> Array:
    """Roughly Student's t over the normal quantile, plus the doubt about the correlation."""
    return 1 + 3 / freedom


def fit_trends(series: Series, sizes: Array) -> Trends:
    """Fit the last `sizes[i]` bins, each weighted by its count of readings."""
    times, values, counts = series
    ago = times - times[-1]
    weights = np.where(np.arange(times.size, 0, -1) <= sizes[:, None], np.sqrt(counts), 0.0)
    total = _dot(weights, weights)
    _, linear = _split(weights * ago, weights, total)
    linear_norm = _dot(linear, linear)
    _, centred = _split(weights * (values - values[-1]), weights, total)
    slope, residuals = _split(centred, linear, linear_norm)
    squares, noise, freedom = long_run_noise(residuals, sizes, 2)

    _, quadratic = _split(linear * ago, weights, total)
    _, quadratic = _split(quadratic, linear, linear_norm)
    quadratic_norm = _dot(quadratic, quadratic)
    curvature, residuals = _split(residuals, quadratic, quadratic_norm)
    _, noise_about_curve, _ = long_run_noise(residuals, sizes, 3)
    return Trends(
        length=-ago[-sizes.astype(int)],
        slope=slope,
        leverage=1 / np.sqrt(linear_norm),
        freedom=freedom,
        variance=squares / total * sizes / (sizes - 2),
        bend=np.abs(curvature) * np.sqrt(quadratic_norm) / noise_about_curve,
        noise=noise,
    )
