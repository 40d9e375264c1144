"""SCPI meters that read a thermocouple's volts or a Pt100's ohms, for the host to convert."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from drivers.clock import Clock
from drivers.errors import LinkError
from drivers.links.link import Link
from drivers.links.transport import SerialSettings
from drivers.protocols.text import SCPI_IDENTITY, TextDriver
from drivers.reading import Reading
from drivers.settings import TERMINATORS, Setting

_READING = r"[-+]?\d{1,12}\.\d{1,15}(?:[Ee][-+]?\d\d?)?"
_FUNCTION = Setting(
    "function",
    "voltage",
    "voltage for a thermocouple; resistance for a four-wire Pt100.",
    choices=("voltage", "resistance"),
)
_CYCLES = "Integration time in mains cycles."
_KEITHLEY = (
    Setting("nplc", 5.0, _CYCLES, limits=(0.01, 10)),
    Setting("terminator", "CR", "What ends a command.", choices=tuple(TERMINATORS)),
)


class _Multimeter(TextDriver):
    timeout = 2.0
    identity: ClassVar[str]  # a pattern
    read_command: ClassVar[str] = ":READ?"

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self.quantities = (settings["function"],)
        self.terminator = TERMINATORS[settings.get("terminator", "LF")]

    def configuration(self) -> list[str]:
        raise NotImplementedError

    def identify(self) -> str:
        identity = self.synchronize("*IDN?", SCPI_IDENTITY)[0]
        if not re.fullmatch(self.identity, identity):  # any meter would answer READ?
            raise LinkError(f"{identity!r} answers. Check the model and the port.")
        return identity

    def read(self) -> list[Reading]:
        # Every time: after a power cut or a key press it would send volts that pass for ohms.
        for command in self.configuration():
            self.tell(command)
        integration = 2 * self.settings["nplc"] / 50  # s; auto-zero doubles it
        number = self.ask(
            self.read_command, _READING, timeout=self.settings["timeout"] + integration
        )[0]
        quantity = self.quantities[0]
        unit = {"voltage": "V", "resistance": "ohm", "temperature": "C"}[quantity]
        return [self.reading(quantity, number, unit)]


class Keysight34401A(_Multimeter):
    title = "HP, Agilent or Keysight 34401A or 3446xA multimeter"
    serial = SerialSettings(9600, "8N2", "dsrdtr")
    quantities = ("voltage", "resistance")
    options = (_FUNCTION, Setting("nplc", 10.0, _CYCLES, choices=(0.02, 0.2, 1.0, 10.0, 100.0)))
    identity = r"[ -~]*344\d\dA[ -~]*"
    read_command = "READ?"

    def configuration(self) -> list[str]:
        cycles = f"NPLC {self.settings['nplc']:g}"
        if self.settings["function"] == "resistance":
            return ["CONF:FRES", f"FRES:{cycles}"]
        return ["CONF:VOLT:DC", f"VOLT:{cycles}", "ZERO:AUTO ON"]

    def identify(self) -> str:
        self._tell_if_serial("SYST:REM")
        return super().identify()

    def release(self) -> None:
        self._tell_if_serial("SYST:LOC")

    def _tell_if_serial(self, command: str) -> None:
        if not re.match(r"GPIB|USB\d*::", self.link.name, re.IGNORECASE):
            self.tell(command)


class Keithley2000(_Multimeter):
    title = "Keithley 2000 multimeter"
    serial = SerialSettings(4800)
    quantities = ("voltage", "resistance")
    options = (_FUNCTION, *_KEITHLEY)
    identity = r"KEITHLEY[ -~]*MODEL 2000[ -~]*"

    def configuration(self) -> list[str]:
        function = "FRES" if self.settings["function"] == "resistance" else "VOLT:DC"
        cycles = f":SENS:{function}:NPLC {self.settings['nplc']:g}"
        return [f":CONF:{function}", cycles, ":INIT:CONT OFF"]


class Keithley2182A(_Multimeter):
    title = "Keithley 2182 or 2182A nanovoltmeter"
    quantities = ("voltage", "temperature")
    options = (
        Setting(
            "function",
            "voltage",
            "temperature has the meter convert a thermocouple itself.",
            choices=("voltage", "temperature"),
        ),
        Setting("channel", 1, "Input channel.", choices=(1, 2)),
        Setting("thermocouple", None, "Its type, for temperature.", choices=tuple("BEJKNRST")),
        Setting("junction", None, "The reference, for temperature.", choices=("internal", "ice")),
        *_KEITHLEY,
    )
    identity = r"KEITHLEY[ -~]*MODEL 2182[ -~]*"

    @classmethod
    def check(cls, settings: Mapping[str, Any]) -> list[str]:
        described = settings["thermocouple"] and settings["junction"]
        if settings["function"] == "temperature" and not described:
            return ["the function temperature needs the settings thermocouple and junction."]
        return []

    def configuration(self) -> list[str]:
        channel = self.settings["channel"]
        if self.settings["function"] == "voltage":
            commands = [
                ":SENS:FUNC 'VOLT'",
                f":SENS:VOLT:NPLC {self.settings['nplc']:g}",
                f":SENS:VOLT:CHAN{channel}:RANG:AUTO 1",
            ]
        else:
            commands = [
                ":SENS:FUNC 'TEMP'",
                ":UNIT:TEMP C",
                f":SENS:TEMP:TC {self.settings['thermocouple']}",
                f":SENS:TEMP:RJUN:RSEL {'SIM' if self.settings['junction'] == 'ice' else 'INT'}",
                ":SENS:TEMP:RJUN:SIM 0",
            ]
        return [*commands, f":SENS:CHAN {channel}", ":INIT:CONT OFF"]
