"""Tests that set the slope of gE/RT against ln(γ1/γ2): Van Ness's direct test, and Kojima's."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from analysis.charts import Series
from analysis.consistency.evidence import GRID, Evidence, chart, distinct, series_order
from analysis.consistency.outcome import Finding, NotApplicable
from analysis.dataset import Array

_INDEX_STEP = 0.025
_LEAST_LIMIT = 0.1  # of |ln γ∞|; below it, the usual errors of a still exceed 30 % of it
_POLES = np.linspace(-0.9, 0.9, 181)  # b in 1 + b z, so that no pole comes near the range


@dataclass(frozen=True)
class Pade:
    """numerator(z) / (1 + b z), with z = x1 − x2. It is a plain series if b = 0."""

    numerator: Polynomial
    b: float

    @classmethod
    def fit(cls, x1: Array, values: Array, factor: Array, order: int, *, rational: bool) -> Pade:
        """Least squares of factor × curve on the values."""
        z = 2 * x1 - 1
        powers = np.vander(z, order + 1, increasing=True)

        def solve(b: float) -> tuple[float, Pade]:
            design = powers * (factor / (1 + b * z))[:, None]
            terms = np.linalg.lstsq(design, values)[0]
            return float(np.sum((design @ terms - values) ** 2)), cls(Polynomial(terms), b)

        return min(map(solve, _POLES if rational else [0.0]), key=lambda found: found[0])[1]

    def __call__(self, x1: Array) -> Array:
        return self.numerator(2 * x1 - 1) / (1 + self.b * (2 * x1 - 1))

    def slope_of_g(self, x1: Array) -> Array:
        """d(x1 x2 × curve)/dx1."""
        z = 2 * x1 - 1
        slope = 2 * (self.numerator.deriv()(z) - self.b * self(x1)) / (1 + self.b * z)
        return x1 * (1 - x1) * slope - z * self(x1)


def _fit_g(evidence: Evidence, order: int, *, rational: bool) -> Pade:
    x1 = evidence.x1
    return Pade.fit(x1, evidence.g, x1 * (1 - x1), order, rational=rational)


def direct(evidence: Evidence) -> Finding:
    order = series_order(evidence.x1)
    residuals = _fit_g(evidence, order, rational=False).slope_of_g(evidence.x1) - evidence.f
    rms = float(np.sqrt(np.mean(residuals**2)))
    index = min(max(math.ceil(rms / _INDEX_STEP), 1), 10)
    variant = (
        f"A Legendre series of order {order} is fitted to gE/RT, not to ln(γ1/γ2), which would "
        f"hide errors. The index is the RMS residual in ln(γ1/γ2) over {_INDEX_STEP}: 1 is best, "
        "5 doubtful and 10 unacceptable."
    )
    if not evidence.is_isothermal:
        variant += " An isobar's heat of mixing is ignored, and raises the index."
    return Finding(
        index,
        index < 5,
        f"index {index} (RMS {rms:.3f})",
        "index < 5",
        variant,
        chart("δ ln(γ₁/γ₂), series − measured", [Series(evidence.x1, residuals)], (-0.1, 0, 0.1)),
        {"rms": rms, "order": order},
        "that the paper prescribes a fit to gE/RT",
    )


def _pade_form(evidence: Evidence) -> tuple[int, bool, str]:
    if distinct(evidence.x1) >= 10:
        return 3, True, "Padé form (M = 1, N = 3)"
    order = series_order(evidence.x1)
    return order, False, f"polynomial (M = 0, N = {order}, as the points are few)"


def kojima_point(evidence: Evidence) -> Finding:
    x1 = evidence.x1
    if not evidence.is_isothermal:
        raise NotApplicable("On an isobar it needs the heat of mixing.")
    order, rational, form = _pade_form(evidence)
    deviations = 100 * (_fit_g(evidence, order, rational=rational).slope_of_g(x1) - evidence.f)
    mean = float(np.mean(np.abs(deviations)))
    return Finding(
        mean,
        mean < 5,
        f"δ = {mean:.2f}",
        "δ < 5",
        f"δ is the mean of 100 |d(gE/RT)/dx1 − ln(γ1/γ2)|, with the slope from a {form}.",
        chart("100 [d(gᴱ/RT)/dx₁ − ln(γ₁/γ₂)]", [Series(x1, deviations)], (-5, 0, 5)),
        unconfirmed="the formula for δ and the Padé form",
    )


def infinite_dilution(evidence: Evidence) -> Finding:
    evidence.require_whole_range()
    x1 = evidence.x1
    order, rational, form = _pade_form(evidence)
    reduced = _fit_g(evidence, order, rational=rational)(GRID)
    ratio = Pade.fit(x1, evidence.f, np.ones_like(x1), order, rational=rational)(GRID)
    from_g, from_f = reduced[[0, -1]], ratio[[0, -1]] * (1, -1)
    if np.maximum(np.abs(from_g), np.abs(from_f)).min() < _LEAST_LIMIT:
        raise NotApplicable(
            f"ln γ∞ is within {_LEAST_LIMIT} of zero, so a percentage of it means nothing."
        )
    first, second = map(float, 100 * np.abs(from_g - from_f) / np.maximum(np.abs(from_f), 1e-6))
    series = [
        Series(GRID, reduced, "line"),
        Series(x1, evidence.g / (x1 * (1 - x1)), label="gᴱ/(RT x₁x₂)"),
        Series(GRID, np.abs(ratio) * np.sign(from_f[0]), "line", color=1),
        Series(x1, np.abs(evidence.f) * np.sign(from_f[0]), "open points", "±ln(γ₁/γ₂)", 1),
    ]
    return Finding(
        max(first, second),
        max(first, second) < 30,
        f"I1 = {first:.1f}, I2 = {second:.1f}",
        "I1 < 30 and I2 < 30",
        f"gE/RT and ln(γ1/γ2) are each fitted with a {form}. I1 and I2 are the percentages by "
        "which their values of ln γ∞ differ, at x1 = 0 and at x1 = 1.",
        chart("each should reach ln γ∞", series),
        {"I1": first, "I2": second},
        "the formulas for I1 and I2",
    )
