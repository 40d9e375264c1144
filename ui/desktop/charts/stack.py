"""The temperature, the pressure and one more channel, on one time axis."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent, QShowEvent
from PyQt6.QtWidgets import QComboBox, QFrame

from ui.desktop.channels import Channel
from ui.desktop.charts.history import History
from ui.desktop.charts.marks import Key
from ui.desktop.charts.strip import Strip
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, column, row

_SPANS = {"Last 10 min": 600.0, "Last hour": 3600.0, "Last 6 hours": 21600.0, "Whole run": None}
_FIRST_SPAN = 600.0  # s that "Whole run" shows at the least


class ChartStack(QFrame):
    """Follows the present until the user zooms or drags; choosing a span follows it again."""

    def __init__(self) -> None:
        super().__init__()
        self._history = History()
        self._others: Sequence[Channel] = ()
        self._span = (0.0, _FIRST_SPAN)
        self.strips = [Strip(color) for color in (1, 0, 3)]
        self.strips[0].marks.labelled = True
        for strip in self.strips:
            strip.getViewBox().sigRangeChangedManually.connect(partial(self._dragged, strip))
        self.follow = QComboBox()
        self.follow.setAccessibleName("Time shown")
        self.follow.setPlaceholderText("Looking back")
        self.follow.setToolTip("On a chart, scroll or press + and − to zoom; drag or ← → to move.")
        self.follow.addItems(_SPANS)
        self.follow.setCurrentText("Whole run")
        self.follow.currentIndexChanged.connect(self.refresh)
        self.third = QComboBox()
        self.third.setAccessibleName("Third chart")
        self.third.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.third.currentIndexChanged.connect(self._choose_third)
        tools = row(Key(), STRETCH, self.third, self.follow)
        heights = zip(self.strips, (5, 4, 4), strict=True)
        self.setLayout(column(tools, *heights, margin=10, spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        set_role(self, "card")

    def show_history(self, history: History, channels: Sequence[Channel]) -> None:
        self._history, self._others = history, channels[2:]
        for strip, channel in zip(self.strips[:2], channels, strict=False):
            strip.show_channel(history, channel)
        self.third.clear()
        self.third.addItems(channel.title for channel in self._others)
        self.third.setVisible(len(self._others) > 1)
        self.follow.setCurrentText("Whole run")
        self._choose_third()

    def _choose_third(self) -> None:
        index = self.third.currentIndex()
        channel = self._others[index] if 0 <= index < len(self._others) else None
        self.strips[2].show_channel(self._history, channel)
        self.strips[2].setVisible(channel is not None)
        lowest = self.strips[2 if channel else 1]
        for strip in self.strips:
            strip.getAxis("bottom").setStyle(showValues=strip is lowest)
        self.refresh()

    def refresh(self) -> None:
        if self.follow.currentIndex() >= 0:
            now = self._history.now
            length = _SPANS[self.follow.currentText()] or max(now, _FIRST_SPAN)
            start = max(now - length, 0.0)
            self._span = (start, start + 1.02 * length)
        if self.isVisible():
            for strip in self.strips:
                strip.show_span(*self._span)

    def look_at(self, start: float, end: float) -> None:
        self._span = (max(start, 0.0), max(start, 0.0) + max(end - start, 10.0))
        self.follow.setCurrentIndex(-1)
        self.refresh()

    def _dragged(self, strip: Strip, *_: object) -> None:
        self.look_at(*strip.viewRange()[0])

    def showEvent(self, event: QShowEvent | None) -> None:
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        moves = {
            Qt.Key.Key_Plus: (0.25, -0.25),
            Qt.Key.Key_Minus: (-0.5, 0.5),
            Qt.Key.Key_Left: (-0.25, -0.25),
            Qt.Key.Key_Right: (0.25, 0.25),
        }
        if event is None or event.key() not in moves:
            return super().keyPressEvent(event)
        (start, end), (left, right) = self._span, moves[Qt.Key(event.key())]
        return self.look_at(start + left * (end - start), end + right * (end - start))
