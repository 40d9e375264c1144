"""The base of every plot: themed, quiet, and with titles that stay text."""

from __future__ import annotations

import html
import math
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QSize, Qt

from ui.desktop.common.preferences import preferences
from ui.desktop.common.theme import colors


def pen(color: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1) -> Any:
    """Keep live curves one pixel wide: Qt draws a wider pen many times more slowly."""
    return pg.mkPen(color, width=width, style=style)


def wash(color: str, alpha: int) -> Any:
    shade = pg.mkColor(color)
    shade.setAlpha(alpha)
    return pg.mkBrush(shade)


class _Axis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """The same decimals for every tick, and no exponents."""
        if self.logMode:
            return list(super().tickStrings(values, scale, spacing))
        exact = (n for n in range(9) if all(abs(round(v, n) - v) < spacing / 50 for v in values))
        places = max(next(exact, 9), math.ceil(-math.log10(spacing) - 1e-9))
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
            self.getAxis(side).setStyle(maxTickLevel=1, tickLength=4)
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
            self.getAxis(side).setPen(now.line)
            self.getAxis(side).setTextPen(now.muted)
        self.set_titles(self._titles["bottom"], self._titles["left"])

    def _restyle(self) -> None:
        self._paint_frame()
        self.redraw()
