"""Instruments that are whatever the rig file says: a drop counter, a flow switch, a heater.

A power is the heater's. A switch that can be written is the wiring's; any other is sensed.
"""

from __future__ import annotations

import re
import struct

from simulators.emulators.emulator import Emulator, number
from simulators.emulators.modbus import (
    BAD_ADDRESS,
    BAD_VALUE,
    DEVICE_FAILURE,
    ModbusEmulator,
    Refusal,
)
from simulators.emulators.units import from_si, to_si

_DECIMALS = {"refractive_index": 5, "voltage": 7, "resistance": 4, "density": 5, "mass": 4}
_FORMATS = {"int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "float32": "f"}


class _Signal(Emulator):
    @property
    def writable(self) -> bool:
        return bool(self.settings.get("write") or self.settings.get("writable"))

    def raw(self) -> float | None:
        quantity, heater = self.settings["quantity"], self.wiring.heater
        value: float | None
        if quantity == "power":
            value = {"off": 0.0, "power": heater.power, "temperature": heater.output}[heater.mode]
        elif quantity == "switch" and self.writable:
            value = float(self.wiring.switch.on)
        else:
            value = self.wiring.sense(quantity)
        if value is None:
            return None
        shown = from_si(value, self.settings.get("unit", ""))
        return (shown - self.settings.get("offset", 0.0)) / self.settings.get("scale", 1.0)

    def set_raw(self, raw: float) -> bool:
        shown = raw * self.settings.get("scale", 1.0) + self.settings.get("offset", 0.0)
        value = round(to_si(shown, self.settings.get("unit", "")), 9)
        if not (self.writable and 0 <= value <= 1):
            return False
        if self.settings["quantity"] == "switch":
            self.wiring.switch.on = bool(value)
        else:
            self.wiring.heater.mode, self.wiring.heater.power = "power" if value else "off", value
        return True

    def lose_power(self) -> None:
        self.set_raw(-self.settings.get("offset", 0.0) / self.settings.get("scale", 1.0))


class GenericLine(_Signal):
    """For a rig that uses `pattern`, set `template` to a line that fits, with {value} in it."""

    template = ""
    write_reply = "OK"

    def reset(self) -> None:
        if not self._question:
            self.interval = 1.0

    @property
    def _question(self) -> str:
        return self.settings.get("trigger") or self.settings.get("query") or ""

    def record(self) -> str:
        raw, quantity = self.raw(), self.settings["quantity"]
        if raw is None:
            text = self.no_value()
        elif quantity == "switch":
            text = str(self.settings.get("on", "1") if raw else self.settings.get("off", "0"))
        else:
            text = self.written(raw, _DECIMALS.get(quantity, 3))
        if self.settings.get("decimal_comma"):
            text = text.replace(".", ",")
        if self.template:
            return self.template.replace("{value}", text)
        before = ["id"] * (self.settings.get("field", 1) - 1)
        return self.settings.get("separator", " ").join([*before, text])

    def no_value(self) -> str:
        return "ERROR"

    def written(self, raw: float, decimals: int) -> str:
        return f"{raw:.{decimals}f}"

    def respond(self, command: str) -> str | None:
        if command == self._question:
            return self.record()
        before, _, after = self.settings.get("write", "").partition("{value}")
        match = re.fullmatch(f"{re.escape(before)}(.+){re.escape(after)}", command)
        if not (self.writable and match):
            return None
        states = {str(self.settings.get("on", "1")): 1.0, str(self.settings.get("off", "0")): 0.0}
        raw = states.get(match[1], number(match[1].replace(",", ".")))
        accepted = raw is not None and self.set_raw(raw)
        return self.write_reply if accepted and self.settings.get("write_reply") else None


class GenericScpi(GenericLine):
    connection = "visa"
    reply_end = b"\n"

    def no_value(self) -> str:
        return "+9.900000E+37"

    def written(self, raw: float, decimals: int) -> str:
        return f"{raw:+.6E}"

    def respond(self, command: str) -> str | None:
        return "Emulated,SCPI instrument,0,1.0" if command == "*IDN?" else super().respond(command)


class GenericModbus(_Signal, ModbusEmulator):
    functions = (1, 2, 3, 4, 5, 6, 16)

    @property
    def _format(self) -> str:
        return ">" + _FORMATS[self.settings.get("type", "int16")]

    def _ordered(self, words: list[int]) -> list[int]:
        return words[::-1] if self.settings.get("word_order") == "low-first" else words

    def _require(self, first: int, count: int) -> None:
        if first != self.settings["register"] or 2 * count != struct.calcsize(self._format):
            raise Refusal(BAD_ADDRESS)

    def read_registers(self, first: int, count: int) -> list[int]:
        raw = self.raw()
        if first == self.settings.get("status_register"):
            return [0xFFFF if raw is None else 0] * count
        self._require(first, count)
        if raw is None and "status_register" not in self.settings:
            raise Refusal(DEVICE_FAILURE)
        try:
            data = struct.pack(self._format, raw or 0 if self._format == ">f" else round(raw or 0))
        except struct.error:
            raise Refusal(DEVICE_FAILURE) from None
        return self._ordered(list(struct.unpack(f">{count}H", data)))

    def write_registers(self, first: int, words: list[int]) -> None:
        self._require(first, len(words))
        data = struct.pack(f">{len(words)}H", *self._ordered(words))
        if not self.set_raw(struct.unpack(self._format, data)[0]):
            raise Refusal(BAD_VALUE)

    def read_bit(self, number: int) -> bool:
        if number != self.settings["register"]:
            raise Refusal(BAD_ADDRESS)
        if (raw := self.raw()) is None:
            raise Refusal(DEVICE_FAILURE)
        return bool(raw)

    def write_bit(self, number: int, on: bool) -> None:
        if number != self.settings["register"] or not self.set_raw(on):
            raise Refusal(BAD_ADDRESS)
