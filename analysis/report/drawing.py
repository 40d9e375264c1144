"""Charts to SVG, PNG or PDF, with matplotlib and no window."""

from __future__ import annotations

import io
import math
import threading
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.charts import Chart, Series
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files.writing import printable, replacing

FORMATS = ("svg", "png", "pdf")
PAGE_WIDTH = 6.7  # inches, between the margins of A4

# Okabe and Ito's colours, which stay distinct to the colour-blind; markers differ too, for print.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^Dv<"
_GREY = "#777777"
_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 7),
    "xtick.direction": "in",
    "ytick.direction": "in",
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 1.4,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
    "svg.fonttype": "none",
    "svg.hashsalt": "still-control",  # the same chart gives the same bytes
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a $ in a user's name is a dollar sign
    "text.usetex": False,
}
_NO_DATE: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_LEFT, _BOTTOM, _RIGHT, _TOP = 0.68, 0.42, 0.1, 0.24  # inches around each chart
_SETTINGS_LOCK = threading.Lock()  # matplotlib's settings are global


def draw(
    charts: Sequence[Chart],
    form: str,
    *,
    columns: int = 1,
    width: float = PAGE_WIDTH,
    height: float = 2.9,
    stamp: str = "",
    dpi: int = 300,
) -> bytes:
    """A grid of charts. `height` is that of one row, in inches."""
    rows = math.ceil(len(charts) / columns)
    cell = width / columns
    with _SETTINGS_LOCK, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width, height * rows))
        indent = (columns - min(columns, len(charts))) * cell / 2
        for index, chart in enumerate(charts):
            row, column = divmod(index, columns)
            left, bottom = (0.1, 0.05) if chart.corners else (_LEFT, _BOTTOM)
            # Fixed margins: matplotlib's own layout would draw everything twice.
            axes = figure.add_axes(
                (
                    (indent + column * cell + left) / width,
                    (rows - 1 - row + bottom / height) / rows,
                    (cell - left - _RIGHT) / width,
                    (1 - (bottom + _TOP) / height) / rows,
                )
            )
            _draw_chart(axes, chart, stamp, is_small=cell < 3 or height < 2.2)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=form, dpi=dpi, metadata=_NO_DATE[form])
    return buffer.getvalue()


def save_charts(charts: Sequence[Chart], path: Path, *, stamp: str = "") -> None:
    """One chart fills a journal's column; several make a sheet. The suffix gives the format."""
    form = path.suffix.lower().lstrip(".")
    if form not in FORMATS:
        raise AnalysisError(f"A figure's name must end in .svg, .png or .pdf, unlike {path.name}.")
    columns = 1 if len(charts) == 1 else 2 if len(charts) <= 4 else 3
    content = draw(charts, form, columns=columns, width=3.5 * columns, height=3.1, stamp=stamp)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _draw_chart(axes: Any, chart: Chart, stamp: str, *, is_small: bool) -> None:
    if chart.corners:
        chart = _in_triangle(chart)
        _draw_triangle(axes, chart.corners)
    else:
        _draw_frame(axes, chart, is_small)
    if chart.surface:
        lines = axes.tricontour(*chart.surface, levels=7, colors=_COLORS[2], linewidths=0.7)
        axes.clabel(lines, fontsize=6.5, fmt="%g")
    for series in chart.series:
        _draw_series(axes, series)
    if chart.x_range:
        axes.set_xlim(chart.x_range)
    if chart.y_range:
        axes.set_ylim(chart.y_range)
    if any(series.label for series in chart.series):
        _draw_legend(axes, chart, is_small)
    axes.set_title(printable(chart.title), pad=4, y=1.0)
    if stamp:
        style = {"ha": "center", "va": "center", "color": _GREY, "alpha": 0.2, "rotation": 20}
        axes.text(0.5, 0.5, stamp, transform=axes.transAxes, size=9 if is_small else 18, **style)


def _draw_legend(axes: Any, chart: Chart, is_small: bool) -> None:
    is_scatter = not any(series.style in ("line", "faint") for series in chart.series)
    if (is_small or is_scatter) and not chart.corners:  # no corner is sure to be free: make room
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.16 * (high - low))
        axes.legend(loc="upper center", ncols=2, columnspacing=0.6, handletextpad=0.2, borderpad=0)
    else:
        axes.legend(loc="upper right" if chart.corners else "best")


def _draw_frame(axes: Any, chart: Chart, is_small: bool) -> None:
    axes.set_xlabel(printable(chart.x_label), labelpad=2)
    axes.set_ylabel(printable(chart.y_label), labelpad=3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4 if is_small else 6, steps=[1, 2, 5, 10]))
    if chart.categories:
        axes.set_xticks(range(len(chart.categories)), chart.categories, size=6.5, rotation=30)
    for level in chart.levels:
        axes.axhline(level, color=_GREY, linewidth=0.6, linestyle=":" if level else "-")
    if chart.shaded:
        axes.axvspan(*chart.shaded, color=_COLORS[2], alpha=0.18, linewidth=0)


def _draw_series(axes: Any, series: Series) -> None:
    x, y, style = series.x, series.y, series.style
    color = _COLORS[series.color % len(_COLORS)]
    # A leading space keeps a name that begins with _ in the legend.
    common: dict[str, Any] = {"label": f" {printable(series.label)}" if series.label else None}
    if style == "band":
        assert series.y_error is not None
        low, high = y - series.y_error, y + series.y_error
        axes.fill_between(x, low, high, color=color, alpha=0.18, linewidth=0, **common)
    elif style == "bars":
        axes.bar(x, y, color=color, width=0.6, **common)
    elif style == "faint":
        axes.plot(x, y, color=_GREY, linewidth=0.6, **common)
    elif style in ("line", "dashed"):
        axes.plot(x, y, color=color, linestyle="-" if style == "line" else "--", **common)
    elif style == "flagged":
        axes.plot(x, y, "o", color="black", markerfacecolor="none", markersize=9, **common)
    else:
        if series.x_error is not None or series.y_error is not None:
            errors = {"xerr": series.x_error, "yerr": series.y_error}
            axes.errorbar(x, y, fmt="none", ecolor=color, elinewidth=0.6, **errors)
        face = color if style == "points" else "white"
        marker = _MARKERS[series.color % len(_MARKERS)]
        axes.plot(x, y, marker, color=color, markerfacecolor=face, zorder=3, **common)


def _to_plane(x1: Any, x2: Any) -> tuple[Array, Array]:
    """Component 1 at the top, 2 at the lower left and 3 at the lower right."""
    x1, x2 = np.asarray(x1, dtype=float), np.asarray(x2, dtype=float)
    return 1 - x2 - x1 / 2, x1 * math.sqrt(3) / 2


def _in_triangle(chart: Chart) -> Chart:
    def moved(series: Series) -> Series:
        x, y = _to_plane(series.x, series.y)
        return replace(series, x=x, y=y)

    surface = chart.surface and (*_to_plane(*chart.surface[:2]), chart.surface[2])
    return replace(chart, series=tuple(map(moved, chart.series)), surface=surface)


def _draw_triangle(axes: Any, corners: Sequence[str]) -> None:
    axes.set_axis_off()
    axes.set(aspect="equal", xlim=(-0.09, 1.09), ylim=(-0.16, 0.95))
    axes.plot(*_to_plane([1, 0, 0, 1], [0, 1, 0, 0]), color="black", linewidth=0.6)
    small = {"size": 6.5, "color": "#444444", "va": "center"}
    for s in (0.2, 0.4, 0.6, 0.8):
        r = 1 - s
        grid = _to_plane([s, s, np.nan, 0, r, np.nan, 0, r], [0, r, np.nan, s, s, np.nan, r, 0])
        axes.plot(*grid, color="#dddddd", linewidth=0.4, zorder=0)
        axes.text(*_to_plane(s, -0.015), f"{s:g}", ha="left", **small)
        axes.text(*_to_plane(r, s + 0.015), f"{s:g}", ha="right", **small)
        axes.text(*_to_plane(-0.04, r + 0.02), f"{s:g}", ha="center", **small)
    places = ((0.5, 0.9, "center"), (-0.08, -0.12, "left"), (1.08, -0.12, "right"))
    for number, (name, (x, y, side)) in enumerate(zip(corners, places, strict=True), 1):
        axes.text(x, y, f"{printable(name)} ({number})", ha=side)
