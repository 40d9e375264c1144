"""Tests that fit a model, and compare what it predicts with what was measured."""

from __future__ import annotations

import numpy as np

from analysis.charts import Series
from analysis.consistency.correlating import fit_nrtl, fit_series
from analysis.consistency.evidence import (
    Evidence,
    chart,
    distinct,
    series_order,
    spans_whole_range,
)
from analysis.consistency.outcome import Finding, NotApplicable
from analysis.dataset import Array
from analysis.equilibrium.measured import PURE


def point(evidence: Evidence) -> Finding:
    order = series_order(evidence.x1)
    points = evidence.mixtures
    assert points.y is not None
    barker = fit_series(evidence.without_vapor(), evidence.compounds, evidence.vapor, order)
    has_y = np.isfinite(points.y[:, 0])
    errors = (barker.y1 - points.y[:, 0])[has_y]
    mean, squares = float(np.mean(np.abs(errors))), float(np.sum(errors**2))
    durbin_watson = float(np.sum(np.diff(errors) ** 2) / squares) if squares else 2.0
    return Finding(
        mean,
        mean <= 0.01,
        f"mean |Δy1| = {mean:.4f} (Durbin-Watson {durbin_watson:.1f})",
        "mean |Δy1| ≤ 0.01",
        f"A Legendre series of order {order} is fitted to P, T and x alone (Barker's method), and "
        "predicts y. Durbin-Watson's ratio is near 2 if the residuals scatter, and near 0 if "
        "they follow a trend.",
        chart("y₁ predicted − measured", [Series(points.x[has_y, 0], errors)], (-0.01, 0, 0.01)),
        {
            "mean_signed": float(np.mean(errors)),
            "durbin_watson": durbin_watson,
            "aad_pressure_percent": float(100 * np.mean(np.abs(barker.pressure_error))),
            "order": order,
        },
    )


def van_ness(evidence: Evidence) -> Finding:
    points = evidence.sampled
    assert points.y is not None
    extra = "" if evidence.is_isothermal else "slopes"
    found = fit_nrtl(points, evidence.compounds, evidence.vapor, extra)
    in_pressure, in_y = 100 * found.pressure_error, 100 * (found.y1 - points.y[:, 0])
    delta_p, delta_y = (float(np.mean(np.abs(errors))) for errors in (in_pressure, in_y))
    series = [
        Series(evidence.x1, in_pressure, label="100 ΔP/P"),
        Series(evidence.x1, in_y, "open points", "100 Δy₁", 1),
    ]
    return Finding(
        max(delta_p, delta_y),
        max(delta_p, delta_y) < 1,
        f"Δp = {delta_p:.2f}, Δy = {delta_y:.2f}",
        "Δp < 1 and Δy < 1",
        f"As in NIST's ThermoData Engine: NRTL with {len(found.values)} constants is fitted to P "
        "and y. Δp is the mean of 100 |ΔP/P|, and Δy of 100 |Δy1|.",
        chart("NRTL − measured", series, (-1, 0, 1)),
        {"delta_p": delta_p, "delta_y": delta_y},
        "the number of constants",
    )


def end_points(evidence: Evidence) -> Finding:
    references = evidence.reference_compounds
    for compound in references:
        if compound.saturation is None or compound.saturation.estimated:
            raise NotApplicable(
                f"There is no measured vapour pressure of {compound.name} to match."
            )
    points = evidence.dataset
    errors, slack, series = np.full(2, np.nan), np.zeros(2), []
    for i, compound in enumerate(references):
        if (pure := points.x[:, i] > PURE).any():
            ratios = points.pressure[pure] / compound.vapor_pressure(points.temperature[pure])
            errors[i] = 100 * (ratios.mean() - 1)
    is_measured, ends = np.isfinite(errors), np.array([1.0, 0.0])
    variant = "Δp is the percentage by which a pure liquid's pressure differs from its correlation."
    if is_measured.any():
        series.append(Series(ends[is_measured], errors[is_measured], label="measured pure"))
    if not is_measured.all():
        estimates, spread, method, residuals = _unmeasured_ends(evidence)
        slack = np.where(is_measured, 0, 2 * spread)
        errors = np.where(is_measured, errors, estimates)
        names = " and ".join(c.name for c, m in zip(references, is_measured, strict=True) if not m)
        variant += f" For {names}, not measured pure, it is {method}."
        series += residuals
    first, second = map(float, np.abs(errors))
    return Finding(
        max(first, second),
        bool((np.abs(errors) < 1 + slack).all()),
        ", ".join(
            f"Δp{n} = {abs(error):.2f}{f' ± {reach:.2f}' if reach else ''} %"
            for n, (error, reach) in enumerate(zip(errors, slack, strict=True), 1)
        ),
        "both < 1 %" + (", within ±" if slack.any() else ""),
        variant,
        chart("P above the expected, in %", series, (-1, 0, 1)),
        {"delta_p1_percent": first, "delta_p2_percent": second},
        "the formula, and the threshold, which is where the quality factor begins to fall",
        is_weak=bool(slack.max() > 1 or not (is_measured.all() or _can_extrapolate(evidence))),
    )


def _can_extrapolate(evidence: Evidence) -> bool:
    x1 = evidence.mixtures.x[:, 0]
    return evidence.is_isothermal and distinct(x1) >= 8 and spans_whole_range(x1)


def _unmeasured_ends(evidence: Evidence) -> tuple[Array, Array, str, list[Series]]:
    """Each Δp in percent, its standard error, how it was found, and what to plot."""
    points, references = evidence.without_vapor(), evidence.reference_compounds
    x1 = points.x[:, 0]
    if _can_extrapolate(evidence):
        found = fit_nrtl(points, references, evidence.vapor, "vapour pressures")
        errors, spread = 100 * np.expm1(found.values[3:]), 100 * found.standard_errors[3:]
        method = (
            "extrapolated, by fitting NRTL's three constants and both vapour pressures; "
            "± is twice the standard error"
        )
        ends = [Series(np.array([1.0, 0.0]), errors, "flagged", "extrapolated")]
    else:
        found = fit_nrtl(points, references, evidence.vapor)
        errors = np.full(2, 100 * np.mean(np.abs(found.pressure_error)))
        method = "the mean error in P of a three-constant NRTL fit, which can absorb an offset"
        spread, ends = np.zeros(2), []
    residuals = Series(x1, -100 * found.pressure_error, "open points", "against NRTL", 1)
    return errors, spread, method, [residuals, *ends]
