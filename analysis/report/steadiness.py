"""How each point of a run came about: its traces, and its uncertainty budget."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from analysis.charts import Chart, Series
from analysis.dataset import Array
from analysis.report.document import Block, Figure, Grid, Heading, Paragraph
from analysis.report.rounding import ABSENT
from analysis.study import PointHistory, Trace
from analysis.units import Unit, find_unit, units_of

_BINS = 200  # about the chart's width in dots
_NEGLIGIBLE = 1e-3  # of the combined uncertainty
_ZOOM = 5  # tolerances either side of the steady value
_SHOWN_IN = {"pressure": "kPa", "rate": "1/min", "flow": "mL/min", "length": "mm"}
_BUDGET_UNITS = {
    "temperature": ("T", "K", 1.0),
    "pressure": ("p", "kPa", 1e3),
    "x": ("x₁", "", 1.0),
    "y": ("y₁", "", 1.0),
}


def steadiness_chapter(points: Sequence[PointHistory]) -> Iterator[Block]:
    yield Heading("The approach to steady state")
    yield Paragraph(
        "Each chart is magnified about the value at sampling, so the start of the approach may be "
        "off its scale. Dotted lines are the tolerance either side of that value, and shading "
        "runs from the verdict of steady to the sampling. Times count from the start of the run."
    )
    for point in points:
        stem = re.sub(r"\W+", "-", point.label)
        charts = {
            f"{stem}-" + re.sub(r"\W+", "-", trace.channel): _trace_chart(trace, point)
            for trace in point.traces()
            if np.isfinite(trace.value).any()
        }
        story = _story(point)
        if charts:
            yield Figure(story, charts, columns=2 if len(charts) in (1, 2, 4) else 3, height=1.55)
        else:
            yield Paragraph(f"{story} It has no trace.")


def _story(point: PointHistory) -> str:
    steady = "not judged steady"
    if point.steady_from is not None:
        steady = f"steady from {point.steady_from / 60:.1f} min"
    sampled = "" if point.sampled_at is None else f", sampled at {point.sampled_at / 60:.1f} min"
    left_out = [f"Left out: {point.left_out.rstrip('.')}."] if point.left_out else []
    label = point.label[:1].upper() + point.label[1:]
    return " ".join([f"{label}: {steady}{sampled}.", *left_out, *point.notes])


def _unit(quantity: str) -> Unit:
    if quantity in _SHOWN_IN:
        return find_unit(_SHOWN_IN[quantity], quantity)
    return next(iter(units_of(quantity)), Unit("", quantity, 1.0))


def _trace_chart(trace: Trace, point: PointHistory) -> Chart:
    unit = _unit(trace.quantity)
    minutes, values = trace.time / 60, unit.from_si(trace.value)
    known = np.isfinite(values)
    before = known & (trace.time <= (np.inf if point.sampled_at is None else point.sampled_at))
    recent = values[before if before.any() else known]
    centre = float(np.median(recent[-max(1, len(recent) // 20) :]))
    levels: tuple[float, ...] = ()
    y_range = shaded = None
    if trace.tolerance:
        tolerance = trace.tolerance / unit.scale
        levels = (centre - tolerance, centre + tolerance)
        # Whatever happened once it was called steady must stay in view.
        judged = values[before & (trace.time >= (point.steady_from or np.inf))]
        reach = max(_ZOOM * tolerance, 1.1 * float(np.abs(judged - centre).max(initial=0)))
        y_range = (centre - reach, centre + reach)
    if point.steady_from is not None:
        end = minutes[-1] if point.sampled_at is None else point.sampled_at / 60
        shaded = (point.steady_from / 60, float(end))
    series = Series(*thinned(minutes, values), "line" if len(values) > 30 else "points")
    title = trace.channel.replace("_", " ")
    symbol = {"temperature": "T/", "pressure": "p/"}.get(trace.quantity, "") + unit.symbol
    return Chart(
        "time/min", symbol, (series,), title, y_range=y_range, levels=levels, shaded=shaded
    )


def thinned(time: Array, values: Array) -> tuple[Array, Array]:
    """The least and greatest of each stretch, and its gaps, so that no spike is smoothed away."""
    if len(time) <= 3 * _BINS:
        return time, values
    kept = {0, len(time) - 1}
    for rows in np.array_split(np.arange(len(time)), _BINS):
        part = values[rows]
        kept.update(rows[np.isnan(part)][:1])
        if np.isfinite(part).any():
            kept.update(rows[[np.nanargmin(part), np.nanargmax(part)]])
    order = sorted(kept)
    return time[order], values[order]


def budget_chapter(points: Sequence[PointHistory]) -> Iterator[Block]:
    used = [point for point in points if not point.left_out]
    rows = []
    for variable in dict.fromkeys(name for point in used for name in point.budget):
        budgets = [point.budget[variable] for point in used if point.budget.get(variable)]
        symbol, unit, scale = _BUDGET_UNITS.get(variable, (variable, "", 1.0))
        parts = {
            source: [budget.get(source, 0.0) for budget in budgets]
            for source in dict.fromkeys(source for budget in budgets for source in budget)
        }
        if parts:
            parts["combined"] = np.sqrt(np.sum(np.square([*parts.values()]), axis=0)).tolist()
        for number, (source, values) in enumerate(parts.items()):
            figures = np.percentile(values, [0, 50, 100])
            figures[figures < _NEGLIGIBLE * min(parts["combined"])] = 0
            name = (f"u({symbol})" + (unit and f"/{unit}")) * (number == 0)
            rows.append([name, source, *map(_two_figures, figures / scale)])
    if rows:
        yield Heading("Uncertainty budget")
        yield Grid(
            "Standard uncertainties by source, over all the points.",
            ["Quantity", "Source", "Least", "Median", "Greatest"],
            rows,
            text_columns=2,
            footnote="The sources add in quadrature; 0 is under a thousandth of the whole. "
            "A sensor's or calibration's error is shared by all points, so does not average out.",
        )


def _two_figures(value: float) -> str:
    if not np.isfinite(value):
        return ABSENT
    return np.format_float_positional(value, 2, unique=False, fractional=False, trim="-")
