"""Readouts and charts on the left; the next step, the diagram and the points on the right."""

from __future__ import annotations

from collections.abc import Sequence

from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QWidget

from still_control.records.entries import Record
from ui.desktop.channels import channels_of
from ui.desktop.charts.stack import ChartStack
from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import PAGE_MARGIN, column, row
from ui.desktop.run.controls import Controls
from ui.desktop.run.findings import Findings
from ui.desktop.run.now import NowCard
from ui.desktop.run.readouts import Readouts
from ui.desktop.session import Session


class RunScreen(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.now = NowCard(session)
        self.now.setMinimumHeight(self.fontMetrics().height() * 9)
        self.readouts, self.charts, self.controls = Readouts(), ChartStack(), Controls(session)
        self.findings = Findings()
        left = column(self.readouts, (self.charts, 1), self.controls, spacing=10)
        right = QWidget()
        right.setLayout(column(self.now, (self.findings, 1), spacing=10))
        right.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 50)
        self.setLayout(row((left, 5), (right, 3), margin=PAGE_MARGIN, spacing=10))
        session.replaced.connect(self._show_run)
        session.changed.connect(self._follow)
        preferences().units_changed.connect(self._refresh)

    def _show_run(self) -> None:
        session = self._session
        assert session.experiment is not None
        channels = channels_of(session.experiment.rig)
        self.readouts.show_channels(channels)
        self.charts.show_history(session.history, channels)
        self.findings.log.clear()
        self.findings.log.add(session.records)

    def _follow(self, records: Sequence[Record]) -> None:
        self.findings.log.add(records)
        self._refresh()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        if session.experiment is None or not self.isVisible():
            return
        self.now.refresh()
        self.readouts.show_view(None if session.silent else session.view)
        self.charts.refresh()
        self.controls.refresh()
        self.findings.show_results(session.results, session.experiment)
