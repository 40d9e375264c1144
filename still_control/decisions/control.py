"""Holding the target: fixed settings, or a loop around the manostat or the heater."""

from __future__ import annotations

import math
from dataclasses import dataclass

from still_control.decisions.boiling import Boiling
from still_control.decisions.context import Context
from still_control.decisions.outputs import Action, Command

CLAUSIUS = 12.0  # d ln P / d ln T of a boiling liquid: 10.5 to 13 for most
HEADROOM = 0.02  # a loop keeps this share inside a pressure limit, so as not to trip it
WARM_UP_MARGIN = 15.0  # K short of the boiling point, which is only an estimate
WARM_UP_TIME = 600.0  # s; a thermometer in the vapour's path may not see the liquid warm
BATH_SWING = 15.0  # K that the loop may move a bath from the target plus its lead


@dataclass
class Loop:
    """A PI loop whose integral is a lag of what was really applied, so that it cannot wind up.

    With `integral_time` near the still's own time constant, the integral is also the output that
    would hold the present state, and the approach has neither overshoot nor a slow tail.
    """

    gain: float
    integral_time: float
    integral: float
    time: float
    low: float = 0.0
    high: float = 1.0

    def follow(self, applied: float, time: float) -> None:
        share = -math.expm1((self.time - time) / self.integral_time)
        self.integral, self.time = self.integral + share * (applied - self.integral), time

    def output(self, error: float) -> float:
        return min(max(self.integral + self.gain * error, self.low), self.high)


class Controller:
    def __init__(self, context: Context, boiling: Boiling) -> None:
        self._context, self._boiling, self._control = context, boiling, context.plan.control
        self.overrides: dict[str, float] = {}
        self.target: float | None = None
        self.held = self._control.quantity
        self._loop: Loop | None = None
        self._pressure = self._output = 0.0
        self._updated = -math.inf
        self._warm_up: tuple[float, float] | None = None  # the temperature and time that end it

    @property
    def channel(self) -> str:
        return "thermometer" if self.held == "temperature" else "pressure"

    def start(self, target: float, held: str) -> None:
        """`held` differs from the plan's only in a boiling check, which holds a pressure."""
        context, control = self._context, self._control
        self.target, self.held, self._updated, self._warm_up = target, held, -math.inf, None
        context.journal.write("target", channel=self.channel, value=target)
        if control.mode == "pressure by heater":
            # The last point's integral is kept: decayed, it stands for the heat still in the still.
            self._loop = self._loop or Loop(control.gain, control.integral_time, 0.0, context.now)
            self._loop.high, self._output = control.power or 0.0, 0.0
            self._want("heater", "set_power", 0.0)
        elif control.mode == "temperature by heater":
            heater, self._output = context.rig.roles["heater"], target + control.lead
            holding = (context.channels.value("thermometer") or target) + control.lead
            low = max(self._output - BATH_SWING, (heater.minimum or 0) + 1)
            high = min(self._output + BATH_SWING, (heater.maximum or math.inf) - 2)
            self._loop = Loop(control.gain, control.integral_time, holding, context.now, low, high)
            self._want("heater", "set_temperature", self._output)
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
                self._start_at_fixed_power(target if control.hold == "nothing" else self._pressure)

    def _start_at_fixed_power(self, pressure: float) -> None:
        context, control = self._context, self._control
        # A person who is called away would leave the higher power on.
        unattended = not any(context.rig.roles[role].typed for role in ("heater", "thermometer"))
        if control.warm_up and unattended and (contents := context.notebook.contents):
            boils_at = context.experiment.boiling_temperature(contents["x"], pressure)
            self._warm_up = boils_at - WARM_UP_MARGIN, context.now + WARM_UP_TIME
        power = control.warm_up if self._still_warming_up() else control.power
        self._want("heater", "set_power", power or 0.0)

    def _still_warming_up(self) -> bool:
        context = self._context
        if self._warm_up is not None:
            temperature, jacket = map(context.channels.value, ("thermometer", "heater"))
            limit = context.rig.roles["heater"].maximum or math.inf
            if (
                self._boiling.boiling
                or context.now >= self._warm_up[1]
                or (temperature or math.inf) >= self._warm_up[0]
                or (jacket or 0.0) >= limit - 2 * WARM_UP_MARGIN
            ):
                self._warm_up = None
        return self._warm_up is not None

    def stop(self) -> None:
        if self.target is not None:
            self._context.journal.write("target", channel=self.channel, value=None)
        self.target = self._warm_up = None
        self.overrides.clear()

    def step(self) -> None:
        context, target, mode = self._context, self.target, self._control.mode
        heated_by_hand = self.overrides.keys() - {"pressure"}
        if self._warm_up and not self._still_warming_up() and not heated_by_hand:
            self._want("heater", "set_power", self._control.power or 0.0)
        latest = context.channels.latest.get(self.channel)
        if target is None or self.overrides or latest is None or latest.value is None:
            return
        role = "manostat" if mode == "temperature by manostat" else "heater"
        if self._loop:
            self._loop.follow(self._applied(), context.now)
        # Slow enough for the lags, and for a controller's write-limited memory.
        period = {"pressure by heater": 10.0, "temperature by heater": 60.0}.get(mode, 30.0)
        if latest.time - self._updated < period or not context.outputs.confirmed(role):
            return
        self._updated, error = latest.time, target - latest.value
        rate = context.channels.rate(self.channel) or 0.0
        if self._loop and mode == "pressure by heater":
            self._output = self._loop.output(math.log(target / max(latest.value, 1.0)))
            self._trim(role, "set_power", self._output, step=0.001, by_hand=0.02)
        elif self._loop:
            self._output = self._loop.output(error)
            self._trim(role, "set_temperature", self._output, step=0.01, by_hand=0.1)
        elif mode == "temperature by manostat" and self.held == "temperature":
            # More pressure warms only a boiling liquid: raising it sooner would wind up.
            caught_up = self._boiling.boiling and abs(rate) * 60 < max(error / 2, 0.1)
            if error < 0 or caught_up:
                change = 0.5 * self._control.gain * CLAUSIUS * error / target
                self._pressure = self._allowed(self._pressure * (1 + min(max(change, -0.1), 0.1)))
                by_hand = context.plan.steady.pressure / 2
                self._trim(role, "set_pressure", self._pressure, step=1.0, by_hand=by_hand)

    def _applied(self) -> float:
        """A bath that is still on its way to its set point counts as what it has reached."""
        bath = self._context.channels.value("heater")
        by_bath = self._control.mode == "temperature by heater"
        return bath if by_bath and bath and abs(bath - self._output) > 0.2 else self._output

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
