"""Whether the whole still is at equilibrium: boiling, turned over, on target, and steady."""

from __future__ import annotations

import math
from statistics import median
from typing import Any

from still_control.decisions.boiling import Boiling
from still_control.decisions.context import Context
from still_control.decisions.control import CLAUSIUS, Controller
from still_control.steady import Detector

LATEST = 9  # readings whose median shows how far the still has moved from its mean by sampling


class Equilibrium:
    def __init__(self, context: Context, boiling: Boiling, controller: Controller) -> None:
        self._context, self._boiling, self._controller = context, boiling, controller
        self._rules = context.plan.steady
        self._open_to_air = context.plan.control.hold == "nothing"
        self._tolerances = {
            "thermometer": self._rules.temperature,
            "pressure": self._rules.pressure,
        }
        self._detectors: dict[str, Detector] = {}
        self._started = 0.0
        self._steady_since: float | None = None
        self.waiting_for = ""
        self.eta: float | None = None
        self.stuck_since: dict[str, float] = {}

    @property
    def steady(self) -> bool:
        return self._steady_since is not None

    def restart(self) -> None:
        self._detectors, self._started, self.stuck_since = {}, self._context.now, {}
        self._boiling.restart()
        self._steady_since, self.waiting_for, self.eta = None, "the first readings", None

    def step(self) -> None:
        context = self._context
        if self._controller.target is None:
            self._steady_since, self.stuck_since = None, {}
            return
        for reading in context.channels.fresh:
            if reading.channel not in self._tolerances or reading.time < self._started:
                continue
            value = reading.value
            if value is not None and reading.channel == "thermometer":
                pressure = context.channels.value("pressure")
                value = (
                    value * self._weather(pressure) if pressure or not self._open_to_air else None
                )
            if value is not None and reading.channel not in self._detectors:
                self._detectors[reading.channel] = Detector(
                    self._tolerances[reading.channel],
                    self._rules.window,
                    self._rules.slowest,
                    resolution=self._resolution(reading.channel),
                )
            if reading.channel in self._detectors:
                if self._detectors[reading.channel].add(reading.time, value).stuck:
                    self.stuck_since.setdefault(reading.channel, reading.time)
                else:
                    self.stuck_since.pop(reading.channel, None)
        self._conclude(*self._judge())

    def _weather(self, pressure: float | None) -> float:
        """A factor that takes the barometer's wandering out of an open still's temperature."""
        if not self._open_to_air or not pressure or pressure < 0 or not self._controller.target:
            return 1.0
        return 1 + math.log(self._controller.target / pressure) / CLAUSIUS

    def _resolution(self, channel: str) -> float:
        channels, role = self._context.channels, self._context.rig.roles[channel]
        raw, step = channels.latest[channel].raw, channels.resolution.get(channel, 0.0)
        if raw is None:
            return 0.0
        return abs(channels.convert(role, raw) - channels.convert(role, raw - step))

    def _judge(self) -> tuple[str, float | None]:
        """What is missing ("" if nothing), and roughly how long it will take."""
        context, rules = self._context, self._rules
        for channel in self._tolerances:
            role = context.rig.roles[channel]
            latest = context.channels.good_at.get(channel, -math.inf)
            patience = 2 * role.every if role.typed else role.stale_after / 2
            if channel not in self._detectors or context.now - latest > patience:
                return f"a reading of the {role.title.lower()}", None
        if self._controller.overrides:
            return "the manual override to end", None
        if rules.fixed_wait is not None:
            left = self._started + rules.fixed_wait - context.now
            return ("the plan's fixed wait to pass", left) if left > 0 else ("", None)

        missing: list[tuple[str, float | None]] = []
        if rules.boiling and not self._boiling.boiling:
            missing.append(("the still to boil", None))
        pure = context.notebook.contents is not None and max(context.notebook.contents["x"]) == 1
        if (turns := rules.turnovers - self._boiling.turnovers) > 0 and not pure:
            rate = self._boiling.turnover_rate
            text = (
                f"the receiver to turn over ({self._boiling.turnovers:.1f} of {rules.turnovers:g})"
            )
            missing.append((text, turns / rate if rate else None))
        for channel, detector in self._detectors.items():
            verdict, name = detector.verdict, context.rig.roles[channel].title.lower()
            if channel == "pressure" and self._open_to_air:
                continue
            if not verdict.steady:
                missing.append((f"the {name} to settle: {verdict.reason}", verdict.eta))
            elif channel == self._controller.channel and self._off_target(channel, verdict.mean):
                missing.append((f"the {name} to reach its target", None))
        if not missing:
            return "", None
        if missing[0][0] == "the still to boil":
            return missing[0]
        return max(missing, key=lambda item: math.inf if item[1] is None else item[1])

    def _off_target(self, channel: str, mean: float | None) -> bool:
        # A manostat holds its own gauge's reading, which may differ a little from ours.
        target, slack = self._controller.target or 0.0, self._tolerances[channel]
        if channel == "pressure" and self._context.plan.control.by == "manostat":
            slack = max(slack, 0.01 * target)
        return mean is None or abs(mean - target) > max(slack, self._resolution(channel) / 2)

    def _conclude(self, waiting_for: str, eta: float | None) -> None:
        self.waiting_for, self.eta = waiting_for, eta
        if not waiting_for and not self.steady:
            self._steady_since = self._context.now
            self._context.journal.write("steady", "The still is steady.")
        elif waiting_for and self.steady:
            self._steady_since = None
            self._context.journal.write("unsteady", f"No longer steady: waiting for {waiting_for}.")

    def snapshot(self) -> dict[str, Any]:
        """The window's means, with their raw values, from which a point is always recomputed."""
        context = self._context
        ambient = context.channels.ambient()
        channels: dict[str, dict[str, Any]] = {}
        for channel in ("pressure", "thermometer"):
            verdict, sensor = self._detectors[channel].verdict, context.rig.roles[channel].sensor
            latest = median(context.channels.last_values(channel, LATEST))
            mean = verdict.mean or latest
            if channel == "thermometer" and verdict.mean:
                mean /= self._weather(channels["pressure"]["mean"])
            channels[channel] = {
                "mean": mean,
                "raw": float(sensor.invert(mean, ambient=ambient)) if sensor else mean,
                "u_mean": verdict.u_mean or 0.0,
                "drift": abs(latest - mean),
                "resolution": self._resolution(channel),
            }
        return {
            "channels": channels,
            "ambient": ambient,
            "heated_from": self._started,
            "steady_from": max((self._steady_since or 0.0) - self._rules.window, self._started),
        }
