"""Huber, Julabo and Lauda baths. Each stands by after a power cut."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable

from simulators.emulators.emulator import ICE_POINT, Emulator, number
from simulators.emulators.line import Reply
from simulators.emulators.units import from_si, to_si

_LOWEST, _HIGHEST = -40.0, 250.0  # °C


class _Bath(Emulator):
    latency = 0.03

    @property
    def running(self) -> bool:
        return self.wiring.heater.mode == "temperature"

    def run(self, on: bool) -> None:
        self.wiring.heater.mode = "temperature" if on else "off"

    def lose_power(self) -> None:
        self.run(False)
        self.wiring.heater.watchdog_deadline = None


class Huber(_Bath):
    """It clips a set point to its limits, and answers with the clipped value."""

    request = re.compile(rb"\{M([0-9A-F]{2}(?:[0-9A-F]{4}|\*{4}))\r\n")
    _served = False

    def reset(self) -> None:
        self.error, self._watchdog, self._watchdog_due = 0, 0, math.inf

    def use_wire_time(self, wire_time: Callable[[], float]) -> None:
        super().use_wire_time(wire_time)
        self._served = True

    def unasked(self) -> Iterable[Reply]:
        if self.wire_time() >= self._watchdog_due:
            self.lose_power()
            self.error, self._watchdog, self._watchdog_due = -1, 0, math.inf
        return ()

    def respond(self, command: str) -> str | None:
        self.unasked()
        address = command[:2]
        if command[2:] != "****":
            self._write(address, int(command[2:], 16))
        return f"{{S{address}{self._read(address) & 0xFFFF:04X}"

    def _read(self, address: str) -> int:
        if address in ("01", "07"):
            celsius = self.celsius()
            return 0xC504 if celsius is None else round(100 * celsius)
        return {
            "00": round(100 * (self.wiring.heater.setpoint - ICE_POINT)),
            "05": self.error,
            "06": 0,
            "0A": 0b11 * self.running | bool(self.error) << 8,
            "14": self.running,
            "16": self.running,
            "1B": 0xE240,
            "1C": 0x0001,
            "30": round(100 * _LOWEST),
            "31": round(100 * _HIGHEST),
            "40": self._watchdog,
        }.get(address, 0x7FFF)

    def _write(self, address: str, word: int) -> None:
        heater = self.wiring.heater
        if address == "00":
            celsius = (word - 0x10000 if word >= 0x10000 - 15111 else word) / 100
            heater.setpoint = min(max(celsius, _LOWEST), _HIGHEST) + ICE_POINT
        elif address == "14":
            self.run(word == 1 and not self.error)
        elif address == "05" and word == 1:
            self.error = 0
        elif address == "40" and word <= 150:
            self._watchdog = word
            self._watchdog_due = self.wire_time() + word if word else math.inf
            # In memory nothing runs this emulator once its host is dead, so the physics must act.
            heater.watchdog_deadline = self.now() + word if word and not self._served else None


class Julabo(_Bath):
    request = re.compile(rb"([^\r]*)\r")
    remote_enabled = True

    def reset(self) -> None:
        self._complaint = ""
        self._deaf_until = -math.inf

    def respond(self, command: str) -> str | None:
        if self.wire_time() < self._deaf_until:
            return None
        name, _, parameter = command.strip().lower().partition(" ")
        unit = self.settings.get("unit", "C")
        if name.startswith("out_"):
            self._deaf_until = self.wire_time() + 0.1
            self._complaint = self._obey(name, number(parameter), unit)
        elif name == "version":
            return "JULABO CRYOCOMPACT CF31 VERSION 5.0"
        elif name in ("in_pv_00", "in_pv_02"):
            kelvin = self.wiring.sense("temperature")
            return "0.00" if kelvin is None else f"{from_si(kelvin, unit):.2f}"
        elif name == "in_pv_01":
            return f"{100 * self.wiring.heater.output:.1f}"
        elif name == "in_sp_00":
            return f"{from_si(self.wiring.heater.setpoint, unit):.2f}"
        elif name == "in_mode_05":
            return str(int(self.running))
        elif name == "status":
            return self._status()
        else:
            self._complaint = "-08 INVALID COMMAND"
        return None

    def _status(self) -> str:
        complaint, self._complaint = self._complaint, ""
        if self.celsius() is None:
            return complaint or "-05 WORKING SENSOR ALARM"
        states = ("00 MANUAL STOP", "01 MANUAL START", "02 REMOTE STOP", "03 REMOTE START")
        return complaint or states[2 * self.remote_enabled + self.running]

    def _obey(self, name: str, value: float | None, unit: str) -> str:
        if value is None or name not in ("out_sp_00", "out_mode_05"):
            return "-08 INVALID COMMAND"
        if not self.remote_enabled:
            return "-09 COMMAND NOT ALLOWED IN CURRENT OPERATING MODE"
        if name == "out_mode_05":
            self.run(value == 1)
        elif (kelvin := to_si(value, unit)) < _LOWEST + ICE_POINT:
            return "-10 VALUE TOO SMALL"
        elif kelvin > _HIGHEST + ICE_POINT:
            return "-11 VALUE TOO LARGE"
        else:
            self.wiring.heater.setpoint = kelvin
        return ""


class Lauda(_Bath):
    def respond(self, command: str) -> str | None:
        command = command.replace(" ", "_")
        if command in ("START", "STOP"):
            self.run(command == "START")
            return "OK"
        if command.startswith("OUT_SP_00_"):
            if not re.fullmatch(r"-?\d{1,3}(\.\d{0,2})?", command[10:], re.ASCII):
                return "ERR_5"
            if not _LOWEST <= float(command[10:]) <= _HIGHEST:
                return "ERR_6"
            self.wiring.heater.setpoint = float(command[10:]) + ICE_POINT
            return "OK"
        celsius = self.celsius()
        return {
            "TYPE": "MC",
            "VERSION": "V1.20",
            "IN_PV_00": f"{celsius or 0:06.2f}",
            "IN_SP_00": f"{self.wiring.heater.setpoint - ICE_POINT:06.2f}",
            "IN_MODE_02": str(int(not self.running)),
            "STATUS": "-1" if celsius is None else "0",
            "STAT": "1000000" if celsius is None else "0000000",
        }.get(command, "ERR_3")
