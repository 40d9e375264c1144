"""The pyserial back end: a device or a pyserial URL."""

from __future__ import annotations

import contextlib
from dataclasses import replace

import serial

from drivers.errors import PortError
from drivers.links.adapters import Adapter, explain_open_failure, is_pty
from drivers.links.transport import SerialSettings

# Changing pyserial's timeout reprograms the port, so it stays fixed and the link asks again.
_READ_SLICE = 0.02  # s
_WRITE_TIMEOUT = 2.0  # s; a handshake line can hold a write for ever


def settings_for(device: str, settings: SerialSettings) -> SerialSettings:
    """A pseudo-terminal carries whole bytes, and refuses to be set to anything else."""
    return replace(settings, framing="8N1") if is_pty(device) else settings


class SerialPort:
    """pyserial lets through termios, ctypes and value errors, so every one is caught."""

    def __init__(self, name: str, settings: SerialSettings) -> None:
        self._name, self._settings = name, settings
        self._adapter = Adapter(name)

    def open(self) -> None:
        device = self._adapter.device()
        settings = settings_for(device, self._settings)
        bits, parity, stop = settings.framing[0], settings.framing[1], settings.framing[2]
        try:
            self._port = serial.serial_for_url(
                device,
                baudrate=settings.baud,
                bytesize=int(bits),
                parity=parity,
                stopbits=int(stop),
                rtscts=settings.handshake == "rtscts",
                dsrdtr=settings.handshake == "dsrdtr",
                xonxoff=settings.handshake == "xonxoff",
                timeout=_READ_SLICE,
                write_timeout=None if device.startswith("rfc2217:") else _WRITE_TIMEOUT,
                exclusive=True,
            )
        except Exception as error:
            raise explain_open_failure(device, error) from error

    def close(self) -> None:
        with contextlib.suppress(Exception):
            if self._port.out_waiting and self._settings.handshake != "none":
                self._port.reset_output_buffer()  # or closing waits for the handshake
        with contextlib.suppress(Exception):
            self._port.close()

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except serial.SerialTimeoutException as error:
            raise PortError(
                f"{self._name} takes no data. Check the handshake setting and the cable."
            ) from error
        except Exception as error:
            raise self._lost(error) from error

    def read(self, timeout: float) -> bytes:
        try:
            first = self._port.read(1) if timeout > 0 else b""
            return first + self._port.read(self._port.in_waiting)
        except Exception as error:
            raise self._lost(error) from error

    def _lost(self, error: Exception) -> PortError:
        return PortError(f"The port {self._name} is gone ({error}). Check the cable.")
