"""The chapter on the composition calibrations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from analysis.charts import Chart, Series
from analysis.composition.signals import SIGNALS
from analysis.report.diagrams import SUBSCRIPTS
from analysis.report.document import Block, Bullets, Figure, Grid, Heading
from analysis.report.rounding import fixed

if TYPE_CHECKING:
    from analysis.composition import Calibration

_PLACES = {"refractive_index": 5, "density": 5}


def calibration_chapter(calibrations: Sequence[Calibration]) -> Iterator[Block]:
    if calibrations:
        yield Heading("Calibration")
    for number, calibration in enumerate(calibrations, 1):
        yield Bullets(calibration.describe().splitlines())
        for signal in calibration.curves:
            yield from _curve(
                calibration, signal, f"calibration{number}-{signal.replace('_', '-')}"
            )


def _curve(calibration: Calibration, signal: str, name: str) -> Iterator[Block]:
    points = [point for point in calibration.points if point.signal == signal]
    if not points:
        return
    kind = SIGNALS[signal]
    label = kind.symbol + (kind.unit.symbol and f"/{kind.unit.symbol}")
    x = np.array([point.x for point in points])
    values = kind.unit.from_si(np.array([point.value for point in points]))
    residuals = np.array([point.residual for point in points]) / kind.unit.scale
    flagged = np.array([bool(point.flag) for point in points])

    def standards(heights: np.ndarray) -> list[Series]:
        marks = [Series(x[flagged, 0], heights[flagged], "flagged", "left out")]
        return [Series(x[:, 0], heights), *marks[: int(flagged.any())]]

    across = f"x₁ ({calibration.components[0]})"
    if x.shape[1] == 2:
        grid = np.linspace(x[:, 0].min(), x[:, 0].max(), 101)
        curve, u = calibration.curve(grid, signal)
        fitted = Chart(
            across, label, (Series(grid, kind.unit.from_si(curve), "line"), *standards(values))
        )
        band = [Series(grid, 0 * grid, "band", y_error=u / kind.unit.scale)]
        caption = (
            "curve, and the standards' residuals. Shading is the curve's standard uncertainty."
        )
    else:
        surface = (x[:, 0], x[:, 1], values - residuals)
        spans_area = np.linalg.matrix_rank(x, tol=1e-6) == 3
        fitted = Chart(
            "",
            "",
            (Series(x[:, 0], x[:, 1]),),
            label,
            corners=calibration.components,
            surface=surface if spans_area and np.isfinite(surface[2]).all() else None,
        )
        band, caption = [], "surface, interpolated between the standards, and their residuals."
    errors = Chart(across, f"residual in {label}", (*band, *standards(residuals)), levels=(0,))
    yield Figure(f"The {kind.title} {caption}", {name: fitted, f"{name}-residuals": errors})
    places = _PLACES.get(signal, 3)
    rows = [
        [
            point.label + (" (left out)" if point.flag else ""),
            *(fixed(fraction, 4) for fraction in point.x[:-1]),
            fixed(value, places),
            fixed(residual, places),
        ]
        for point, value, residual in zip(points, values, residuals, strict=True)
    ]
    header = ["Standard", *(f"x{n}" for n in SUBSCRIPTS[: x.shape[1] - 1]), label, "Residual"]
    yield Grid(f"The standards' {kind.title}, each the mean of its readings.", header, rows)
