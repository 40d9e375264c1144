"""Replies mangled at random, which a driver must meet with its own errors and no others."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Iterable
from random import Random

from drivers import InstrumentError
from simulators.contract.bench import Bench
from simulators.contract.trial import calls_of
from simulators.emulators.line import Reply
from simulators.emulators.modbus import crc

_NASTY = (
    b"", b"nan", b"inf", b"-inf", b"1e999", b"1e-999", b"9" * 400, b"-", b".", b"0", b"1_0",
    b"\xff\xff", b"\x7f\xc0", b"\x7f\x80", b"\0", b" ", b",", b";", b"=", b"\r\n", b"\r", b"\x03",
    b"{}", b"\\", b"E", b"0x1F", b"\xb2",
)  # fmt: skip


def _mangle(reply: bytes, random: Random, seen: list[bytes]) -> bytes:
    """Mostly near a real reply, since pure noise never gets past the framing."""
    start = random.randrange(len(reply) + 1)
    end = start + random.choice((0, 1, 1, 2, 5))
    numbers = list(re.finditer(rb"[-+]?[\d.]+(?:E[-+]?\d+)?", reply))
    way = random.randrange(6)
    if way == 0:
        return random.randbytes(random.randrange(40))
    if way == 1:
        return random.choice(seen)
    if way == 2 and numbers:
        start, end = random.choice(numbers).span()
    piece = random.randbytes(end - start) if way == 3 else random.choice(_NASTY)
    mangled = reply[:start] + piece + reply[end:]
    # A checksum is made good again, so that the damage reaches the parser behind it.
    if len(reply) > 4 and reply.endswith(crc(reply[:-2])):
        return mangled[:-2] + crc(mangled[:-2])
    if reply[:1] == b"\x02" and reply[-2:-1] == b"\x03":
        check = 0
        for byte in mangled[1:-1]:
            check ^= byte
        return mangled[:-1] + bytes([check])
    return mangled


def fuzz(bench: Bench, replies: int) -> None:
    """Mangle this many replies. Whatever the driver lets escape is raised."""
    emulator, random = bench.emulator, bench.random
    seen: list[bytes] = []
    mangled = 0

    def spoil(source: Callable[..., Iterable[Reply]]) -> Callable[..., Iterable[Reply]]:
        def spoilt(*request: bytes) -> Iterable[Reply]:
            nonlocal mangled
            for delay, reply in source(*request):
                seen[:] = [*seen[-20:], reply]
                if random.random() < 0.25:
                    mangled += 1
                    reply = _mangle(reply, random, seen)
                yield delay, reply

        return spoilt

    bench.instrument.connect()
    for name in ("answer", "unasked"):
        setattr(emulator, name, spoil(getattr(emulator, name)))
    calls = calls_of(bench)
    for _ in range(10 * replies):
        if mangled >= replies:
            return
        bench.change()
        random.choice(calls)()
        for reading in bench.instrument.read():
            assert (reading.value is None) == (reading.quality != "good"), reading
            assert reading.value is None or math.isfinite(reading.value), reading
        with contextlib.suppress(InstrumentError):
            bench.instrument.connect()
        bench.clock.sleep(60)
    raise AssertionError(f"The driver stopped asking after {mangled} mangled replies.")
