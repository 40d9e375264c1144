"""The pyvisa back end. PYVISA_LIBRARY chooses between an installed VISA and pyvisa-py."""

from __future__ import annotations

import contextlib
import math
import sys
import time
from typing import Any

import pyvisa
from pyvisa import constants

from drivers.errors import PortError
from drivers.links.adapters import Adapter, explain_open_failure
from drivers.links.serial_port import settings_for
from drivers.links.transport import SerialSettings

_TIMEOUT_MS = 3000  # to open or to write
_SERIAL_POLL = 0.004  # s
_PARITIES = {"N": constants.Parity.none, "E": constants.Parity.even, "O": constants.Parity.odd}
_STOP_BITS = {"1": constants.StopBits.one, "2": constants.StopBits.two}
_HANDSHAKES = {
    "none": constants.ControlFlow.none,
    "rtscts": constants.ControlFlow.rts_cts,
    "dsrdtr": constants.ControlFlow.dtr_dsr,
    "xonxoff": constants.ControlFlow.xon_xoff,
}


class VisaPort:
    """pyvisa-py raises socket, termios and bare exceptions, so every one is caught."""

    def __init__(self, name: str, settings: SerialSettings) -> None:
        self._name, self._settings = name, settings
        self._serial = name.upper().startswith("ASRL")
        self._socket = name.upper().endswith("::SOCKET")
        board = name[4:].partition("::")[0]
        self._adapter = Adapter(f"COM{board}" if board.isdigit() else board)
        self._resource: Any = None
        self._asked = False

    def open(self) -> None:
        name = device = self._name
        if self._serial:
            device = self._adapter.device()
            name = f"ASRL{device.removeprefix('COM')}::INSTR"
        try:
            self._resource = pyvisa.ResourceManager().open_resource(name, open_timeout=_TIMEOUT_MS)
            self._resource.timeout = _TIMEOUT_MS
            if self._serial:
                self._configure(settings_for(device, self._settings))
            elif not self._socket:
                self._resource.clear()
        except Exception as error:
            self.close()
            if self._serial:
                raise explain_open_failure(device, error) from error
            raise self._failed(error) from error

    def _configure(self, settings: SerialSettings) -> None:
        port = self._resource
        session = getattr(port.visalib, "sessions", {}).get(port.session)
        if session is not None and sys.platform != "win32":
            session.interface.exclusive = True  # pyvisa-py would let two programs share a port
        port.baud_rate = settings.baud
        port.data_bits = int(settings.framing[0])
        port.parity = _PARITIES[settings.framing[1]]
        port.stop_bits = _STOP_BITS[settings.framing[2]]
        port.flow_control = _HANDSHAKES[settings.handshake]

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._resource.close()

    def write(self, data: bytes) -> None:
        try:
            if not self._serial:
                self._resource.timeout = _TIMEOUT_MS
            self._resource.write_raw(data)
            self._asked = b"?" in data
        except Exception as error:
            raise self._failed(error) from error

    def read(self, timeout: float) -> bytes:
        try:
            if self._serial:
                return self._read_serial(timeout)
            if self._socket:
                return self._read_socket(timeout)
            return self._read_message(timeout)
        except Exception as error:
            raise self._failed(error) from error

    def _read_serial(self, timeout: float) -> bytes:
        if waiting := self._resource.bytes_in_buffer:
            return bytes(self._resource.read_bytes(waiting))
        time.sleep(min(timeout, _SERIAL_POLL))
        return b""

    def _read_socket(self, timeout: float) -> bytes:
        """Byte by byte, since VISA drops what it has read when it times out."""
        data = b""
        while len(data) < 4096 and not data.endswith(b"\n"):
            self._resource.timeout = 1 if data else max(1, math.ceil(timeout * 1000))
            try:
                data += self._resource.read_bytes(1)
            except pyvisa.VisaIOError as error:
                if error.error_code != constants.StatusCode.error_timeout:
                    raise
                break
        return data

    def _read_message(self, timeout: float) -> bytes:
        """GPIB, USB and VXI-11 instruments count a read with no question as an error."""
        if not self._asked or timeout <= 0:
            time.sleep(timeout)
            return b""
        self._asked = False
        self._resource.timeout = math.ceil(timeout * 1000)
        try:
            message = bytes(self._resource.read_raw())
        except pyvisa.VisaIOError as error:
            if error.error_code != constants.StatusCode.error_timeout:
                raise
            self._resource.clear()  # so that the late reply is never sent
            return b""
        return message if message.endswith(b"\n") else message + b"\n"  # the bus marks the end

    def _failed(self, error: Exception) -> PortError:
        cause = " ".join(str(error).split())
        return PortError(
            f"Cannot reach {self._name} ({cause}). Check the resource name and the cable, and "
            "that the instrument is switched on."
        )
