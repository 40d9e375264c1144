"""What the operator may do at any time: write a note, pause, skip, or take over by hand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QLineEdit, QStackedWidget, QWidget

from analysis.errors import AnalysisError
from still_control.messages import Override, Pause, Skip
from still_control.records.amendments import Note
from still_control.records.entries import Record
from still_control.setup.rig import Rig
from ui.desktop.common import dialogs
from ui.desktop.common.fields import QuantityField
from ui.desktop.common.widgets import button, label, row
from ui.desktop.session import Session

Quantity = Literal["power", "temperature", "pressure"]
# The override's quantity -> its title, its role, and the quantity whose unit it is typed in.
_OVERRIDES: dict[Quantity, tuple[str, str, str]] = {
    "power": ("Heater power", "heater", "fraction"),
    "temperature": ("Heater temperature", "heater", "temperature"),
    "pressure": ("Pressure (absolute)", "manostat", "pressure"),
}


class OverrideQuestion(dialogs.Question):
    def __init__(self, parent: QWidget, rig: Rig) -> None:
        offered = [q for q, (_, role, _) in _OVERRIDES.items() if f"set_{q}" in rig.abilities(role)]
        choice, fields, line = QComboBox(), QStackedWidget(), QWidget()
        choice.setAccessibleName("What to set")
        for title, _, measure in (_OVERRIDES[quantity] for quantity in offered):
            choice.addItem(title)
            fields.addWidget(QuantityField(title, measure))
        choice.currentIndexChanged.connect(fields.setCurrentIndex)
        line.setLayout(row(choice, (fields, 1)))
        problem = label(role="error", wrap=True)
        text = (
            "The plan waits, and no point is taken, until you give it back. The limits still hold."
        )
        super().__init__(parent, "Set by hand", text, "Set", line, problem)
        self.choice, self._fields, self._offered, self._problem = choice, fields, offered, problem
        self.request: Override | None = None
        self.entry.setFocus()

    @property
    def entry(self) -> QuantityField:
        entry = self._fields.currentWidget()
        assert isinstance(entry, QuantityField)
        return entry

    def accept(self) -> None:
        try:
            if (value := self.entry.value()) is None:
                raise AnalysisError("Type the value to set.")
        except AnalysisError as error:
            self._problem.setText(str(error))
            return
        self.request = Override(self._offered[self.choice.currentIndex()], value)
        super().accept()


class Controls(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.note = QLineEdit()
        self.note.setAccessibleName("Note")
        self.note.setPlaceholderText("Write a note, then press Enter")
        self.note.returnPressed.connect(self._add_note)
        self.pause = button("&Pause", self._pause)
        self.pause.setToolTip("Hold the plan here. Heating, logging and the limits go on.")
        self.skip = button("S&kip…", self._skip)
        self.by_hand = button("Set &by hand…", self._override)
        for each in (self.pause, self.skip, self.by_hand):
            each.setFocusPolicy(
                Qt.FocusPolicy.TabFocus
            )  # a click leaves the keys with the question
        self.setLayout(row((self.note, 1), self.pause, self.skip, self.by_hand))
        session.changed.connect(self._clear_saved_note)

    @property
    def _paused(self) -> bool:
        view = self._session.view
        return view is not None and view.state == "paused" and not view.overrides

    def refresh(self) -> None:
        view = self._session.view
        overridden = bool(view and view.overrides)
        self.pause.setText("Go &on" if self._paused else "&Pause")
        self.by_hand.setText("Give &back to the plan" if overridden else "Set &by hand…")
        for each in (self.pause, self.skip, self.by_hand):
            each.setVisible(view is not None)
        self.pause.setEnabled(not overridden)

    def _add_note(self) -> None:
        if (text := self.note.text().strip()) and self._session.send(Note(text)):
            self.setFocus()

    def _clear_saved_note(self, records: Sequence[Record]) -> None:
        """The text stays in its field until it is on the disk."""
        if any(r.kind == "note" and r.text == self.note.text().strip() for r in records):
            self.note.clear()

    def _pause(self) -> None:
        self._session.send(Pause(not self._paused))

    def _skip(self) -> None:
        session = self._session
        if (view := session.view) is None:
            return
        done = len(session.notebook.done)
        text = f"{view.activity}\n\nThe heat goes off, and the plan moves on without it."
        if not dialogs.confirm(self, "Skip this step?", text, "Skip it", grave=True):
            return
        if len(session.notebook.done) == done:
            session.send(Skip())
        else:
            session.failed.emit(AnalysisError("That step ended meanwhile, so nothing was skipped."))

    def _override(self) -> None:
        session = self._session
        if session.view is None or session.experiment is None:
            return
        if session.view.overrides:
            for quantity in (each for each in _OVERRIDES if each in session.view.overrides):
                session.send(Override(quantity, None))
            return
        question = OverrideQuestion(self, session.experiment.rig)
        if question.agreed():
            session.send(question.request)
