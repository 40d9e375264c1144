"""When the data cannot support the answer, in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.compounds.compound import Compound
from analysis.equilibrium.measured import PURE
from analysis.equilibrium.stability import ln_gamma_infinite
from analysis.equilibrium.vapor import VirialVapor
from analysis.errors import AnalysisError
from analysis.regression.objectives import frozen_vapor
from analysis.regression.problem import Minimum, Problem
from analysis.regression.result import Fit
from analysis.regression.scatter import Scatter
from analysis.regression.search import Outcome, at_bounds

_LOOSE_CONSTANT = 0.07  # of the range searched: about ±0.5 in an energy over RT
_UNRESOLVED = 0.02  # of a scale: 0.02 K, 0.06 % in P or 0.0002 in y
# With no point this near an end, γ∞ is an extrapolation. Without y, even γ there is indirect.
_DILUTE_WITH_Y, _DILUTE_WITHOUT_Y = 0.25, 0.15
_SMALLEST_SLIP = 0.005  # in ln P, or about 0.15 K: correlations are no better
_FEWEST_TO_OUTVOTE = 6  # spare observations, before the mixtures may doubt an end point


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _too_few(fit: Fit, problem: Problem) -> list[str]:
    count, size = len(np.unique(problem.points.x.round(3), axis=0)), len(fit.parameters)
    constants = f"{size} constant{'s' * (size != 1)}"
    if size and problem.observations <= size:
        return [
            f"Too few points: the {constants} pass through them exactly, so nothing checks the "
            "fit and there are no standard errors."
        ]
    # Further sets settle how the constants vary with temperature, which needs no more compositions.
    shaping = size - sum(problem.unknowns.is_slope) * (len(fit.datasets) > 1)
    if size and count < (wanted := max(2 * shaping + 2, 5)):
        return [
            f"Too few points: {count} composition{'s' * (count != 1)} for {constants}. "
            f"Measure at least {wanted}, across the whole range."
        ]
    if size and len(problem.points) < 2 * size + 2:
        return [f"Too few points: {len(problem.points)} mixtures for {constants}."]
    return []


def _loose_constants(fit: Fit, problem: Problem) -> list[str]:
    unknowns, values = problem.unknowns, fit._values
    reach = fit.coverage_factor * np.sqrt(np.abs(np.diag(fit._covariance)))[: len(values)]
    allowed = np.where(
        unknowns.is_slope, np.maximum(np.abs(values), 1.0), _LOOSE_CONSTANT * unknowns.width
    )
    pinned = at_bounds(unknowns, values)
    loose = [label for label, wide in zip(unknowns.labels, reach > allowed, strict=True) if wide]
    found = []
    if pinned:
        found.append(
            f"The fit ran {_listed(pinned)} to the limit of what is physical. The model does not "
            "suit these data, and its standard errors mean little."
        )
    if loose := [label for label in loose if label not in pinned]:
        found.append(
            f"The data do not determine {_listed(loose)}: quite different values fit as well. "
            "Quote the constants only as a set, or use a model with fewer."
        )
    if any(unknowns.is_slope) and len(fit.datasets) == 1 and fit.pressure is not None:
        found.append(
            "On one isobar, temperature follows composition, so a and b in a + b/T are nearly "
            "collinear. Fit several isobars or isotherms jointly."
        )
    return found


def _loose_limits(fit: Fit, problem: Problem) -> list[str]:
    found = []
    for limit in fit.gamma_infinite if fit.parameters else ():
        subject = f"γ∞ of {fit.components[limit.solute]} in {fit.components[limit.solvent]}"
        nearest = 1 - problem.points.x[:, limit.solvent].max()
        if limit.is_weak:
            span = f"anything from {limit.low:.3g} to {limit.high:.3g} (95 %)"
            if limit.high > 1e6 * limit.value:
                span = "the data put no bound on it"
            found.append(
                f"{subject} is weakly determined: {span}. Measure more points in nearly pure "
                f"{fit.components[limit.solvent]}."
            )
        elif nearest > (_DILUTE_WITH_Y if problem.points.has_y.any() else _DILUTE_WITHOUT_Y):
            found.append(
                f"{subject} is weakly determined: it is extrapolated from "
                f"x{limit.solvent + 1} = {1 - nearest:.2f}, so it rests on the model, not the data."
            )
    return found


def _other_minima(fit: Fit, problem: Problem, outcome: Outcome) -> list[str]:
    found = []
    if outcome.rejected:
        found.append(
            f"Other constants fit more closely, but were rejected: that minimum "
            f"{outcome.rejected.reason}. Another program may report it."
        )
    if outcome.rival is not None:
        model = problem.unknowns.model_at(outcome.rival)
        pairs = [
            (ln_gamma_infinite(model, g.temperature)[g.solute, g.solvent], g)
            for g in fit.gamma_infinite
        ]
        if any(not g.low <= np.exp(other) <= g.high for other, g in pairs):
            limits = _listed([f"{np.exp(other):.3g}" for other, _ in pairs])
            found.append(
                f"A second set of constants fits about as well, and gives γ∞ = {limits}. "
                "The data cannot choose between them."
            )
    return found


def _poor_fit(fit: Fit, problem: Problem) -> list[str]:
    errors = [
        text.format(value)
        for value, limit, text in (
            (fit.aad_temperature, 1.5, "{:.2g} K"),
            (fit.aad_pressure_percent, 5.0, "{:.3g} % in pressure"),
            (fit.aad_y, 0.03, "{:.2g} in y"),
        )
        if value is not None and value > limit
    ]
    if errors:
        return [
            f"The model misses the points by {_listed(errors)} on average. Check the order of "
            "the components, the units and the vapour pressures, or try another model."
        ]
    if fit.objective == "maximum-likelihood" and (spare := fit.degrees_of_freedom) > 0:
        ratio = fit.cost / spare
        if ratio > max(4.0, 1 + 5 * (2 / spare) ** 0.5):
            return [
                f"The residuals are {ratio**0.5:.1f} times the stated uncertainties. Either those "
                "are too small or the model is too simple. The standard errors allow for it."
            ]
    return []


def _pattern(fit: Fit, problem: Problem, scatter: Scatter) -> list[str]:
    """Neighbouring residuals that agree show a misfit, which standard errors take for noise."""
    points = problem.points
    if not fit.parameters or points.x.shape[1] > 2:
        return []
    sets = np.repeat(range(len(fit.datasets)), [len(dataset) for dataset in fit.datasets])
    order = np.lexsort((points.x[:, 0], sets[fit._mixed]))
    for column, name in enumerate(("T" if points.isobaric.all() else "P", "y")):
        run = scatter.residuals[order, column][scatter.used[order, column]]
        if len(run) < 10 or np.abs(run).mean() < _UNRESOLVED:
            continue
        if run[1:] @ run[:-1] / (run @ run) > 3 / np.sqrt(len(run)):
            return [
                f"The residuals in {name} follow a pattern, so the model or a vapour pressure is "
                "off by more than the noise. The true errors exceed the standard errors."
            ]
    return []


def suspect_end_points(problem: Problem, best: Minimum, plain: Sequence[Compound]) -> list[str]:
    """A slip in a pure liquid's row has no residual, and bends every other point instead.

    `plain` are the compounds before their vapour pressures were moved onto the end points.
    """
    if problem.observations - len(problem.unknowns) < _FEWEST_TO_OUTVOTE:
        return []
    ends, phases, found = problem.end_points, problem.phases, []
    for i, compound in enumerate(plain):
        own = ends[ends.x[:, i] > PURE]
        if not (len(own) and phases.curves[i].measured_at and compound.saturation):
            continue
        shifts = np.log(own.pressure) - compound.saturation.ln(own.temperature)
        worst = int(np.abs(shifts).argmax())
        if abs(shifts[worst]) < _SMALLEST_SLIP:
            continue
        curves = [*phases.curves[:i], compound.saturation, *phases.curves[i + 1 :]]
        other = replace(problem, phases=phases.changed(curves=curves)).polish(best.values)
        if other.cost < best.cost / (2 if problem.absolute else 4):
            found.append(
                f"Suspect end point, {own.labels[worst]}: pure {compound.name} is "
                f"{np.expm1(shifts[worst]):+.1%} in pressure from its correlation, and the "
                "mixtures agree far better with the correlation. It is still the vapour pressure, "
                "so every γ rests on it."
            )
    return found


def _vapor_matters(fit: Fit, problem: Problem, minimum: Minimum, scatter: Scatter) -> list[str]:
    if fit.mixture.vapor != "ideal" or not fit.parameters:
        return []
    try:
        virial = VirialVapor(fit.mixture.compounds)
    except AnalysisError:
        return []
    phases = problem.phases_at(minimum.values)
    with np.errstate(all="ignore"):
        shifts = frozen_vapor(phases.changed(virial=virial), problem.points)
        change = minimum.objective(phases.changed(shifts=lambda _: shifts)) - scatter.residuals
        errors = np.sqrt(np.abs(np.diag(fit._covariance)))[: len(minimum.values)]
        ratios = np.abs(scatter.response(change)) / (errors + 1e-4 * problem.unknowns.width)
    if not ratios.max() > 1:
        return []
    return [
        f"A virial vapour would move {problem.unknowns.labels[int(ratios.argmax())]} by about "
        f"{ratios.max():.1f} times its standard error. Consider --vapor virial."
    ]


def suspect_reason(fit: Fit, index: int, column: int) -> str:
    residuals = fit.residuals
    if column:
        i = int(np.abs(residuals.y[index]).round(9).argmax())
        gap = f"y{i + 1} is {residuals.y[index, i]:+.4f}"
    elif np.isfinite(residuals.temperature[index]):
        gap = f"T is {residuals.temperature[index]:+.2f} K"
    else:
        gap = f"P is {100 * residuals.pressure[index] / fit._points.pressure[index]:+.2f} %"
    return f"{gap} from the model, far more than the other points explain"


def diagnose(fit: Fit, problem: Problem, outcome: Outcome, scatter: Scatter) -> list[str]:
    return [
        *_poor_fit(fit, problem),
        *_too_few(fit, problem),
        *_loose_constants(fit, problem),
        *_loose_limits(fit, problem),
        *_other_minima(fit, problem, outcome),
        *(
            f"Suspect point, {fit.residuals.labels[index]}: {reason}. It is still in the fit."
            for index, reason in fit.suspects.items()
        ),
        *_pattern(fit, problem, scatter),
        *_vapor_matters(fit, problem, outcome.best, scatter),
    ]
