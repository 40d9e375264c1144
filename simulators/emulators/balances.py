"""Analytical balances that read to 0.1 mg. An empty pan shows as underload."""

from __future__ import annotations

import re

from simulators.emulators.emulator import Emulator
from simulators.emulators.units import from_si

_CAPACITY = 2.2  # kg


class _Balance(Emulator):
    request = re.compile(rb"([^\r\n]*)\r\n")
    latency = 0.1
    stable = True
    unit = "g"

    def shown(self, kilograms: float) -> str:
        decimals = {"mg": 1, "g": 4, "kg": 7}[self.unit]
        return f"{from_si(kilograms, self.unit):.{decimals}f}"


class MettlerSics(_Balance):
    def respond(self, command: str) -> str | None:
        if command in ("I4", "@"):
            return 'I4 A "1123456789"'
        if command == "I2":
            return 'I2 A "XS2004 2200.0000 g"'
        if command not in ("S", "SI"):
            return "ES"
        mass = self.wiring.sense("mass")
        if mass is None or mass > _CAPACITY:
            return "S -" if mass is None else "S +"
        if command == "S" and not self.stable:
            return "S I"
        return f"S {'S' if self.stable else 'D'} {self.shown(mass):>10} {self.unit}"


class SartoriusSbi(_Balance):
    labelled = True  # the record of 22 bytes, not 16

    def respond(self, command: str) -> str | None:
        if command == "\x1bx1_":
            return "ENTRIS224I-1S"
        if command != "\x1bP":
            return None
        mass = self.wiring.sense("mass")
        if mass is None or mass > _CAPACITY:
            label, record = "Stat", f"{'Low' if mass is None else 'High':>10}    "
        else:
            unit = self.unit if self.stable else ""
            label, record = "N", f"{'-' if mass < 0 else '+'}{self.shown(abs(mass)):>9} {unit:<3}"
        return f"{label:<6}{record}" if self.labelled else record
