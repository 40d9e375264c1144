"""Julabo baths and circulators (FL300 manual)."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from drivers.clock import Clock
from drivers.driver import confirm, move_setpoint
from drivers.errors import FaultError, RefusedError
from drivers.links.link import Link
from drivers.links.transport import SerialSettings
from drivers.optional import noting_status
from drivers.protocols.text import XON_XOFF, TextDriver
from drivers.reading import Reading
from drivers.settings import DISPLAY_UNIT, Setting
from drivers.units import find_unit, last_digit

_TEMPERATURE = r"[-+]?\d{1,3}\.\d{1,3}"
_COMMAND_ERRORS = (-8, -9, -10, -11, -13)  # any other negative code is about the bath
_UNKNOWN_COMMAND, _LEVEL_WARNING = -8, -40


class Julabo(TextDriver):
    title = "Julabo bath or circulator"
    serial = SerialSettings(4800, "7E1", "rtscts")
    quantities = ("temperature",)
    abilities = ("set_temperature",)
    options = (
        Setting(
            "channel",
            0,
            "0 is the bath. The external Pt100 is 2 on CF, MAGIO and DYNEO, but 1 on FC and FP50; "
            "the other of the two is the heating power.",
            choices=(0, 1, 2),
        ),
        Setting("case", "lower", "CF models want upper case.", choices=("lower", "upper")),
        DISPLAY_UNIT,
    )
    terminator = b"\r"
    reply_end = rb"\r?\n"
    ignore = XON_XOFF
    pause = 0.01

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self._spell = str.upper if settings["case"] == "upper" else str.lower

    def identify(self) -> str:
        version = r"(?i:[ -~]*(?:JULABO|VERSION|V ?\d+\.\d)[ -~]*)"
        return self.synchronize(self._spell("version"), version)[0]

    def read(self) -> list[Reading]:
        value = self._query(f"in_pv_0{self.settings['channel']}", r"[ -~]+")[0]
        status = self.optional.ask("status", self._bath_status)
        if (
            status
            and int(status[1]) < 0
            and int(status[1]) not in (_LEVEL_WARNING, *_COMMAND_ERRORS)
        ):
            raise FaultError(f"It reports {status[0]!r}.")
        if not re.fullmatch(_TEMPERATURE, value):
            raise FaultError(f"It shows {value!r} for the temperature.")
        return [noting_status(self.reading("temperature", value, self.settings["unit"]), status)]

    def set_temperature(self, kelvin: float) -> None:
        step = max(last_digit(self._query("in_sp_00", _TEMPERATURE)[0]), 0.01)
        wanted = find_unit(self.settings["unit"], "temperature").from_si(kelvin)
        move_setpoint(
            round(wanted / step) * step,
            lambda: float(self._query("in_sp_00", _TEMPERATURE)[0]),
            lambda value: self._write(f"out_sp_00 {value:.{1 if step > 0.05 else 2}f}"),
            step,
        )
        self._run(True)

    def heat_off(self) -> None:
        self._run(False)

    def _run(self, on: bool) -> None:
        if self._query("in_mode_05", "[01]")[0] != str(int(on)):
            self._write(f"out_mode_05 {int(on)}")
        confirm("Running", on, int(self._query("in_mode_05", "[01]")[0]))

    def _write(self, command: str) -> None:
        self.tell(self._spell(command))
        self.link.clock.sleep(0.25)  # a command with no reply needs this long
        status = self._status()
        if int(status[1]) in _COMMAND_ERRORS:
            raise RefusedError(
                f"It refused {command!r}: {status[0]!r}. Check its limits, and that remote control "
                "is enabled on the unit."
            )

    def _status(self) -> re.Match[str]:
        return self._query("status", r"(-?\d\d) [ -~]+")

    def _bath_status(self) -> re.Match[str]:
        status = self._status()
        if int(status[1]) in _COMMAND_ERRORS:  # about an earlier command, and it may hide an alarm
            status = self._status()
        if int(status[1]) == _UNKNOWN_COMMAND:
            raise RefusedError(f"It refused to give its status: {status[0]!r}.")
        return status

    def _query(self, command: str, pattern: str) -> re.Match[str]:
        return self.ask(self._spell(command), pattern)
