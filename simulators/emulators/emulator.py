"""What all emulated instruments share: power, request framing, and records sent unasked."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

from simulators.emulators.line import Line, Reply
from simulators.emulators.wiring import Wiring

ICE_POINT = 273.15  # K
_INPUT_BUFFER = 512  # bytes


class Emulator(Line):
    """`settings` are those of the rig file. `now` is the time of the simulated world."""

    request: ClassVar[re.Pattern[bytes]] = re.compile(rb"([^\r\n]*)[\r\n]")
    reply_end: bytes = b"\r\n"
    encoding: ClassVar[str] = "latin-1"
    latency: float = 0.01  # s
    interval: float = math.inf  # s between the records that it sends unasked

    def __init__(
        self, wiring: Wiring, now: Callable[[], float], settings: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(now)
        self.wiring, self.now, self.settings = wiring, now, settings or {}
        self._incoming = b""
        self._off_until = -math.inf
        self._last_record: bytes | None = None
        self.reset()
        self._last_record_time = now()

    def reset(self) -> None:
        """Take the state that it has at power-up."""

    def lose_power(self) -> None:
        """Do to the apparatus what a power cut does."""

    def respond(self, command: str) -> str | None:
        """The reply to one request, without its terminator; None for silence."""
        raise NotImplementedError

    def record(self) -> str:
        raise NotImplementedError

    def celsius(self) -> float | None:
        kelvin = self.wiring.sense("temperature")
        return None if kelvin is None else kelvin - ICE_POINT

    def replies(self, data: bytes) -> Iterable[Reply]:
        """Binary protocols override this in place of `respond`."""
        self._incoming += data
        while match := self.request.search(self._incoming):
            self._incoming = self._incoming[match.end() :]
            if match[1] and (reply := self.respond(match[1].decode(self.encoding))) is not None:
                yield self.latency, reply.encode(self.encoding) + self.reply_end
        self._incoming = self._incoming[-_INPUT_BUFFER:]

    def answer(self, data: bytes) -> Iterable[Reply]:
        return () if self.wire_time() < self._off_until else self.replies(data)

    def unasked(self) -> Iterable[Reply]:
        if self.interval == math.inf or self.unasked_in() > 0:
            return ()
        missed = (self.wire_time() - self._last_record_time) // self.interval
        self._last_record_time += max(missed, 1) * self.interval
        # One old record stands for all that piled up in the host's buffer while nobody read.
        backlog = [(0.0, self._last_record)] if missed > 1 and self._last_record else []
        self._last_record = self.record().encode(self.encoding) + self.reply_end
        return [*backlog, (0.0, self._last_record)]

    def unasked_in(self) -> float:
        if self.interval == math.inf:
            return math.inf
        return max(self._last_record_time + self.interval, self._off_until) - self.wire_time()

    def use_wire_time(self, wire_time: Callable[[], float]) -> None:
        super().use_wire_time(wire_time)
        self._last_record_time = wire_time()

    def power_cycle(self, seconds: float = 0.0) -> None:
        super().power_cycle(seconds)
        self._off_until = self.wire_time() + seconds
        self._incoming, self._last_record = b"", None
        self.lose_power()
        self.reset()


def number(text: str) -> float | None:
    """A command's parameter, or None if it is not a finite number."""
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None
