"""The chapter on one data set: its points, diagrams, models and consistency."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from analysis.charts import Chart
from analysis.regression import Fit, summary
from analysis.report import diagrams
from analysis.report.document import Block, Bullets, Figure, Grid, Heading, Paragraph
from analysis.report.reduction import Reduction
from analysis.report.rounding import Printed, concise, printed_variables
from analysis.report.symbols import SUBSCRIPTS, typeset, unit_of_constant
from analysis.report.verdicts import consistency_section
from analysis.study import describe_set, numbered


def set_chapter(
    reduction: Reduction, vapor: str, prefix: str, explained: set[str]
) -> Iterator[Block]:
    """`prefix` keeps the file names of this set's figures apart from the other sets'."""
    dataset, best = reduction.dataset, reduction.best

    def figure(caption: str, charts: dict[str, Chart], **layout: float) -> Iterator[Figure]:
        if charts:
            named = {prefix + name: chart for name, chart in charts.items()}
            yield Figure(caption, named, int(layout.get("columns", 2)), layout.get("height", 2.9))

    yield Heading(f"Results: {describe_set(dataset)}")
    yield _points_table(reduction, vapor)
    if len(dataset.components) == 2:
        caption = f"Phase diagrams of {describe_set(dataset)}."
        if dataset.u_x is not None:
            caption += " Bars, where larger than the symbols, are standard uncertainties."
        if best and best.parameters and dataset.kind != "general":
            caption += " Shading is the 95 % confidence band of the fitted curve."
        yield from figure(caption, diagrams.binary_diagrams(dataset, best))
        activities = diagrams.activity_diagrams(dataset, best, reduction.gamma)
    else:
        caption = (
            f"Ternary diagrams of {describe_set(dataset)}. The mole fraction of component 1 is "
            "read on the right side, of 2 on the left side, and of 3 along the base."
        )
        yield from figure(caption, diagrams.ternary_diagrams(dataset, best), height=3.3)
        activities = diagrams.ternary_activities(dataset, best, reduction.gamma)
    origin = "" if dataset.y is not None else " The vapour was not sampled: these are the model's."
    yield from figure(f"Activity coefficients and excess Gibbs energy.{origin}", activities)
    yield Heading("Models", 2)
    if reduction.omissions:
        yield Bullets(reduction.omissions)
    if best:
        if reduction.shows_fits:
            yield from _models(reduction, best)
        else:
            yield Paragraph("They are those of the joint fit, above.")
        caption = f"Residuals of {best.mixture.model.title}: the point minus the model."
        yield from figure(caption, diagrams.residual_diagrams(dataset, best), height=2.2)
        table = summary.residuals_table(best)
        own = table.rows[diagrams.rows_in(best, dataset)]
        keep = [n for n in range(len(table.header)) if any(row[n].strip("-") for row in own)]
        rows = [[own[row][n] for n in keep] for row in np.lexsort(dataset.x.T[::-1])]
        yield Grid(caption, typeset(table.header[n] for n in keep), rows)
    if consistency := reduction.consistency:
        yield from consistency_section(consistency, prefix, explained)


def _name(variable: Printed) -> str:
    return variable.symbol + (SUBSCRIPTS[int(variable.index) - 1] if variable.index else "")


def _points_table(reduction: Reduction, vapor: str) -> Grid:
    dataset, gamma, u_gamma = reduction.dataset, reduction.gamma, reduction.u_gamma
    variables = printed_variables(dataset)
    columns = {"Point": [dataset.label(row) for row in range(len(dataset))]}
    for variable in variables:
        if not variable.constant:
            columns[_name(variable) + (variable.unit and f"/{variable.unit}")] = variable.cells
    if gamma is not None:
        for i, values in enumerate(gamma.T):
            errors = np.zeros(len(values)) if u_gamma is None else u_gamma[:, i]
            columns[f"γ{SUBSCRIPTS[i]}"] = list(map(concise, values, errors))
    order = np.lexsort(dataset.x.T[::-1])
    rows = [[cells[row] for cells in columns.values()] for row in order]
    held = "".join(f" at {v.symbol} = {v.constant} {v.unit}" for v in variables if v.constant)
    stated = [
        f"u({_name(v)}) = {v.uncertainty} {v.unit}".strip() for v in variables if v.uncertainty
    ]
    notes = [f"Standard uncertainties: {', '.join(stated)}."] if stated else []
    if u_gamma is not None or any(variable.varies_in_uncertainty for variable in variables):
        notes.append(
            "Figures in brackets are a value's own standard uncertainty, in its last digits."
        )
    if unknown := [_name(variable) for variable in variables if not variable.uncertainty]:
        notes.append(f"No uncertainty is stated for {', '.join(unknown)}.")
    if gamma is not None:
        notes.append(
            f"γ is calculated with {'an ideal' if vapor == 'ideal' else 'a virial'} vapour."
        )
    if u_gamma is not None:
        notes.append("Its uncertainty leaves out that of the vapour pressures.")
    symbols = "x is the mole fraction in the liquid"
    symbols += "" if dataset.y is None else ", and y that in the vapour"
    symbols += "." if gamma is None else "; γ is the activity coefficient."
    caption = f"The points for {numbered(dataset.components)}{held}. {symbols}"
    return Grid(caption, list(columns), rows, footnote=" ".join(notes))


def _models(reduction: Reduction, best: Fit) -> Iterator[Block]:
    fits = reduction.fits
    ranking = summary.ranking_table(fits)
    keep = [n for n in range(len(ranking.header)) if any(row[n] != "-" for row in ranking.rows)]
    rows = [
        [fit.mixture.model.title, *(row[n] for n in keep[1:])]
        for fit, row in zip(fits, ranking.rows, strict=True)
    ]
    yield Grid(
        "The models, the best first, with their mean absolute errors.",
        typeset(ranking.header[n] for n in keep),
        rows,
        footnote="Akaike's criterion, AICc, charges for each constant. A difference under 2 is "
        "no real difference."
        + " A dash means too few points for it."
        * any(np.isinf(fit.aicc) for fit in fits),
    )
    constants = [
        [fit.mixture.model.title * (number == 0), _with_unit(row[0], fit), *row[1:]]
        for fit in fits
        for number, row in enumerate(summary.constants_table(fit).rows)
    ]
    if constants:
        header = ["Model", *summary.constants_table(best).header]
        fitted = next(fit for fit in fits if fit.parameters)
        how = summary.method(fitted).removeprefix(f"{fitted.mixture.model.title}, ")
        yield Grid(f"The constants, for natural logarithms, {how}.", header, constants, 2)
    yield Bullets([f"{f.mixture.model.title}: {f.mixture.model.describe()}" for f in fits])
    limits = summary.limits_table(best)
    caption = f"Activity coefficients at infinite dilution, by {best.mixture.model.title}."
    yield Grid(caption, limits.header, limits.rows)


def _with_unit(constant: str, fit: Fit) -> str:
    unit = unit_of_constant(constant, fit.mixture.model)
    return constant + (f"/({unit})" if "/" in unit else unit and f"/{unit}")
