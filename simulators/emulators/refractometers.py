"""In-line refractometers."""

from __future__ import annotations

import struct
from collections.abc import Iterable

from simulators.emulators.emulator import Emulator
from simulators.emulators.line import Reply


class AtagoPrm(Emulator):
    """The PRM-100α's record, or at 9600 baud the PRM-2000α's.

    The interval and the text for an empty prism are not in the manuals: these are stand-ins.
    """

    interval = 1.0

    def replies(self, data: bytes) -> Iterable[Reply]:
        return ()

    def record(self) -> str:
        index, celsius = self.wiring.sense("refractive_index"), self.celsius()
        shown = "L.LLLLL" if index is None else f"{index:.5f}"
        if int(self.settings.get("baud", 4800)) == 9600:
            temperature = "LLL.LL" if celsius is None else f"{celsius:6.2f}"
            return f"{shown},00.000,00.000,00.000,00.000,{temperature},0"
        temperature = "LLL.L" if celsius is None else f"{celsius:5.1f}"
        return f"{shown},00.00,00.00,00.00,00.00,00.00,00.00,{temperature},Brix"


class VaisalaPr(Emulator):
    """A PR-23 with one sensor, on UDP."""

    connection = "udp"
    latency = 0.03

    def replies(self, data: bytes) -> Iterable[Reply]:
        if len(data) >= 8:
            lines = self._lines(struct.unpack(">I", data[4:8])[0], data[8:12])
            yield self.latency, data[:4] + "".join(f"{line}\n" for line in lines).encode()

    def _lines(self, request: int, sensor: bytes) -> list[str]:
        if request in (0, 1):
            return ["Version = 3"] if request else []
        if request not in (3, 4):
            return ["Error = 0", 'ErrorMsg = "Unknown request"']
        if len(sensor) < 4:
            return ["Error = 1"]
        if int.from_bytes(sensor) != "AB".index(self.settings.get("sensor", "A")):
            return ["Error = 2", 'ErrorMsg = "No sensor"']
        if request == 3:
            return ["SensorSerial = 12345", "SensorVersion = 4"]
        index, celsius = self.wiring.sense("refractive_index"), self.celsius()
        lines = ["LED = 41.5", "RHsens=12"] + ([] if celsius is None else [f"T\t= {celsius:.2f}"])
        if index is None:  # the status text is a stand-in: the manuals list none
            return [*lines, 'Status = "No sample"', "nD = 1.32000"]
        return [*lines, 'Status = "Normal Operation"', f"nD = {index:.5f}"]
