"""Vacuubrand CVC 3000 vacuum controller."""

from __future__ import annotations

import re

from drivers.driver import confirm, move_setpoint, require_within
from drivers.errors import FaultError
from drivers.links.transport import SerialSettings
from drivers.optional import noting_status
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting
from drivers.units import find_unit

_PRESSURE = r"(\d{1,4}(?:\.\d{1,3})?) (mbar|hPa|Torr)"
_FAULTS = (
    "pump", "in-line valve", "coolant valve", "vent valve", "overpressure", "sensor", "external",
    "catch pot",
)  # fmt: skip
_VENT_VALVE, _MODE, _STATE = 3, 4, 5  # digits of IN_STAT


class VacuubrandCvc3000(TextDriver):
    title = "Vacuubrand CVC 3000 vacuum controller"
    serial = SerialSettings(19200)
    quantities = ("pressure",)
    abilities = ("set_pressure", "vent")
    options = (Setting("vent_to_setpoint", False, "Let gas in to reach a higher set point."),)
    reply_end = rb"\r\n"
    pause = 0.1
    _took_control = False
    _flag_pattern = "[01]{9}|[01]{4}"  # four in CVC 2000 mode

    def identify(self) -> str:
        self.tell("CVC 3")  # it ships in CVC 2000 mode, which has no decimals
        return self._version()

    def read(self) -> list[Reading]:
        value, unit = self.ask("IN_PV_1", _PRESSURE).groups()
        faults = self.optional.ask("IN_ERR", self._faults)
        if faults:
            raise FaultError(f"It reports a fault: {', '.join(faults)}.")
        return [noting_status(self.reading("pressure", value, unit), faults)]

    def set_pressure(self, pascal: float) -> None:
        unit = self._setpoint()[2]
        wanted = round(find_unit(unit, "pressure").from_si(pascal))  # it takes whole numbers
        require_within("A set point", wanted, 1, 795 if unit == "Torr" else 1060, unit)
        self._require(_MODE, "2", "OUT_MODE 2", "The mode")
        command = "OUT_SP_V" if self.settings["vent_to_setpoint"] else "OUT_SP_1"
        move_setpoint(
            wanted,
            lambda: float(self._setpoint()[1]),
            lambda value: self._write(f"{command} {value:.0f}"),
            1.0,
        )
        if self._status()[_STATE] == "0":
            self._require(_VENT_VALVE, "0", "OUT_VENT 0", "The vent valve")
            self._write("START")
        confirm("Control", 1, self._status()[_STATE] != "0")

    def pressure_off(self) -> None:
        self._require(_STATE, "0", "STOP 1", "Control")
        self._require(_VENT_VALVE, "0", "OUT_VENT 0", "The vent valve")

    def vent(self) -> None:
        self._require(_STATE, "0", "STOP 1", "Control")
        self._require(_VENT_VALVE, "1", "OUT_VENT 1", "The vent valve")

    def release(self) -> None:
        if self._took_control:
            self.tell("REMOTE 0")

    def _faults(self) -> list[str]:
        flags = self.ask("IN_ERR", self._flag_pattern)[0]
        if len(flags) == 4:  # their order is not documented
            return [f"flags {flags}"] if "1" in flags else []
        self._flag_pattern = "[01]{9}"  # from now on four mean a power cut, and a new set-up
        # The ninth is about the last command.
        return [name for name, flag in zip(_FAULTS, flags, strict=False) if flag == "1"]

    def _require(self, digit: int, state: str, command: str, what: str) -> None:
        """Written unless two reads agree that it is so already: one may have been damaged."""
        if not self._status()[digit] == self._status()[digit] == state:
            self._write(command)
            confirm(what, int(state), int(self._status()[digit]))

    def _write(self, command: str) -> None:
        """Whether a write is answered depends on ECHO, so the answers are passed over."""
        self._took_control = True
        self.tell("REMOTE 1")
        self.tell(command)
        self._version()

    def _version(self) -> str:
        return self.synchronize("IN_VER", r"CVC ?[23]000 [ -~]+")[0]

    def _status(self) -> str:
        return self.ask("IN_STAT", r"[01]{4}\d\d")[0]

    def _setpoint(self) -> re.Match[str]:
        return self.ask("IN_SP_1", _PRESSURE)
