"""A driver wired to its emulator, with the true values in plain view."""

from __future__ import annotations

import math
import random
import threading
import time
from collections.abc import Mapping
from typing import Any

from drivers import Ports, Reading, VirtualClock
from simulators.emulators import Wiring, make_emulator
from simulators.serving import Server

# SI values that any instrument of the kind can show.
RANGES = {
    "temperature": (285.0, 420.0),
    "pressure": (2e3, 1e5),
    "voltage": (1e-3, 9e-3),
    "resistance": (105.0, 160.0),
    "length": (0.1, 0.8),
    "refractive_index": (1.33, 1.45),
    "density": (700.0, 1100.0),
    "volume": (1e-6, 4e-5),
    "mass": (1e-3, 0.2),
    "power": (0.0, 1.0),
    "rate": (0.2, 3.0),
    "flow": (1e-6, 5e-5),
}

_HEATER = {"quantity": "power", "unit": "%"}
# What the built-in models need beyond their defaults, and the variants worth a trial of their own.
SETUPS: dict[str, list[dict[str, Any]]] = {
    "eurotherm-modbus": [{}, {"decimals": 1, "output_decimals": 1, "remote_setpoint": True}],
    "delta-dtb": [{}, {"protocol": "ascii", "unit": "F"}],
    "keysight-34401a": [{}, {"function": "resistance"}],
    "keithley-2000": [{"function": "resistance"}],
    "keithley-2182a": [{}, {"function": "temperature", "thermocouple": "T", "junction": "ice"}],
    "fluke-1504": [{"function": "resistance"}],
    "druck-pace": [{"reference": "absolute"}, {"reference": "gauge"}],
    "metrohm-dosimat": [{"method": "Acid 1"}],
    "generic-line": [
        {"quantity": "refractive_index", "field": 2, "separator": ";", "decimal_comma": True},
        {"quantity": "rate", "unit": "drops/min", "trigger": "R?"},
        {"quantity": "switch", "trigger": "V?", "write": "V={value}", "write_reply": "OK"},
    ],
    "generic-scpi": [
        {"quantity": "pressure", "unit": "kPa", "query": "MEAS:PRES?"},
        {**_HEATER, "query": "POW?", "write": "POW {value}"},
    ],
    "generic-modbus": [
        {"quantity": "flow", "unit": "L/min", "register": 8, "type": "float32", "protocol": "tcp"},
        {**_HEATER, "register": 16, "scale": 0.1, "writable": True},
        {"quantity": "switch", "register": 0, "table": "coil", "writable": True},
    ],
}


class Bench:
    """In memory on a virtual clock; or, given `via` ("pty", "tcp" or "any"), on a real port."""

    def __init__(
        self,
        model: str,
        settings: Mapping[str, Any] | None = None,
        *,
        via: str | None = None,
        seed: int = 0,
    ) -> None:
        self.random = random.Random(seed)
        self.truth: dict[str, float | None] = {}
        self.wiring = Wiring(self.truth.get)
        self.change()
        self.clock = VirtualClock()
        self.lock = threading.Lock()
        # On a real port the simulated world runs fast, so that a titration takes no time.
        now = (lambda: 1000 * time.monotonic()) if via else self.clock.monotonic
        self.emulator = make_emulator(model, self.wiring, now, settings)
        self.emulator.seed(seed)
        self._server = None
        if via:
            self._server = Server(self.emulator, self.lock, via=None if via == "any" else via)
            self.ports, self.port = Ports(), self._server.port
        else:
            self.ports, self.port = Ports(self.clock, {"bench": self.emulator}), "bench"
        self.instrument = self.ports.open(model, self.port, settings)

    def change(self) -> None:
        """Move every true value, so that an old reading shows as a wrong one."""
        self.truth |= {name: self.random.uniform(*span) for name, span in RANGES.items()}
        self.truth["switch"] = float(not self.truth.get("switch"))
        self.wiring.heater.output = self.random.random()

    def true_value(self, quantity: str) -> float | None:
        heater = self.wiring.heater
        if quantity == "power":
            return {"off": 0.0, "power": heater.power, "temperature": heater.output}[heater.mode]
        if quantity == "switch" and "switch" in self.instrument.abilities:
            return float(self.wiring.switch.on)
        return self.truth[quantity]

    def is_true(self, reading: Reading) -> bool:
        """To within the last digit, or the instrument's own step where it prints spare digits."""
        true = self.true_value(reading.quantity)
        if reading.value is None or true is None:
            return False
        spare = {"power": 5e-4, "pressure": 0.05, "voltage": 5e-8, "resistance": 5e-5}
        step = 0.0 if reading.quantity == "switch" else reading.resolution / 2
        slack = 1.001 * (step + spare.get(reading.quantity, 0.0))
        return math.isclose(reading.value, true, rel_tol=2e-7, abs_tol=slack)

    def __enter__(self) -> Bench:
        return self

    def __exit__(self, *exception: object) -> None:
        self.ports.close()
        if self._server:
            self._server.close()
