"""The latest readings, large enough to read across a room."""

from __future__ import annotations

from collections.abc import Sequence

from PyQt6.QtWidgets import QFrame, QSizePolicy, QWidget

from still_control.messages import View
from still_control.wording import duration
from ui.desktop.channels import Channel
from ui.desktop.common import amounts
from ui.desktop.common.theme import set_role
from ui.desktop.common.widgets import STRETCH, clear, column, label, row, tooltip

_OLD = 20.0  # s, after which a reading's age is shown beside it
_OVERRIDES = {"heater_power": "power", "heater": "temperature", "pressure": "pressure"}


class Readout(QFrame):
    def __init__(self, channel: Channel) -> None:
        super().__init__()
        self.channel = channel
        self._title = label(channel.title, "muted")
        self._unit = label(role="heading")
        self.value = label(amounts.NOTHING, "readout")
        self.value.setAccessibleName(channel.title)
        self.remark = label(role="muted")
        # The cards keep their widths whatever they say.
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        box = column(row(self._title, STRETCH, self._unit), self.value, self.remark, spacing=0)
        box.setContentsMargins(14, 8, 14, 8)
        self.setLayout(box)
        set_role(self, "card")

    def show_view(self, view: View | None) -> None:
        name, quantity = self.channel.name, self.channel.quantity
        reading = view.readings.get(name) if view else None
        self._unit.setText(amounts.symbol(quantity))
        self.value.setText(amounts.number(reading.value if reading else None, quantity))
        failed = reading is not None and reading.value is None
        if view is None or reading is None:
            remarks = ["not read yet" if view else "not measuring"]
        elif failed:
            remarks = ["NO READING"]
        else:
            age = view.time - reading.time
            remarks = [f"read {duration(age)} ago"] * (age > _OLD)
            if _OVERRIDES.get(name) in view.overrides:
                remarks.append("set by hand")
            elif name in view.targets and name != "heater_power":
                remarks.append(f"set point {amounts.number(view.targets[name], quantity)}")
            elif name == "thermometer" and view.steady:
                remarks.append("steady")
        self.remark.setText(" · ".join(remarks) or " ")
        self.setToolTip(tooltip(reading.detail if reading else ""))
        set_role(self.remark, "error" if failed else "muted")


class Readouts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._box = row(spacing=10)
        self.setLayout(self._box)
        self.cards: list[Readout] = []

    def show_channels(self, channels: Sequence[Channel]) -> None:
        clear(self._box)
        self.cards = [Readout(channel) for channel in channels[:3]]
        for card in self.cards:
            self._box.addWidget(card, 1)

    def show_view(self, view: View | None) -> None:
        for card in self.cards:
            card.show_view(view)
