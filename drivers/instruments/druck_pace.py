"""Druck PACE pressure controllers, SCPI (manual K0472). Pressures are always absolute here."""

from __future__ import annotations

import re

from drivers.driver import confirm, move_setpoint
from drivers.errors import FaultError, RefusedError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting
from drivers.units import NUMBER, Unit, find_unit

_VENT = ":SOUR:PRES:LEV:IMM:AMPL:VENT"
_AIR_PRESSURES = (50e3, 120e3)  # Pa
_LOWEST_ABSOLUTE = -1e3  # Pa; near vacuum, a zero error can give a little less than nothing
_SETPOINT_STEP = 0.2  # Pa; replies have seven decimals, and the largest unit is MPa


class DruckPace(TextDriver):
    title = "Druck PACE pressure controller"
    quantities = ("pressure",)
    abilities = ("set_pressure", "vent")
    options = (
        Setting(
            "reference",
            None,
            "The kind of range that is fitted, which the instrument does not report.",
            choices=("absolute", "gauge"),
            required=True,
        ),
        Setting(
            "ambient_Pa",
            None,
            "Air pressure to add to a gauge range, if no barometer is fitted.",
            float,
            limits=_AIR_PRESSURES,
        ),
    )
    terminator = b"\n"
    reply_end = rb"\r?\n"
    padding = " \0"  # some put a NUL in front

    def identify(self) -> str:
        return self.synchronize("*IDN?", r"(?:\*IDN )?([ -~]*PACE[ -~]*)")[1]

    def read(self) -> list[Reading]:
        unit = self._absolute_unit()
        reading = self.reading("pressure", self._query(":SENS:PRES?", NUMBER)[1], unit)
        if reading.value is not None and reading.value < _LOWEST_ABSOLUTE:
            raise FaultError(
                f"{reading.value:g} Pa is no absolute pressure. Check the setting `reference`."
            )
        return [reading]

    def set_pressure(self, pascal: float) -> None:
        unit = self._absolute_unit()
        move_setpoint(
            unit.from_si(pascal),
            lambda: float(self._query(":SOUR:PRES?", NUMBER)[1]),
            lambda value: self.tell(f":SOUR:PRES {value:.8g}"),
            _SETPOINT_STEP / unit.scale,
        )
        self._stop_venting()
        self._control(on=True)

    def pressure_off(self) -> None:
        self._control(on=False)
        self._stop_venting()

    def vent(self) -> None:
        self.tell(f"{_VENT} 1")
        if self._query(f"{_VENT}?", r"\d")[1] not in "12":
            raise RefusedError("It did not start to vent.")

    def release(self) -> None:
        self.tell(":LOC")

    def _control(self, on: bool) -> None:
        self.tell(f":OUTP:STAT {'ON' if on else 'OFF'}")
        confirm("Control", on, int(self._query(":OUTP:STAT?", "[01]")[1]))

    def _stop_venting(self) -> None:
        if self._query(f"{_VENT}?", r"\d")[1] != "0":
            self.tell(f"{_VENT} 0")
            if self._query(f"{_VENT}?", r"\d")[1] == "1":
                raise RefusedError("It did not stop venting.")

    def _absolute_unit(self) -> Unit:
        """Asked every time, since the unit can be changed at the front panel."""
        unit = find_unit(self._query(":UNIT:PRES?", r"[\w/]+")[1], "pressure")
        if self.settings["reference"] == "absolute":
            return unit
        reply = self.optional.ask("barometer", lambda: self._query(":SENS:PRES:BAR?", NUMBER))
        barometer = unit.to_si(float(reply[1])) if reply else 0.0
        ambient = barometer or self.settings["ambient_Pa"]  # zero means that none is fitted
        if ambient is None:
            raise FaultError("It has a gauge range and no barometer. Set `ambient_Pa`.")
        if not _AIR_PRESSURES[0] <= ambient <= _AIR_PRESSURES[1]:
            raise FaultError(f"Its barometer reads {ambient:g} Pa, which is no air pressure.")
        return Unit(unit.scale, ambient)

    def _query(self, command: str, value: str) -> re.Match[str]:
        # The reply's header may be longer than the one sent, but starts with the same word.
        return self.ask(command, rf"{command[:5]}[A-Z0-9:]* ({value})")
