"""Parity plots and straight-line plots, as matplotlib figures that need no display."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.lines import Line
from analysis.regression.result import Fit
from analysis.regression.summary import heading

__all__ = ["line_plot", "parity_plot", "save_plot"]


def _plain(text: str) -> str:
    """A dollar in a user's name must not start mathematics."""
    return text.replace("$", r"\$")


def _calculated_and_residual(fit: Fit) -> dict[str, tuple[Array, Array]]:
    free = slice(0, len(fit.components) - 1)
    return {
        "T/K": (fit.calculated.temperature, fit.residuals.temperature),
        "P/kPa": (fit.calculated.pressure / 1e3, fit.residuals.pressure / 1e3),
        "y": (fit.calculated.y[:, free].ravel(), fit.residuals.y[:, free].ravel()),
    }


def parity_plot(fits: Sequence[Fit], *, stamp: str = "") -> Figure:
    """Calculated against measured, with a panel for each of T, P and y that has residuals."""
    if not fits:
        raise AnalysisError("A parity plot needs at least one fit.")
    data = [_calculated_and_residual(fit) for fit in fits]
    titles = [name for name in data[0] if any(np.isfinite(each[name][1]).any() for each in data)]
    figure = Figure((max(4.2 * len(titles), 5.5), 4.5 + 0.22 * len(fits)), layout="constrained")
    for axes, title in zip(figure.subplots(1, len(titles), squeeze=False)[0], titles, strict=True):
        marks = []
        for number, (calculated, residual) in enumerate(each[title] for each in data):
            style = "osD^v<>"[number % 7]
            marks += axes.plot(calculated + residual, calculated, style, fillstyle="none")
        ends = [*axes.get_xlim(), *axes.get_ylim()]
        limits = min(ends), max(ends)
        axes.plot(limits, limits, color="0.5", linewidth=0.8, zorder=0)
        axes.set(xlim=limits, ylim=limits, aspect="equal")
        axes.text(0.04, 0.93, _plain(stamp), transform=axes.transAxes, color="0.4", weight="bold")
        axes.set(xlabel=f"measured {title}", ylabel=f"calculated {title}")
    names = [_plain(f"{heading(fit)}, {fit.mixture.model.title}") for fit in fits]
    figure.legend(marks, names, loc="outside lower center", frameon=False)
    return figure


def line_plot(line: Line) -> Figure:
    figure = Figure((5.5, 4.2), layout="constrained")
    axes = figure.subplots()
    ends = np.array([line.x.min(), line.x.max()])
    axes.plot(ends, line.intercept + line.slope * ends, color="0.5", linewidth=0.8)
    axes.plot(line.x, line.y, "o", fillstyle="none")
    for label, x, y in zip(line.labels, line.x, line.y, strict=False):
        side = "right" if x > ends.mean() else "left"
        axes.annotate(_plain(label), (x, y), (0, 6), textcoords="offset points", size=8, ha=side)
    axes.margins(0.08)
    axes.set(xlabel=_plain(line.x_title), ylabel=_plain(line.y_title))
    axes.set_title(f"intercept {line.intercept:.4g}, slope {line.slope:.4g}", size=10)
    return figure


def save_plot(figure: Figure, path: str | Path) -> None:
    if Path(path).suffix.casefold() not in (".svg", ".png", ".pdf"):
        raise AnalysisError(f"{path}: a plot's name must end in .svg, .png or .pdf.")
    figure.savefig(path, dpi=200)
