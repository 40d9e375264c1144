"""One channel against time."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt

from analysis.dataset import Array
from analysis.units import clock_text
from still_control.wording import duration
from ui.desktop.channels import Channel
from ui.desktop.charts.history import History
from ui.desktop.charts.marks import Marks
from ui.desktop.common import amounts
from ui.desktop.common.plot import Plot, density, pen
from ui.desktop.common.preferences import preferences
from ui.desktop.common.theme import colors

_TICK_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)
_DAY = 86400
_SYMBOLS = {"thermometer": "T", "pressure": "P"}  # a strip may be too low for the words
# In SI. Without a least height, the last digit's flicker would look like a storm.
_LEAST_HEIGHT = {"temperature": 0.2, "pressure": 50.0}


class _TimeAxis(pg.AxisItem):
    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        least = (high - low) * 90 / max(size, 90)
        days = _DAY * math.ceil(least / _DAY)
        return [(next((step for step in _TICK_STEPS if step >= least), days), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if spacing < 60:
            return [clock_text(value) for value in values]
        texts = (duration(value) if value > 60 else f"{value / 60:.0f} min" for value in values)
        return [text.removesuffix(" 00 min") for text in texts]


class Strip(Plot):
    def __init__(self, color: int) -> None:
        super().__init__("Chart", _TimeAxis("bottom"))
        self._color = color
        self._history = History()
        self._channel: Channel | None = None
        self._span = (0.0, 60.0)
        # Qt smooths a line that is more than one pixel wide many times more slowly.
        self.curve, self._target = pg.PlotCurveItem(antialias=density() == 1), pg.PlotCurveItem()
        self._dots = pg.ScatterPlotItem(size=5, pen=None)
        for item in (self._target, self.curve, self._dots):
            self.addItem(item)
        self.marks = Marks(self.getViewBox())
        self.setMouseEnabled(x=True, y=False)
        self.disableAutoRange()
        self.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        self.getViewBox().setLimits(xMin=0, minXRange=10)
        self.getViewBox().sigResized.connect(self._draw)

    def show_channel(self, history: History, channel: Channel | None) -> None:
        self._history, self._channel = history, channel
        self.redraw()

    def show_span(self, start: float, end: float) -> None:
        self._span = (start, end)
        self._draw()

    def redraw(self) -> None:
        color = colors().series[self._color]
        self.curve.setPen(pen(color))
        self._dots.setBrush(color)
        self._target.setPen(pen(colors().text, Qt.PenStyle.DashLine))
        if channel := self._channel:
            self.setAccessibleName(f"Chart of the {channel.title.lower()}")
            self.set_titles(
                "", amounts.heading(_SYMBOLS.get(channel.name, channel.title), channel.quantity)
            )
        self._draw()

    def _draw(self, *_: Any) -> None:
        if (channel := self._channel) is None:
            return
        (start, end), history = self._span, self._history
        unit = preferences().unit(channel.quantity)
        columns = max(round(self.getViewBox().width()), 50)
        times, values = history.traces[channel.name].outline(start, end, columns)
        self.curve.setData(times, unit.from_si(values), connect="finite")
        self._dots.setVisible(channel.typed)
        if channel.typed:  # so few that each one counts
            read = np.isfinite(values)
            self._dots.setData(times[read], unit.from_si(values[read]))
        when, targets = history.targets(channel.name)
        # Clipped, because Qt dashes the whole of a line even where it is out of sight.
        when = when.clip(start, end)
        self._target.setData(when, unit.from_si(targets), connect="finite")
        aimed = targets[::2][when[1::2] > when[::2]]
        low, high = _height(np.concatenate([values, aimed]), channel.quantity)
        high += 0.13 * (high - low) * self.marks.labelled  # room for the marks' flags
        self.setRange(xRange=self._span, yRange=(unit.from_si(low), unit.from_si(high)), padding=0)
        self.getViewBox().updateMatrix()  # left until the paint, it would cause a second one

        def place(moments: Any) -> Array:
            return (np.asarray(moments, dtype=float) - start) / (end - start)

        self.marks.show_marks(
            {name: place(history.spans(name)) for name in ("steady", "resumed", channel.role)},
            {kind: place(moments) for kind, moments in history.marks.items()},
        )


def _height(values: Array, quantity: str) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    if not len(known):
        return {"temperature": (293.15, 373.15), "pressure": (0.0, 1.1e5)}.get(quantity, (0.0, 1.0))
    low, high = float(known.min()), float(known.max())
    if quantity == "fraction":
        return -0.2 * max(high, 0.1), 1.2 * max(high, 0.1)  # room for the label of 0
    half = 0.6 * max(high - low, _LEAST_HEIGHT.get(quantity, 0.02 * abs(high) or 1.0))
    return (low + high) / 2 - half, (low + high) / 2 + half
