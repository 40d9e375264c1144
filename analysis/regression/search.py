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
    values, costs = problem.descend(
        quick, starts, tolerance=1e-5, reweightings=4, iterations=20 + 10 * size
    )
    order = np.argsort(costs)
    distinct = order[_apart(values[order], unknowns.width, 0.02, len(values))]
    return values[distinct], costs[distinct]


def at_bounds(unknowns: Unknowns, values: Array) -> list[str]:
    touching = np.minimum(values - unknowns.lower, unknowns.upper - values) < 1e-3 * unknowns.width
    return [label for label, touches in zip(unknowns.labels, touching, strict=True) if touches]


@np.errstate(all="ignore")
def find_fault(problem: Problem, values: Array) -> Fault | None:
    model, temperature = problem.unknowns.model_at(values), problem.unknowns.temperature
    if model.has_pole(temperature):
        return Fault("has a pole", grave=True)
    limits = ln_gamma_infinite(model, temperature)
    low, high = np.log(PLAUSIBLE_GAMMA)
    measured = model.evaluate(problem.points.liquid, temperature)
    largest = max(np.abs(part).max() for part in measured)
    for limit in limits.values():
        if not low <= limit <= high or abs(limit) > 3 + 3 * largest:
            return Fault(f"gives γ∞ = {np.exp(min(limit, 700)):.2g}", grave=True)
    for (i, _), limit in limits.items():
        if abs(limit) > 1 + 3 * np.abs(measured[i]).max():
            return Fault(f"leaps to γ∞ = {np.exp(limit):.2g} beyond the data", grave=False)
    if unstable_ranges(model, temperature):
        return Fault("splits the liquid", grave=False)
    if at_bounds(problem.unknowns, values):
        return Fault("runs a constant to its limit", grave=False)
    return None


@dataclass(frozen=True, eq=False)
class _Candidate:
    minimum: Minimum
    variance: float  # the cost, squared if it is a sum of magnitudes
    fault: Fault | None


def _candidates(problem: Problem) -> tuple[list[_Candidate], Fault | None]:
    """The exact minima to choose from, lowest first; and the fault of a lower one ruled out."""
    values, rough = _rough_minima(problem.thinned(_SEARCH_POINTS))
    power = 2 if problem.absolute else 1
    rough = rough**power + 1e-12
    # The quick objective can misorder close minima, so those are all made exact.
    slack = _margin(problem) * (3.0 if problem.objective == "maximum-likelihood" else 1.3)
    found: list[_Candidate] = []
    rejected, ceiling = None, _FAR_WORSE * rough[0]
    for start, cost in zip(values, rough, strict=True):
        if cost > ceiling or len(found) == 4:
            break
        fault = find_fault(problem, start)
        if not (fault and fault.grave):
            # A start in a long valley may look sound, and yet slide on to an absurd end.
            minimum = problem.polish(start)
            fault = find_fault(problem, minimum.values)
        if fault and fault.grave:
            rejected = rejected or (None if found else fault)
        else:
            found.append(_Candidate(minimum, minimum.cost**power, fault))
            ceiling = min(ceiling, cost * slack)
    if not found:
        return [_Candidate(problem.polish(values[0]), 0.0, rejected)], None
    return sorted(found, key=lambda candidate: candidate.variance), rejected


def _margin(problem: Problem) -> float:
    """The ratio of variances within which the data cannot tell two minima apart."""
    return 1 + _AS_GOOD / max(problem.observations - len(problem.unknowns), 1)


def search(problem: Problem) -> Outcome:
    if not len(problem.unknowns):
        return Outcome(problem.polish(np.empty(0)), None, None)
    found, rejected = _candidates(problem)
    limit = found[0].variance * _margin(problem)
    sound = [each.minimum for each in found if each.variance <= limit and not each.fault]
    best, near = sound[0] if sound else found[0].minimum, 0.02 * problem.unknowns.width
    rivals = (other.values for other in sound if (abs(other.values - best.values) > near).any())
    return Outcome(best, rejected, next(rivals, None))
