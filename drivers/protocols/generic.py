"""What the generic drivers share: one quantity, named in the rig file, that may be an output."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from drivers.driver import Driver, confirm
from drivers.errors import FaultError
from drivers.reading import SI_UNITS, Reading
from drivers.settings import Setting
from drivers.units import Unit, find_unit

SIGNAL = (
    Setting("quantity", None, "What it measures.", choices=tuple(SI_UNITS), required=True),
    Setting("unit", "", "The unit of the scaled value, such as C, mbar, mV, % or drops/min."),
    Setting("scale", 1.0, "The value is the instrument's number times this, plus the offset."),
    Setting("offset", 0.0, "Added after scaling, in the same unit."),
)
_OUTPUTS = {"power": "set_power", "switch": "switch"}


class GenericDriver(Driver):
    quantities: tuple[str, ...] = tuple(SI_UNITS)
    abilities: tuple[str, ...] = tuple(_OUTPUTS.values())
    quiet_time = 2.0  # there may be no unmistakable question, so silence must do

    @classmethod
    def check_signal(cls, settings: Mapping[str, Any], writes: bool) -> list[str]:
        problems = []
        try:
            find_unit(settings["unit"], settings["quantity"])
        except FaultError as error:
            problems.append(f"check the setting unit. {error}")
        if settings["scale"] == 0:
            problems.append("the scale cannot be zero.")
        if writes and settings["quantity"] not in _OUTPUTS:
            problems.append("only the quantities power and switch can be written.")
        return problems

    def configure(self, writes: bool) -> None:
        quantity = self.settings["quantity"]
        self.quantities = (quantity,)
        self.abilities = (_OUTPUTS[quantity],) if writes else ()
        unit = find_unit(self.settings["unit"], quantity)
        self.unit = Unit(unit.scale * self.settings["scale"], unit.to_si(self.settings["offset"]))

    def write_number(self, number: float) -> None:
        raise NotImplementedError

    def write_switch(self, on: bool) -> None:
        raise NotImplementedError

    def set_power(self, fraction: float) -> None:
        self.write_number(self.unit.from_si(fraction))
        found = self._read_back()
        # Rounding is allowed for, up to 1 % of full power.
        confirm("The power", fraction, found.value or 0.0, min(max(found.resolution, 1e-5), 0.02))

    def set_switch(self, on: bool) -> None:
        self.write_switch(on)
        confirm("The switch", on, self._read_back().value or 0.0)

    def _read_back(self) -> Reading:
        (reading,) = self.read()
        if reading.value is None:
            raise FaultError(reading.detail)
        return reading
