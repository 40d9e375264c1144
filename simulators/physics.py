"""One still's heat and mass balances.

A heater warms a jacket or bath, which warms the boiler. Vapour leaves in equilibrium with the
boiler's liquid, condenses into a well-mixed receiver, and overflows back once that is full. So
the liquid differs from the charge, and the receiver lags the vapour by its turnover time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.equilibrium.vapor import second_virial
from analysis.units import ATMOSPHERE, GAS_CONSTANT
from simulators.apparatus import Apparatus
from simulators.emulators.wiring import HeaterSettings, PressureSettings

ROOM = 295.15  # K
LONGEST_STEP = 5.0  # s, well under the shortest time constant
MANOSTAT_LAG = 15.0  # s
TIGHT, LEAKING = 5e6, 5e3  # s for the pressure difference to leak away
CLAUSIUS = 12.0  # a first guess at d ln P / d ln T, for finding the boiling point
DRY = 0.02  # the share of a charge at which the boiler no longer wets the thermometer


@dataclass
class State:
    """Everything that changes, in a form that JSON can hold. Amounts are moles by component."""

    boiler: list[float]
    receiver: list[float]
    time: float = 0.0
    charged: float = 0.0
    jacket: float = ROOM
    liquid: float = ROOM
    sensed: float = ROOM  # at the thermometer's junction
    boils_at: float = 350.0
    gas: float = ATMOSPHERE  # the pressure of a ballast, or of the air in a closed still
    pressure: float = ATMOSPHERE
    sealed: bool = False
    boilup: float = 0.0  # m³/s of condensate
    loop_integral: float = 0.0
    faults: list[str] = field(default_factory=list)


class Still:
    def __init__(self, apparatus: Apparatus, weather: float = 0.0) -> None:
        """`weather` is the phase of the barometer's slow swing."""
        self._glass, self._mixture = apparatus.glassware, apparatus.mixture
        self._lag, self._weather = apparatus.errors.thermometer_lag, weather
        compounds = self._mixture.compounds
        self._capacities = np.array(apparatus.liquids.heat_capacities)
        self.molar_volumes = np.array([c.liquid_volume(ROOM) for c in compounds])
        self._latent = np.array(
            [c.enthalpy_of_vaporization(c.boiling_temperature()) for c in compounds]
        )
        self.heater, self.manostat = HeaterSettings(), PressureSettings()
        self.gauge_bias = 0.0  # the manostat holds its gauge's reading, not the true pressure
        self.cell_volume = self._glass.cell_volume
        self._sizes = 0.0, np.zeros((2, len(compounds)))
        self.state = State([0.0] * len(compounds), [0.0] * len(compounds))
        self.state.gas = self.state.pressure = self.air

    @property
    def air(self) -> float:
        """The barometer: a little below 1 atm, swinging by 0.4 kPa over a day and a half."""
        return 100600.0 + 400.0 * math.sin(self.state.time / 20000.0 + self._weather)

    @property
    def x(self) -> np.ndarray:
        return _fractions(self.state.boiler)

    @property
    def condensate(self) -> np.ndarray:
        return _fractions(self.state.receiver) if any(self.state.receiver) else self.x

    def charge(self, moles: Sequence[float]) -> None:
        state = self.state
        state.boiler, state.receiver, state.charged = list(moles), [0.0] * len(moles), sum(moles)
        warm, cold = self._glass.glass_capacity, float(self._capacities @ moles)
        state.liquid = (warm * state.liquid + cold * ROOM) / (warm + cold)

    def seal(self, air_pressure: float = 0.0) -> None:
        self.state.sealed, self.state.gas = True, air_pressure

    def unseal(self) -> None:
        self.state.sealed, self.state.gas = False, self.air

    def advance(self, time: float) -> None:
        span = time - self.state.time
        steps = math.ceil(span / LONGEST_STEP - 1e-6)
        for _ in range(max(steps, 0)):
            self._step(span / steps)
        self.state.time = max(time, self.state.time)

    def _step(self, dt: float) -> None:
        glass, state = self._glass, self.state
        state.time += dt
        boiler = np.array(state.boiler)
        wet = boiler.sum() > DRY * state.charged > 0
        into_liquid = glass.jacket_to_liquid * (1 if wet else 0.3) * (state.jacket - state.liquid)
        into_jacket = glass.heater_power * self._heater_output(dt)
        into_jacket -= into_liquid + glass.jacket_loss * (state.jacket - ROOM)
        state.jacket += into_jacket * dt / glass.jacket_capacity
        capacity = glass.glass_capacity + float(self._capacities @ boiler)
        state.liquid += (into_liquid - glass.liquid_loss * (state.liquid - ROOM)) * dt / capacity

        self._move_gas(dt)
        state.pressure, state.boilup = state.gas, 0.0
        if wet:
            x = boiler / boiler.sum()
            boil = self._boil_closed if state.sealed else self._boil_against_gas
            y, heat = boil(x, capacity, dt)
            evaporated = min(heat / float(self._latent @ y), 0.2 * boiler.sum())
            state.liquid -= heat / capacity
            if glass.cell_volume and state.sealed:
                self._fill_cell(boiler, y)
            elif evaporated > 0:
                self._circulate(boiler, np.minimum(evaporated * y, 0.5 * boiler), dt)
        state.sensed += (state.liquid - state.sensed) * -math.expm1(-dt / self._lag)

    def _heater_output(self, dt: float) -> float:
        glass, heater, state = self._glass, self.heater, self.state
        if heater.watchdog_deadline is not None and state.time > heater.watchdog_deadline:
            heater.mode, heater.watchdog_deadline = "off", None
        output = heater.power if heater.mode == "power" else 0.0
        if heater.mode == "temperature":  # the instrument's own PI loop, tuned to its load
            error = (
                (heater.setpoint - state.jacket) * glass.jacket_capacity / glass.heater_power / 30
            )
            output = state.loop_integral + error
            if -glass.chiller < output < 1:
                state.loop_integral += error * dt / 150
            output = min(max(output, -glass.chiller), 1.0)
        heater.output = max(output, 0.0)
        return 1.0 if "stuck relay" in state.faults else output

    def _move_gas(self, dt: float) -> None:
        state, manostat = self.state, self.manostat
        if state.sealed and manostat.mode == "vent":
            self.unseal()
        if self._glass.kind == "open" or (self._glass.kind == "closed" and not state.sealed):
            state.gas = self.air
        elif "blocked vent" in state.faults:
            state.gas += 100.0 * dt
        elif manostat.mode != "off":
            goal = self.air if manostat.mode == "vent" else manostat.setpoint - self.gauge_bias
            state.gas += (goal - state.gas) * -math.expm1(-dt / MANOSTAT_LAG)
        leak_time = LEAKING if "leak" in state.faults else TIGHT
        if state.sealed:  # air leaks in only against a lower pressure, and a good seal lets in none
            state.gas += max(self.air - state.pressure, 0.0) * dt / leak_time * (leak_time < TIGHT)
        elif manostat.mode == "off" or leak_time < TIGHT:
            state.gas += (self.air - state.gas) * dt / leak_time

    def _boil_against_gas(
        self, x: np.ndarray, capacity: float, dt: float
    ) -> tuple[np.ndarray, float]:
        """The vapour, and the heat (J) that goes into making it."""
        state = self.state
        for _ in range(20):
            point = self._mixture.bubble_pressure(x, state.boils_at)
            change = state.boils_at * math.log(max(state.gas, 1.0) / point.pressure) / CLAUSIUS
            state.boils_at += min(max(change, -20.0), 20.0)
            if abs(change) < 0.01:
                break
        return point.y, max(state.liquid - state.boils_at, 0.0) * capacity

    def _boil_closed(self, x: np.ndarray, capacity: float, dt: float) -> tuple[np.ndarray, float]:
        glass, state = self._glass, self.state
        cooling = 0.0 if "no cooling" in state.faults else glass.condenser
        heat = cooling * max(state.liquid - glass.coolant_temperature, 0.0) * dt
        point = self._mixture.bubble_pressure(x, state.liquid - heat / capacity)
        state.pressure = point.pressure + state.gas
        return point.y, heat

    def _circulate(self, boiler: np.ndarray, vapor: np.ndarray, dt: float) -> None:
        state = self.state
        escapes = 1.0 if "no cooling" in state.faults else 0.05 if "leak" in state.faults else 0.0
        condensed = vapor * (1 - escapes)
        receiver = np.array(state.receiver) + condensed
        held = float(self.molar_volumes @ receiver)
        overflow = receiver * max(1 - self._glass.receiver_volume / held, 0.0) if held else receiver
        state.boiler = (boiler - vapor + overflow).tolist()
        state.receiver = (receiver - overflow).tolist()
        state.boilup = float(self.molar_volumes @ condensed) / dt

    def _fill_cell(self, boiler: np.ndarray, y: np.ndarray) -> None:
        """A static cell's vapour is kept in `receiver`."""
        state = self.state
        liquid = self._mixture.compounds
        if abs(state.liquid - self._sizes[0]) > 0.05:  # they change slowly, and are slow to compute
            sizes = [
                (c.liquid_volume(state.liquid), second_virial(c)(state.liquid)) for c in liquid
            ]
            self._sizes = state.liquid, np.array(sizes).T
        volumes, virials = self._sizes[1]
        per_mole = GAS_CONSTANT * state.liquid / (state.pressure - state.gas) + float(y @ virials)
        vapor = y * (self.cell_volume - float(boiler @ volumes)) / per_mole
        state.boiler, state.receiver = (boiler + state.receiver - vapor).tolist(), vapor.tolist()


def _fractions(moles: Sequence[float]) -> np.ndarray:
    amounts = np.array(moles)
    return amounts / amounts.sum() if amounts.any() else np.full(len(amounts), 1 / len(amounts))
