"""The field for an instrument's port."""

from __future__ import annotations

from functools import partial

from PyQt6.QtWidgets import QMenu, QPushButton

import drivers
from ui.desktop.common.widgets import literal
from ui.desktop.forms.fields import Text


class Port(Text):
    """Typed, or picked from the adapters that are plugged in when the list opens."""

    def __init__(self, example: str) -> None:
        super().__init__(example)
        self.detected = QMenu(self)
        self.detected.aboutToShow.connect(self._detect)
        self.pick = QPushButton("Detected")
        self.pick.setAccessibleName("Detected ports")
        self.pick.setMenu(self.detected)
        self.box.addWidget(self.pick)

    def _detect(self) -> None:
        self.detected.clear()
        for port in drivers.list_ports():
            title = f"{port.device}   {port.description}".strip()
            self.detected.addAction(literal(title), partial(self._take, port.device))
        if self.detected.isEmpty():
            advice = self.detected.addAction("No serial port. Plug the adapter in, and look again.")
            assert advice is not None
            advice.setEnabled(False)

    def _take(self, device: str) -> None:
        self.set_value(device)
        self.edited.emit()
