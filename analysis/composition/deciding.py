"""Choosing between compositions that fit a reading equally well, when that is safe.

What is known of the still gives each candidate a probability. The liquid differs from the charge
by the unknown part that has boiled over, the vapour follows from the liquid by a model that may be
poor, and the boiling temperature tells how poor. A candidate is chosen only at odds of 100 to 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from analysis.composition.bases import normalise
from analysis.composition.solutions import Solution
from analysis.compounds import Compound
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.units import ATMOSPHERE

_ODDS = 100.0
_LEAST_DENSITY = 0.02  # a winner that is itself this unlikely means that the clues are wrong
_DRAWS = 6000
_WIDER = 3.0  # one draw in ten has doubts this many times larger
_MOST_BOILED_OVER = 0.3  # of the charge, held in the condenser and receiver
_CHARGE_DOUBT = 0.012
_PRESSURE_DOUBT = 0.008  # relative, or about 0.2 K
_VAPOR_PRESSURE_DOUBT = 0.015
_UNIFAC_DOUBT = (0.15, 0.08)  # in the first two Redlich-Kister constants
_NO_MODEL_DOUBT = (1.2, 0.3)


@dataclass(frozen=True)
class Clues:
    phase: str
    charge: Array | None = None
    boiling: tuple[float, float] | None = None
    liquid: Array | None = None
    u_liquid: float = 0.0

    @property
    def absent(self) -> list[int]:
        return [] if self.charge is None else np.flatnonzero(self.charge == 0).tolist()

    def names(self) -> list[str]:
        named = [("the liquid", self.liquid), ("the charge", self.charge)]
        start = [name for name, clue in named if clue is not None][:1]
        return start + ["the boiling temperature"] * (self.boiling is not None)


def nearest(solutions: Sequence[Solution], near: float) -> Solution | None:
    first, second = sorted(solutions, key=lambda solution: abs(solution.x[0] - near))[:2]
    lead = abs(second.x[0] - near) - abs(first.x[0] - near)
    return first if lead > 0.05 * abs(first.x[0] - second.x[0]) else None


def most_likely(
    solutions: Sequence[Solution], clues: Clues, compounds: Sequence[Compound] | None
) -> tuple[Solution, str] | None:
    """The candidate that the clues single out, and the clues that it took."""
    if not clues.names():
        return None
    try:
        draws, weights = _predict(clues, compounds) if compounds else _without_compounds(clues)
    except AnalysisError:  # a compound with no vapour pressure
        draws, weights = _without_compounds(clues)
        compounds = None
    if not weights.sum() > 0:
        return None
    weights = weights / weights.sum()
    support = np.array([_support(solution, draws, weights) for solution in solutions])
    order = np.argsort(support)
    best, second = support[order[-1]], support[order[-2]]
    if best < _LEAST_DENSITY or best < _ODDS * second:
        return None
    return solutions[order[-1]], " and ".join(clues.names() if compounds else clues.names()[:1])


def _support(solution: Solution, draws: Array, weights: Array) -> float:
    """The probability of the candidate's neighbourhood: its density times its width."""
    width = np.maximum(np.hypot(solution.u_x[:-1], 0.004), 1e-3)
    distance = np.sum(((draws[:, :-1] - solution.x[:-1]) / width) ** 2, axis=1)
    density = weights @ np.exp(-distance / 2) / np.prod(width * np.sqrt(2 * np.pi))
    return float(density * np.exp(-solution.misfit / 2 * (solution.misfit > 4)))


@cache
def _noise() -> tuple[Array, Array]:
    """Fixed draws, so that the same clues always give the same answer."""
    generator = np.random.default_rng(0)
    normal = generator.standard_normal((_DRAWS, 12))
    normal[::10] *= _WIDER
    return normal, generator.random((_DRAWS, 4))


def _without_compounds(clues: Clues) -> tuple[Array, Array]:
    """With no volatilities, only a liquid can be placed: near its charge."""
    if clues.charge is None or clues.phase != "liquid":
        return np.zeros((1, 1)), np.zeros(1)
    shifts = 0.04 * _noise()[0][:, : len(clues.charge)]
    return normalise(np.maximum(clues.charge + shifts, 1e-9)), np.ones(_DRAWS)


def _predict(clues: Clues, compounds: Sequence[Compound]) -> tuple[Array, Array]:
    """Draws of the sampled phase's composition, and their weights."""
    normal, uniform = _noise()
    count = len(compounds)
    known = clues.liquid if clues.liquid is not None else clues.charge
    if clues.boiling:
        temperature = clues.boiling[0]
    else:
        assert known is not None
        temperature = float(known @ [c.boiling_temperature(ATMOSPHERE) for c in compounds])
    saturation = np.array([float(c.vapor_pressure(temperature)) for c in compounds])
    saturation = saturation * np.exp(_VAPOR_PRESSURE_DOUBT * normal[:, :count])
    ln_gamma = _uncertain_model(compounds, temperature, normal[:, 3:9])

    if known is None:
        x = normalise(-np.log(uniform[:, :count]))
    else:
        doubt = np.hypot(_CHARGE_DOUBT, clues.u_liquid)
        x = normalise(np.maximum(known + doubt * normal[:, 9 : 9 + count], 1e-9))
    if known is not None and clues.liquid is None:
        charge, boiled_over = x, _MOST_BOILED_OVER * uniform[:, 3:] ** 2
        for _ in range(4):
            volatility = np.exp(ln_gamma(x)) * saturation
            ratios = volatility / np.sum(x * volatility, axis=1, keepdims=True)
            x = normalise(charge / (1 + boiled_over * (ratios - 1)))
    partial = x * np.exp(ln_gamma(x)) * saturation
    weights = np.ones(_DRAWS)
    if clues.boiling:
        miss = np.log(partial.sum(axis=1) / clues.boiling[1]) / _PRESSURE_DOUBT
        weights = np.exp(-(miss**2) / 2) + 0.03 * np.exp(-((miss / _WIDER) ** 2) / 2)
        if weights.sum() < 10:  # no likely model boils there, so nothing can be concluded
            weights = np.zeros(_DRAWS)
    return (x if clues.phase == "liquid" else normalise(partial)), weights


def _uncertain_model(
    compounds: Sequence[Compound], temperature: float, normal: Array
) -> Callable[[Array], Array]:
    """ln γ by UNIFAC, plus a different Redlich-Kister error for each draw."""
    from analysis.models import make_model

    try:
        model, doubts = make_model("unifac", compounds, None), _UNIFAC_DOUBT
    except AnalysisError:
        model, doubts = None, _NO_MODEL_DOUBT

    def ln_gamma(x: Array) -> Array:
        excess, gradient = np.zeros(len(x)), np.zeros_like(x)
        for pair, (i, j) in enumerate(combinations(range(len(compounds)), 2)):
            a, b = doubts[0] * normal[:, 2 * pair], doubts[1] * normal[:, 2 * pair + 1]
            xi, xj = x[:, i], x[:, j]
            excess += xi * xj * (a + b * (xi - xj))
            gradient[:, i] += xj * (a + b * (2 * xi - xj))
            gradient[:, j] += xi * (a + b * (xi - 2 * xj))
        error = gradient + (excess - np.sum(x * gradient, axis=1))[:, None]
        return error + (model.ln_gamma(x, np.full(len(x), temperature)) if model else 0.0)

    return ln_gamma
