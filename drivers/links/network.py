"""The socket back end: socket://HOST:PORT is TCP, and udp://HOST:PORT is UDP."""

from __future__ import annotations

import socket
from urllib.parse import urlsplit

from drivers.errors import PortError

_TIMEOUT = 3.0  # s, to connect or to write


def split_address(url: str) -> tuple[str, int]:
    """Raises ValueError unless the URL has a host and a port."""
    parts = urlsplit(url)
    if not parts.hostname or not parts.port:
        raise ValueError(url)
    parts.hostname.encode("idna")
    return parts.hostname, parts.port


class NetworkPort:
    def __init__(self, url: str) -> None:
        self._url = url
        self._datagrams = url.startswith("udp:")

    def open(self) -> None:
        host, port = split_address(self._url)
        try:
            if self._datagrams:
                family, kind, _, _, to = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
                self._socket = socket.socket(family, kind)
                self._socket.connect(to)
            else:
                self._socket = socket.create_connection((host, port), _TIMEOUT)
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except OSError as error:
            raise self._unreachable(error) from error

    def close(self) -> None:
        self._socket.close()

    def write(self, data: bytes) -> None:
        try:
            self._socket.settimeout(_TIMEOUT)
            self._socket.sendall(data)
        except OSError as error:
            raise self._unreachable(error) from error

    def read(self, timeout: float) -> bytes:
        try:
            self._socket.settimeout(timeout)
            data = self._socket.recv(4096)
        except (TimeoutError, BlockingIOError):
            return b""
        except OSError as error:
            raise self._unreachable(error) from error
        if not data and not self._datagrams:
            raise PortError(f"{self._url} closed the connection. Is another program using it?")
        return data

    def _unreachable(self, error: OSError) -> PortError:
        return PortError(
            f"Cannot reach {self._url} ({error.strerror or error}). Check the address, and that "
            "the instrument is switched on."
        )
