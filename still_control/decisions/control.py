"""Holding the target: fixed settings, or a loop around the manostat or the heater."""

from __future__ import annotations

import math
from dataclasses import dataclass

from still_control.decisions.boiling import Boiling
from still_control.decisions.context import Context
from still_control.decisions.outputs import Action, Command

CLAUSIUS = 12.0  # d ln P / d ln T of a boiling liquid: 10.5 to 13 for most
HEADROOM = 0.02  # a loop keeps this share inside a pressure limit, so as not to trip it
BATH_SWING = 15.0  # K that the loop may move a bath from the target plus its lead


@dataclass
class Loop:
    """A PI loop whose integral rests while it cannot help, so that it never winds up."""

    gain: float
    integral_time: float
    low: float
    high: float
    integral: float

    def update(self, error: float, elapsed: float, *, closing: bool) -> float:
        """`closing` says that the error is already shrinking faster than the integral would act."""
        output = self.integral + self.gain * error
        pinned = (output >= self.high and error > 0) or (output <= self.low and error < 0)
        if not pinned and not closing:
            step = self.gain * error * min(elapsed / self.integral_time, 0.5)
            self.integral = min(max(self.integral + step, self.low), self.high)
        return min(max(self.integral + self.gain * error, self.low), self.high)


class Controller:
    def __init__(self, context: Context, boiling: Boiling) -> None:
        self._context, self._boiling, self._control = context, boiling, context.plan.control
        self.overrides: dict[str, float] = {}
        self.target: float | None = None
        self.held = self._control.quantity
        self._loop: Loop | None = None
        self._pressure = 0.0
        self._updated = -math.inf

    @property
    def channel(self) -> str:
        return "thermometer" if self.held == "temperature" else "pressure"

    def start(self, target: float, held: str) -> None:
        """`held` differs from the plan's only in a boiling check, which holds a pressure."""
        context, control = self._context, self._control
        self.target, self.held, self._loop, self._updated = target, held, None, -math.inf
        context.journal.write("target", channel=self.channel, value=target)
        if control.mode == "pressure by heater":
            self._loop = Loop(control.gain, control.integral_time, 0, control.power or 0, 0)
            self._want("heater", "set_power", 0.0)
        elif control.mode == "temperature by heater":
            heater, bath = context.rig.roles["heater"], target + control.lead
            low = max(bath - BATH_SWING, (heater.minimum or 0) + 1)
            high = min(bath + BATH_SWING, (heater.maximum or math.inf) - 2)
            self._loop = Loop(control.gain, control.integral_time, low, high, bath)
            self._want("heater", "set_temperature", bath)
        else:
            if control.hold != "nothing":
                self._pressure = target
                if held == "temperature" and context.notebook.contents:
                    # Below the estimate, so that it boils before it reaches the target.
                    x = context.notebook.contents["x"]
                    self._pressure = self._allowed(0.8 * context.experiment.pressure(x, target))
                self._want("manostat", "set_pressure", self._pressure)
            if control.jacket is not None:
                self._want("heater", "set_temperature", control.jacket)
            else:
                self._want("heater", "set_power", control.power or 0.0)

    def stop(self) -> None:
        if self.target is not None:
            self._context.journal.write("target", channel=self.channel, value=None)
        self.target = None
        self.overrides.clear()

    def step(self) -> None:
        context, target, mode = self._context, self.target, self._control.mode
        latest = context.channels.latest.get(self.channel)
        if target is None or self.overrides or latest is None or latest.value is None:
            return
        role = "manostat" if mode == "temperature by manostat" else "heater"
        # Slow enough for the lags, and for a controller's write-limited memory.
        period = {"pressure by heater": 10.0, "temperature by heater": 120.0}.get(mode, 30.0)
        if latest.time - self._updated < period or not context.outputs.confirmed(role):
            return
        elapsed = min(latest.time - self._updated, 600.0)
        self._updated, error = latest.time, target - latest.value
        rate = context.channels.rate(self.channel) or 0.0
        closing = rate * error > 0 and abs(rate) * self._control.integral_time > 2 * abs(error)
        if self._loop and mode == "pressure by heater":
            relative = math.log(target / max(latest.value, 1.0))
            power = self._loop.update(relative, elapsed, closing=closing and abs(relative) > 0.1)
            self._trim(role, "set_power", power, step=0.001, by_hand=0.02)
        elif self._loop:
            bath = self._loop.update(error, elapsed, closing=closing and abs(error) > 0.2)
            self._trim(role, "set_temperature", bath, step=0.01, by_hand=0.1)
        elif mode == "temperature by manostat" and self.held == "temperature":
            # More pressure warms only a boiling liquid: raising it sooner would wind up.
            if error < 0 or (self._boiling.boiling and abs(rate) * 60 < max(error / 2, 0.1)):
                change = 0.5 * self._control.gain * CLAUSIUS * error / target
                self._pressure = self._allowed(self._pressure * (1 + min(max(change, -0.1), 0.1)))
                by_hand = context.plan.steady.pressure / 2
                self._trim(role, "set_pressure", self._pressure, step=1.0, by_hand=by_hand)

    def _allowed(self, pressure: float) -> float:
        for role in (self._context.rig.roles[name] for name in ("manostat", "pressure")):
            pressure = max(pressure, (role.minimum or 0) * (1 + HEADROOM))
            pressure = min(pressure, (role.maximum or math.inf) * (1 - HEADROOM))
        return pressure

    def _trim(self, role: str, action: Action, value: float, step: float, by_hand: float) -> None:
        present = self._context.outputs.settings[role].command.value or 0.0
        if abs(value - present) >= (by_hand if self._context.rig.roles[role].typed else step):
            self._want(role, action, round(round(value / step) * step, 6))

    def _want(self, role: str, action: Action, value: float) -> None:
        self._context.outputs.want(Command(role, action, value))
