"""What a link needs of a back end, and the back end that reaches an emulator in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from drivers.clock import Clock
from drivers.errors import PortError

FRAMINGS = tuple(f"{bits}{parity}{stop}" for bits in "87" for parity in "NEO" for stop in "12")
HANDSHAKES = ("none", "rtscts", "dsrdtr", "xonxoff")


@dataclass(frozen=True)
class SerialSettings:
    baud: int = 9600
    framing: str = "8N1"  # data bits, parity, stop bits
    handshake: str = "none"

    def __str__(self) -> str:
        handshake = "" if self.handshake == "none" else f" {self.handshake}"
        return f"{self.baud} {self.framing}{handshake}"


class Transport(Protocol):
    """Every method but `close` raises PortError when the port is unusable."""

    def open(self) -> None: ...

    def close(self) -> None: ...

    def write(self, data: bytes) -> None: ...

    def read(self, timeout: float) -> bytes:
        """Whatever has arrived, as soon as there is any. It may give up before the timeout."""


class Peer(Protocol):
    """The far end of an in-memory line. It raises OSError while unplugged."""

    def open(self) -> None: ...

    def write(self, data: bytes) -> None: ...

    def read(self) -> bytes: ...

    def due_in(self) -> float:
        """Seconds until it next sends something; infinity if it has nothing to send."""


class Pipe:
    """A line to a peer in this process. It waits only by sleeping on the clock."""

    def __init__(self, name: str, peer: Peer, clock: Clock) -> None:
        self._name, self._peer, self._clock = name, peer, clock

    def open(self) -> None:
        try:
            self._peer.open()
        except OSError as error:
            raise self._lost(error) from error

    def close(self) -> None:
        pass

    def write(self, data: bytes) -> None:
        try:
            self._peer.write(data)
        except OSError as error:
            raise self._lost(error) from error

    def read(self, timeout: float) -> bytes:
        try:
            if timeout > 0 and (wait := self._peer.due_in()) > 0:
                # The extra microsecond keeps rounding from stopping the clock just short.
                self._clock.sleep(min(wait, timeout) + 1e-6)
            return self._peer.read()
        except ConnectionError as error:
            raise self._lost(error) from error

    def _lost(self, error: OSError) -> PortError:
        return PortError(f"The port {self._name} is gone ({error}). Check the cable.")
