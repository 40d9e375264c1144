"""Serve an emulator on a real port: a pseudo-terminal, or TCP or UDP on loopback."""

from __future__ import annotations

import contextlib
import os
import select
import shutil
import socket
import sys
import tempfile
import threading
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from simulators.emulators.line import Line

_LOOPBACK = "127.0.0.1"
_IDLE = 0.05  # s between looks at the stop flag, the plug and the watchdogs


class _Terminal:
    """Reached through a link, so that an old rig file can never name somebody's terminal."""

    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="still-control-"))
        self.path = self._folder / "port"
        self._ends: tuple[int, ...] = ()
        self.plug()

    def plug(self) -> None:
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        else:  # noqa: RET506 (mypy skips the branch, on Windows, only in this form)
            import tty

            # The far end is held open too, or this end fails between one client and the next.
            near, far = self._ends = os.openpty()
            tty.setraw(far)
            os.set_blocking(near, False)
            self.path.symlink_to(os.ttyname(far))

    def unplug(self) -> None:
        self.path.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def receive(self, timeout: float) -> bytes:
        ready, _, _ = select.select(self._ends[:1], [], [], timeout)
        return os.read(self._ends[0], 4096) if ready else b""

    def send(self, data: bytes) -> None:
        os.write(self._ends[0], data)

    def close(self) -> None:
        self.unplug()
        shutil.rmtree(self._folder, ignore_errors=True)


class _Socket:
    """One client at a time: a newcomer takes over."""

    def __init__(self, datagrams: bool) -> None:
        self._datagrams = datagrams
        self._socket = socket.socket(type=socket.SOCK_DGRAM if datagrams else socket.SOCK_STREAM)
        self._socket.bind((_LOOPBACK, 0))
        self._socket.setblocking(False)
        if not datagrams:
            self._socket.listen()
        self.number = self._socket.getsockname()[1]
        self._client: socket.socket | None = None
        self._sender: Any = None
        self._plugged = True

    def plug(self) -> None:
        self._plugged = True

    def unplug(self) -> None:
        """The number stays bound, so that no other program can come to answer on it."""
        self._plugged = False
        self._hang_up()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def receive(self, timeout: float) -> bytes:
        sockets = [self._socket, *([self._client] if self._client else [])]
        ready, _, _ = select.select(sockets, [], [], timeout)
        if not ready:
            return b""
        if self._datagrams:
            data, self._sender = self._socket.recvfrom(4096)
            return data
        if self._client in ready:
            data = b""
            with contextlib.suppress(ConnectionError):
                data = ready[-1].recv(4096)
            if not data:
                self._hang_up()
            return data
        self._hang_up()
        self._client, _ = self._socket.accept()
        self._client.setblocking(False)
        self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if not self._plugged:
            self._hang_up()
        return b""

    def send(self, data: bytes) -> None:
        if self._client:
            self._client.send(data)
        elif self._sender:
            self._socket.sendto(data, self._sender)

    def close(self) -> None:
        self._hang_up()
        self._socket.close()


class Server:
    """Serves an emulator or a bus from a thread, until `close`. `port` is for the rig file.

    `lock` is held whenever the emulator runs. `via` is "pty" or "tcp"; by default it is a pty
    where the system has them. SCPI instruments get a VISA resource, and UDP ones stay on UDP.
    """

    def __init__(
        self,
        emulator: Line,
        lock: AbstractContextManager[Any] | None = None,
        *,
        via: str | None = None,
    ) -> None:
        self._emulator = emulator
        self._lock = lock or threading.Lock()
        connection = emulator.connection
        via = via or ("tcp" if sys.platform == "win32" or connection == "tcp" else "pty")
        self._end: _Terminal | _Socket
        if via == "pty" and connection != "udp":
            self._end = _Terminal()
            path = self._end.path
            self.port = f"ASRL{path}::INSTR" if connection == "visa" else str(path)
        else:
            self._end = _Socket(datagrams=connection == "udp")
            self.port = {
                "udp": f"udp://{_LOOPBACK}:{self._end.number}",
                "visa": f"TCPIP::{_LOOPBACK}::{self._end.number}::SOCKET",
            }.get(connection, f"socket://{_LOOPBACK}:{self._end.number}")
        emulator.use_wire_time(time.monotonic)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, name=self.port, daemon=True)
        self._thread.start()

    def _serve(self) -> None:
        emulator, plugged, wait = self._emulator, True, 0.0
        while not self._stopping.is_set():
            incoming = outgoing = b""
            with contextlib.suppress(OSError):
                incoming = self._end.receive(wait)
            with self._lock:
                if plugged != emulator.plugged:
                    plugged = emulator.plugged
                    (self._end.plug if plugged else self._end.unplug)()
                wait = _IDLE
                with contextlib.suppress(ConnectionError):
                    emulator.open()
                    if incoming:
                        emulator.write(incoming)
                    outgoing = emulator.read()
                    wait = min(max(emulator.due_in(), 0.0), _IDLE)
            if outgoing:
                with contextlib.suppress(OSError):  # with nobody reading, a real line loses it too
                    self._end.send(outgoing)

    def close(self) -> None:
        self._stopping.set()
        self._thread.join()
        self._end.close()

    def __enter__(self) -> Server:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
