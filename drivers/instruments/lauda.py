"""Lauda baths and circulators (Microcool, LOOP and Integral manuals).

IN_MODE_02, which reads back START and STOP, is from public drivers for other Lauda models.
"""

from __future__ import annotations

from drivers.driver import confirm, move_setpoint, require_within
from drivers.errors import FaultError, RefusedError
from drivers.optional import noting_status
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.units import CELSIUS

_TEMPERATURE = r"[-+]?\d{1,3}\.\d\d"
_ERRORS = {
    "ERR_2": "bad input",
    "ERR_3": "unknown command",
    "ERR_5": "bad number",
    "ERR_6": "value not allowed",
    "ERR_32": "limits crossed",
}


class Lauda(TextDriver):
    title = "Lauda bath or circulator"
    quantities = ("temperature",)
    abilities = ("set_temperature",)
    reply_end = rb"\r\n"

    def identify(self) -> str:
        return "Lauda " + self.synchronize("TYPE", r"(?!OK$|ERR)[A-Za-z][ -~]*")[0]

    def read(self) -> list[Reading]:
        value = self._query("IN_PV_00", _TEMPERATURE)
        status = self._if_known("STATUS", r"0|-1")
        if status == "-1":
            flags = self._if_known("STAT", r"[0-9]+")
            raise FaultError(f"It reports a fault{f' (STAT {flags})' if flags else ''}.")
        return [noting_status(self.reading("temperature", value, CELSIUS), status)]

    def set_temperature(self, kelvin: float) -> None:
        wanted = round(CELSIUS.from_si(kelvin), 2)
        require_within("A set point", wanted, -273.15, 999.99, "°C")
        move_setpoint(
            wanted,
            lambda: float(self._query("IN_SP_00", _TEMPERATURE)),
            lambda celsius: self._query(f"OUT_SP_00_{celsius:.2f}", "OK"),
            0.01,
        )
        self._run(True)

    def heat_off(self) -> None:
        self._run(False)

    def _run(self, on: bool) -> None:
        self._query("START" if on else "STOP", "OK")
        standby = self._if_known("IN_MODE_02", "[01]")
        if standby is not None:  # on a model without it, the OK is all there is
            confirm("Standby", not on, int(standby))

    def _if_known(self, command: str, pattern: str) -> str | None:
        return self.optional.ask(command, lambda: self._query(command, pattern))

    def _query(self, command: str, pattern: str) -> str:
        reply = self.ask(command, rf"{pattern}|ERR_\d+")[0]
        if reply.startswith("ERR_"):
            raise RefusedError(f"It refused {command!r}: {_ERRORS.get(reply, 'error')} ({reply}).")
        return reply
