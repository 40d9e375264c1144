"""The base of every plot: themed, quiet, and with titles that stay text."""

from __future__ import annotations

import html
import math
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QSize, Qt

from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import application
from ui.desktop.common.theme import colors


def density() -> int:
    """How many of the screen's own pixels make a thin line."""
    return max(1, round(application().devicePixelRatio()))


def pen(color: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1) -> Any:
    return pg.mkPen(color, width=width * density(), style=style)


def wash(color: str, alpha: int) -> Any:
    shade = pg.mkColor(color)
    shade.setAlpha(alpha)
    return pg.mkBrush(shade)


class _Axis(pg.AxisItem):
    """One level of ticks, all with the same decimals and none with an exponent."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        room = 22 if self.orientation == "left" else 48  # px from one tick to the next
        least = abs(high - low) * min(room / max(size, 1), 0.4) * max(1, size / 400) ** 0.5
        if not 0 < least < math.inf:
            return []
        decade = 10 ** math.floor(math.log10(least))
        return [(next(step * decade for step in (1, 2, 5, 10) if step * decade >= least), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        places = max(0, math.ceil(-math.log10(spacing) - 1e-9))
        return [f"{value:z.{places}f}" for value in values]


class Plot(pg.PlotWidget):
    """Subclasses draw in `redraw`, which is called when the theme or the units change."""

    def __init__(self, name: str, bottom: Any = None) -> None:
        axes = {"left": _Axis("left"), "bottom": bottom or _Axis("bottom")}
        super().__init__(enableMenu=False, axisItems=axes)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(2, 8, 10, 2)
        for side in ("left", "bottom"):
            # pyqtgraph would turn an axis of 0.001s into 1s, and say so only in small print.
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(tickLength=4, hideOverlappingLabels=side == "left" or 12)
        self._titles = {"left": "", "bottom": ""}
        self._paint_frame()
        preferences().theme_changed.connect(self._restyle)
        preferences().units_changed.connect(self.redraw)

    def sizeHint(self) -> QSize:
        return QSize(300, 160)  # pyqtgraph's 600 × 480 would crowd out a plot's neighbours

    def set_titles(self, x: str, y: str) -> None:
        self._titles = {"bottom": x, "left": y}
        for side, title in self._titles.items():
            self.getAxis(side).setLabel(html.escape(title) or None, color=colors().muted)

    def redraw(self) -> None:
        """Draw the contents again, in the present colours and units."""

    def _paint_frame(self) -> None:
        now = colors()
        self.setBackground(now.card)
        for side in self._titles:
            self.getAxis(side).setPen(pen(now.line))
            self.getAxis(side).setTextPen(now.muted)
        self.set_titles(self._titles["bottom"], self._titles["left"])

    def _restyle(self) -> None:
        self._paint_frame()
        self.redraw()
