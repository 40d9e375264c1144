"""From standards to a curve: their noise, those that do not belong, and the form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.composition.curve import Curve, Noise, Scale
from analysis.composition.formula import (
    Formula,
    along_span,
    choose_formula,
    least_squares,
    turns,
)
from analysis.composition.posterior import Evidence, Posterior
from analysis.composition.response import rounding, squares_about_mean, student_widening
from analysis.composition.scatter import ScatterPrior
from analysis.composition.series import (
    HIGHEST_ORDER,
    Coordinates,
    candidate_coordinates,
    term_orders,
)
from analysis.composition.signals import PROPERTIES, SIGNALS
from analysis.dataset import Array
from analysis.errors import AnalysisError

_FALSE_ALARM = 0.005  # the chance of flagging any standard of a sound set
_FEWEST = {2: 3, 3: 7}
_ROUGH = 0.02  # a scatter above this share of the range is worth a look


@dataclass(frozen=True, eq=False)
class Point:
    """One standard, as one curve sees it."""

    x: Array
    values: Array
    weighing: Array  # rows: shifts of x by one standard uncertainty of each mass


@dataclass(frozen=True)
class FittedCurve:
    curve: Curve
    flags: dict[int, str]  # position among the points -> why it was left out
    warnings: list[str]


def fit_curve(
    scale: Scale,
    points: Sequence[Point],
    *,
    resolution: float,
    stated: float | None,
    molar_masses: tuple[float, ...] | None,
    degree: int | None,
    variable: Coordinates,
) -> FittedCurve:
    """`degree`, if given, is that of a polynomial in `variable`."""
    x = np.array([point.x for point in points])
    y = np.array([point.values.mean() for point in points])
    _require_enough(scale.signal, x, degree)
    _require_change(scale.signal, y, resolution)
    flags = _erratic_replicates(points, resolution)
    kept = [index for index in range(len(points)) if index not in flags]
    repeatability, freedom = _repeatability([points[index] for index in kept], stated)
    shares = np.array([1 / len(point.values) for point in points])
    prior = ScatterPrior(rounding(resolution), repeatability * math.sqrt(shares.mean()), freedom)

    def weigh(rows: list[int], spread: Array | None = None, weighing: float = 0.0) -> Evidence:
        systems = candidate_coordinates(x[rows], molar_masses)
        spread = np.ones(len(rows)) if spread is None else spread
        return Evidence(systems, x[rows], y[rows], spread, replace(prior, weighing=weighing))

    evidence = weigh(kept)
    trial, trial_evidence = list(kept), evidence
    # Suspects are set aside in turn before any is judged, since two slips can hide each other.
    for step in range(min((len(kept) - x.shape[1]) // 3, 6)):
        log_density, tail = trial_evidence.surprise()
        suspect = int(np.argmin(log_density))
        chance = tail[suspect] * len(trial)
        rest = trial[:suspect] + trial[suspect + 1 :]
        if chance > (0.5 if step == 0 else 0.1) or not _spans(x[rest]):
            break
        trial, trial_evidence = rest, weigh(rest)
        if chance < _FALSE_ALARM:
            flags |= {i: "does not lie with the others" for i in kept if i not in trial}
            kept, evidence = trial, trial_evidence

    posterior, spread = evidence.posterior(), np.ones(len(kept))
    weighing = _weighing_variances(posterior, [points[index] for index in kept])
    explained = np.maximum(repeatability**2 * shares[kept], prior.rounding**2) + weighing
    total = explained + max(posterior.scatter**2 - explained.mean(), 0.0)
    if total.max() > 1.3 * total.min() or weighing.mean() > 0.1 * total.mean():
        spread = np.sqrt(total / total.mean())
        posterior = weigh(kept, spread, math.sqrt(weighing.mean())).posterior()
    x, y = x[kept], y[kept]
    _require_change(scale.signal, y, max(resolution, posterior.scatter))

    noise = Noise(resolution, posterior.scatter, None, 0.0)
    if repeatability:
        # A sample is not weighed, and its replicates average only the reading noise.
        unweighed, share = max(posterior.scatter**2 - weighing.mean(), 0), shares[kept].mean()
        one = min(repeatability * student_widening(freedom), math.sqrt(unweighed / share))
        between = math.sqrt(max(unweighed - max(one**2 * share, prior.rounding**2), 0))
        noise = Noise(resolution, posterior.scatter, one, between)
    systems = candidate_coordinates(x, molar_masses)
    formula: Formula | None = None
    warnings = []
    if degree is not None:
        _require_enough(scale.signal, x, degree)
        variable = Coordinates(variable.sizes, variable.name, systems[0].span)
        formula = least_squares(variable, degree, x, y, spread)
        warnings += _judge_degree(scale.signal, formula, posterior, x)
    elif x.shape[1] == 2:
        usual = "mass fraction" if scale.signal in PROPERTIES else "mole fraction"
        formula = choose_formula(systems, posterior, x, y, spread, usual)
    if len(kept) < 2 * _FEWEST[x.shape[1]]:
        warnings.append(
            f"{len(kept)} standards say little about the {SIGNALS[scale.signal].title}'s shape "
            "and scatter, so uncertainties are wide. More standards would narrow them."
        )
    elif posterior.scatter > _ROUGH * np.ptp(y) and posterior.scatter > 10 * resolution:
        about = SIGNALS[scale.signal]
        warnings.append(
            f"The standards scatter by {about.show(posterior.scatter, 2)} in {about.title}, "
            f"{posterior.scatter / np.ptp(y):.0%} of their range, so uncertainties are wide. Look "
            "in their residuals for a slip, which these standards are too few to single out."
        )
    elif x.shape[1] == 3 and not repeatability:
        warnings.append(
            f"Each standard's {SIGNALS[scale.signal].title} was read once. A surface can follow "
            "their noise, and its uncertainties are then too small. Read each twice."
        )
    read = np.concatenate([points[index].values for index in kept])
    curve = Curve(scale, posterior, formula, noise, (float(read.min()), float(read.max())))
    return FittedCurve(curve, flags, warnings)


def _spans(x: Array) -> bool:
    distinct = np.unique(x.round(9), axis=0)
    count = x.shape[1]
    return len(distinct) >= _FEWEST[count] and np.linalg.matrix_rank(distinct, tol=1e-4) == count


def _require_enough(signal: str, x: Array, degree: int | None) -> None:
    count, title = x.shape[1], SIGNALS[signal].title
    distinct = len(np.unique(x.round(9), axis=0))
    if distinct < _FEWEST[count]:
        raise AnalysisError(
            f"Too few standards: the {title} was read at {distinct} different "
            f"composition{'s' * (distinct != 1)}, and at least {_FEWEST[count]} are needed."
        )
    if not _spans(x):
        raise AnalysisError(
            f"The standards for the {title} do not spread over the compositions of all "
            f"{count} components. Add standards in other proportions."
        )
    if degree is None:
        return
    if not 1 <= degree <= HIGHEST_ORDER[count]:
        raise AnalysisError(f"The degree must be from 1 to {HIGHEST_ORDER[count]}, not {degree}.")
    constants = int(np.sum(term_orders(count) <= degree))
    if distinct < constants:
        raise AnalysisError(
            f"Too few standards: degree {degree} needs {constants} different compositions, and "
            f"there are {distinct}. Lower the degree or add standards."
        )


def _require_change(signal: str, y: Array, noise: float) -> None:
    if np.ptp(y) <= max(5 * noise, 1e-9 * abs(y).max()):
        about = SIGNALS[signal]
        raise AnalysisError(
            f"The curve is flat or erratic: the standards' {about.title} goes only from "
            f"{about.show(y.min())} to {about.show(y.max())}, against a noise of "
            f"{about.show(noise, 2)}. Check them, add more, or measure another property."
        )


def _erratic_replicates(points: Sequence[Point], resolution: float) -> dict[int, str]:
    """A slip in one replicate would otherwise widen every sample's uncertainty."""
    from scipy.special import fdtrc

    squares = np.array([squares_about_mean(point.values) for point in points])
    freedom = np.array([len(point.values) - 1 for point in points])
    flags: dict[int, str] = {}
    while np.count_nonzero(freedom) >= 4 and len(flags) < len(points) // 4:
        worst = int(np.argmax(squares / np.maximum(freedom, 1)))
        others = freedom.sum() - freedom[worst]
        usual = max((squares.sum() - squares[worst]) / others, resolution**2 / 4, 1e-300)
        ratio = squares[worst] / max(freedom[worst], 1) / usual
        if not ratio or fdtrc(freedom[worst], others, ratio) * len(points) > _FALSE_ALARM / 5:
            break
        flags[worst] = "has replicates that disagree"
        squares[worst] = freedom[worst] = 0
    return flags


def _repeatability(points: Sequence[Point], stated: float | None) -> tuple[float, float]:
    """The standard deviation of one reading, or 0 if unknown, and its degrees of freedom."""
    freedom = sum(len(point.values) - 1 for point in points)
    pooled = math.sqrt(sum(squares_about_mean(point.values) for point in points) / max(freedom, 1))
    if stated and not (freedom >= 3 and pooled > 1.5 * stated * student_widening(freedom)):
        return stated, math.inf
    return (
        (pooled, freedom)
        if freedom >= 3 and pooled > 1e-12 * points[0].values[0]
        else (0, math.inf)
    )


def _weighing_variances(posterior: Posterior, points: Sequence[Point]) -> Array:
    shifted = [np.vstack([point.x, point.x + point.weighing]) for point in points]
    values = posterior.at(np.vstack(shifted))[0]
    parts = np.split(values, np.cumsum([len(rows) for rows in shifted])[:-1])
    return np.array([np.sum((part[1:] - part[0]) ** 2) for part in parts])


def _judge_degree(signal: str, formula: Formula, posterior: Posterior, x: Array) -> list[str]:
    grid = along_span(formula.coordinates) if x.shape[1] == 2 else x
    likely, variance = posterior.at(grid)
    values, about = formula.at(grid), SIGNALS[signal]
    advice = "Leave the degree out to have the form chosen from the data."
    warnings = []
    if np.mean((values - likely) ** 2 / (variance + posterior.scatter**2)) > 2:
        worst = about.show(float(np.abs(values - likely).max()), 2)
        warnings.append(
            f"Degree {formula.degree} misses the {about.title} by up to {worst}, and the "
            f"uncertainties include that. {advice}"
        )
    if x.shape[1] == 2 and turns(values) > turns(likely):
        rising = np.diff(values) > 0
        where = ", ".join(f"{grid[i + 1, 0]:.2f}" for i in np.flatnonzero(np.diff(rising)))
        warnings.append(
            f"Degree {formula.degree} turns over at x1 = {where}, more often than the standards "
            f"call for. {advice}"
        )
    return warnings
