"""One port's conversation: deadlines, pacing, echoes, and silence after a failure."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import TypeVar

from drivers.clock import Clock
from drivers.errors import LinkError, NoReplyError
from drivers.links.transport import Transport

Frame = TypeVar("Frame")
# A pure function of the bytes so far: how many it has finished with, and the frame if complete.
Framer = Callable[[bytes], tuple[int, Frame | None]]
Trace = Callable[[str, bytes], None]  # "sent", "received" or "discarded", and the bytes

_LONGEST_FRAME = 4096
_LONGEST_FLUSH = 2.0  # s; a line that never stops talking must not hold the caller


def show_bytes(data: bytes, longest: int = 60) -> str:
    """Text where the bytes are text, and hex where they are not."""
    shown, more = data[:longest], "..." if len(data) > longest else ""
    printable = sum(32 <= byte < 127 or byte in b"\r\n" for byte in shown)
    if printable >= 0.75 * len(shown):
        return repr(shown)[1:] + more
    return shown.hex(" ").upper() + more


class Link:
    """Shared by every instrument on a port. Hold `lock` for the whole of an operation."""

    def __init__(
        self, name: str, transport: Transport, clock: Clock, trace: Trace | None = None
    ) -> None:
        self.name = name
        self.clock = clock
        self.lock = threading.RLock()
        self.is_open = False
        self.openings = 0
        self.losses = 0  # times that the port itself failed
        self.upsets = 0  # failures, each of which may have left a reply on its way
        self._transport = transport
        self._trace = trace
        self._buffer = b""
        self._unanswered: list[bytes] = []  # sent since the last reply, so an echo may follow
        self._echoes = False
        self._last_traffic = -math.inf
        self._quiet_owed = 0.0

    def open(self) -> None:
        if not self.is_open:
            self._transport.open()
            self.is_open = True
            self.openings += 1

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            self._transport.close()

    def upset(self, quiet_time: float) -> None:
        """Note a failure, after which every instrument on the line must get in step again."""
        self.upsets += 1
        self.hush(quiet_time)

    def hush(self, quiet_time: float) -> None:
        """Nothing more is sent until the line has been silent this long."""
        self._unanswered.clear()
        self._quiet_owed = max(self._quiet_owed, quiet_time)
        self._last_traffic = self.clock.monotonic()

    def flush(self) -> bytes:
        """Take away all that has arrived: it answers no question asked from now on."""
        stale, self._buffer = self._buffer, b""
        give_up = self.clock.monotonic() + _LONGEST_FLUSH
        while chunk := self._transport.read(0.0):
            self._last_traffic = self.clock.monotonic()
            stale = stale[-_LONGEST_FRAME:] + chunk
            if self._trace:
                self._trace("discarded", chunk)
            if self._last_traffic > give_up:
                raise LinkError(f"It sends without a pause: {show_bytes(stale)}.")
        return stale

    @property
    def pending(self) -> bytes:
        """What arrived together with the last frame, after it."""
        return self._buffer

    def send(self, request: bytes, pause: float = 0.0) -> None:
        """Write, no sooner than `pause` seconds after the last traffic."""
        if self._quiet_owed:
            self._await_quiet()
        if pause and (wait := self._last_traffic + pause - self.clock.monotonic()) > 0:
            self.clock.sleep(wait)
        if not self._unanswered:  # otherwise a flush could cut an echo in two
            self.flush()
        if self._trace:
            self._trace("sent", request)
        self._transport.write(request)
        self._unanswered.append(request)
        self._last_traffic = self.clock.monotonic()

    def receive(self, framer: Framer[Frame], timeout: float, *, mirrored: bool = False) -> Frame:
        """The next frame. `mirrored` says that the reply will be a copy of the request."""
        sent, self._unanswered = self._unanswered, []
        echoes = list(sent) if self._echoes or not mirrored else []
        deadline = self.clock.monotonic() + timeout
        heard, expired = b"", False
        while True:
            if self._buffer and (self._strip_echoes(echoes) or expired):
                used, frame = framer(self._buffer)
                self._buffer = self._buffer[used:][-_LONGEST_FRAME:]
                if frame is not None:
                    self._last_traffic = self.clock.monotonic()
                    if sent and not mirrored:
                        self._echoes = len(echoes) < len(sent)
                    return frame
            if expired:
                raise NoReplyError(_no_reply(sent, heard, timeout))
            # The port is read once more after the deadline, in case this thread was held up.
            remaining = deadline - self.clock.monotonic()
            expired = remaining <= 0
            chunk = self._transport.read(max(remaining, 0.0))
            if chunk and self._trace:
                self._trace("received", chunk)
            self._buffer += chunk
            heard = heard[:_LONGEST_FRAME] + chunk

    def _strip_echoes(self, echoes: list[bytes]) -> bool:
        """Two-wire adapters hand back what was sent. False while the rest may yet be an echo."""
        for request in list(echoes):
            if self._buffer.startswith(request):
                self._buffer = self._buffer[len(request) :]
                echoes.remove(request)
        return not any(request.startswith(self._buffer) for request in echoes)

    def _await_quiet(self) -> None:
        # Some instruments stream after a power cycle until they are spoken to.
        give_up = self.clock.monotonic() + 3 * self._quiet_owed
        self.flush()
        while (
            wait := min(self._last_traffic + self._quiet_owed, give_up) - self.clock.monotonic()
        ) > 0:
            if chunk := self._transport.read(wait):
                self._last_traffic = self.clock.monotonic()
                if self._trace:
                    self._trace("discarded", chunk)
        self._quiet_owed = 0.0


def _no_reply(sent: list[bytes], heard: bytes, timeout: float) -> str:
    asked = f" to {show_bytes(sent[-1])}" if sent else ""
    if heard:
        return (
            f"No valid reply{asked} within {timeout:g} s, only {show_bytes(heard)}. "
            "Check the model, the baud rate and the framing."
        )
    return (
        f"No reply{asked} within {timeout:g} s. Check that it is switched on, and check the "
        "cable, the address and the serial settings."
    )
