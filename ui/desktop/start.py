"""The Start screen: the ways in."""

from __future__ import annotations

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QFrame, QWidget

from simulators import EXAMPLES
from still_control import StillError
from still_control.records.runfile import RunReader
from ui.desktop.common.messages import MessageBar
from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import (
    PAGE_MARGIN,
    STRETCH,
    Table,
    button,
    card,
    column,
    label,
    row,
)
from ui.desktop.session import Session
from ui.desktop.setup import Setup


def _is_abandoned(path: Path) -> bool:
    """False if it has gone, or if another window is running it."""
    try:
        with RunReader(path) as file:
            return not file.is_being_written()
    except StillError:
        return False


class StartScreen(QWidget):
    simulation_wanted = signal(str, bool)  # the example, and whether the user operates it
    run_wanted = signal()
    page_wanted = signal(str)
    choice_wanted = signal(str)  # of a "run" or of a "data" file
    file_wanted = signal(object)
    resume_wanted = signal(object)
    paste_wanted = signal()

    def __init__(self, session: Session, setup: Setup) -> None:
        super().__init__()
        self._session, self._setup = session, setup
        self.unfinished = MessageBar(closable=False)
        self.resume = button("&Resume it", self._resume, "primary")
        self.unfinished.box.addWidget(self.resume)
        self.unfinished.box.addWidget(button("Dismiss", self._forget, "quiet"))
        self.recent = Table("Recent files", elided=True)
        self.recent.activated.connect(lambda index: self._open_recent(index.row()))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._nothing_recent = label(
            "The runs and files that you open will be listed here.", "muted"
        )
        self._nothing_recent.setAlignment(Qt.AlignmentFlag.AlignTop)
        ways = row((self._practise(), 1), (self._measure(), 1), (self._analyse(), 1), spacing=12)
        parts = (
            label("Vapour-liquid equilibrium, from charge to report", "title"),
            self.unfinished,
            ways,
            (card((self.recent, 1), (self._nothing_recent, 1), title="Recent", margin=16), 1),
        )
        self.setLayout(column(*parts, margin=2 * PAGE_MARGIN, spacing=12))
        preferences().recent_changed.connect(self._refresh)

    def _practise(self) -> QFrame:
        self.example = QComboBox()
        self.example.setAccessibleName("Example")
        self.example.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._summary = label(role="muted", wrap=True)
        self.example.currentIndexChanged.connect(
            lambda: self._summary.setText(EXAMPLES[self.example.currentData()].summary)
        )
        for example in EXAMPLES.values():
            self.example.addItem(example.title, example.name)
        self.operate = QCheckBox("&I will be the operator")
        self.simulate = button("&Try a simulated still", self._simulate, "primary")
        text = label("No hardware is needed, and nothing can break.", wrap=True)
        parts = text, self.example, self._summary, STRETCH, self.operate, self.simulate
        return card(*parts, title="Practise", margin=16)

    def _measure(self) -> QFrame:
        self.chosen, steps = {}, []
        for page, text in (("Rig", "1. Ri&g…"), ("Plan", "2. &Plan…")):
            self.chosen[page] = label(role="muted", wrap=True)
            step = button(text, lambda page=page: self.page_wanted.emit(page))  # type: ignore[misc]
            step.setMinimumWidth(92)
            steps.append(row(step, (self.chosen[page], 1), spacing=12))
        self.start = button("3. &Start the run…", self.run_wanted.emit)
        lead = label("Use the instruments at your own still.", wrap=True)
        return card(lead, *steps, STRETCH, self.start, title="Measure", margin=16)

    def _analyse(self) -> QFrame:
        self.open_run = button("&Open a run…", lambda: self.choice_wanted.emit("run"))
        self.open_data = button("&Analyse a data file…", lambda: self.choice_wanted.emit("data"))
        self.paste = button("Paste a ta&ble", self.paste_wanted.emit)
        text = label("Fit and test a run, or any table of data.", wrap=True)
        hint = label("Text, Excel or ThermoML. Files can be dropped.", "muted", wrap=True)
        parts = text, hint, STRETCH, self.open_run, self.open_data, self.paste
        return card(*parts, title="Analyse", margin=16)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _refresh(self) -> None:
        for page, chosen in self.chosen.items():
            chosen.setText(self._setup.describe(page.lower()))
        self._paths = preferences().recent
        self.recent.show_rows(("File", "Folder"), ((p.name, str(p.parent)) for p in self._paths))
        self.recent.setVisible(bool(self._paths))
        self._nothing_recent.setVisible(not self._paths)
        for each in (self.simulate, self.start, self.open_run):
            each.setEnabled(not self._session.live)
            each.setToolTip("A run is going. Stop it first." if self._session.live else "")
        left = Path(preferences().text("unfinished"))
        if self._session.live or not _is_abandoned(left):
            self.unfinished.clear()
        elif preferences().text("unfinished_heats"):
            text = f"The run {left.name} did not end safely. Check that its heater is off."
            self.unfinished.say(text, "warning")
        else:
            self.unfinished.say(f"The run {left.name} is not finished.")

    def _simulate(self) -> None:
        self.simulation_wanted.emit(self.example.currentData(), self.operate.isChecked())

    def _resume(self) -> None:
        self.resume_wanted.emit(Path(preferences().text("unfinished")))

    def _forget(self) -> None:
        for key in ("unfinished", "unfinished_heats"):
            preferences().set_text(key, "")
        self._refresh()

    def _open_recent(self, index: int) -> None:
        self.file_wanted.emit(self._paths[index])
