"""A Druck PACE pressure controller."""

from __future__ import annotations

from simulators.emulators.emulator import Emulator, number
from simulators.emulators.units import from_si, to_si

_FULL_SCALE = 2.1e6  # Pa
_UNITS = ("PA", "HPA", "KPA", "MBAR", "BAR", "TORR", "MMHG", "PSI")
_VENT = ":SOUR:PRES:LEV:IMM:AMPL:VENT"


class DruckPace(Emulator):
    connection = "visa"
    reply_end = b"\n"
    unit = "MBAR"
    barometer = 101325.0  # Pa; 0 if none is fitted

    def reset(self) -> None:
        self.errors: list[str] = []

    def lose_power(self) -> None:
        self.wiring.pressure.mode = "off"

    @property
    def _zero(self) -> float:
        if self.settings.get("reference") != "gauge":
            return 0.0
        return self.barometer or float(self.settings.get("ambient_Pa", 101325.0))

    def _shown(self, pascal: float) -> str:
        return f"{from_si(pascal, self.unit):.7f}"

    def respond(self, command: str) -> str | None:
        header, _, parameter = command.strip().upper().partition(" ")
        if header.endswith("?"):
            if reply := self._query(header[:-1]):
                return f"\0{reply}"
        elif self._obey(header, parameter):
            return None
        self.errors = [*self.errors[:4], '-113,"Undefined header"']
        return None

    def _query(self, header: str) -> str | None:
        control = self.wiring.pressure
        if header == ":SENS:PRES":
            pascal = self.wiring.sense("pressure")
            value = "9.9E37" if pascal is None else self._shown(round(pascal - self._zero, 1))
        elif header == ":SOUR:PRES":
            header, value = ":SOUR:PRES:LEV:IMM:AMPL", self._shown(control.setpoint - self._zero)
        elif header == ":SENS:PRES:BAR":
            value = self._shown(self.barometer)
        elif header == ":SYST:ERR":
            value = self.errors.pop(0) if self.errors else '0,"No error"'
        else:
            value = {
                "*IDN": "Druck,PACE,1234,01.00.00",
                ":UNIT:PRES": self.unit,
                ":OUTP:STAT": str(int(control.mode == "control")),
                _VENT: str(int(control.mode == "vent")),
            }.get(header, "")
        return f"{header} {value}" if value else None

    def _obey(self, header: str, parameter: str) -> bool:
        control = self.wiring.pressure
        if header == ":SOUR:PRES" and (value := number(parameter)) is not None:
            if 0 <= (pascal := to_si(value, self.unit) + self._zero) <= _FULL_SCALE:
                control.setpoint = pascal
        elif header == ":UNIT:PRES" and parameter in _UNITS:
            self.unit = parameter
        elif (header, parameter) == (":OUTP:STAT", "ON"):
            control.mode = "control"
        elif (header, parameter) == (_VENT, "1"):
            control.mode = "vent"
        elif (header, parameter) == (":OUTP:STAT", "OFF"):
            control.mode = "off" if control.mode == "control" else control.mode
        elif (header, parameter) == (_VENT, "0"):
            control.mode = "off" if control.mode == "vent" else control.mode
        else:
            return header == ":LOC"
        return True
