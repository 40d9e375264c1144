"""Tell a dying transient from a lasting drift, by fitting both at once."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from still_control.steady.history import Series
from still_control.steady.trend import TINY, long_run_noise, widening

TIME_CONSTANTS = 1.15 ** -np.arange(30.0)  # as shares of the slowest


@dataclass(frozen=True)
class Decay:
    """The best fit of level + slope · t + size · exp(−t / time_constant)."""

    time_constant: float
    size: float
    slope: float
    variance: float
    gain: float
    """How much the slope lowers the weighted sum of squares, against the best decay alone."""


@dataclass(frozen=True)
class Tail:
    slope: float
    u_slope: float
    """Widened for its few degrees of freedom."""
    left: float
    """What remains of the transient at the time asked for."""
    variance: float
    noise: float


def fit_decay(series: Series, slowest: float) -> Decay:
    weights, elapsed = np.sqrt(series.counts), series.times - series.times[0]
    time_constants = slowest * TIME_CONSTANTS
    # exp(−50) is as good as zero, and does not underflow when it is squared.
    decays = np.exp(np.maximum(-elapsed / time_constants[:, None], -50))
    rows = np.vstack([series.values - series.values[-1], elapsed, decays]) * weights
    total = series.counts.sum()
    rows -= np.outer(rows @ weights / total, weights)
    values, line, decays = rows[0], rows[1], rows[2:]

    norms, on_values, on_line = (
        np.einsum("ij,ij->i", decays, decays),
        decays @ values,
        decays @ line,
    )
    line_norm, line_slope = line @ line, line @ values / (line @ line)
    beyond_line = on_values - on_line * line_slope
    sizes = beyond_line / np.maximum(norms - on_line**2 / line_norm, TINY)
    best = int((sizes * beyond_line).argmax())
    explained = line_slope**2 * line_norm + sizes[best] * beyond_line[best]
    return Decay(
        time_constant=float(time_constants[best]),
        size=float(sizes[best]),
        slope=float(line_slope - sizes[best] * on_line[best] / line_norm),
        variance=float((values @ values - explained) / total),
        gain=float(explained - (on_values**2 / (norms + TINY)).max()),
    )


def fit_tail(series: Series, slowest: float, at: float) -> Tail:
    """Refine the best decay, so that the slope's uncertainty includes the time constant's."""
    time_constant = fit_decay(series, slowest).time_constant
    weights, elapsed = np.sqrt(series.counts), series.times - series.times[0]
    age = np.minimum(elapsed / time_constant, 50)
    decay = np.exp(-age)
    basis = np.array([np.ones_like(age), elapsed / elapsed[-1], decay, age * decay]) * weights
    values = (series.values - series.values[-1]) * weights
    covariance = np.linalg.inv(basis @ basis.T + 1e-9 * np.eye(4))
    _, rise, size, stretch = terms = covariance @ (basis @ values)
    squares, noise, freedom = long_run_noise(
        (values - terms @ basis)[None], np.array([age.size]), 4
    )
    age_then = max(0.0, at - series.times[0]) / time_constant
    return Tail(
        slope=float(rise / elapsed[-1]),
        u_slope=float((noise * widening(freedom))[0] * abs(covariance[1, 1]) ** 0.5 / elapsed[-1]),
        left=float(abs(size + stretch * age_then)) * math.exp(-age_then),
        variance=float(squares[0] / series.counts.sum()),
        noise=float(noise[0]),
    )
