"""The best physical minimum, with no starting values and no randomness."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis.dataset import Array
from analysis.equilibrium.stability import PLAUSIBLE_GAMMA, ln_gamma_infinite, unstable_ranges
from analysis.regression.minimize import cost_of, residuals_at
from analysis.regression.objectives import QuickDeviations
from analysis.regression.problem import Minimum, Problem
from analysis.regression.unknowns import Unknowns

_SEARCH_POINTS = 80  # enough to find the valleys; the final descent uses every point
_AS_GOOD = 6.0  # in χ²: the 95 % limit for two constants
_FAR_WORSE = 25.0  # a cost this many times the lowest fits nothing, however physical


@dataclass(frozen=True)
class Fault:
    """Why a minimum is not to be trusted. A `grave` one rules it out; another only breaks ties."""

    reason: str
    grave: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    best: Minimum
    rejected: Fault | None  # of a lower minimum that was passed over
    rival: Array | None  # another sound minimum that the data cannot tell from the best


def _spread_evenly(count: int, size: int) -> Array:
    """Points that fill the unit cube: multiples of the generalised golden ratio."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (size + 1))
    steps: Array = np.array([ratio**-n for n in range(1, size + 1)])
    return np.mod(0.5 + np.outer(range(count), steps), 1)


def _apart(values: Array, width: Array, distance: float, most: int) -> list[int]:
    """The first rows that lie at least `distance` from all those taken before."""
    scaled, free = values / width, np.ones(len(values), dtype=bool)
    taken: list[int] = []
    while free.any() and len(taken) < most:
        taken.append(int(free.argmax()))
        free &= np.abs(scaled - scaled[taken[-1]]).max(axis=1) > distance
    return taken


def _rough_minima(problem: Problem) -> tuple[Array, Array]:
    unknowns, size = problem.unknowns, len(problem.unknowns)
    quick = QuickDeviations(problem.points, problem.scales, problem.phases)
    trials = unknowns.usual_lower + unknowns.width * _spread_evenly(min(100 * size, 1000), size)
    costs = cost_of(residuals_at(problem.function(quick), trials), problem.absolute)
    trials = trials[np.argsort(costs)]
    near_ideal = np.outer([0.02, -0.02], unknowns.width)
    starts = trials[_apart(trials, unknowns.width, 0.15, min(5 * size, 30))]
    starts = np.clip(np.vstack([near_ideal, starts]), unknowns.lower, unknowns.upper)
    values, costs = problem.descend(quick, starts, tolerance=1e-5, iterations=20 + 10 * size)
    order = np.argsort(costs)
    distinct = order[_apart(values[order], unknowns.width, 0.02, 8)]
    return values[distinct], costs[distinct]


def at_bounds(unknowns: Unknowns, values: Array) -> list[str]:
    touching = np.minimum(values - unknowns.lower, unknowns.upper - values) < 1e-3 * unknowns.width
    return [label for label, touches in zip(unknowns.labels, touching, strict=True) if touches]


def _fault(problem: Problem, values: Array) -> Fault | None:
    model, temperature = problem.unknowns.model_at(values), problem.unknowns.temperature
    if model.has_pole(temperature):
        return Fault("has a pole", grave=True)
    limits = ln_gamma_infinite(model, temperature)
    low, high = np.log(PLAUSIBLE_GAMMA)
    measured = model.evaluate(problem.points.liquid, temperature)
    for limit in limits.values():
        if not low <= limit <= high:
            return Fault(f"gives γ∞ = {np.exp(min(limit, 700)):.2g}", grave=True)
    for (i, _), limit in limits.items():
        if abs(limit) > 1 + 3 * np.abs(measured[i]).max():
            return Fault(f"leaps to γ∞ = {np.exp(limit):.2g} beyond the data", grave=False)
    if unstable_ranges(model, temperature):
        return Fault("splits the liquid", grave=False)
    if at_bounds(problem.unknowns, values):
        return Fault("runs a constant to its limit", grave=False)
    return None


def search(problem: Problem) -> Outcome:
    if not len(problem.unknowns):
        return Outcome(problem.polish(np.empty(0)), None, None)
    values, rough = _rough_minima(problem.thinned(_SEARCH_POINTS))
    power = 2 if problem.absolute else 1  # so that costs compare as variances
    rough = rough**power + 1e-12
    with np.errstate(all="ignore"):
        faults = [_fault(problem, row) for row in values]
    allowed = [
        k
        for k, fault in enumerate(faults)
        if not (fault and fault.grave) and rough[k] <= _FAR_WORSE * rough[0]
    ] or [0]
    # The quick objective can misorder close minima, so those are all made exact.
    spare = max(problem.observations - len(problem.unknowns), 1)
    margin = 1 + _AS_GOOD / spare
    slack = 3.0 if problem.objective == "maximum-likelihood" else 1.3
    close = [k for k in allowed if rough[k] <= rough[allowed[0]] * margin * slack][:4]
    exact = {k: problem.polish(values[k]) for k in close}
    close.sort(key=lambda k: exact[k].cost)
    ties = [k for k in close if exact[k].cost ** power <= exact[close[0]].cost ** power * margin]
    chosen = next((k for k in ties if not faults[k]), close[0])
    lower = close[0] if allowed[0] == 0 else 0
    others = [
        exact[k].values
        for k in ties
        if not faults[k]
        and (np.abs(exact[k].values - exact[chosen].values) > 0.02 * problem.unknowns.width).any()
    ]
    return Outcome(
        exact[chosen], None if lower == chosen else faults[lower], next(iter(others), None)
    )
