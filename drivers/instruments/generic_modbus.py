"""One Modbus register or bit, described in the rig file."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Mapping
from typing import Any

from drivers.clock import Clock
from drivers.errors import FaultError, RefusedError
from drivers.links.link import Link
from drivers.protocols.generic import SIGNAL, GenericDriver
from drivers.protocols.modbus import ADDRESS, ModbusDriver
from drivers.reading import Reading
from drivers.settings import Setting

_TABLES = {"holding": 3, "input": 4, "coil": 1, "discrete": 2}  # the function that reads each
_TYPES = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_WORD = (0, 0xFFFF)


class GenericModbus(GenericDriver, ModbusDriver):
    title = "Any Modbus instrument (RTU, ASCII or TCP)"
    options = (
        *SIGNAL,
        Setting("protocol", "rtu", "tcp is Modbus TCP.", choices=("rtu", "ascii", "tcp")),
        ADDRESS,
        Setting("register", None, "Its number on the wire, from 0.", int, (), _WORD, required=True),
        Setting("table", "holding", "Where the register or bit is.", choices=tuple(_TABLES)),
        Setting("type", "int16", "How the number is coded.", choices=tuple(_TYPES)),
        Setting("word_order", "high-first", "Of 32 bits.", choices=("high-first", "low-first")),
        Setting("fault_values", None, "Numbers that mean a fault, like 32767 or 0x8003.", list),
        Setting(
            "status_register", None, "A word in the same table that flags faults.", int, (), _WORD
        ),
        Setting("fault_mask", 0xFFFF, "The bits of that word which mean a fault.", limits=_WORD),
        Setting("writable", False, "Set a power or a switch by writing the register."),
        Setting("write_function", 6, "For one word; two always take 16.", choices=(6, 16)),
    )

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self.configure(settings["writable"])
        self._register, self._function = settings["register"], _TABLES[settings["table"]]
        self._format = struct.Struct(_TYPES[settings["type"]])
        self._fault_values = [_fault_value(text) for text in settings["fault_values"] or ()]

    @classmethod
    def check(cls, settings: Mapping[str, Any]) -> list[str]:
        problems = cls.check_signal(settings, settings["writable"])
        if settings["writable"] and settings["table"] in ("input", "discrete"):
            problems.append(f"the {settings['table']} table cannot be written.")
        if _TABLES[settings["table"]] <= 2 and settings["quantity"] != "switch":
            problems.append("a bit can only be a switch.")
        for text in settings["fault_values"] or ():
            try:
                _fault_value(text)
            except ValueError:
                problems.append(f"the fault value {text!r} is not a number.")
        return problems

    def identify(self) -> str:
        return f"Modbus address {self.settings['address']}"

    def set_up(self) -> None:
        with contextlib.suppress(FaultError):  # so that connecting shows whether it is there
            self.read()

    def read(self) -> list[Reading]:
        (quantity,) = self.quantities
        if self._function <= 2:
            return [self.reading(quantity, float(self.read_bit(self._register, self._function)))]
        data = self._ordered(
            self.read_words(self._register, self._format.size // 2, self._function)
        )
        (number,) = self._format.unpack(data)
        is_float = isinstance(number, float)
        number = float(f"{number:.8g}") if is_float else number
        if number in self._fault_values or int.from_bytes(data) in self._fault_values:
            raise FaultError(f"It gives the fault value {number:g}.")
        if (register := self.settings["status_register"]) is not None:
            status = int.from_bytes(self.read_words(register, 1, self._function))
            if status & self.settings["fault_mask"]:
                raise FaultError(f"Its status word is {status:04X} hex.")
        if quantity == "switch":
            return [self.reading(quantity, float(number != 0))]
        return [self.reading(quantity, number, self.unit, 0.0 if is_float else 1.0)]

    def write_number(self, number: float) -> None:
        try:
            data = self._format.pack(number if self._format.format == ">f" else round(number))
        except (struct.error, OverflowError):
            raise RefusedError(f"{number:g} does not fit in {self.settings['type']}.") from None
        if len(data) == 2 and self.settings["write_function"] == 6:
            self.write_word(self._register, int.from_bytes(data))
        else:
            self.write_words(self._register, self._ordered(data))

    def write_switch(self, on: bool) -> None:
        if self._function == 1:
            self.write_bit(self._register, on)
        else:
            self.write_number(int(on))

    def _ordered(self, data: bytes) -> bytes:
        return data[2:] + data[:2] if self.settings["word_order"] == "low-first" else data


def _fault_value(text: str) -> float:
    return int(text, 16) if text.lower().startswith("0x") else float(text)
