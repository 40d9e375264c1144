"""Calibrations and compositions as charts, rows and sentences, for any screen or report."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from analysis.charts import Chart, Series, Style
from analysis.composition.methods import CalibrationPoint
from analysis.composition.result import Composition
from analysis.composition.signals import SIGNALS

if TYPE_CHECKING:
    from analysis.composition.calibration import Calibration

Rows = tuple[list[str], list[list[str]]]


def decimals_for(u: float, most: int = 8) -> int:
    """Enough for two figures of the uncertainty."""
    return min(max(1 - math.floor(math.log10(u)), 0), most) if 0 < u < math.inf else 4


def with_uncertainty(value: float, u: float) -> str:
    if not math.isfinite(value):
        return "-"
    places = decimals_for(u)
    return f"{value:z.{places}f} ± {u:.{places}f}" if u > 0 else f"{value:.6g}"


def describe_budget(budget: Mapping[str, float]) -> str:
    """The sources that matter, by their share of the variance."""
    total = sum(u * u for u in budget.values())
    shares = sorted(((u * u / total, source) for source, u in budget.items() if u), reverse=True)
    return ", ".join(f"{source} {100 * share:.0f} %" for share, source in shares if share >= 0.02)


def describe_composition(composition: Composition, symbol: str = "x") -> str:
    if composition.x is None or composition.u_x is None:
        return composition.status
    shown = range(1 if len(composition.x) == 2 else 3)
    return ", ".join(
        f"{symbol}{i + 1} = {with_uncertainty(composition.x[i], composition.u_x[i])}" for i in shown
    )


def _heading(signal: str) -> str:
    about = SIGNALS[signal]
    return f"{about.symbol} ({about.unit.symbol})" if about.unit.symbol else about.symbol


def _by_signal(calibration: Calibration) -> dict[str, list[CalibrationPoint]]:
    groups: dict[str, list[CalibrationPoint]] = {}
    for point in calibration.points:
        groups.setdefault(point.signal, []).append(point)
    return groups


def standards_tables(calibration: Calibration) -> list[Rows]:
    """For each signal, a header and the standards' rows with their residuals."""
    tables = []
    fractions = range(1 if len(calibration.components) == 2 else 3)
    for signal, points in _by_signal(calibration).items():
        scale = SIGNALS[signal].unit.scale
        typical = np.sqrt(np.mean([point.residual**2 for point in points if not point.flag]))
        places = decimals_for(float(typical) / scale, most=6)
        header = ["Standard", *(f"x{i + 1}" for i in fractions), _heading(signal)]
        rows = [
            [
                point.label,
                *(f"{point.x[i]:.4f}" for i in fractions),
                *(f"{value / scale:z.{places}f}" for value in (point.value, point.fitted)),
                f"{point.residual / scale:+z.{places}f}",
                "left out" if point.flag else "",
            ]
            for point in points
        ]
        tables.append(([*header, "Curve", "Residual", ""], rows))
    return tables


def calibration_charts(calibration: Calibration) -> list[Chart]:
    """Two charts for each signal: the curve or surface with its standards, and the residuals."""
    charts = []
    for signal, points in _by_signal(calibration).items():
        is_binary = len(calibration.components) == 2
        main = _curve_chart if is_binary else _surface_chart
        charts += [main(calibration, signal, points), _residual_chart(calibration, signal, points)]
    return charts


def _marks(points: Sequence[CalibrationPoint], heights: np.ndarray) -> list[Series]:
    x1 = np.array([point.x[0] for point in points])
    flagged = np.array([bool(point.flag) for point in points])
    kinds: list[tuple[np.ndarray, Style, str]] = [
        (~flagged, "points", "standards"),
        (flagged, "flagged", "left out"),
    ]
    return [
        Series(x1[rows], heights[rows], style, label) for rows, style, label in kinds if rows.any()
    ]


def _x_label(calibration: Calibration) -> str:
    return f"x1, mole fraction of {calibration.components[0]}"


def _span(points: Sequence[CalibrationPoint]) -> np.ndarray:
    used = [point.x[0] for point in points if not point.flag]
    return np.linspace(min(used), max(used), 201)


def _curve_chart(calibration: Calibration, signal: str, points: list[CalibrationPoint]) -> Chart:
    about = SIGNALS[signal]
    series = _marks(points, np.array([point.value for point in points]) / about.unit.scale)
    if signal in calibration.curves:
        x1 = _span(points)
        series.insert(0, Series(x1, calibration.curve(x1, signal)[0] / about.unit.scale, "line"))
    return Chart(_x_label(calibration), _heading(signal), tuple(series), about.title.capitalize())


def _surface_chart(calibration: Calibration, signal: str, points: list[CalibrationPoint]) -> Chart:
    about, surface = SIGNALS[signal], None
    if signal in calibration.curves:
        mesh = np.array([(i, j, 40 - i - j) for i in range(41) for j in range(41 - i)]) / 40
        surface = mesh[:, 0], mesh[:, 1], calibration.curve(mesh, signal)[0] / about.unit.scale
    series = _marks(points, np.array([point.x[1] for point in points]))
    title = about.title.capitalize()
    return Chart("x1", "x2", tuple(series), title, corners=calibration.components, surface=surface)


def _residual_chart(calibration: Calibration, signal: str, points: list[CalibrationPoint]) -> Chart:
    scale = SIGNALS[signal].unit.scale
    residuals = np.array([point.residual for point in points]) / scale
    largest = max(abs(r) for r, point in zip(residuals, points, strict=True) if not point.flag)
    # A gross slip would flatten every other residual. The first chart shows it.
    near = [i for i, residual in enumerate(residuals) if abs(residual) <= 8 * largest]
    series = _marks([points[i] for i in near], residuals[near])
    if signal in calibration.curves and len(calibration.components) == 2:
        x1 = _span(points)
        band = 1.96 * calibration.curve(x1, signal)[1] / scale
        series.insert(0, Series(x1, 0 * x1, "band", "95 % band of the curve", y_error=band))
    off_scale = f" ({len(points) - len(near)} off the scale)" * (len(near) < len(points))
    label = f"Residual in {_heading(signal)}"
    return Chart(
        _x_label(calibration), label, tuple(series), f"Residuals{off_scale}", levels=(0.0,)
    )
