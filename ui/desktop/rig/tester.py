"""The Test button: one reading from a role's instrument, or the reason why not."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime

from PyQt6.QtWidgets import QFrame

import still_control
from still_control.setup.rig import Rig
from ui.desktop.common import amounts
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, button, column, label, row
from ui.desktop.common.work import WorkBar


class Tester(QFrame):
    """`rig` gives the rig to test, or raises. `explain` words an error for this screen."""

    def __init__(self, rig: Callable[[], Rig], explain: Callable[[Exception], str]) -> None:
        super().__init__()
        set_role(self, "card")
        self._rig, self._explain, self._role, self._quantity = rig, explain, "", ""
        self.button = button("&Test", self._test)
        self.reading, self.detail, self.work = label(role="title"), label(wrap=True), WorkBar()
        self.work.cancelled.connect(lambda: self._say("", "The test was cancelled."))
        top = row(self.button, STRETCH, self.reading)
        self.setLayout(column(top, self.detail, self.work, margin=12))

    def offer(self, role: str, obstacle: str) -> None:
        """Forget the last reading, which was of other settings."""
        self.work.cancel()
        self._role = role
        self._say("", obstacle or "Takes one reading, and changes no set point.")
        self.button.setEnabled(not obstacle)

    def _test(self) -> None:
        if self.work.busy:
            return  # it still holds the port
        role = self._role
        try:
            rig = self._rig()
        except still_control.StillError as error:
            self._failed(error)
            return
        self._quantity = rig.roles[role].quantity
        self._say("", "Asking the instrument…")
        self.work.start("", lambda job: still_control.try_role(rig, role), self._done, self._failed)

    def _done(self, found: tuple[str, float | None]) -> None:
        identity, value = found
        reading = "Connected" if value is None else amounts.amount(value, self._quantity)
        self._say(reading, f"✓ {identity} answered at {datetime.now():%H:%M:%S}.", "good")

    def _failed(self, error: Exception) -> None:
        self._say("No reading", self._explain(error), "error")

    def _say(self, reading: str, detail: str, role: str = "muted") -> None:
        self.reading.setText(reading)
        self.detail.setText(detail)
        set_role(self.detail, role)
