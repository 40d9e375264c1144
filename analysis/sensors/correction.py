"""What to add to a sensor's value: an offset, or a curve through comparisons with the truth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.errors import AnalysisError


@dataclass(frozen=True)
class Correction:
    """A polynomial in (value - centre) / half_span, with the covariance of its coefficients."""

    coefficients: tuple[float, ...] = (0.0,)
    centre: float = 0.0
    half_span: float = 1.0
    covariance: tuple[tuple[float, ...], ...] = ((0.0,),)
    u_reference: float = 0.0  # common to every comparison, so it does not average out
    origin: str = ""

    def at(self, value: float) -> float:
        position, total = (value - self.centre) / self.half_span, 0.0
        for coefficient in reversed(self.coefficients):
            total = total * position + coefficient
        return total

    def undo(self, corrected: float) -> float:
        value = corrected
        for _ in range(60):
            miss = value + self.at(value) - corrected
            value -= miss
            if abs(miss) <= 1e-14 * abs(corrected):
                break
        return value

    def uncertainty(self, value: float) -> float:
        powers = ((value - self.centre) / self.half_span) ** np.arange(len(self.coefficients))
        return math.sqrt(powers @ np.array(self.covariance) @ powers + self.u_reference**2)


def fit_correction(
    indicated: Sequence[float],
    true: Sequence[float],
    *,
    degree: int | None,
    u_reference: float,
    origin: str,
) -> Correction:
    """With no degree, a term is added only while an F-test at 95 % asks for it, up to a square."""
    from scipy.special import fdtri, stdtrit

    values = np.array(indicated)
    errors = np.array(true) - values
    distinct = len(set(indicated))
    if degree is not None and degree >= distinct:
        raise AnalysisError(
            f"a curve of degree {degree} needs {degree + 1} different points, not {distinct}."
        )
    centre, half_span = (values.max() + values.min()) / 2, float(np.ptp(values)) / 2 or 1.0

    def solve(order: int) -> tuple[np.ndarray, np.ndarray, float]:
        design = np.vander((values - centre) / half_span, order + 1, increasing=True)
        coefficients = np.linalg.lstsq(design, errors)[0]
        return design, coefficients, float(np.sum((errors - design @ coefficients) ** 2))

    if degree is None:
        # Two points far apart are a two-point calibration, not replicates of an offset.
        degree = int(len(values) == 2 and half_span > 0.01 * abs(centre) and distinct == 2)
        for order in (1, 2):
            spare = len(values) - order - 1
            if spare > 0 and order < distinct:
                before, after, added = solve(degree)[2], solve(order)[2], order - degree
                needed = added * fdtri(added, spare, 0.95) * after / spare
                if before - after > needed + (1e-10 * centre) ** 2:
                    degree = order
    design, coefficients, squares = solve(degree)
    spare = len(values) - degree - 1
    variance = squares / spare * (stdtrit(spare, 0.975) / 1.96) ** 2 if spare else 0.0
    covariance = variance * np.linalg.inv(design.T @ design)
    return Correction(
        tuple(coefficients.tolist()),
        float(centre),
        half_span,
        tuple(map(tuple, covariance.tolist())),
        u_reference,
        origin,
    )
