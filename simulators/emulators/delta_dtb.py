"""A Delta DTB or Omega CN7500 controller."""

from __future__ import annotations

from simulators.emulators.modbus import BAD_ADDRESS, BAD_VALUE, ModbusEmulator, Refusal, signed
from simulators.emulators.units import from_si, to_si

_RUN = 0x0814
_HIGHEST, _LOWEST = 4000, -200  # tenths of a degree


class DeltaDtb(ModbusEmulator):
    functions = (2, 3, 5, 6)
    stored_writes = 0  # to memory that wears out

    def read_registers(self, first: int, count: int) -> list[int]:
        if not 0x1000 <= first <= 0x1004 - count:
            raise Refusal(BAD_ADDRESS)
        unit, kelvin = self.settings.get("unit", "C"), self.wiring.sense("temperature")
        shown = 0x8003 if kelvin is None else round(10 * from_si(kelvin, unit))
        setpoint = round(10 * from_si(self.wiring.heater.setpoint, unit))
        return [shown, setpoint, _HIGHEST, _LOWEST][first - 0x1000 :][:count]

    def write_registers(self, first: int, words: list[int]) -> None:
        if first != 0x1001:
            raise Refusal(BAD_ADDRESS)
        if not _LOWEST <= signed(words[0]) <= _HIGHEST:
            raise Refusal(BAD_VALUE)
        self.wiring.heater.setpoint = to_si(signed(words[0]) / 10, self.settings.get("unit", "C"))
        self.stored_writes += 1

    def read_bit(self, number: int) -> bool:
        if number != _RUN:
            raise Refusal(BAD_ADDRESS)
        return self.wiring.heater.mode == "temperature"

    def write_bit(self, number: int, on: bool) -> None:
        if number != _RUN:
            raise Refusal(BAD_ADDRESS)
        self.wiring.heater.mode = "temperature" if on else "off"
