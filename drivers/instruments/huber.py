"""Huber baths and circulators, PB commands (Data Communication manual V2.3.0)."""

from __future__ import annotations

import math

from drivers.driver import confirm, move_setpoint, require_within
from drivers.errors import FaultError, RefusedError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting
from drivers.units import CELSIUS

SETPOINT, ERROR, STATUS, CONTROL, WATCHDOG = 0x00, 0x05, 0x0A, 0x14, 0x40
SERIAL_LOW, SERIAL_HIGH, LOWEST, HIGHEST = 0x1B, 0x1C, 0x30, 0x31
SENSORS = {"internal": 0x01, "process": 0x07}
NO_SENSOR, UNKNOWN = 0xC504, 0x7FFF
_ERROR_BIT = 1 << 8


def _signed(word: int) -> int:
    return word - 0x10000 if word & 0x8000 else word


def _celsius(word: int) -> float:
    """Below -151.11 °C the word is unsigned: it is a temperature above 327 °C."""
    return (word if _signed(word) < -15111 else _signed(word)) / 100


class Huber(TextDriver):
    title = "Huber bath or circulator (PB commands)"
    quantities = ("temperature",)
    abilities = ("set_temperature", "watchdog")
    options = (Setting("sensor", "internal", "The sensor to read.", choices=tuple(SENSORS)),)
    quiet_time = 1.0  # the manual's wait before a retry
    reply_end = rb"\r\n"

    def identify(self) -> str:
        low, high = self._word(SERIAL_LOW), self._word(SERIAL_HIGH)
        return "Huber" if high == UNKNOWN else f"Huber {high << 16 | low}"

    def read(self) -> list[Reading]:
        sensor = self.settings["sensor"]
        word = self._word(SENSORS[sensor])
        if word in (NO_SENSOR, UNKNOWN):
            raise FaultError(f"Its {sensor} sensor is absent, or not licensed.")
        status = self.optional.ask("status", lambda: self._word(STATUS))
        if status and status != UNKNOWN and status & _ERROR_BIT:
            raise FaultError(
                f"It reports error {_signed(self._word(ERROR))}. Clear it at the unit."
            )
        return [self.reading("temperature", _celsius(word), CELSIUS, 0.01)]

    def set_temperature(self, kelvin: float) -> None:
        wanted = round(CELSIUS.from_si(kelvin), 2)
        low, high = self._word(LOWEST), self._word(HIGHEST)
        require_within(
            "A set point",
            wanted,
            -151 if low == UNKNOWN else _celsius(low),
            500 if high == UNKNOWN else _celsius(high),
            "°C",
        )
        move_setpoint(
            wanted,
            lambda: _celsius(self._word(SETPOINT)),
            lambda celsius: self._word(SETPOINT, round(100 * celsius)),
            0.01,
        )
        confirm("Control", 1, self._word(CONTROL, 1))

    def heat_off(self) -> None:
        confirm("Control", 0, self._word(CONTROL, 0))
        self._word(WATCHDOG, 0)  # or a run that ended well would leave the unit with a fault

    def feed_watchdog(self, seconds: float) -> None:
        require_within("A watchdog time", seconds, 0, 150, "s")
        found = self._word(WATCHDOG, math.ceil(seconds))
        if found == UNKNOWN:
            raise RefusedError("This unit has no watchdog, or no licence for it.")
        confirm("The watchdog", math.ceil(seconds), found)

    def _word(self, address: int, value: int | None = None) -> int:
        """Write, or only read. Either way the reply is the value now in force."""
        text = "****" if value is None else f"{value & 0xFFFF:04X}"
        reply = self.ask(
            f"{{M{address:02X}{text}",
            rf"(?s:.*)\{{S{address:02X}([0-9A-F]{{4}})",
            skip=".*" if address == SERIAL_LOW else None,
        )
        return int(reply[1], 16)
