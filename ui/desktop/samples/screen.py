"""Every standard and sample of the run, to be worked on in any order."""

from __future__ import annotations

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QWidget

from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import PAGE_MARGIN, Table, card, column, label, row
from ui.desktop.samples import wording
from ui.desktop.samples.calibration import CalibrationCard
from ui.desktop.samples.detail import SpecimenDetail
from ui.desktop.session import Session


class SamplesScreen(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table = Table("Standards and samples", elided=True)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.table.activated.connect(self._work_on_chosen)
        self.table.clicked.connect(lambda: self.detail.prompt.take_focus())
        self._summary = label(role="muted", wrap=True)
        listed = card(self._summary, (self.table, 1), title="Standards and samples")
        self.detail = SpecimenDetail(session)
        self.detail.setMinimumHeight(170)
        self.calibration = CalibrationCard(session)
        right = column(self.detail, (self.calibration, 1), spacing=10)
        self.setLayout(row((listed, 2), (right, 3), margin=PAGE_MARGIN, spacing=10))
        session.changed.connect(self._refresh)
        session.replaced.connect(self.table.clearSelection)
        preferences().units_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        session, notebook = self._session, self._session.notebook
        rows = [
            wording.cells(
                specimen, session.results, bool(notebook.exclusions.get(specimen.point or 0))
            )
            for specimen in notebook.specimens.values()
        ]
        if rows != self.table.rows or not self.table.columnCount():
            self.table.show_rows(wording.HEADER, rows)
        pending = notebook.pending()
        if pending:
            self._summary.setText(f"{len(pending)} still to read. Choose any, in any order.")
        else:
            self._summary.setText("All are read." if rows else "They appear here as they are made.")
        if rows and self.table.chosen is None:
            self.choose(pending[0].name if pending else rows[-1][0])
        self._show_chosen()
        self.calibration.refresh()

    def choose(self, name: str) -> None:
        self.table.setCurrentCell([cells[0] for cells in self.table.rows].index(name), 0)
        QTimer.singleShot(0, self._scroll_to_chosen)  # once the table has its size

    def _scroll_to_chosen(self) -> None:
        self.table.scrollTo(self.table.currentIndex())

    def _show_chosen(self) -> None:
        index, rows = self.table.chosen, self.table.rows
        name = rows[index][0] if index is not None and index < len(rows) else ""
        self.detail.setVisible(name in self._session.notebook.specimens)
        if name in self._session.notebook.specimens:
            self.detail.show_specimen(name)

    def _work_on_chosen(self) -> None:
        if self.detail.prompt.prompt is not None:
            self.detail.prompt.take_focus()
        elif self.detail.entries:
            self.detail.entries[-1].setFocus()
