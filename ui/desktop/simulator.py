"""The Simulator screen: its speed, who operates it, and faults to practise on."""

from __future__ import annotations

from functools import partial

from PyQt6.QtWidgets import QButtonGroup, QGridLayout, QPushButton, QRadioButton, QWidget

from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import (
    PAGE_MARGIN,
    STRETCH,
    button,
    card,
    clear,
    column,
    label,
    literal,
    row,
)
from ui.desktop.session import Session

SPEEDS = {"Real time": 1.0, "× 10": 10.0, "× 60": 60.0, "× 600": 600.0, "Flat out": None}
_ADVICE = (
    "Cause one, watch what the run does about it, then mend it and go on. "
    "Some take a while to show, and a leak may only spoil the points."
)
_SLOWING = "Time slows down while the still is waiting for you."


class SimulatorScreen(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.speeds = {name: button(name, partial(self._set_speed, name)) for name in SPEEDS}
        self._group = QButtonGroup(self)
        for each in self.speeds.values():
            each.setCheckable(True)
            self._group.addButton(each)
        self.automatic = QRadioButton("A simulated &operator does the work by hand")
        self.by_user = QRadioButton("&I am the operator: the Run screen asks me for each step")
        self.by_user.clicked.connect(self._set_operator)
        self.automatic.clicked.connect(self._set_operator)
        self.faults: dict[str, QPushButton] = {}
        self._grid = QGridLayout()
        self._grid.setColumnStretch(1, 1)
        self._grid.setHorizontalSpacing(14)
        settings = column(
            card(
                row(*self.speeds.values(), STRETCH),
                label(_SLOWING, "muted", wrap=True),
                title="Speed",
            ),
            card(self.automatic, self.by_user, title="Operator"),
            STRETCH,
            spacing=10,
        )
        faults = card(label(_ADVICE, "muted", wrap=True), self._grid, title="Faults")
        halves = (settings, 2), (column(faults, STRETCH), 3)
        self.setLayout(row(*halves, margin=PAGE_MARGIN, spacing=10))
        session.replaced.connect(self._show_simulation)

    def _show_simulation(self) -> None:
        if (simulation := self._session.simulation) is None:
            return
        (self.automatic if simulation.automatic else self.by_user).setChecked(True)
        for name, speed in SPEEDS.items():
            if speed == simulation.speed:
                self.speeds[name].setChecked(True)
        clear(self._grid)
        self.faults = {}
        for index, (name, description) in enumerate(simulation.faults.items()):
            self.faults[name] = button("", partial(self._set_fault, name))
            self.faults[name].setCheckable(True)
            self.faults[name].setMinimumWidth(220)
            self._name_fault(name)
            self._grid.addWidget(self.faults[name], index, 0)
            self._grid.addWidget(label(description, wrap=True), index, 1)

    def _set_speed(self, name: str) -> None:
        if simulation := self._session.simulation:
            simulation.speed = SPEEDS[name]

    def _set_operator(self) -> None:
        if simulation := self._session.simulation:
            simulation.automatic = self.automatic.isChecked()
            preferences().set_text("operator", "" if simulation.automatic else "user")
            self._session.changed.emit(())

    def _set_fault(self, name: str) -> None:
        if simulation := self._session.simulation:
            simulation.set_fault(name, self.faults[name].isChecked())
        self._name_fault(name)

    def _name_fault(self, name: str) -> None:
        caused = self.faults[name].isChecked()
        self.faults[name].setText(literal(f"Mend: {name}" if caused else name.capitalize()))
