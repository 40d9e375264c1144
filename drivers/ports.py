"""From a model, a port and settings to an instrument. Instruments on one port share its link."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import partial

from drivers.clock import Clock, SystemClock
from drivers.errors import SettingsError
from drivers.instrument import Instrument
from drivers.links.link import Link
from drivers.links.network import NetworkPort, split_address
from drivers.links.transport import Peer, Pipe, SerialSettings, Transport
from drivers.registry import find_driver, settings_of
from drivers.settings import resolve

_VISA = re.compile(r"(ASRL|GPIB|TCPIP|USB|VXI|PXI|VICP|PRLGX).*::", re.IGNORECASE)
_NETWORK = ("socket://", "udp://")
_SERIAL_URLS = ("rfc2217://", "hwgrep://", "spy://", "alt://", "loop://", "cp2110://")


def _port_problems(port: str) -> list[str]:
    forms = "COM3, /dev/ttyUSB0, usb:SERIAL, socket://HOST:PORT, udp://HOST:PORT or a VISA resource"
    if not port.strip() or not port.isprintable():
        return [f"{port!r} is not a port. Write it like {forms}."]
    if port.startswith(_NETWORK):
        try:
            split_address(port)
        except ValueError:
            return [f"{port!r} needs a host and a port number, like socket://HOST:8101."]
    elif re.fullmatch(r"(?!usb:)[\w.-]+:\d+", port):
        return [f"Write the network port {port!r} as socket://{port}."]
    elif "://" in port and not port.startswith(_SERIAL_URLS) and not _VISA.match(port):
        return [f"{port!r} is not a known kind of port. Write it like {forms}."]
    return []


def _transport(port: str, serial: SerialSettings) -> Transport:
    if port.startswith(_NETWORK):
        return NetworkPort(port)
    if _VISA.match(port):
        from drivers.links.visa import VisaPort

        return VisaPort(port, serial)
    from drivers.links.serial_port import SerialPort

    return SerialPort(port, serial)


class Ports:
    """The open ports of a rig.

    `clock` stamps the readings, and times the in-memory lines that `transports` names. A real
    port's deadlines are in real seconds, however fast that clock runs. `trace` is called with the
    port, "sent", "received" or "discarded", and the bytes.
    """

    def __init__(
        self,
        clock: Clock | None = None,
        transports: Mapping[str, Peer] | None = None,
        *,
        trace: Callable[[str, str, bytes], None] | None = None,
    ) -> None:
        self._clock = clock or SystemClock()
        self._peers = transports or {}
        self._trace = trace
        self._links: dict[str, tuple[Link, SerialSettings]] = {}
        self._instruments: dict[tuple[str, str, str], Instrument] = {}

    def open(
        self, model: str, port: str, settings: Mapping[str, object] | None = None
    ) -> Instrument:
        """Nothing is sent yet. The same model, port and settings give the same instrument."""
        driver = find_driver(model)
        values, problems = resolve(model, settings_of(driver), settings or {})
        problems = problems or [f"{model}: {problem}" for problem in driver.check(values)]
        problems = _port_problems(port) + problems
        if not driver.serial and port not in self._peers and not port.startswith(_NETWORK):
            problems.append(f"{model} has no serial port. Write its port like udp://HOST:PORT.")
        if problems:
            raise SettingsError("\n".join(problems))
        key = (model, port, repr(values))
        if key not in self._instruments:
            serial = SerialSettings()
            if driver.serial:
                serial = SerialSettings(values["baud"], values["framing"], values["handshake"])
            link = self._link(port, serial)
            self._instruments[key] = Instrument(model, driver(link, values, self._clock))
        return self._instruments[key]

    def _link(self, port: str, serial: SerialSettings) -> Link:
        if port not in self._links:
            trace = partial(self._trace, port) if self._trace else None
            if port in self._peers:
                link = Link(port, Pipe(port, self._peers[port], self._clock), self._clock, trace)
            else:
                link = Link(port, _transport(port, serial), SystemClock(), trace)
            self._links[port] = link, serial
        link, first = self._links[port]
        if serial != first and not port.startswith(_NETWORK):
            raise SettingsError(
                f"Instruments that share {port} need the same serial settings, but one has "
                f"{first} and another {serial}. Set baud, framing and handshake alike."
            )
        return link

    def close(self) -> None:
        """Release every instrument and port. Set points stay as they are."""
        for instrument in self._instruments.values():
            instrument.close()
        for link, _ in self._links.values():
            with link.lock:
                link.close()

    def __enter__(self) -> Ports:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
