"""Delta DTB and Omega CN7500 / CN7800 controllers, which share their Modbus registers."""

from __future__ import annotations

import struct

from drivers.driver import confirm, move_setpoint, require_within
from drivers.errors import FaultError
from drivers.links.transport import SerialSettings
from drivers.protocols.modbus import ADDRESS, ModbusDriver
from drivers.reading import Reading
from drivers.settings import Setting
from drivers.units import find_unit

PROCESS_VALUE, SETPOINT, LIMITS, RUN = 0x1000, 0x1001, 0x1002, 0x0814
FAULTS = {
    0x8002: "still starting",
    0x8003: "no sensor",
    0x8004: "input error",
    0x8006: "converter error",
    0x8007: "memory error",
}


class DeltaDtb(ModbusDriver):
    title = "Delta DTB controller (Modbus)"
    serial = SerialSettings(9600, "8E1")
    quantities = ("temperature",)
    abilities = ("set_temperature",)
    options = (
        ADDRESS,
        Setting("protocol", "rtu", "As set on the controller.", choices=("rtu", "ascii")),
        Setting("unit", "C", "The unit on its display.", choices=("C", "F")),
        Setting("negative", False, "Allow values below zero, whose coding is not documented."),
    )
    wear_limited = True

    def identify(self) -> str:
        self.read_words(PROCESS_VALUE, 4)  # no other reply has four words
        return self.title.removesuffix(" controller (Modbus)")

    def read(self) -> list[Reading]:
        word = self.read_word(PROCESS_VALUE, signed=True)
        if word & 0xFFFF in FAULTS:  # faults arrive in place of the temperature
            raise FaultError(f"It reports: {FAULTS[word & 0xFFFF]}.")
        if word < 0 and not self.settings["negative"]:
            raise FaultError(
                f"It gives {word & 0xFFFF:04X} hex. If the display shows {word / 10:g}, set "
                "`negative` to true."
            )
        return [self.reading("temperature", word / 10, self.settings["unit"], 0.1)]

    def set_temperature(self, kelvin: float) -> None:
        unit = self.settings["unit"]
        wanted = round(find_unit(unit, "temperature").from_si(kelvin), 1)
        low, high = sorted(word / 10 for word in struct.unpack(">2h", self.read_words(LIMITS, 2)))
        low = low if self.settings["negative"] else max(low, 0)
        require_within("A set point", wanted, low, high, f"°{unit}")
        move_setpoint(
            wanted,
            lambda: self.read_word(SETPOINT, signed=True) / 10,
            lambda value: self.write_word(SETPOINT, round(10 * value)),
            0.1,
        )
        self._run(True)

    def heat_off(self) -> None:
        self._run(False)

    def _run(self, on: bool) -> None:
        if self.read_bit(RUN) != on:
            self.write_bit(RUN, on)
            confirm("Run", on, self.read_bit(RUN))


class OmegaCn7500(DeltaDtb):
    title = "Omega CN7500 or CN7800 controller (Modbus)"
