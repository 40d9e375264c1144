"""A Eurotherm controller, on Modbus RTU or EI-Bisynch. Its settings outlast a power cut."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable
from functools import reduce
from operator import xor

from simulators.emulators.emulator import Emulator, number
from simulators.emulators.line import Reply
from simulators.emulators.modbus import BAD_ADDRESS, BAD_VALUE, ModbusEmulator, Refusal, signed
from simulators.emulators.units import from_si, to_si

_FLOATS = 0x8000
_SETPOINT_LIMITS = (223.15, 673.15)  # K


class _Controller(Emulator):
    """The parameters, by their Modbus register numbers."""

    stored_writes = 0  # to memory that wears out
    _remote = False
    _remote_setpoint = 0.0

    @property
    def decimals(self) -> int:
        return int(self.settings.get("decimals", 1))

    def _shown(self, kelvin: float) -> float:
        return round(from_si(kelvin, self.settings.get("unit", "C")), self.decimals)

    def get(self, register: int) -> float:
        heater = self.wiring.heater
        manual = heater.mode != "temperature"
        if register == 1:
            kelvin = self.wiring.sense("temperature")
            return 20.0 if kelvin is None else self._shown(kelvin)  # a break may look plausible
        if register in (2, 5, 24):
            return self._shown(heater.setpoint)
        if register in (3, 4):
            outputs = {"off": 0.0, "power": heater.power, "temperature": heater.output}
            return round(100 * outputs[heater.mode], 1)
        if register == 75:
            return (self.wiring.sense("temperature") is None) << 5 | manual << 4
        if register == 258:
            return self.wiring.sense("temperature") is None
        others = {
            26: self._remote_setpoint, 107: 0x0304, 122: 0x2480, 199: 0, 273: manual,
            276: self._remote, 525: self.decimals,
        }  # fmt: skip
        if register not in others:
            raise Refusal(BAD_ADDRESS)
        return others[register]

    def put(self, register: int, value: float) -> None:
        heater = self.wiring.heater
        if register in (2, 24, 26):
            kelvin = to_si(round(value, self.decimals), self.settings.get("unit", "C"))
            if not _SETPOINT_LIMITS[0] <= kelvin <= _SETPOINT_LIMITS[1]:
                raise Refusal(BAD_VALUE)
            if register == 26:
                self._remote_setpoint = self._shown(kelvin)
            else:
                self.stored_writes += 1
            if self._remote == (register == 26):
                heater.setpoint = kelvin
        elif register == 3 and heater.mode != "temperature" and 0 <= value <= 100:
            heater.mode, heater.power = "power" if value else "off", round(value, 1) / 100
        elif register == 273 and value == 0:
            heater.mode = "temperature"
        elif register == 273 and value == 1:
            if heater.mode == "temperature":  # bumpless: the output stays where it was
                heater.mode, heater.power = "power", heater.output
        elif register == 276 and value in (0, 1):
            self._remote = bool(value)
            if self._remote:
                self.put(26, self._remote_setpoint)
        else:
            raise Refusal(BAD_VALUE if register in (3, 273, 276) else BAD_ADDRESS)


class EurothermModbus(_Controller, ModbusEmulator):
    functions = (3, 4, 6, 16)

    def _scale(self, register: int) -> int:
        if register in (3, 4):
            return 10 ** int(self.settings.get("output_decimals", 1))
        return 10**self.decimals if register in (1, 2, 5, 24, 26) else 1

    def read_registers(self, first: int, count: int) -> list[int]:
        if first < _FLOATS:
            return [round(self.get(at) * self._scale(at)) for at in range(first, first + count)]
        if first % 2 or count % 2:
            raise Refusal(BAD_ADDRESS)
        values = [self.get((at - _FLOATS) // 2) for at in range(first, first + count, 2)]
        return list(struct.unpack(f">{count}H", struct.pack(f">{count // 2}f", *values)))

    def write_registers(self, first: int, words: list[int]) -> None:
        if first < _FLOATS:
            for register, word in enumerate(words, first):
                self.put(register, signed(word) / self._scale(register))
        elif first % 2 or len(words) != 2:
            raise Refusal(BAD_ADDRESS)
        else:
            self.put((first - _FLOATS) // 2, struct.unpack(">f", struct.pack(">2H", *words))[0])


class EurothermBisynch(_Controller):
    request = re.compile(rb"\x04(\d{4})(?:(\w\w)\x05|\x02(\w\w)([ -~]*)\x03(.))", re.DOTALL)
    _REGISTERS = {  # noqa: RUF012
        "PV": 1, "SL": 2, "OP": 3, "SP": 5, "SO": 75, "V0": 107, "II": 122, "sb": 258, "mA": 273,
    }  # fmt: skip
    _last_error = 0

    def replies(self, data: bytes) -> Iterable[Reply]:
        self._incoming = (self._incoming + data)[-512:]
        tens, units = divmod(int(self.settings.get("address", 1)), 10)
        while match := self.request.search(self._incoming):
            self._incoming = self._incoming[match.end() :]
            if match[1].decode() != f"{tens}{tens}{units}{units}":
                continue
            if match[2]:
                yield self.latency, self._read(match[2].decode())
            else:
                intact = reduce(xor, match[3] + match[4] + b"\x03") == match[5][0]
                self._last_error = (
                    self._write(match[3].decode(), match[4].decode()) if intact else 7
                )
                yield self.latency, b"\x15" if self._last_error else b"\x06"

    def _read(self, mnemonic: str) -> bytes:
        if mnemonic == "EE":
            text = f">{self._last_error:04X}"
        elif mnemonic not in self._REGISTERS:
            self._last_error = 1
            return b"\x04"
        elif mnemonic in ("SO", "V0", "II"):
            text = f">{int(self.get(self._REGISTERS[mnemonic])):04X}"
        else:
            decimals = {"sb": 0, "mA": 0, "OP": 1}.get(mnemonic, self.decimals)
            text = f"{self.get(self._REGISTERS[mnemonic]):.{decimals}f}"
        body = f"{mnemonic}{text}\x03".encode()
        return b"\x02" + body + bytes([reduce(xor, body)])

    def _write(self, mnemonic: str, text: str) -> int:
        if mnemonic not in self._REGISTERS:
            return 1
        if (value := number(text)) is None:
            return 7
        try:
            self.put(self._REGISTERS[mnemonic], value)
        except Refusal as refusal:
            return 8 if refusal.args[0] == BAD_VALUE else 2
        return 0
