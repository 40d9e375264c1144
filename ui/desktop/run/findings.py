"""What the run has found so far: its diagram, its points in brief, and its log."""

from __future__ import annotations

from collections.abc import Sequence

from PyQt6.QtCore import QSize
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QFrame, QTabWidget

from still_control import Experiment, Point, Results
from ui.desktop.common import amounts
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import Table, column
from ui.desktop.results import RunDiagram
from ui.desktop.run.log import Log

_STATES = {"ok": "", "waiting": "to analyse", "excluded": "left out"}
_LINES_FOR_BOTH = 25  # of text; with less room, the diagram becomes a tab


class Findings(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.diagram, self.points, self.log = RunDiagram(), Table("Points"), Log()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.points, "Points")
        self.tabs.addTab(self.log, "Log")
        self._box = column((self.diagram, 5), (self.tabs, 3), margin=8, spacing=2)
        self.setLayout(self._box)
        set_role(self, "card")

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 10 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        cramped = self.height() < _LINES_FOR_BOTH * self.fontMetrics().height()
        if cramped and self.tabs.indexOf(self.diagram) < 0:
            self.tabs.insertTab(0, self.diagram, "Diagram")
            if self.tabs.currentWidget() is self.points:
                self.tabs.setCurrentIndex(0)
        elif not cramped and self.tabs.indexOf(self.diagram) == 0:
            self.tabs.removeTab(0)
            self._box.insertWidget(0, self.diagram, 5)
            self.diagram.show()

    def show_results(self, results: Results | None, experiment: Experiment) -> None:
        self.diagram.show_results(results, experiment)
        free = len(experiment.plan.table.components) - 1
        header = ["No.", amounts.heading("T", "temperature"), amounts.heading("P", "pressure")]
        header += [f"{phase}{index}" for phase in "xy" for index in "₁₂"[:free]]
        rows = [_cells(point, results, free) for point in results.points] if results else []
        if rows != self.points.rows or not rows:
            grown = len(rows) > len(self.points.rows)
            self.points.show_rows([*header, ""], rows)
            if grown:
                self.points.scrollToBottom()


def _cells(point: Point, results: Results, free: int) -> tuple[str, ...]:
    def fractions(x: Sequence[float] | None) -> list[str]:
        return [amounts.with_uncertainty(x[index] if x else None) for index in range(free)]

    state = _STATES.get(point.status, f"⚠ {point.status}")
    state = state or "⚠ suspect" * (point.number in results.suspects)
    return (
        f"{point.number} ⚠"
        if "⚠" in state
        else f"({point.number})"
        if state
        else str(point.number),
        amounts.number(point.temperature, "temperature"),
        amounts.number(point.pressure, "pressure"),
        *fractions(point.x),
        *fractions(point.y),
        state,
    )
