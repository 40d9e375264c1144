"""What an emulated instrument is wired to. All values are SI.

An emulator reads `sense` and writes the settings. The physics does the opposite.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal


@dataclass
class HeaterSettings:
    """In "power" mode the heater gives `power`; in "temperature" mode a loop holds `setpoint`."""

    mode: Literal["off", "power", "temperature"] = "off"
    setpoint: float = 293.15
    power: float = 0.0  # 0 to 1
    output: float = 0.0  # what the heater now gives, 0 to 1; written by the physics
    watchdog_deadline: float | None = None  # clock time at which the physics sets the mode to off


@dataclass
class PressureSettings:
    mode: Literal["off", "control", "vent"] = "off"
    setpoint: float = 101325.0  # absolute


@dataclass
class SwitchSettings:
    on: bool = False


@dataclass
class Wiring:
    """`sense(quantity)` is the value at the sensor, with lag and noise but not yet rounded.

    It gives None for a broken sensor, or an empty cell or pan. The quantities are temperature,
    pressure (absolute), voltage, resistance, refractive_index, density, volume (the titrant that
    the waiting sample takes), mass, rate, flow and switch.
    """

    sense: Callable[[str], float | None]
    heater: HeaterSettings = field(default_factory=HeaterSettings)
    pressure: PressureSettings = field(default_factory=PressureSettings)
    switch: SwitchSettings = field(default_factory=SwitchSettings)
