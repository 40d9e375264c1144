"""How each kind of series looks, and the key that explains it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol

from analysis.charts import Series
from ui.desktop.common.plot import pen, wash
from ui.desktop.common.theme import colors

MARKED = ("points", "open points", "flagged")
_SYMBOLS = ("o", "s", "t1", "d", "t", "p")  # so that colour is never the only difference
_SWATCH, _GAP = 24, 16  # pixels


def color_of(series: Series) -> str:
    return colors().series[series.color % len(colors().series)]


def marker(series: Series) -> dict[str, Any]:
    if series.style == "flagged":
        return {"symbol": "o", "size": 18, "pen": pen(colors().danger, width=1.5), "brush": None}
    color = color_of(series)
    return {
        "symbol": _SYMBOLS[series.color % len(_SYMBOLS)],
        "size": 8,
        "pen": pen(color, width=1.3),
        "brush": pg.mkBrush(color if series.style == "points" else colors().card),
    }


def stroke(series: Series) -> Any:
    if series.style == "faint":
        return pen(colors().muted, width=0.6)
    style = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
    return pen(color_of(series), style, 1.1 if series.color % 2 else 2.0)  # not by colour alone


def fill(series: Series) -> Any:
    return wash(color_of(series), 45 if series.style == "band" else 190)


class Key(QWidget):
    """It stands beside the plot rather than on it, where it could hide a point."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[Series] = []
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def show_series(self, series: Sequence[Series]) -> None:
        self._entries = list({s.label: s for s in series if s.label and len(s.x)}.values())
        self.setAccessibleName(", ".join(entry.label for entry in self._entries))
        self.updateGeometry()
        self.update()

    def _places(self, width: int) -> list[QRectF]:
        metrics, places = self.fontMetrics(), []
        left, top, height = _GAP, 0, metrics.height() + 4
        for entry in self._entries:
            needed = _SWATCH + 4 + metrics.horizontalAdvance(entry.label)
            if left > _GAP and left + needed > width:
                left, top = _GAP, top + height
            places.append(QRectF(left, top, needed + 2, height))
            left += needed + _GAP
        return places

    def heightForWidth(self, width: int) -> int:
        return max((int(place.bottom()) for place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(0, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for entry, place in zip(self._entries, self._places(self.width()), strict=True):
            centre = QPointF(place.left() + _SWATCH / 2, place.center().y())
            painter.save()
            painter.translate(centre)
            if entry.style in MARKED:
                look = marker(entry)
                size, brush = min(look["size"], 13), pg.mkBrush(look["brush"])
                drawSymbol(painter, look["symbol"], size, look["pen"], brush)
            elif entry.style in ("band", "bars"):
                painter.fillRect(QRectF(-_SWATCH / 2, -5, _SWATCH, 10), fill(entry))
            else:
                painter.setPen(stroke(entry))
                painter.drawLine(-_SWATCH // 2, 0, _SWATCH // 2, 0)
            painter.restore()
            painter.setPen(pg.mkColor(colors().muted))
            words = place.adjusted(_SWATCH + 4, 0, 0, 0)
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, entry.label)
        painter.end()
