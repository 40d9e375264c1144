"""Eurotherm 2200, 2400 and 3200 on Modbus RTU (handbook HA026230, manual HA028651)."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Mapping
from typing import Any

from drivers.clock import Clock
from drivers.driver import confirm, move_setpoint, raise_flags, require_within
from drivers.errors import FaultError, SettingsError
from drivers.links.link import Link
from drivers.protocols.eurotherm import read_output
from drivers.protocols.modbus import ADDRESS, ModbusDriver, ModbusRefusal
from drivers.reading import Reading
from drivers.settings import DISPLAY_UNIT, Setting
from drivers.units import find_unit

PROCESS_VALUE, SETPOINT, OUTPUT, WORKING_OUTPUT = 1, 2, 3, 4
REMOTE_SETPOINT, STATUS, MODEL, MANUAL, USE_REMOTE = 26, 75, 122, 273, 276
FAULTS = {5: "sensor break", 6: "loop break", 7: "heater failure", 10: "value out of range"}


class EurothermModbus(ModbusDriver):
    title = "Eurotherm 2200, 2400 or 3200 controller (Modbus RTU)"
    quantities: tuple[str, ...] = ("temperature", "power")
    abilities: tuple[str, ...] = ("set_temperature", "set_power")
    options = (
        ADDRESS,
        DISPLAY_UNIT,
        Setting("decimals", None, "Implied decimals, if it has no float access.", int, (0, 1, 2)),
        Setting("output_decimals", None, "Likewise for the output in %.", int, (0, 1, 2)),
        Setting("remote_setpoint", False, "3200 only: use register 26, which does not wear."),
    )

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self.wear_limited = not settings["remote_setpoint"]
        self._unit = find_unit(settings["unit"], "temperature")
        self._decimals, self._output_decimals = settings["decimals"], settings["output_decimals"]
        self._step = 0.0 if self._decimals is None else 10.0**-self._decimals
        self._remote_value: float | None = None
        self._output = WORKING_OUTPUT
        if self._decimals is not None and self._output_decimals is None:
            self.quantities, self.abilities = ("temperature",), ("set_temperature",)

    def identify(self) -> str:
        with contextlib.suppress(ModbusRefusal):
            self.read_words(PROCESS_VALUE, 3)  # no other reply has three words
        model = ""
        with contextlib.suppress(ModbusRefusal):
            model = f"{self.read_word(MODEL):04X}"
        if not model.startswith(("22", "24")):  # in other series the register may hold anything
            return "Eurotherm"
        self._output = OUTPUT
        return f"Eurotherm {model}"

    def read(self) -> list[Reading]:
        try:
            # What it shows during a sensor break is undefined, so look before and after.
            raise_flags(self.read_word(STATUS), FAULTS)
            value = self._get(PROCESS_VALUE, self._decimals)
            raise_flags(self.read_word(STATUS), FAULTS)
            self._step = self._step or self._step_from_both_forms(value)
            readings = [self.reading("temperature", value, self._unit, self._step)]
        except FaultError as fault:
            readings = [self.fault("temperature", str(fault))]
        if "power" in self.quantities:
            readings.append(
                read_output(self, lambda: self._get(self._output, self._output_decimals))
            )
        if self._remote_value is not None:  # it may fall back to the local one if not refreshed
            self._put(REMOTE_SETPOINT, self._remote_value, self._decimals)
        return readings

    def set_temperature(self, kelvin: float) -> None:
        if not self._step:
            self.read()  # it shows how finely the set point will be kept
        step = self._step or 0.1
        wanted = round(self._unit.from_si(kelvin) / step) * step
        remote = self.settings["remote_setpoint"]
        register = REMOTE_SETPOINT if remote else SETPOINT
        move_setpoint(
            wanted,
            lambda: self._get(register, self._decimals),
            lambda value: self._put(register, value, self._decimals),
            step,
        )
        if remote:
            self._remote_value = wanted
        # Left on by an earlier run, the switch would have it follow that run's set point.
        if remote or self.optional.ask("remote", lambda: self.read_word(USE_REMOTE)) == 1:
            self._select(USE_REMOTE, int(remote), "The remote set point switch")
        self._select(MANUAL, 0, "Manual mode")

    def set_power(self, fraction: float) -> None:
        # Zero needs no scaling, so heat off works whatever the resolution.
        decimals = self._output_decimals if fraction else 0
        percent = round(100 * fraction, 1 if decimals is None else decimals)
        self._remote_value = None
        self._select(MANUAL, 1, "Manual mode")
        self._put(OUTPUT, percent, decimals)
        confirm("The output in %", percent, self._get(OUTPUT, decimals), 0.1)

    def _step_from_both_forms(self, value: float) -> float:
        """The plain register vouches for the float's word order, and shows the resolution.

        Near zero it shows neither, and the step is left unknown, as 0.
        """
        word = self.read_word(PROCESS_VALUE, signed=True)
        step = min((0.1, 1.0, 0.01), key=lambda step: abs(value / step - word))
        # It may move between the two reads. With its words swapped, a float is often almost 0.
        if not abs(value / step - word) <= 3 + abs(word) / 20 or (word and 0 < abs(value) < 1e-6):
            raise FaultError(f"It gives {value:g} as a float but {word} as a word. Set `decimals`.")
        return step if abs(word) >= 20 else 0.0

    def _select(self, register: int, state: int, what: str) -> None:
        if self.read_word(register) != state:
            self.write_word(register, state)
            confirm(what, state, self.read_word(register))

    def _get(self, register: int, decimals: int | None) -> float:
        if decimals is not None:
            return self.read_word(register, signed=True) / 10**decimals
        try:
            (value,) = struct.unpack(">f", self.read_words(0x8000 + 2 * register, 2))
        except ModbusRefusal as refusal:
            if register != PROCESS_VALUE:
                raise
            raise SettingsError(
                "It has no float access. Set `decimals` to the decimals on its display, or to 0 "
                "if its comms resolution is 'integer'."
            ) from refusal
        return float(f"{value:.7g}")

    def _put(self, register: int, value: float, decimals: int | None) -> None:
        if decimals is None:
            self.write_words(0x8000 + 2 * register, struct.pack(">f", value))
        else:
            largest = 32767 / 10**decimals
            require_within("A value", value, -largest, largest, self.settings["unit"])
            self.write_word(register, round(value * 10**decimals))
