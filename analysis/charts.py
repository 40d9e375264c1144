"""A chart as plain data, so that a report, a file and the window can each draw it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from analysis.dataset import Array

Style = Literal["points", "open points", "flagged", "line", "dashed", "faint", "band", "bars"]


@dataclass(frozen=True, eq=False)
class Series:
    """Values in the units of the chart's labels. NaN breaks a line."""

    x: Array
    y: Array
    style: Style = "points"
    label: str = ""
    color: int = 0  # series with the same number belong together
    x_error: Array | None = None
    y_error: Array | None = None  # also the half-width of a band


@dataclass(frozen=True, eq=False)
class Chart:
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    title: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    levels: tuple[float, ...] = ()  # horizontal guides, such as zero or a threshold
    shaded: tuple[float, float] | None = None  # a span of x
    categories: tuple[str, ...] = ()  # names for x = 0, 1, 2...
    corners: tuple[str, ...] = ()  # three names make it a triangle, with x1 and x2 as x and y
    surface: tuple[Array, Array, Array] | None = None  # x, y and a height, drawn as contours
