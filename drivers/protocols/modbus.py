"""Modbus RTU, ASCII and TCP over our link. pymodbus makes the frames and their checksums."""

from __future__ import annotations

import functools
import struct
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from drivers.clock import Clock
from drivers.driver import Driver
from drivers.errors import RefusedError
from drivers.links.link import Link
from drivers.settings import Setting

if TYPE_CHECKING:
    from pymodbus.framer import FramerBase

ADDRESS = Setting("address", 1, "Modbus address.", limits=(1, 255))
_EXCEPTIONS = {1: "unknown function", 2: "bad address", 3: "bad value", 4: "device failure"}


class ModbusRefusal(RefusedError):
    """An exception reply."""


@functools.cache
def _framer(protocol: str) -> FramerBase:
    from pymodbus.framer import FramerAscii, FramerRTU, FramerSocket
    from pymodbus.pdu import DecodePDU

    kind = {"rtu": FramerRTU, "ascii": FramerAscii, "tcp": FramerSocket}[protocol]
    return kind(DecodePDU(is_server=False))


def find_reply(
    protocol: str, address: int, transaction: int, start: bytes, size: int, data: bytes
) -> tuple[int, bytes | None]:
    """Hunt for the reply that has `size` bytes and begins with `start`, or for its exception.

    pymodbus's own RTU decoder gives up at the first garbage byte. Here a candidate counts if
    framing it again gives the very bytes that came, which checks address and checksum at once.
    """
    framer = _framer(protocol)
    for begins, length in ((start, size), (bytes([start[0] | 0x80]), 2)):
        marker = begins.hex().upper().encode() if protocol == "ascii" else begins
        before = {"rtu": 1, "ascii": 3, "tcp": 7}[protocol]
        at = before - 1
        while (at := data.find(marker, at + 1)) >= 0:
            if protocol == "ascii":
                reply = framer.decode(data[at - before :])[3]
            else:
                reply = data[at : at + length]
            frame = framer.encode(reply, address, transaction)
            if len(reply) == length and data.startswith(frame, at - before):
                return at - before + len(frame), reply
    return 0, None


class ModbusDriver(Driver):
    """Needs the setting `address`, and takes `protocol` if there is one."""

    checksum = True

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self._protocol = settings.get("protocol", "rtu")
        self._transaction = 0
        if self._protocol == "rtu":
            self.pause = max(3.5 * 11 / settings["baud"], 0.002)  # the gap that ends a frame

    def read_words(self, register: int, count: int = 1, function: int = 3) -> bytes:
        request = struct.pack(">BHH", function, register, count)
        return self._request(request, bytes([function, 2 * count]), 2 + 2 * count)[2:]

    def read_word(self, register: int, *, signed: bool = False) -> int:
        return int.from_bytes(self.read_words(register), signed=signed)

    def read_bit(self, number: int, function: int = 2) -> bool:
        request = struct.pack(">BHH", function, number, 1)
        return bool(self._request(request, bytes([function, 1]), 3)[2] & 1)

    def write_word(self, register: int, value: int) -> None:
        request = struct.pack(">BHH", 6, register, value & 0xFFFF)
        self._request(request, request[:3], 5)

    def write_words(self, register: int, data: bytes) -> None:
        head = struct.pack(">BHH", 16, register, len(data) // 2)
        self._request(head + bytes([len(data)]) + data, head, 5)

    def write_bit(self, number: int, on: bool) -> None:
        request = struct.pack(">BHH", 5, number, 0xFF00 if on else 0)
        self._request(request, request[:3], 5)

    def _request(self, request: bytes, start: bytes, size: int) -> bytes:
        self._transaction = self._transaction % 0xFFFF + 1
        sender = (self.settings["address"], self._transaction)
        self.link.send(_framer(self._protocol).encode(request, *sender), self.pause)
        reply = self.link.receive(
            functools.partial(find_reply, self._protocol, *sender, start, size),
            self.settings["timeout"],
            mirrored=request[0] in (5, 6),
        )
        if reply[0] & 0x80:
            raise ModbusRefusal(
                f"It refused function {request[0]} at register {int.from_bytes(request[1:3])}: "
                f"{_EXCEPTIONS.get(reply[1], 'exception')} (code {reply[1]})."
            )
        return reply
