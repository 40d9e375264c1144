"""Serial adapters: listing them, finding one again, and saying why one will not open."""

from __future__ import annotations

import errno
import os
import re
import sys
from dataclasses import dataclass

from drivers.errors import PortError

BY_SERIAL_NUMBER = "usb:"


@dataclass(frozen=True)
class PortInfo:
    device: str
    description: str
    serial_number: str | None = None
    interface: str = ""  # tells apart the sockets of a multi-port adapter


def list_ports() -> list[PortInfo]:
    """This computer's serial ports. None is opened, and the network is not searched."""
    from serial.tools.list_ports import comports

    return [
        PortInfo(
            port.device,
            "" if port.description == "n/a" else port.description,
            port.serial_number or None,
            (port.location or "").partition(":")[2],
        )
        for port in sorted(comports())
    ]


def is_pty(device: str) -> bool:
    return re.fullmatch(r"/dev/(pts/|ttys)\d+", os.path.realpath(device)) is not None


class Adapter:
    """Follows a USB adapter by its serial number, since its name can change at a replug."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._known: PortInfo | None = None
        if name.startswith(BY_SERIAL_NUMBER):
            self._known = PortInfo("", "", name.removeprefix(BY_SERIAL_NUMBER))

    def device(self) -> str:
        if "://" in self._name:
            return self._name
        ports = list_ports()
        if self._known is None:
            names = (self._name.lower(), os.path.realpath(self._name).lower())
            for port in ports:
                if port.serial_number and port.device.lower() in names:
                    self._known = port
            return self._name
        known = self._known
        found = [
            port
            for port in ports
            if port.serial_number == known.serial_number and known.interface in ("", port.interface)
        ]
        if len(found) > 1:  # cheap adapters share a serial number
            found = [port for port in found if port.device == known.device] or found
        if len(found) == 1:
            return found[0].device
        # The old name is not tried: another adapter may have taken it.
        if found:
            raise PortError(
                f"{' and '.join(port.device for port in found)} share the serial number "
                f"{known.serial_number}. Name the port by its device."
            )
        raise PortError(
            f"No adapter with serial number {known.serial_number} is plugged in. Check its cable; "
            "`still-control ports` lists the adapters."
        )


def explain_open_failure(device: str, error: Exception) -> PortError:
    code, text = getattr(error, "errno", None), str(error)
    denied = code == errno.EACCES or "PermissionError" in text
    # Windows reports a port that is in use as "access denied".
    if code in (errno.EBUSY, errno.EAGAIN) or (denied and sys.platform == "win32"):
        return PortError(
            f"The port {device} is busy. Close the program that has it open: another run, a "
            "terminal program or the maker's software."
        )
    if denied:
        return PortError(
            f"You have no permission to open {device}. On Linux, run `sudo usermod -aG dialout "
            "$USER` (the group is uucp on Arch), then log in again."
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return PortError(
            f"There is no port {device}. Check the cable; `still-control ports` lists the ports."
        )
    return PortError(
        f"Cannot open {device} as a serial port ({text}). `still-control ports` lists the ports."
    )
