"""The phase diagrams of one data set, with its best model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.charts import Chart, Series
from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.regression import Fit
from analysis.regression.result import Band
from analysis.report.symbols import SUBSCRIPTS
from analysis.study import describe_set

_X1 = (1 - np.cos(np.linspace(0, np.pi, 121))) / 2  # dense at the ends, where curves are steep
_LIQUIDS = np.column_stack([_X1, 1 - _X1])
_WHOLE = (0.0, 1.0)


def _free_variable(dataset: Dataset) -> tuple[str, Array, Array | None]:
    if dataset.kind == "isobaric":
        return "T/K", dataset.temperature, dataset.u_temperature
    u = None if dataset.u_pressure is None else dataset.u_pressure / 1e3
    return "p/kPa", dataset.pressure / 1e3, u


def rows_in(fit: Fit, dataset: Dataset) -> slice:
    """Where a set's points stand among those of a fit, which may be a joint one."""
    place = next((n for n, own in enumerate(fit.datasets) if own is dataset), 0)
    start = sum(map(len, fit.datasets[:place]))
    return slice(start, start + len(dataset))


def _band(dataset: Dataset, fit: Fit | None, liquids: Array) -> Band | None:
    if fit is None or dataset.kind == "general":
        return None
    try:
        return fit.band(
            liquids, temperature=dataset.fixed_temperature, pressure=dataset.fixed_pressure
        )
    except AnalysisError:  # a model with a pole has no curve
        return None


def _first(u: Array | None) -> Array | None:
    return None if u is None else np.nan_to_num(u[:, 0])


def _suspects(dataset: Dataset, fit: Fit | None, x: Array, y: Array) -> list[Series]:
    if fit is None:
        return []
    own = rows_in(fit, dataset)
    rows = [row - own.start for row in fit.suspects if own.start <= row < own.stop]
    return [Series(x[rows], y[rows], "flagged", "suspect")] if rows else []


def binary_diagrams(dataset: Dataset, fit: Fit | None) -> dict[str, Chart]:
    """T-x-y or P-x-y, and x-y."""
    label, free, u_free = _free_variable(dataset)
    band, x1, name = _band(dataset, fit, _LIQUIDS), dataset.x[:, 0], dataset.components[0]
    phases: list[Series] = []
    parity = [Series(np.array(_WHOLE), np.array(_WHOLE), "faint")]
    if band and fit:
        is_isobar = dataset.kind == "isobaric"
        curve = band.point.temperature if is_isobar else band.point.pressure / 1e3
        spread = band.u_temperature if is_isobar else band.u_pressure / 1e3
        title, y1 = fit.mixture.model.title, band.point.y[:, 0]
        # A band wider than the diagram would squash the points flat.
        reach = np.minimum(band.coverage_factor * spread, np.ptp(curve) / 2)
        phases += [
            Series(_X1, curve, "band", y_error=reach),
            Series(_X1, curve, "line", f"{title}, bubble"),
            Series(y1, curve, "dashed", f"{title}, dew", 1),
        ]
        parity += [
            Series(_X1, y1, "band", y_error=band.coverage_factor * band.u_y[:, 0]),
            Series(_X1, y1, "line", title),
        ]
    phases.append(Series(x1, free, "points", "liquid", 0, _first(dataset.u_x), u_free))
    if dataset.y is not None:
        y1 = dataset.y[:, 0]
        phases.append(Series(y1, free, "open points", "vapour", 1, _first(dataset.u_y), u_free))
        parity.append(
            Series(x1, y1, "points", "points", 0, _first(dataset.u_x), _first(dataset.u_y))
        )
        parity += _suspects(dataset, fit, x1, y1)
    phases += _suspects(dataset, fit, x1, free)
    charts = {
        "txy" if dataset.kind == "isobaric" else "pxy": Chart(
            f"x₁, y₁ ({name})", label, tuple(phases), x_range=_WHOLE
        )
    }
    if len(parity) > 1:
        charts["xy"] = Chart(f"x₁ ({name})", "y₁", tuple(parity), x_range=_WHOLE, y_range=_WHOLE)
    return charts


def overview(sets: Sequence[tuple[Dataset, Fit | None]]) -> Chart:
    """Several isotherms or isobars of one binary on one diagram, a colour each."""
    series = []
    for color, (dataset, fit) in enumerate(sets):
        chart = next(iter(binary_diagrams(dataset, fit).values()))
        name = describe_set(dataset).rpartition(" at ")[2]
        series += [
            replace(own, color=color, label=name * (own.style == "points"))
            for own in chart.series
            if own.style not in ("band", "flagged")
        ]
    return replace(chart, series=tuple(series))


def activity_diagrams(dataset: Dataset, fit: Fit | None, gamma: Array | None) -> dict[str, Chart]:
    """ln γ and gE/RT of a binary."""
    logs: list[Series] = []
    excess: list[Series] = []
    if fit and (band := _band(dataset, fit, _LIQUIDS)):
        model = fit.mixture.model
        curves = model.ln_gamma(_LIQUIDS, band.point.temperature)
        logs += [
            Series(
                _X1, curves[:, i], "dashed" if i else "line", f"{model.title}, γ{SUBSCRIPTS[i]}", i
            )
            for i in (0, 1)
        ]
        excess.append(Series(_X1, np.sum(_LIQUIDS * curves, axis=1), "line", model.title))
    if gamma is not None:
        x1, measured = dataset.x[:, 0], np.log(gamma)
        logs += [
            Series(x1, measured[:, i], "open points" if i else "points", f"γ{SUBSCRIPTS[i]}", i)
            for i in (0, 1)
        ]
        excess.append(Series(x1, np.sum(dataset.x * measured, axis=1), label="points"))
    if not logs:
        return {}
    across = f"x₁ ({dataset.components[0]})"
    return {
        "ln-gamma": Chart(across, "ln γ", tuple(logs), x_range=_WHOLE, levels=(0,)),
        "excess-gibbs": Chart(across, "gᴱ/RT", tuple(excess), x_range=_WHOLE, levels=(0,)),
    }


def ternary_diagrams(dataset: Dataset, fit: Fit | None) -> dict[str, Chart]:
    """Tie lines, and the model's bubble surface."""
    x, y, corners = dataset.x, dataset.y, tuple(dataset.components)
    liquid = Series(x[:, 0], x[:, 1], label="liquid")
    ties = [liquid, *_suspects(dataset, fit, x[:, 0], x[:, 1])]
    if y is not None:
        joined = np.stack([x, y, np.full_like(x, np.nan)], axis=1).reshape(-1, 3)
        ties.append(Series(joined[:, 0], joined[:, 1], "faint"))
        ties.append(Series(y[:, 0], y[:, 1], "open points", "vapour", 1))
    charts = {"tie-lines": Chart("", "", tuple(ties), "Tie lines", corners=corners)}
    steps = 30
    grid = np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)])
    grid = grid / steps
    if fit and (band := _band(dataset, fit, grid)):
        is_isobar = dataset.kind == "isobaric"
        height = band.point.temperature if is_isobar else band.point.pressure / 1e3
        charts["bubble-surface"] = Chart(
            "",
            "",
            (liquid,),
            f"Bubble {_free_variable(dataset)[0]}, by {fit.mixture.model.title}",
            corners=corners,
            surface=(grid[:, 0], grid[:, 1], height),
        )
    return charts


def ternary_activities(dataset: Dataset, fit: Fit | None, gamma: Array | None) -> dict[str, Chart]:
    """The model's ln γ and gE/RT against those of the points."""
    if fit is None or gamma is None or np.isnan(gamma).all():
        return {}
    model = fit.mixture.model
    measured, fitted = np.log(gamma), model.ln_gamma(dataset.x, dataset.temperature)
    logs = [
        Series(measured[:, i], fitted[:, i], label=f"γ{SUBSCRIPTS[i]}", color=i) for i in range(3)
    ]
    excess = Series(np.nansum(dataset.x * measured, axis=1), np.sum(dataset.x * fitted, axis=1))
    whole = (np.isfinite(measured) | (dataset.x == 0)).all(axis=1)

    def parity(quantity: str, series: list[Series]) -> Chart:
        values = np.concatenate([part for one in series for part in (one.x, one.y)] + [[0.0]])
        ends = np.array([np.nanmin(values), np.nanmax(values)])
        return Chart(
            f"{quantity}, from the points",
            f"{quantity}, by {model.title}",
            (Series(ends, ends, "faint"), *series),
        )

    return {
        "ln-gamma": parity("ln γ", logs),
        "excess-gibbs": parity("gᴱ/RT", [Series(excess.x[whole], excess.y[whole])]),
    }


def residual_diagrams(dataset: Dataset, fit: Fit) -> dict[str, Chart]:
    x1, residuals, rows = dataset.x[:, 0], fit.residuals, rows_in(fit, dataset)
    if dataset.kind == "isobaric":
        label, errors = "ΔT/K", residuals.temperature[rows]
    else:
        label, errors = "100 Δp/p", 100 * residuals.pressure[rows] / dataset.pressure
    free = (Series(x1, errors), *_suspects(dataset, fit, x1, errors))
    charts = {"residuals": Chart("x₁", label, free, x_range=_WHOLE, levels=(0,))}
    if dataset.y is not None:
        count = len(dataset.components) - 1
        vapor = tuple(
            Series(
                x1, residuals.y[rows, i], "open points", f"Δy{SUBSCRIPTS[i]}" * (count > 1), i + 1
            )
            for i in range(count)
        )
        name = "Δy₁" if count == 1 else "Δy"
        charts["residuals-y"] = Chart("x₁", name, vapor, x_range=_WHOLE, levels=(0,))
    return charts
