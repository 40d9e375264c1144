"""The still and the bench beside it, as each role's sensor finds them."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from simulators.apparatus import Apparatus
from simulators.emulators.wiring import HeaterSettings, PressureSettings, SwitchSettings
from simulators.physics import ROOM, State, Still
from still_control import Rig

COOLANT_FLOW = 1.5e-3 / 60  # m³/s
OPEN_CIRCUIT = 0.2  # V that a meter's input drifts to when its thermocouple has broken


@dataclass
class Bench:
    vials: dict[str, list[float]] = field(default_factory=dict)  # moles by component
    presented: dict[str, str] = field(default_factory=dict)  # role -> the vial that it holds
    poured: dict[str, float] = field(default_factory=dict)  # kg, by "vial/signal"
    pan: float | None = None
    portion: float | None = None  # kg, weighed for the next titration


class Laboratory:
    def __init__(self, apparatus: Apparatus, rig: Rig, seed: int) -> None:
        self.apparatus, self.rig, self._seed = apparatus, rig, seed
        self.random = random.Random(seed)
        errors, gauss = apparatus.errors, self.random.gauss
        self._temperature_bias = gauss(0, errors.temperature_bias)
        self._titrant = apparatus.liquids.titrant * (1 + gauss(0, errors.titrant_bias))
        self.still = Still(apparatus, weather=self.random.uniform(0, 2 * math.pi))
        self.still.gauge_bias = gauss(0, errors.pressure_bias)
        self.still.cell_volume += gauss(0, errors.cell_volume_bias)
        self.molar_masses = np.array([c.molar_mass for c in apparatus.mixture.compounds])
        self.bench = Bench()
        self.switches = {name: SwitchSettings() for name in ("cooling_valve", "sample_valve")}
        self.truths: dict[str, dict[str, Any]] = {}  # by point number
        self._frozen: float | None = None

    def raw(self, role: str) -> float | None:
        """What the role's instrument has at its terminals: None if broken or empty."""
        filled, faults = self.rig.roles.get(role), self.still.state.faults
        if role == "thermometer" and "broken thermocouple" in faults:
            return OPEN_CIRCUIT if filled and filled.raw_quantity == "voltage" else None
        value = self._value(role)
        if role == "thermometer":
            self._frozen = (self._frozen or value) if "frozen sensor" in faults else None
            value = self._frozen or value
        if value is None or filled is None or filled.sensor is None:
            return value
        ambient = {"pressure": self.still.air, "temperature": ROOM}
        return float(filled.sensor.invert(value, ambient=ambient))

    def _value(self, role: str) -> float | None:
        state, errors, gauss = self.still.state, self.apparatus.errors, self.random.gauss
        match role:
            case "thermometer":
                return state.sensed + self._temperature_bias + gauss(0, errors.temperature_noise)
            case "pressure" | "manostat":
                return max(
                    state.pressure + self.still.gauge_bias + gauss(0, errors.pressure_noise), 1
                )
            case "barometer":
                return self.still.air + gauss(0, errors.pressure_noise)
            case "heater":
                return state.jacket + gauss(0, 0.005)
            case "room":
                return ROOM + gauss(0, 0.02)
            case "boilup":
                return state.boilup / self.rig.still.drop_volume * abs(gauss(1, 0.03))
            case "coolant":
                return self._coolant()
            case "balance":
                return self.bench.pan and self.bench.pan + gauss(0, errors.mass_noise)
        moles = self.bench.vials.get(self.bench.presented.get(role, ""))
        return None if moles is None else self._analyse(role, np.array(moles) / sum(moles))

    def _coolant(self) -> float:
        valve = "cooling_valve" not in self.rig.roles or self.switches["cooling_valve"].on
        running = valve and "no cooling" not in self.still.state.faults
        return {
            "flow": COOLANT_FLOW * running * self.random.gauss(1, 0.01),
            "temperature": self.apparatus.glassware.coolant_temperature + 40 * (not running),
            "switch": float(running),
        }[self.rig.roles["coolant"].quantity]

    def _analyse(self, role: str, x: np.ndarray) -> float:
        liquids, errors, gauss = self.apparatus.liquids, self.apparatus.errors, self.random.gauss
        molar_mass, molar_volume = float(x @ self.molar_masses), float(x @ self.still.molar_volumes)
        if role == "density_meter":
            return molar_mass / molar_volume + gauss(0, errors.density_noise)
        if role == "titrator":
            weighed = self.bench.portion
            moles = weighed / molar_mass if weighed else liquids.aliquot / molar_volume
            return max(
                moles * x[liquids.titrated] / self._titrant + gauss(0, errors.titrant_noise), 0
            )
        return self.refractive_index(x) + gauss(0, errors.refractive_index_noise)

    def refractive_index(self, x: np.ndarray) -> float:
        liquids = self.apparatus.liquids
        shares = x * self.still.molar_volumes / (x @ self.still.molar_volumes)
        lean = shares[0] - shares[1]
        excess = sum(term * lean**power for power, term in enumerate(liquids.excess_index))
        return float(shares @ liquids.refractive_indices + shares[0] * shares[1] * excess)

    def pour(self, vial: str, component: int, mass: float) -> None:
        purities = self.apparatus.liquids.purities
        moles = self.bench.vials.setdefault(vial, [0.0] * len(self.molar_masses))
        pure = mass * (purities[component] if purities else 1.0)
        moles[component] = pure / float(self.molar_masses[component])

    def charge(self, x: Sequence[float], volume: float) -> None:
        """Measured out by cylinder, so only roughly what was asked for."""
        moles = np.array([share * self.random.gauss(1, 0.005) for share in x])
        self.still.charge((moles * volume / (moles @ self.still.molar_volumes)).tolist())

    def take_point(self, number: int) -> None:
        """Fill the vials, and note the equilibrium that they should show."""
        still, state = self.still, self.still.state
        self.bench.vials[f"L{number}"] = still.x.tolist()
        self.bench.vials[f"V{number}"] = still.condensate.tolist()
        self.truths[str(number)] = {
            "x": still.x.tolist(),
            "y": self.apparatus.mixture.bubble_pressure(still.x, state.liquid).y.tolist(),
            "temperature": state.liquid,
            "pressure": state.pressure,
        }

    def checkpoint(self) -> dict[str, Any]:
        return {
            "state": asdict(self.still.state),
            "heater": asdict(self.still.heater),
            "manostat": asdict(self.still.manostat),
            "switches": {name: switch.on for name, switch in self.switches.items()},
            "bench": vars(self.bench),
            "truths": self.truths,
        }

    def restore(self, saved: dict[str, Any]) -> None:
        """Before any instrument is wired to it. Faults end with the run that caused them."""
        self.still.state = State(**{**saved["state"], "faults": []})
        self.still.heater = HeaterSettings(**saved["heater"])
        self.still.manostat = PressureSettings(**saved["manostat"])
        self.switches = {name: SwitchSettings(on) for name, on in saved["switches"].items()}
        self.bench, self.truths = Bench(**saved["bench"]), saved["truths"]
        self.random.seed(f"{self._seed} {self.still.state.time}")
