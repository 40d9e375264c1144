"""A straight line through points, as the classical plots and the trends use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.dataset import Array
from analysis.errors import AnalysisError


@dataclass(frozen=True, eq=False)
class Line:
    """Ordinary least squares. The standard errors are NaN with only two points."""

    x: Array
    y: Array
    x_title: str
    y_title: str
    intercept: float
    slope: float
    u_intercept: float
    u_slope: float
    labels: tuple[str, ...] = ()


def fit_line(
    x: ArrayLike, y: ArrayLike, x_title: str, y_title: str, labels: Sequence[str] = ()
) -> Line:
    across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if len(np.unique(across)) < 2 or not np.isfinite(across + up).all():
        raise AnalysisError(f"A line needs {y_title} at two or more values of {x_title}.")
    centred = across - across.mean()
    slope = float(centred @ up / (centred @ centred))
    intercept = float(up.mean() - slope * across.mean())
    squares = float(((up - intercept - slope * across) ** 2).sum())
    u_slope = math.sqrt(squares / (len(up) - 2) / (centred @ centred)) if len(up) > 2 else math.nan
    u_intercept = u_slope * math.sqrt((across**2).mean())
    return Line(across, up, x_title, y_title, intercept, slope, u_intercept, u_slope, (*labels,))
