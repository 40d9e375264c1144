"""Vaisala K-Patents PR-23 and PR-33 process refractometers, on udp://HOST:50023."""

from __future__ import annotations

import re
import struct
from functools import partial
from typing import ClassVar

from drivers.driver import Driver
from drivers.errors import FaultError, RefusedError
from drivers.optional import noting_status
from drivers.reading import Reading
from drivers.settings import Setting

SENSOR_DATA, MEASUREMENT = 3, 4
_GOOD_STATUS = Setting(
    "good_status",
    "Normal Operation",
    "The status text of a good reading. Empty accepts any.",
)


def find_keys(packet_number: bytes, data: bytes) -> tuple[int, dict[str, str] | None]:
    """The keys, in lower case, of the reply to this packet. Replies to others are dropped."""
    start = data.rfind(packet_number)
    if start < 0:
        return len(data), None
    keys = {}
    for line in re.split(r"[\r\n\0]", data[start + 4 :].decode("latin-1")):
        key, _, value = line.partition("=")
        keys[key.strip().lower()] = value.strip().strip('"')
    return len(data), keys


class VaisalaPr33(Driver):
    title = "Vaisala K-Patents PR-33 refractometer (UDP)"
    serial = None
    quantities = ("refractive_index", "temperature")
    options: ClassVar[tuple[Setting, ...]] = (_GOOD_STATUS,)
    timeout = 5.0
    quiet_time = 0.0  # every reply carries its request's number
    _packets = 0
    _gives_status = False  # no key is guaranteed, but one that was there must not go missing

    def identify(self) -> str:
        keys = self._request(SENSOR_DATA)
        if "error" in keys:
            raise RefusedError(self._error(keys))
        return f"K-Patents sensor {keys.get('sensorserial', '')}".strip()

    def read(self) -> list[Reading]:
        keys = self._request(MEASUREMENT)
        if "error" in keys:  # even "Error = 0" is one
            raise FaultError(self._error(keys))
        good, status = self.settings["good_status"], keys.get("status", "")
        self._gives_status |= "status" in keys
        if good and self._gives_status and status.lower() != good.lower():
            raise FaultError(f"Its status is {status!r}, and `good_status` is {good!r}.")
        return [
            noting_status(self._value(keys, "nD", "refractive_index", ""), keys.get("status")),
            self._value(keys, "T", "temperature", "C"),
        ]

    def _value(self, keys: dict[str, str], key: str, quantity: str, unit: str) -> Reading:
        text = keys.get(key.lower(), "")
        if re.fullmatch(r"[-+]?[0-9]{1,3}\.[0-9]{1,12}", text):
            return self.reading(quantity, text, unit)
        return self.fault(quantity, f"It gave {text!r} for {key}.")

    def _error(self, keys: dict[str, str]) -> str:
        return f"It reports error {keys['error']!r} {keys.get('errormsg', '')!r}."

    def _request(self, request: int) -> dict[str, str]:
        self._packets = (self._packets + 1) % 0x1000000
        number = struct.pack(">I", 0x80000000 | self._packets)  # the top bit is in no reply's text
        sensor = "AB".index(self.settings.get("sensor", "A"))
        return self.exchange(
            number + struct.pack(">II", request, sensor), partial(find_keys, number)
        )


class VaisalaPr23(VaisalaPr33):
    title = "Vaisala K-Patents PR-23 refractometer (UDP)"
    options = (Setting("sensor", "A", "Which of its sensors.", choices=("A", "B")), _GOOD_STATUS)
