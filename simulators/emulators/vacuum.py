"""A vacuum controller and two gauges."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from simulators.emulators.emulator import Emulator
from simulators.emulators.line import Reply
from simulators.emulators.units import from_si, to_si


class VacuubrandCvc3000(Emulator):
    """It wakes up in CVC 2000 mode, under local control."""

    unit = "mbar"
    latency = 0.02

    def reset(self) -> None:
        self._dialect, self.remote, self.echo, self._mode = 2, False, False, 2
        self._refused = False

    def lose_power(self) -> None:
        self.wiring.pressure.mode = "off"

    def respond(self, command: str) -> str | None:
        name, _, parameter = command.partition(" ")
        if name.startswith("IN_"):
            return self._query(name)
        value = int(parameter) if re.fullmatch(r"[0-9]{1,4}", parameter) else None
        allowed = self.remote or name in ("REMOTE", "CVC", "STORE")
        self._refused = not (allowed and self._obey(name, value))
        return (parameter or "1") if self.echo and not self._refused else None

    def _query(self, name: str) -> str | None:
        control, modern = self.wiring.pressure, self._dialect == 3
        if name == "IN_VER":
            return "CVC 3000 V2.10"
        if name == "IN_SP_1":
            return f"{from_si(control.setpoint, self.unit):04.0f} {self.unit}"
        if name == "IN_STAT":
            on, venting = int(control.mode == "control"), int(control.mode == "vent")
            return f"{on}{on}0{venting}" + (f"{self._mode}{on}" if modern else "")
        pascal = self.wiring.sense("pressure")
        if name == "IN_PV_1":
            shown = from_si(pascal or 0.0, self.unit)
            return f"{shown:06.1f} {self.unit}" if modern else f"{shown:04.0f} {self.unit}"
        if name == "IN_ERR":
            broken, refused = int(pascal is None), int(self._refused)
            return f"00000{broken}00{refused}" if modern else f"00{broken}{refused}"
        return None

    def _obey(self, name: str, value: int | None) -> bool:
        control = self.wiring.pressure
        if name == "START":
            control.mode = "control"
        elif name == "STOP":
            control.mode = "off" if control.mode == "control" else control.mode
        elif value is None:
            return name == "STORE"
        elif name == "CVC":
            self._dialect = int(str(value)[0])
        elif name == "REMOTE":
            self.remote = value == 1
        elif name == "ECHO":
            self.echo = value == 1
        elif name == "OUT_MODE":
            self._mode = value % 10
        elif name == "OUT_VENT":
            control.mode = "vent" if value else "off" if control.mode == "vent" else control.mode
        elif name in ("OUT_SP_1", "OUT_SP_V") and to_si(value, self.unit) <= 106000.5:
            control.setpoint = to_si(value, self.unit)
        else:
            return False
        return True


class PfeifferTpg(Emulator):
    """A TPG 362, or a 262. Only the channel that the settings name has a gauge."""

    request = re.compile(rb"(\x03|\x05|[^\x03\x05\r\n]+(?=\r))")
    knows_ayt = True
    unit = 0
    status = 0  # reported with the pressure; set it to put the gauge out of range

    def reset(self) -> None:
        self.interval, self._selected = 1.0, ""

    def replies(self, data: bytes) -> Iterable[Reply]:
        self.interval = math.inf  # any byte ends the power-up stream
        return super().replies(data)

    def record(self) -> str:
        return f"{self._gauge(1)},{self._gauge(2)}"

    def _gauge(self, channel: int) -> str:
        if channel != int(self.settings.get("channel", 1)):
            return "5,2.0000E-02"
        if (pascal := self.wiring.sense("pressure")) is None:
            return "3,1.0000E+03"
        unit = ("mbar", "Torr", "Pa", "micron", "hPa", "V")[self.unit]
        return f"{self.status},{from_si(pascal, unit):.4E}"

    def _data(self, mnemonic: str) -> str | None:
        if gauge := re.fullmatch(r"PR([1-6])", mnemonic):
            return self._gauge(int(gauge[1]))
        if mnemonic == "AYT" and self.knows_ayt:
            return "TPG 362,PTG28290,44990000,010100,010100"
        if mnemonic == "PRX":
            return self.record()
        return {"UNI": str(self.unit), "PNR": "010100", "TID": "CMR,noSEn"}.get(mnemonic)

    def respond(self, command: str) -> str | None:
        if command == "\x03":
            return None
        if command == "\x05":
            return self._data(self._selected) or "0001"
        self._selected = command
        return "\x06" if self._data(command) else "\x15"


class Mks902B(Emulator):
    request = re.compile(rb"@([^@]*?);FF")
    reply_end = b";FF"
    unit = "TORR"

    def respond(self, command: str) -> str | None:
        address = f"{int(self.settings.get('address', 253)):03d}"
        if not command.startswith(address):
            return None
        query = command[3:]
        reply = {"U?": self.unit, "MD?": "902B", "SN?": "0825123456"}.get(query)
        if query in ("PR1?", "PR4?") and (pascal := self.wiring.sense("pressure")) is not None:
            shown = from_si(pascal, self.unit)
            mantissa, exponent = f"{shown:.3E}".split("E")
            reply = f"{shown:.2f}" if query == "PR1?" else f"{mantissa}E{int(exponent)}"
        return f"@{address}NAK" if reply is None else f"@{address}ACK{reply}"
