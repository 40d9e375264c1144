"""Draws a `Chart`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from analysis.charts import Chart, Series
from analysis.errors import AnalysisError
from ui.desktop.common.plot import Plot, pen, wash
from ui.desktop.common.preferences import preferences
from ui.desktop.common.theme import colors
from ui.desktop.common.widgets import column, label
from ui.desktop.diagrams import key

_HEIGHT = 3**0.5 / 2  # of a triangle with sides of 1


def in_triangle(x1: Any, x2: Any) -> tuple[Any, Any]:
    """Component 1 is at the top, 2 at the left and 3 at the right."""
    return 1 - x2 - x1 / 2, _HEIGHT * x1


class _Canvas(Plot):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setMouseEnabled(False, False)
        self.setMinimumSize(200, 150)
        self._is_triangle = False
        self._edge_names: list[pg.TextItem] = []
        self.getViewBox().sigResized.connect(self._fit_triangle)

    def draw(self, chart: Chart) -> None:
        self.plotItem.clear()
        self._is_triangle = bool(chart.corners)
        for side in ("left", "bottom"):
            self.showAxis(side, not chart.corners)
        if chart.corners:
            self._draw_triangle(chart.corners)
        else:
            self._draw_frame(chart)
        if chart.surface and chart.corners:
            self._draw_contours(*chart.surface)
        for series in sorted(chart.series, key=lambda series: series.style in key.MARKED):
            if (np.isfinite(series.x) & np.isfinite(series.y)).any():
                self._draw_series(series, bool(chart.corners))

    def _draw_frame(self, chart: Chart) -> None:
        self.set_titles(chart.x_label, chart.y_label)
        ticks = [list(enumerate(chart.categories))] if chart.categories else None
        self.getAxis("bottom").setTicks(ticks)
        self.enableAutoRange()
        if chart.x_range:
            self.setXRange(*chart.x_range, padding=0.02)
        if chart.y_range:
            self.setYRange(*chart.y_range, padding=0.02)
        if chart.shaded:
            shade = wash(colors().muted, 30)
            self.addItem(
                pg.LinearRegionItem(chart.shaded, brush=shade, pen=(0,) * 4, movable=False)
            )
        for level in chart.levels:
            self.addItem(pg.InfiniteLine(level, 0, pen(colors().muted, Qt.PenStyle.DotLine)))

    def _draw_triangle(self, corners: tuple[str, ...]) -> None:
        now = colors()
        for share in (0.0, 0.2, 0.4, 0.6, 0.8):
            rest = 1 - share
            # Each line of constant x1, x2 or x3 is numbered where it meets an edge.
            for x1, x2, anchor in (
                ([share, share], [0, rest], (-0.1, 0.5)),
                ([rest, 0], [share, share], (1.1, 0.7)),
                ([0, rest], [rest, 0], (0.7, 0)),
            ):
                across, up = in_triangle(np.array(x1), np.array(x2))
                color = now.line if share else now.muted
                self.addItem(pg.PlotCurveItem(across, up, pen=pen(color), antialias=True))
                if share:
                    self._write(f"{share:g}", across[0], up[0], anchor, now.muted)
        edges = (("x₁", 0.75, 0.5, (-0.9, 0.5)), ("x₂", 0.25, 0.5, (1.9, 0.5)))
        self._edge_names = [
            self._write(name, x, height * _HEIGHT, anchor, now.muted)
            for name, x, height, anchor in (*edges, ("x₃", 0.5, 0, (0.5, -0.7)))
        ]
        places = ((0.5, _HEIGHT, (0.5, 1.1)), (0, 0, (0.5, -0.7)), (1, 0, (0.5, -0.7)))
        for number, (name, place) in enumerate(zip(corners, places, strict=True), 1):
            self._write(f"{name} ({number})", *place, now.text)
        self._fit_triangle()

    def _fit_triangle(self) -> None:
        """Equal scales, with room in pixels for the names, which do not shrink with the plot."""
        if not self._is_triangle:
            return
        box, line = self.getViewBox(), self.fontMetrics().height()
        above, below, beside = 2 * line, 3 * line, 4 * line
        scale = max(min(box.width() - 2 * beside, (box.height() - above - below) / _HEIGHT), 1)
        for name in self._edge_names:
            name.setVisible(scale > 11 * line)  # on a smaller one they would lie on the numbers
        reach, spare = box.width() / scale / 2, (box.height() - above - below) / scale - _HEIGHT
        bottom = -below / scale - spare / 2
        heights = bottom, bottom + box.height() / scale
        self.setRange(xRange=(0.5 - reach, 0.5 + reach), yRange=heights, padding=0)

    def _draw_contours(self, x1: Any, x2: Any, height: Any) -> None:
        from matplotlib.figure import Figure

        found = Figure().subplots().tricontour(*in_triangle(x1, x2), height, levels=7)
        ink = colors().series[2]
        for level, lines in zip(found.levels, found.allsegs, strict=True):
            for line in filter(len, lines):
                self.addItem(pg.PlotCurveItem(*line.T, pen=pen(ink), antialias=True))
                across, up = line[len(line) // 2]
                self._write(f"{level:g}", across, up, (0.5, 0.5), ink)

    def _write(self, text: str, x: float, y: float, anchor: tuple[float, float], ink: str) -> Any:
        item = pg.TextItem(text, ink, anchor=anchor)  # plain text
        item.setPos(x, y)
        self.addItem(item)
        return item

    def _draw_series(self, series: Series, triangle: bool) -> None:
        x, y = in_triangle(series.x, series.y) if triangle else (series.x, series.y)
        known = np.isfinite(x) & np.isfinite(y)
        if series.style in key.MARKED:
            if not triangle:
                self._draw_errors(series, known)
            self.addItem(pg.ScatterPlotItem(x[known], y[known], **key.marker(series)))
        elif series.style == "bars":
            bars = pg.BarGraphItem(x=x[known], height=y[known], width=0.6, brush=key.fill(series))
            self.addItem(bars)
        elif series.style == "band":
            reach = np.zeros_like(y) if series.y_error is None else series.y_error
            known &= np.isfinite(reach)
            edges = [pg.PlotCurveItem(x[known], (y + side * reach)[known]) for side in (-1, 1)]
            self.addItem(pg.FillBetweenItem(*edges, brush=key.fill(series)))
        else:
            look = {"pen": key.stroke(series), "connect": "finite", "antialias": True}
            self.addItem(pg.PlotCurveItem(x, y, **look))

    def _draw_errors(self, series: Series, known: Any) -> None:
        sizes = {
            name: 2 * np.nan_to_num(np.broadcast_to(error, known.shape)[known])
            for name, error in (("width", series.x_error), ("height", series.y_error))
            if error is not None
        }
        if sizes:
            ink = pen(key.color_of(series))
            self.addItem(pg.ErrorBarItem(x=series.x[known], y=series.y[known], pen=ink, **sizes))


class ChartView(QWidget):
    """A chart and its key, or a sentence that says why there is none."""

    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._make: Callable[[], Chart | None] = lambda: None
        self._empty = empty
        self._canvas, self._key = _Canvas(name), key.Key()
        self._instead = label(role="muted", wrap=True)
        self._instead.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.box = column((self._canvas, 1), self._key, (self._instead, 1), spacing=2)
        self.setLayout(self.box)
        preferences().theme_changed.connect(self._redraw)
        preferences().units_changed.connect(self._redraw)
        self._redraw()

    def show_chart(self, make: Callable[[], Chart | None]) -> None:
        """`make` is called again whenever the user's units change."""
        self._make = make
        self._redraw()

    def _redraw(self) -> None:
        try:
            self.chart, reason = self._make(), self._empty
        except AnalysisError as error:
            self.chart, reason = None, str(error)
        self._instead.setText(reason)
        self._instead.setVisible(self.chart is None)
        self._canvas.setVisible(self.chart is not None)
        self._key.show_series(self.chart.series if self.chart else ())
        if self.chart is not None:
            self._canvas.draw(self.chart)
