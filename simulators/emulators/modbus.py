"""A Modbus server in RTU, ASCII and TCP framing, written apart from the drivers' library."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable, Iterator
from typing import ClassVar

from simulators.emulators.emulator import Emulator
from simulators.emulators.line import Reply

BAD_FUNCTION, BAD_ADDRESS, BAD_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
_ASCII_FRAME = re.compile(rb":((?:[0-9A-F]{2}){3,})\r\n")


class Refusal(Exception):
    """Carries the exception code to reply with."""


def _crc_of_byte(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value


_CRC_TABLE = [_crc_of_byte(value) for value in range(256)]


def crc(data: bytes) -> bytes:
    value = 0xFFFF
    for byte in data:
        value = value >> 8 ^ _CRC_TABLE[(value ^ byte) & 0xFF]
    return value.to_bytes(2, "little")


def signed(word: int) -> int:
    return word - 0x10000 if word & 0x8000 else word


class ModbusEmulator(Emulator):
    functions: ClassVar[tuple[int, ...]]
    latency = 0.008

    def reset(self) -> None:
        if self.settings.get("protocol") == "tcp":
            self.connection = "tcp"

    def read_registers(self, first: int, count: int) -> list[int]:
        raise Refusal(BAD_ADDRESS)

    def write_registers(self, first: int, words: list[int]) -> None:
        raise Refusal(BAD_ADDRESS)

    def read_bit(self, number: int) -> bool:
        raise Refusal(BAD_ADDRESS)

    def write_bit(self, number: int, on: bool) -> None:
        raise Refusal(BAD_ADDRESS)

    def replies(self, data: bytes) -> Iterable[Reply]:
        self._incoming = (self._incoming + data)[-512:]
        protocol = self.settings.get("protocol", "rtu")
        requests = {"rtu": self._rtu, "ascii": self._ascii, "tcp": self._tcp}[protocol]
        for header, body in requests():
            if body[0] != int(self.settings.get("address", 1)):
                continue
            reply = body[:1] + self._serve(body[1:])
            if protocol == "rtu":
                yield self.latency, reply + crc(reply)
            elif protocol == "ascii":
                text = (reply + bytes([-sum(reply) & 0xFF])).hex().upper()
                yield self.latency, f":{text}\r\n".encode()
            else:
                yield self.latency, header + len(reply).to_bytes(2) + reply

    def _rtu(self) -> Iterator[tuple[bytes, bytes]]:
        at = 0
        while at + 8 <= len(data := self._incoming):
            end = at + (9 + data[at + 6] if data[at + 1] in (15, 16) else 8)
            if end <= len(data) and crc(data[at : end - 2]) == data[end - 2 : end]:
                self._incoming = data[end:]
                yield b"", data[at : end - 2]
                at = 0
            else:
                at += 1

    def _ascii(self) -> Iterator[tuple[bytes, bytes]]:
        while match := _ASCII_FRAME.search(self._incoming):
            self._incoming = self._incoming[match.end() :]
            frame = bytes.fromhex(match[1].decode())
            if sum(frame) & 0xFF == 0:
                yield b"", frame[:-1]

    def _tcp(self) -> Iterator[tuple[bytes, bytes]]:
        while len(data := self._incoming) >= 8:
            end = 6 + int.from_bytes(data[4:6])
            if data[2:4] != b"\0\0" or not 8 <= end <= 260:
                self._incoming = b""
            elif len(data) < end:
                return
            else:
                self._incoming = data[end:]
                yield data[:4], data[6:end]

    def _serve(self, request: bytes) -> bytes:
        function = request[0]
        try:
            if function not in self.functions or len(request) < 5:
                raise Refusal(BAD_FUNCTION)
            first, value = struct.unpack(">HH", request[1:5])
            if function <= 4 and not 1 <= value <= 125:
                raise Refusal(BAD_VALUE)
            if function in (1, 2):
                bits = sum(self.read_bit(first + at) << at for at in range(value))
                size = (value + 7) // 8
                return bytes([function, size]) + bits.to_bytes(size, "little")
            if function in (3, 4):
                words = [word & 0xFFFF for word in self.read_registers(first, value)]
                return struct.pack(f">BB{value}H", function, 2 * value, *words)
            if function == 5:
                self.write_bit(first, value == 0xFF00)
            elif function == 6:
                self.write_registers(first, [value])
            elif len(request) == 6 + 2 * value:
                self.write_registers(first, list(struct.unpack(f">{value}H", request[6:])))
            else:
                raise Refusal(BAD_VALUE)
            return request[:5]
        except Refusal as refusal:
            return bytes([function | 0x80, refusal.args[0]])
