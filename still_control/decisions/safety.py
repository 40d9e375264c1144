"""The faults that send a rig to its safe state."""

from __future__ import annotations

import math
from collections.abc import Iterator

from drivers import Quality
from still_control.decisions.alarms import UNSAFE
from still_control.decisions.boiling import Boiling
from still_control.decisions.channels import polled_roles
from still_control.decisions.context import Context
from still_control.decisions.equilibrium import Equilibrium
from still_control.setup.filling import Role
from still_control.setup.roles import ROLES
from still_control.wording import amount, duration

FROZEN_FOR = 1800.0  # s; a frozen sensor cannot trip its limit
HEATER_AT_REST = 0.02  # the most output that a heater which is off may report
RISE_WHILE_OFF = 10.0  # K
COOLS_WITHIN = 1800.0  # s


class Safety:
    def __init__(self, context: Context, boiling: Boiling, equilibrium: Equilibrium) -> None:
        self._context, self._boiling, self._equilibrium = context, boiling, equilibrium
        self._polled = {role.name for role in polled_roles(context.rig)}
        self._watched = [
            role
            for role in context.rig.roles.values()
            if role.name in self._polled or ROLES[role.name].use == "sensor"
        ]
        self._cold_at = context.now
        self._expected_from = dict.fromkeys(context.rig.roles, context.now)  # each role's readings
        self._off_since: float | None = None  # when heat off was first confirmed
        self._coolest = math.inf  # the heater's temperature, since it was switched off
        self._fell: tuple[float, float] | None = None  # when it last cooled, and its peak since

    def faults(self) -> dict[str, str]:
        """Each present fault's sentence, under a key that stays the same while it lasts."""
        if not self._context.outputs.heating:
            self._cold_at = self._context.now
        found = dict(self._of_the_rig())
        for role in self._watched:
            for key, text in (("limit", self.beyond_limits(role)), ("stale", self._stale(role))):
                if text:
                    found[f"{role.name} {key}"] = text
        return found

    def beyond_limits(self, role: Role, *, heating: bool | None = None) -> str:
        """An instrument must show it twice running, so that one damaged reply stops nothing."""
        channels = self._context.channels
        heating = self._context.outputs.heating if heating is None else heating
        values = channels.last_values(role.name, 1 if role.typed else 2)
        if len(values) < (1 if role.typed else 2) or (role.name == "coolant" and not heating):
            return ""
        if role.quantity == "switch":
            return "" if any(values) else "The coolant is not running."
        for side, limit, beyond in (
            ("above", role.maximum, role.maximum is not None and min(values) > role.maximum),
            ("below", role.minimum, role.minimum is not None and max(values) < role.minimum),
        ):
            # A still at rest is cold and may be evacuated; a slow boil-up only delays the point.
            applies = side == "above" or (heating and role.name != "boilup")
            if beyond and applies and limit is not None:
                now, allowed = (amount(value, role.quantity) for value in (values[-1], limit))
                return f"{role.title} is {now}, {side} its limit of {allowed}."
        if heating and role.max_rate and (rate := channels.rate(role.name) or 0) > role.max_rate:
            rising, allowed = (amount(r, f"{role.quantity}_rate") for r in (rate, role.max_rate))
            return f"{role.title} is rising by {rising}, faster than its limit of {allowed}."
        return ""

    def _stale(self, role: Role) -> str:
        context = self._context
        latest = context.channels.latest.get(role.name)
        # A vacuum gauge is rightly over its range while the still is open to the air.
        idle_gauge = role.name == "pressure" and latest and latest.quality == Quality.FAULT
        if context.channels.lacking(role) and not context.outputs.heating:
            self._expected_from[role.name] = context.now
        since = self._cold_at if role.typed or idle_gauge else self._expected_from[role.name]
        silent = context.now - max(context.channels.good_at.get(role.name, since), since)
        if silent <= role.stale_after:
            return ""
        why = f" {latest.detail}" if latest and latest.detail else ""
        return f"{role.title} has given no good reading for {duration(silent)}.{why}"

    def _of_the_rig(self) -> Iterator[tuple[str, str]]:
        context = self._context
        for name, setting in context.outputs.settings.items():
            role, waited = context.rig.roles[name], context.now - setting.since
            if setting.confirmed_at is None and not role.typed and waited > role.stale_after:
                why = setting.error or "It has not answered."
                yield f"{name} setting", f"{role.title} has not confirmed its setting. {why}"
        if not context.outputs.heating:
            if sign := self._heating_unasked():
                yield UNSAFE, f"NOT SAFE. The heater is off, but {sign}. Cut its power by hand."
            return
        self._off_since, self._coolest, self._fell = None, math.inf, None
        if sign := self._boiling.dryness():
            yield "dry", f"The boiler may be dry: {sign}."
        for name, since in self._equilibrium.stuck_since.items():
            if context.now - since > FROZEN_FOR:
                yield f"{name} frozen", f"{context.rig.roles[name].title} has stopped changing."
        waited, text = context.prompts.longest_wait("still")
        if min(waited, context.now - self._cold_at) > context.plan.procedure.attend_within:
            yield "unattended", f"Nobody has answered for {duration(waited)}: {text}"

    def _heating_unasked(self) -> str:
        """A sign that the heater is on although it has confirmed that it is off, or ""."""
        context, channels = self._context, self._context.channels
        setting = context.outputs.settings.get("heater")
        # Switching it off once more, as an alarm does, must not wipe out the signs.
        if self._off_since is None and setting is not None:
            self._off_since = setting.confirmed_at
        if self._off_since is None:
            return ""
        settled = self._off_since + 30 + 2 * context.rig.poll
        power = channels.value_since("heater_power", settled)
        if power is not None and min(channels.last_values("heater_power", 2)) > HEATER_AT_REST:
            return "it reports giving power"
        hot = context.rig.still.open_below
        if (jacket := channels.value_since("heater", settled)) is not None:
            self._coolest = min(self._coolest, max(channels.last_values("heater", 2)))
            if min(channels.last_values("heater", 2)) > max(self._coolest + RISE_WHILE_OFF, hot):
                return f"it has warmed to {amount(jacket, 'temperature')}"
        if (temperature := channels.value_since("thermometer", settled)) is not None:
            # The liquid may go on warming for a while, so only the time since it fell counts.
            read_at = channels.latest["thermometer"].time  # a typed one may be long ago
            if self._fell is None or temperature < max(self._fell[1] - 0.5, hot):
                self._fell = read_at, temperature
            self._fell = self._fell[0], max(self._fell[1], temperature)
            if read_at - self._fell[0] > COOLS_WITHIN:
                return f"the still has not cooled in {duration(COOLS_WITHIN)}"
        return ""
