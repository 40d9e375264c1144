"""SCPI multimeters. Each wakes up on DC volts, whatever is connected to it."""

from __future__ import annotations

import re
from typing import ClassVar

from simulators.emulators.emulator import Emulator, number

_OVERLOAD = 9.9e37


class _Multimeter(Emulator):
    connection = "visa"
    identity: ClassVar[str]
    steps: ClassVar[dict[str, float]] = {"voltage": 1e-7, "resistance": 1e-4}  # V, ohm
    functions: ClassVar[dict[str, str]] = {"CONF:VOLT:DC": "voltage", "CONF:FRES": "resistance"}
    accepted: ClassVar[str]  # a pattern for commands that change nothing here

    def reset(self) -> None:
        self.function, self.cycles, self.ready = "voltage", 10.0, False
        self.errors: list[str] = []

    def respond(self, command: str) -> str | None:
        command = command.strip("\x03 ").upper().removeprefix(":").removeprefix("SENS:")
        self.latency = 0.01
        if command == "READ?" and self.ready:
            self.latency = 2 * self.cycles / 50
            return f"{self._measure():+.8E}"
        if command == "*IDN?":
            return self.identity
        if command == "SYST:ERR?":
            return self.errors.pop(0) if self.errors else '+0,"No error"'
        if command in self.functions:
            self.function = self.functions[command]
        elif cycles := re.fullmatch(r"(?:VOLT|VOLT:DC|FRES):NPLC (\S+)", command):
            self.cycles = number(cycles[1]) or self.cycles
        elif not (self.make_ready(command) or re.fullmatch(self.accepted, command)):
            self.errors = [*self.errors[:19], '-113,"Undefined header"']
        return None

    def make_ready(self, command: str) -> bool:
        if command == "INIT:CONT OFF":
            self.ready = True
        return command == "INIT:CONT OFF"

    def _measure(self) -> float:
        if self.function != self.settings.get("function", "voltage"):
            return 0.0 if self.function == "voltage" else 12.3  # a Pt100's volts; a wire's ohms
        value = (
            self.celsius() if self.function == "temperature" else self.wiring.sense(self.function)
        )
        step = self.steps[self.function]
        return _OVERLOAD if value is None else round(value / step) * step


class Keysight34401A(_Multimeter):
    identity = "HEWLETT-PACKARD,34401A,0,11-5-2"
    accepted = "ZERO:AUTO ON"

    def make_ready(self, command: str) -> bool:
        if command in ("SYST:REM", "SYST:LOC"):
            self.ready = command == "SYST:REM"
        return command in ("SYST:REM", "SYST:LOC")


class Keithley2000(_Multimeter):
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2000,1234567,A19  /A02"
    accepted = "UNIT:TEMP C"
    reply_end = b"\r"


class Keithley2182A(_Multimeter):
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2182A,4067825,C04  /A02"
    steps = {"voltage": 1e-9, "temperature": 1e-5}  # noqa: RUF012
    functions = {"FUNC 'VOLT'": "voltage", "FUNC 'TEMP'": "temperature"}  # noqa: RUF012
    accepted = r"CHAN [12]|VOLT:CHAN[12]:RANG:AUTO 1|UNIT:TEMP C|TEMP:(TC .|RJUN:.+)"
    reply_end = b"\n"
