"""The T-x-y, P-x-y or ternary diagram of some points, a fit, or a prediction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from analysis import AnalysisError, Dataset, Equilibrium, Fit, Mixture
from analysis.charts import Chart, Series, Style
from analysis.dataset import Array
from analysis.report.diagrams import rows_in
from ui.desktop.common import amounts
from ui.desktop.common.preferences import preferences
from ui.desktop.diagrams.view import ChartView

_SHARES = (1 - np.cos(np.linspace(0, np.pi, 101))) / 2  # closer at the ends, where curves bend
_BINARIES = np.column_stack([_SHARES, 1 - _SHARES])


@dataclass(frozen=True, eq=False)
class _Contents:
    components: Sequence[str]
    points: Dataset | None
    model: Fit | Mixture | None
    temperature: float | None
    pressure: float | None
    marks: Array
    marks_label: str

    def boil(self, x: Array) -> Equilibrium | None:
        mixture = self.model.mixture if isinstance(self.model, Fit) else self.model
        if mixture is None or not len(x):
            return None
        try:
            return mixture.bubble_point(x, temperature=self.temperature, pressure=self.pressure)
        except AnalysisError:  # no one condition, or a model with a pole: the points still show
            return None

    @property
    def model_label(self) -> str:
        if isinstance(self.model, Fit):
            return self.model.mixture.model.title + " fit" * bool(self.model.parameters)
        return f"{self.model.model.title} prediction" if self.model else ""

    @property
    def line(self) -> Style:
        return "line" if isinstance(self.model, Fit) else "dashed"

    def suspects(self) -> NDArray[np.bool_]:
        if self.points is None or not isinstance(self.model, Fit):
            return np.zeros(len(self.points or ()), bool)
        own = rows_in(self.model, self.points)
        return np.isin(range(own.start, own.stop), list(self.model.suspects))


def _binary(shown: _Contents) -> Chart:
    free = "temperature" if shown.temperature is None else "pressure"
    unit, series = preferences().unit(free), []
    if curve := shown.boil(_BINARIES):
        level = unit.from_si(getattr(curve, free))
        if isinstance(shown.model, Fit) and shown.model.parameters:
            band = shown.model.band(
                _BINARIES, temperature=shown.temperature, pressure=shown.pressure
            )
            reach = band.coverage_factor * getattr(band, f"u_{free}") / unit.scale
            if np.isfinite(reach).all():
                reach = np.minimum(reach, np.ptp(level) / 2)  # a wild band would squash the points
                series.append(Series(_SHARES, level, "band", "95 % band", y_error=reach))
        series.append(Series(_SHARES, level, shown.line, shown.model_label))
        series.append(Series(curve.y[:, 0], level, shown.line, "Its dew line", 1))
    if (points := shown.points) is not None:
        level, spread = unit.from_si(getattr(points, free)), getattr(points, f"u_{free}")
        spread = None if spread is None else spread / unit.scale
        phases: tuple[tuple[Array | None, Array | None, Style, str], ...] = (
            (points.x, points.u_x, "points", "Liquid"),
            (points.y, points.u_y, "open points", "Vapour"),
        )
        for color, (part, u, style, name) in enumerate(phases):
            if part is not None:
                u = None if u is None else u[:, 0]
                series.append(Series(part[:, 0], level, style, name, color, u, spread))
        odd = shown.suspects()
        series.append(Series(points.x[odd, 0], level[odd], "flagged", "Suspect"))
    if marked := shown.boil(shown.marks):
        level = unit.from_si(getattr(marked, free))
        series.append(Series(marked.x[:, 0], level, "points", shown.marks_label, 2))
    return Chart(
        f"x₁, y₁: mole fraction of {shown.components[0]}",
        amounts.heading("T" if free == "temperature" else "P", free),
        tuple(series),
        x_range=(0, 1),
    )


def _ties(x: Array, y: Array, style: Style, label: str, color: int = 0) -> Series:
    joined = np.stack([x, y, np.full_like(x, np.nan)], axis=1).reshape(-1, 3)
    return Series(joined[:, 0], joined[:, 1], style, label, color)


def _ternary(shown: _Contents) -> Chart:
    series = []
    if (points := shown.points) is not None:
        series.append(Series(points.x[:, 0], points.x[:, 1], "points", "Liquid"))
        if points.y is not None:
            series.append(Series(points.y[:, 0], points.y[:, 1], "open points", "Vapour", 1))
            series.append(_ties(points.x, points.y, "faint", "Tie line"))
        if found := shown.boil(points.x):
            series.append(_ties(found.x, found.y, "dashed", shown.model_label, 3))
        odd = points.x[shown.suspects()]
        series.append(Series(odd[:, 0], odd[:, 1], "flagged", "Suspect"))
    series.append(Series(shown.marks[:, 0], shown.marks[:, 1], "points", shown.marks_label, 2))
    if marked := shown.boil(shown.marks):
        series.append(_ties(marked.x, marked.y, "dashed", shown.model_label, 3))
        series.append(Series(marked.y[:, 0], marked.y[:, 1], "open points", "Its vapour", 3))
    return Chart("", "", tuple(series), corners=tuple(shown.components))


class PhaseDiagram(ChartView):
    def __init__(self, empty: str = "The diagram appears with the first point.") -> None:
        super().__init__("Phase diagram", empty)

    def show_system(
        self,
        components: Sequence[str],
        points: Dataset | None = None,
        model: Fit | Mixture | None = None,
        *,
        temperature: float | None = None,
        pressure: float | None = None,
        marks: Sequence[Sequence[float]] = (),
        marks_label: str = "Next charge's liquid",
    ) -> None:
        """A `Mixture` is drawn dashed, as a prediction. `marks` are liquids to point out.

        The fixed temperature or pressure is by default that of the points.
        """
        points = points if points is not None and len(points) else None
        if points is not None and temperature is None and pressure is None:
            temperature, pressure = points.fixed_temperature, points.fixed_pressure
        liquids = np.array(marks, float).reshape(-1, len(components))
        shown = _Contents(components, points, model, temperature, pressure, liquids, marks_label)

        def chart() -> Chart | None:
            drawn = _binary(shown) if len(components) == 2 else _ternary(shown)
            series = tuple(series for series in drawn.series if len(series.x))
            return replace(drawn, series=series) if series else None

        self.show_chart(chart)
