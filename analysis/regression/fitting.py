"""Fit a model to measured points."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.compounds.compound import Compound
from analysis.compounds.lookup import CompoundSource, find_compounds, open_compound_file
from analysis.dataset import Dataset
from analysis.equilibrium.bubble import Phases
from analysis.equilibrium.measured import PURE, false_end_points, with_end_points
from analysis.equilibrium.mixture import Equilibrium, Mixture
from analysis.errors import AnalysisError
from analysis.models.registry import model_class
from analysis.regression.diagnosis import diagnose, suspect_end_points, suspect_reason
from analysis.regression.objectives import OBJECTIVES, calculate
from analysis.regression.points import Points, assumed_uncertainties, gather, states_uncertainties
from analysis.regression.problem import Problem
from analysis.regression.result import Fit, Residuals
from analysis.regression.scatter import assess
from analysis.regression.search import search
from analysis.regression.ternary import Binary, Ternary
from analysis.regression.unknowns import Dependence, Unknowns, template

_ONE_TEMPERATURE = 2.0  # K: a spread below this says nothing about how constants vary


def _dependence(datasets: Sequence[Dataset], points: Points, asked: bool | None) -> Dependence:
    varies = bool(np.ptp(points.temperature) > _ONE_TEMPERATURE)
    if len(datasets) == 1 and datasets[0].kind == "isothermal":
        varies = False
    if asked and not varies:
        raise AnalysisError("Temperature-dependent constants need points at several temperatures.")
    if asked is None:
        conditions = {(d.fixed_temperature, d.fixed_pressure) for d in datasets}
        asked = len(conditions) > 1
    if asked and varies:
        return "linear"
    return "energy" if varies or points.isobaric.any() else "none"


def _check_distinct(compounds: Sequence[Compound]) -> None:
    identities = [compound.cas or compound.name.casefold() for compound in compounds]
    if len(set(identities)) < len(identities):
        names = " and ".join(compound.name for compound in compounds)
        raise AnalysisError(f"The components must all differ, but {names} name one compound twice.")


def _compare(phases: Phases, points: Points) -> tuple[Equilibrium, Residuals]:
    with np.errstate(all="ignore"):
        temperature, pressure, y = calculate(phases, points)
    if (lost := ~np.isfinite(temperature + pressure)).any():
        raise AnalysisError(
            f"The model has no bubble point at {points.labels[lost.argmax()]}. Check the units and "
            "the components, and that the mixture is well below its critical point."
        )
    residuals = Residuals(
        tuple(points.labels),
        np.where(points.isobaric, points.temperature - temperature, np.nan),
        np.where(points.isobaric, np.nan, points.pressure - pressure),
        points.y - y,
    )
    return Equilibrium(temperature, pressure, points.x, y), residuals


def fit(
    dataset: Dataset | Sequence[Dataset],
    model: str,
    *,
    vapor: str = "ideal",
    compound_file: CompoundSource = None,
    objective: str | None = None,
    use_y: bool = True,
    end_points: bool = True,
    fixed: Mapping[str, float] | None = None,
    also_fit: Collection[str] = (),
    terms: int | None = None,
    temperature_dependent: bool | None = None,
    binaries: Sequence[Binary] = (),
) -> Fit:
    """Find a model's best physical constants. Several data sets are fitted jointly.

    objective: one of OBJECTIVES. By default maximum likelihood if the data state uncertainties, and
        otherwise least squares in which 1 K, or 3 % in P, weighs as 0.01 in y.
    use_y: False fits T or P alone. The deviations in y are still reported.
    end_points: whether measured pure liquids take precedence over the vapour-pressure correlations.
    fixed, also_fit: parameters to hold at given values, and constants to free (NRTL's alpha).
    terms: the length of a Redlich-Kister series; 3 by default.
    temperature_dependent: fit each constant as a + b/T. By default only in a joint fit.
    binaries: for a ternary, the fits of its three pairs. Only the ternary constant is then fitted.
    """
    datasets = (dataset,) if isinstance(dataset, Dataset) else tuple(dataset)
    kind, points = model_class(model), gather(datasets)
    if objective is None:
        objective = "maximum-likelihood" if states_uncertainties(datasets) else "least-squares"
    if objective not in OBJECTIVES:
        raise AnalysisError(f"Unknown objective {objective!r}. Use: {', '.join(OBJECTIVES)}.")
    file = open_compound_file(compound_file)
    warnings: list[str] = []
    if binaries:
        ternary = Ternary(binaries, datasets[0].components)
        compounds, file = ternary.mixture.compounds, ternary.compound_file(file)
        fixed = ternary.held(kind.name, vapor) | dict(fixed or {})
        if kind.name == "redlich-kister":
            terms = len(ternary.mixture.model.constants) // 3
    else:
        compounds = find_compounds(datasets[0].components, file)
    _check_distinct(compounds)
    plain = compounds
    if end_points:
        compounds, warnings = with_end_points(
            compounds, points.temperature, points.pressure, points.x, points.y
        )

    fitted = points if use_y and objective != "barker" else points.without_y()
    if objective == "barker":
        fitted = replace(fitted, isobaric=np.zeros(len(points), dtype=bool))
    mixed = points.x.max(axis=1) <= PURE
    if not mixed.any():
        raise AnalysisError("Every point is a pure liquid. A fit needs mixtures.")
    unknowns = Unknowns(
        template(kind, compounds, terms),
        fixed or {},
        also_fit,
        _dependence(datasets, points, temperature_dependent),
        float(points.temperature[mixed].mean()),
    )
    phases = Phases(compounds, unknowns.model, vapor)
    impure = false_end_points(points.x, points.y)
    warnings += [
        f"Not used, {label}: its liquid is given as pure, but its vapour is not. "
        "Give x with more digits."
        for label in points.labels[impure]
    ]
    problem = Problem(phases, unknowns, fitted[mixed], fitted[~mixed & ~impure], objective)
    if problem.observations < len(unknowns):
        raise AnalysisError(
            f"Too few points: {unknowns.model.title} has {len(unknowns)} constants to fit, and "
            f"the mixtures give only {problem.observations} measured values. Add points, or choose "
            "a model with fewer constants."
        )
    if objective == "maximum-likelihood" and (
        assumed := assumed_uncertainties(datasets, bool(fitted.has_y.any()))
    ):
        warnings.append(
            f"Not every uncertainty is stated, so the fit assumes {', '.join(assumed)}."
        )

    if binaries and len(unknowns):
        warnings.append(
            "The binaries' constants are held as exact, so the standard errors omit their share."
        )

    outcome = search(problem)
    best = outcome.best
    parameters = {k: float(v) for k, v in unknowns.parameters(best.values).items()}
    mixture = Mixture(compounds, unknowns.model.with_parameters(parameters | unknowns.fixed), vapor)
    calculated, residuals = _compare(problem.phases_at(best.values), points)
    scatter, covariance = assess(problem, best)
    result = Fit(
        datasets,
        mixture,
        objective,
        parameters,
        unknowns.fixed,
        calculated,
        residuals,
        best.cost,
        suspects={},
        warnings=(),
        compound_text=file.text if file else None,
        _points=points,
        _problem=problem,
        _values=best.values,
        _covariance=covariance,
    )
    # In units of the scales: three stated uncertainties, or what no still can resolve.
    outliers = scatter.outliers(3.0 if objective == "maximum-likelihood" else 0.05)
    rows = np.flatnonzero(mixed).tolist()
    suspects = {rows[k]: suspect_reason(result, rows[k], column) for k, column in outliers.items()}
    result = replace(result, suspects=suspects)
    warnings += suspect_end_points(problem, best, plain)
    warnings += mixture.warnings(points.temperature, points.pressure)
    return replace(result, warnings=(*warnings, *diagnose(result, problem, outcome, scatter)))
