"""Thermometers that convert their sensor's signal themselves."""

from __future__ import annotations

import math
import re

from simulators.emulators.emulator import Emulator, number
from simulators.emulators.units import from_si


class Fluke1502A(Emulator):
    """It wakes up echoing, and sending a line each second. Its open-probe text is a stand-in."""

    model = "1502A"
    latency = 0.08

    def reset(self) -> None:
        self.full_duplex, self.interval = True, 1.0
        self.unit = "O" if self.settings.get("function") == "resistance" else "C"

    def record(self) -> str:
        value = self.wiring.sense("resistance" if self.unit == "O" else "temperature")
        if value is None:
            return f"t: ........ {self.unit}"
        return f"t: {value if self.unit == 'O' else from_si(value, self.unit):8.3f} {self.unit}"

    def respond(self, command: str) -> str | None:
        lines = [command] if self.full_duplex else []
        name, _, value = command.upper().partition("=")
        if name == "T":
            lines.append(self.record())
        elif name == "*IDN?":
            lines.append(f"HART,{self.model},A12345,1.10")
        elif name == "DU":
            self.full_duplex = value == "F"
        elif name == "SA":
            self.interval = max(number(value) or math.inf, 1.0)
        elif name == "U" and value in ("C", "F", "K", "O"):
            self.unit = value
        return "\r\n".join(lines) or None


class Fluke1504(Fluke1502A):
    model = "1504"


class LakeShore336(Emulator):
    """Only the input that the settings name has a sensor."""

    connection = "visa"

    def respond(self, command: str) -> str | None:
        if command == "*IDN?":
            return "LSCI,MODEL336,1234567/1234567,1.0"
        if not (query := re.fullmatch(r"(KRDG|CRDG|RDGST)\? ([A-D])", command)):
            return None
        wired = query[2] == self.settings.get("channel", "A").upper()
        kelvin = self.wiring.sense("temperature") if wired else None
        if query[1] == "RDGST":
            return "128" if kelvin is None else "000"
        return f"{from_si(kelvin or 0.0, query[1][0]):+08.3f}"
