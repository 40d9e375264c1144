"""The wire to an emulator: bytes in, timed bytes out, and faults on command."""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Callable, Iterable

Reply = tuple[float, bytes]  # seconds until it is sent, and the bytes

FAULTS = ("delay", "drop", "truncate", "split", "corrupt", "garbage", "echo", "unplug", "power")


class Line:
    """Replies leave in the order of their questions, so a late one holds up those behind it.

    `wire_time` paces the wire. A server swaps it for the real clock, so that an accelerated
    simulation neither floods its client nor shortens the time that the client is allowed.
    """

    connection = "serial"  # how it is served: "serial", "visa", "tcp" or "udp"

    def __init__(self, now: Callable[[], float]) -> None:
        self.wire_time = now
        self.echoes = False  # like a two-wire RS-485 adapter
        self.applied: list[str] = []  # the injected faults that have struck
        self.damaged = b""  # the last reply that a fault altered, as it was sent
        self._random = random.Random(0)
        self._outgoing: deque[tuple[float, bytes]] = deque()
        self._faults: deque[tuple[str, float] | None] = deque()
        self._unplugged_until = -math.inf
        self._stale_handle = False

    def answer(self, data: bytes) -> Iterable[Reply]:
        raise NotImplementedError

    def unasked(self) -> Iterable[Reply]:
        """What it sends, or does, as time passes."""
        return ()

    def unasked_in(self) -> float:
        return math.inf

    def use_wire_time(self, wire_time: Callable[[], float]) -> None:
        self.wire_time = wire_time

    def power_cycle(self, seconds: float = 0.0) -> None:
        """Lose power for this long, and with it whatever is not stored. math.inf stays off."""
        self._outgoing.clear()

    def seed(self, seed: int) -> None:
        self._random.seed(seed)

    def inject(self, fault: str, *, seconds: float = 1.5, after: int = 0, count: int = 1) -> None:
        """Spoil `count` replies, once `after` more have gone by.

        `seconds` is the length of a delay, of an unplug or of a power cut.
        """
        if fault not in FAULTS:
            raise ValueError(f"Unknown fault {fault!r}. Use one of: {', '.join(FAULTS)}.")
        self._faults.extend([None] * after + [(fault, seconds)] * count)

    def clear_faults(self) -> None:
        self._faults.clear()

    @property
    def plugged(self) -> bool:
        return self.wire_time() >= self._unplugged_until

    def unplug(self, seconds: float = math.inf) -> None:
        """Pull the adapter out. Once it is back, the host must open the port again."""
        self._unplugged_until, self._stale_handle = self.wire_time() + seconds, True
        self._outgoing.clear()

    def replug(self) -> None:
        self._unplugged_until = -math.inf

    def open(self) -> None:
        if not self.plugged:
            raise ConnectionError("unplugged")
        self._stale_handle = False

    def write(self, data: bytes) -> None:
        if self._stale_handle:
            raise ConnectionError("unplugged")
        if self.echoes:
            self._queue(0.0, data)
        for delay, reply in self.answer(data):
            self._send(delay, reply, data)

    def read(self) -> bytes:
        if self._stale_handle:
            raise ConnectionError("unplugged")
        for delay, record in self.unasked():
            self._send(delay, record, b"")
        data, outgoing = b"", self._outgoing
        if outgoing:
            now = self.wire_time()
            while outgoing and outgoing[0][0] <= now:
                data += outgoing.popleft()[1]
        return data

    def due_in(self) -> float:
        queued = self._outgoing[0][0] - self.wire_time() if self._outgoing else math.inf
        return min(queued, self.unasked_in())

    def _queue(self, delay: float, data: bytes) -> None:
        due = self.wire_time() + delay
        self._outgoing.append((max(due, self._outgoing[-1][0]) if self._outgoing else due, data))

    def _send(self, delay: float, reply: bytes, request: bytes) -> None:
        fault = self._faults.popleft() if self._faults else None
        if fault is None:
            self._queue(delay, reply)
            return
        kind, seconds = fault
        if self.connection == "udp":  # a datagram comes whole or not at all
            kind = {"split": "echo", "truncate": "drop"}.get(kind, kind)
        self.applied.append(kind)
        if kind == "delay":
            self._queue(delay + seconds, reply)
        elif kind == "unplug":
            self.unplug(seconds)
        elif kind == "power":
            self.power_cycle(seconds)
        elif kind == "split":
            for at in range(len(reply)):
                delay += self._random.choice((0.0, 0.0, 0.004))
                self._queue(delay, reply[at : at + 1])
        elif kind == "echo":
            self._queue(0.0, request)
            self._queue(delay, reply)
        elif kind != "drop":
            self.damaged = self._damage(kind, reply)
            self._queue(delay, self.damaged)

    def _damage(self, kind: str, reply: bytes) -> bytes:
        at = self._random.randrange(len(reply))
        if kind == "truncate":
            return reply[:at]
        if kind == "garbage":
            return self._random.randbytes(self._random.randint(1, 8)) + reply
        flipped = bytes([reply[at] ^ 1 << self._random.randrange(8)])
        lost, gained = b"", self._random.randbytes(1) + reply[at : at + 1]
        return reply[:at] + self._random.choice((flipped, flipped, lost, gained)) + reply[at + 1 :]


class Bus(Line):
    """Several emulators on one RS-485 line. Each hears everything."""

    def __init__(self, *members: Line) -> None:
        super().__init__(members[0].wire_time)
        self.members = members

    def answer(self, data: bytes) -> Iterable[Reply]:
        return [reply for member in self.members for reply in member.answer(data)]

    def unasked(self) -> Iterable[Reply]:
        return [reply for member in self.members for reply in member.unasked()]

    def unasked_in(self) -> float:
        return min(member.unasked_in() for member in self.members)

    def use_wire_time(self, wire_time: Callable[[], float]) -> None:
        super().use_wire_time(wire_time)
        for member in self.members:
            member.use_wire_time(wire_time)

    def power_cycle(self, seconds: float = 0.0) -> None:
        super().power_cycle(seconds)
        for member in self.members:
            member.power_cycle(seconds)
