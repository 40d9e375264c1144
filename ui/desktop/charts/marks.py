"""What happened, drawn behind a chart. Each kind differs in shape as well as in colour."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from analysis.dataset import Array
from ui.desktop.common.plot import pen, wash
from ui.desktop.common.theme import colors

_FLAG = 15  # px, the height of a mark's label
_LABEL_ROOM = 20  # px from one label to the next


def paint_span(painter: QPainter, kind: str, box: QRectF) -> None:
    now = colors()
    if kind == "steady":
        painter.fillRect(box, wash(now.good, 45))
        painter.fillRect(box.adjusted(0, box.height() - 3, 0, 0), QColor(now.good))
    else:
        painter.fillRect(box, QBrush(QColor(now.warning), Qt.BrushStyle.BDiagPattern))


def paint_mark(painter: QPainter, kind: str, line: QLineF, text: str) -> None:
    now = colors()
    color = {"point": now.good, "alarm": now.danger, "note": now.muted}[kind]
    painter.setPen(pen(color, Qt.PenStyle.SolidLine if kind == "alarm" else Qt.PenStyle.DotLine))
    painter.drawLine(line)
    if text:
        width = max(_FLAG, painter.fontMetrics().horizontalAdvance(text) + 4)
        flag = QRectF(line.x1() - width + 1, line.y1(), width, _FLAG)
        painter.fillRect(flag, QColor(color))
        painter.setPen(QColor(now.card))
        painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, text)


class Marks(pg.GraphicsWidget):
    """One item paints them all, at most one to a pixel, so that their number costs nothing."""

    def __init__(self, view: pg.ViewBox) -> None:
        super().__init__(view)
        self.setZValue(-100)
        self.labelled = False
        self._spans: Mapping[str, Array] = {}
        self._marks: Mapping[str, Array] = {}

    def show_marks(self, spans: Mapping[str, Array], marks: Mapping[str, Array]) -> None:
        """Places are fractions of the chart's width."""
        self._spans = {kind: places for kind, places in spans.items() if len(places)}
        self._marks = {kind: places for kind, places in marks.items() if len(places)}
        self.setGeometry(self.parentItem().rect())
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        width, height = self.width(), self.height()
        for kind, spans in self._spans.items():
            seen = spans[(spans[:, 1] >= 0) & (spans[:, 0] <= 1)]
            for left, right in set(map(tuple, np.round(seen.clip(0, 1) * width).tolist())):
                paint_span(painter, kind, QRectF(left, 0, max(right - left, 3), height))
        for kind, places in self._marks.items():
            pixels, indexes = np.unique(np.round(places * width), return_index=True)
            seen, labelled_at = (pixels >= 0) & (pixels <= width), -_LABEL_ROOM
            for x, index in zip(pixels[seen], indexes[seen], strict=True):
                text = ""
                if self.labelled and x - labelled_at >= _LABEL_ROOM:
                    text, labelled_at = {"alarm": "!", "note": "N"}.get(kind, str(index + 1)), x
                paint_mark(painter, kind, QLineF(x, 0, x, height), text)


class Key(QWidget):
    """The legend of the marks."""

    _NAMES = ("set point", "steady", "point", "gap", "alarm", "note")

    def __init__(self) -> None:
        super().__init__()
        self._widths = [self.fontMetrics().horizontalAdvance(name) + 34 for name in self._NAMES]
        self.setFixedSize(sum(self._widths), _FLAG + 3)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter, left = QPainter(self), 0
        for name, width in zip(self._NAMES, self._widths, strict=True):
            if name == "set point":
                painter.setPen(pen(colors().text, Qt.PenStyle.DashLine))
                painter.drawLine(left, 9, left + 15, 9)
            elif name in ("steady", "gap"):
                paint_span(painter, name, QRectF(left, 1, _FLAG, _FLAG))
            else:
                text = {"point": "1", "alarm": "!", "note": "N"}[name]
                paint_mark(painter, name, QLineF(left + 14, 1, left + 14, 1), text)
            painter.setPen(QColor(colors().muted))
            box = QRectF(left + 20, 0, width, self.height())
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)
            left += width
