"""Sartorius balances, SBI."""

from __future__ import annotations

import re

from drivers.errors import FaultError
from drivers.links.transport import SerialSettings
from drivers.protocols.balance import Balance
from drivers.protocols.text import XON_XOFF, LineFramer
from drivers.reading import Reading

# An optional label, and fourteen columns. Padding is kept, so that a lost digit shows.
_RECORD = LineFramer(r"([ -~]{6})?([ -~]{14})", rb"\r\n", ignore=XON_XOFF, padding="")
_WEIGHT = re.compile(r"([-+ ]) *(\d+\.?\d*)(?: |\[(\d)\] ?)([a-z ]{3})")
_NOT_A_RECORD = r"(?!.*(?:\d\.\d|Stat|High|Low|Err|ERR))[ -~]*[A-Za-z]{2}[ -~]*\d[ -~]*"


class SartoriusSbi(Balance):
    title = "Sartorius balance (SBI)"
    serial = SerialSettings(9600, "8O1", "rtscts")
    quiet_time = 1.0

    def identify(self) -> str:
        return "Sartorius " + " ".join(self.synchronize("\x1bx1_", _NOT_A_RECORD)[0].split())

    def weigh(self) -> Reading | None:
        record = self.exchange(b"\x1bP\r\n", _RECORD)
        weight = _WEIGHT.fullmatch(record[2])
        # An error's number stands in the same columns as a weight.
        if weight is None or (record[1] or "").strip() not in ("", "N", "G", "G#"):
            raise FaultError(f"No weight: it shows {' '.join(record[0].split())!r}.")
        sign, digits, bracketed, unit = weight.groups("")
        if not unit.strip():  # the unit is blank until the weight is stable
            return None
        return self.reading("mass", sign.strip() + digits + bracketed, unit)
