"""A fit as sentences and tables of text, for the terminal and the window alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.regression.objectives import OBJECTIVES
from analysis.regression.result import Fit


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[list[str]]


def number(value: float | None, pattern: str) -> str:
    return "-" if value is None or not math.isfinite(value) else format(value, pattern)


def heading(fit: Fit) -> str:
    system = " + ".join(fit.components)
    if fit.temperature is not None:
        return f"{system} at {fit.temperature:.2f} K"
    if fit.pressure is not None:
        return f"{system} at {fit.pressure / 1e3:.5g} kPa"
    return f"{system}, {len(fit.datasets)} sets jointly" if len(fit.datasets) > 1 else system


def method(fit: Fit) -> str:
    points = f"{fit.n_points} point{'s' * (fit.n_points != 1)}"
    if not fit.parameters:
        return f"{fit.mixture.model.title}, nothing fitted, compared with {points}"
    return f"{fit.mixture.model.title}, fitted to {points} by {OBJECTIVES[fit.objective]}"


def mean_errors(fit: Fit) -> str:
    parts = (
        (fit.aad_temperature, "{:.3f} K in T"),
        (fit.aad_pressure_percent, "{:.2f} % in P"),
        (fit.aad_y, "{:.4f} in y"),
    )
    return ", ".join(text.format(value) for value, text in parts if value is not None)


def _interval(low: float, high: float, form: str) -> str:
    """What the data leave free can get an interval such as 1e-305 to 1e+303."""
    if max(abs(low), abs(high)) >= 1e9:
        return "undetermined"
    return f"{number(low, form)} to {number(high, form)}"


def constants_table(fit: Fit, *, log10: bool = False) -> TextTable:
    """Values keep spare digits, since rounding correlated constants spoils the fit."""
    model, errors, intervals = fit.mixture.model, fit.standard_errors, fit.intervals
    scales = dict.fromkeys(model.parameters, 1.0)
    if log10:
        scales = model.in_base_10(scales)
    rows = [
        [
            name,
            f"{value * scales[name]:#.5g}".rstrip("."),
            number(errors[name] * scales[name], "#.3g").rstrip("."),
            _interval(intervals[name][0] * scales[name], intervals[name][1] * scales[name], ".4g"),
        ]
        for name, value in fit.parameters.items()
    ]
    rows += [[name, f"{value * scales[name]:.5g}", "held", ""] for name, value in fit.fixed.items()]
    title = "Constant (log10)" if any(scale != 1 for scale in scales.values()) else "Constant"
    return TextTable([title, "Value", "Standard error", "95 % interval"], rows)


def limits_table(fit: Fit) -> TextTable:
    rows = [
        [
            f"{fit.components[limit.solute]} in {fit.components[limit.solvent]}",
            f"{limit.temperature:.2f}",
            f"{limit.value:.4g}",
            _interval(limit.low, limit.high, ".3g") if fit.parameters else "-",
        ]
        for limit in fit.gamma_infinite
    ]
    return TextTable(["Infinite dilution", "T/K", "γ∞", "95 % interval"], rows)


def correlation_table(fit: Fit) -> TextTable:
    names = list(fit.parameters)
    rows = [
        [name, *(number(value, ".3f") for value in row)]
        for name, row in zip(names, fit.correlation, strict=True)
    ]
    return TextTable(["Correlation", *names], rows)


def residuals_table(fit: Fit) -> TextTable:
    """Measured values, and measured minus calculated."""
    points, residuals, free = fit._points, fit.residuals, range(len(fit.components) - 1)
    columns = [
        ("T/K", points.temperature, ".2f"),
        ("P/kPa", points.pressure / 1e3, "#.5g"),
        *((f"x{i + 1}", points.x[:, i], ".4f") for i in free),
        *((f"y{i + 1}", points.y[:, i], ".4f") for i in free),
        *((f"y{i + 1} calc", fit.calculated.y[:, i], ".4f") for i in free),
        ("ΔT/K", residuals.temperature, "+z.3f"),
        ("ΔP/%", 100 * residuals.pressure / points.pressure, "+z.2f"),
        *((f"Δy{i + 1}", residuals.y[:, i], "+z.4f") for i in free),
    ]
    columns = [column for column in columns if np.isfinite(column[1]).any()]
    rows = [
        [
            label,
            *(number(values[k], pattern) for _, values, pattern in columns),
            "suspect" if k in fit.suspects else "",
        ]
        for k, label in enumerate(residuals.labels)
    ]
    return TextTable(["Point", *(title for title, _, _ in columns), ""], rows)


def ranking_table(fits: Sequence[Fit], *, limits: bool = False) -> TextTable:
    """`limits` adds a binary's γ∞, whose spread between models no one fit's interval includes."""
    best = min(fit.aicc for fit in fits)
    dilute = ["γ1∞", "γ2∞"] if limits and len(fits[0].components) == 2 else []
    rows = [
        [
            fit.model,
            str(len(fit.parameters)),
            number(fit.aicc - best, ".1f"),
            number(fit.aad_temperature, ".3f"),
            number(fit.aad_pressure_percent, ".2f"),
            number(fit.aad_y, ".4f"),
            *(number(limit.value, "#.3g") for limit in (fit.gamma_infinite if dilute else ())),
            str(len(fit.warnings)),
        ]
        for fit in fits
    ]
    header = ["Model", "Constants", "ΔAICc", "|ΔT|/K", "|ΔP|/%", "|Δy|", *dilute, "Warnings"]
    return TextTable(header, rows)
