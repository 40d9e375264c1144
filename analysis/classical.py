"""The methods of the days before computers, for teaching and for checking old papers.

They work on logarithms of γ. Where an argument is called `log_gamma`, any base will do, and the
constants come out in the same base. For new work use `analysis.fit`, which weighs points properly.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.compound import Compound
from analysis.compounds.lookup import find_compounds
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.lines import Line, fit_line
from analysis.models.base import ActivityModel
from analysis.numerics import positive

__all__ = [
    "StraightLine",
    "from_azeotrope",
    "from_one_point",
    "gibbs_duhem",
    "straight_line",
    "ternary_constant",
]


def from_one_point(model: str, x1: float, log_gamma: Sequence[float]) -> dict[str, float]:
    """The constants that give both γ at one composition.

    "symmetric" has one constant for two γ, so it gives both answers, as `A_from_1` and `A_from_2`.

    >>> {k: round(v, 4) for k, v in from_one_point("margules", 0.5, [0.13, 0.2385]).items()}
    {'A12': 0.954, 'A21': 0.52}
    """
    if not 0 < x1 < 1:
        raise AnalysisError("The point must be a mixture: x1 between 0 and 1.")
    (first, second), x2 = map(float, log_gamma), 1 - x1
    if model == "symmetric":
        return {"A_from_1": first / x2**2, "A_from_2": second / x1**2}
    if model == "margules":
        return {
            "A12": (x2 - x1) / x2**2 * first + 2 * second / x1,
            "A21": (x1 - x2) / x1**2 * second + 2 * first / x2,
        }
    if model != "van-laar":
        raise AnalysisError(f"One point gives symmetric, margules or van-laar, not {model!r}.")
    if first * second <= 0:
        raise AnalysisError("Van Laar needs both γ on the same side of 1. Use margules.")
    ratio = x2 * second / (x1 * first)
    return {"A12": first * (1 + ratio) ** 2, "A21": second * (1 + 1 / ratio) ** 2}


def from_azeotrope(
    model: str, compounds: Sequence[Compound | str], x1: float, temperature: float, pressure: float
) -> dict[str, float]:
    """Constants for natural logarithms. With y = x and an ideal vapour, γi = P/Pi°."""
    pair, p = find_compounds(compounds), positive(pressure, "pressure")
    if len(pair) != 2:
        raise AnalysisError("Name the azeotrope's two compounds.")
    return from_one_point(model, x1, [math.log(p / c.vapor_pressure(temperature)) for c in pair])


@dataclass(frozen=True, eq=False)
class StraightLine:
    """`parameters` are ready for `make_model`. `unused` indexes points that cannot be plotted."""

    parameters: dict[str, float]
    line: Line
    unused: tuple[int, ...]


def straight_line(
    model: str, x1: ArrayLike, log_gamma: ArrayLike, temperature: ArrayLike | None = None
) -> StraightLine:
    """Constants from the plot on which a model is straight. `log_gamma` has shape (n, 2).

    margules: log γ1/x2² against x2, with log γ2/x1² against x2 + 0.5. That is b + c x2, where
        A12 = b + c and A21 = b + c/2.
    van-laar: 1/√(log γ1) against x1/x2.
    van-laar-t: 1/√(T log γ1) against x1/x2, which needs the temperatures.
    """
    x, logs = np.asarray(x1, dtype=float), np.asarray(log_gamma, dtype=float)
    if x.ndim != 1 or logs.shape != (len(x), 2):
        raise AnalysisError("Give n values of x1, and log γ with shape (n, 2).")
    usable = (x > 0) & (x < 1) & np.isfinite(logs[:, 0])
    if model == "margules":
        usable &= np.isfinite(logs[:, 1])
        x, logs = x[usable], logs[usable]
        line = fit_line(
            np.r_[1 - x, 1.5 - x],
            np.r_[logs[:, 0] / (1 - x) ** 2, logs[:, 1] / x**2],
            "x2, and x2 + 0.5",
            "log γ1/x2², and log γ2/x1²",
        )
        parameters = {"A12": line.intercept + line.slope, "A21": line.intercept + line.slope / 2}
        return StraightLine(parameters, line, tuple(np.flatnonzero(~usable).tolist()))
    if model not in ("van-laar", "van-laar-t"):
        raise AnalysisError(f"Only margules, van-laar and van-laar-t plot straight, not {model!r}.")
    if model == "van-laar-t" and temperature is None:
        raise AnalysisError("van-laar-t needs each point's temperature.")
    warm = temperature is not None and model == "van-laar-t"
    values = logs[:, 0] * (positive(np.asarray(temperature), "temperature") if warm else 1.0)
    sign = 1.0 if values[usable].sum() > 0 else -1.0
    usable &= sign * values > 0
    title = "1/√|T log γ1|" if warm else "1/√|log γ1|"
    line = fit_line((x[usable] / (1 - x[usable])), (sign * values[usable]) ** -0.5, "x1/x2", title)
    if line.intercept <= 0 or line.slope <= 0:
        raise AnalysisError(
            "These points do not follow van Laar: the line needs a positive slope and intercept. "
            "Leave out those near x1 = 1, where log γ1 is mostly noise."
        )
    limit, ratio = sign / line.intercept**2, line.slope / line.intercept
    parameters = {"A": ratio, "B": limit} if warm else {"A12": limit, "A21": limit / ratio}
    return StraightLine(parameters, line, tuple(np.flatnonzero(~usable).tolist()))


def gibbs_duhem(x: ArrayLike, log_gamma: ArrayLike) -> Array:
    """The other component's log γ, from one component's mole fraction and log γ on an isotherm.

    With α = log γ / (1 − x)², the other's is ∫α dx − α x (1 − x), which has no infinite end. The
    integral runs by trapezoids from x = 0, where α is extrapolated from the two nearest points.
    """
    fractions, logs = np.asarray(x, dtype=float), np.asarray(log_gamma, dtype=float)
    if fractions.ndim != 1 or logs.shape != fractions.shape or not np.isfinite(logs).all():
        raise AnalysisError("Give one finite log γ for each mole fraction.")
    knots, place = np.unique(fractions, return_inverse=True)
    if len(knots) < 2 or not (knots[0] >= 0 and knots[-1] < 1):
        raise AnalysisError("The integration needs two or more compositions, with 0 ≤ x < 1.")
    alpha = np.bincount(place, logs) / np.bincount(place) / (1 - knots) ** 2
    start = alpha[0] - knots[0] * (alpha[1] - alpha[0]) / (knots[1] - knots[0])
    areas = np.diff(knots, prepend=0) * (alpha + np.r_[start, alpha[:-1]]) / 2
    return (np.cumsum(areas) - alpha * knots * (1 - knots))[place]


def ternary_constant(
    model: ActivityModel, x: ArrayLike, ln_gamma: ArrayLike, temperature: ArrayLike
) -> tuple[float, float]:
    """Wohl's C and its standard error, from observed ln γ of shape (n, 3). NaN marks a gap."""
    if model.size != 3 or model.name not in ("symmetric", "margules", "van-laar"):
        raise AnalysisError("Only ternary symmetric, margules and van-laar have a constant C.")
    without, with_one = (
        model.with_parameters(model.parameters | {"C": c}).ln_gamma(x, temperature) for c in (0, 1)
    )
    gaps = np.asarray(ln_gamma, dtype=float) - without
    slopes, gaps = (with_one - without)[np.isfinite(gaps)], gaps[np.isfinite(gaps)]
    if len(gaps) < 2 or slopes @ slopes < 1e-20:
        raise AnalysisError("C needs two or more γ from liquids that hold all three components.")
    constant = float(slopes @ gaps / (slopes @ slopes))
    variance = ((gaps - constant * slopes) ** 2).sum() / (len(gaps) - 1)
    return constant, math.sqrt(variance / (slopes @ slopes))
