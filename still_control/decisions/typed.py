"""Roles that a person reads by eye."""

from __future__ import annotations

from functools import partial
from typing import Any

from still_control.decisions.channels import Channels
from still_control.decisions.journal import Journal
from still_control.decisions.prompts import Prompts, Waiting, advance
from still_control.setup.filling import Role, ambient_first
from still_control.setup.rig import Rig
from still_control.setup.roles import ROLES
from still_control.wording import amount

# Wide enough for any still: a value outside is nearly always a slipped decimal mark or unit.
_PLAUSIBLE = {
    "temperature": (173.15, 623.15),
    "pressure": (1.0, 5e6),
    "rate": (0.0, 10.0),
    "flow": (0.0, 1e-3),
    "refractive_index": (1.2, 1.75),
    "density": (500.0, 2500.0),
    "volume": (0.0, 200e-6),
    "mass": (1e-6, 5.0),
}
_SUDDEN = {"temperature": 10.0, "pressure": 0.2}  # K, and a fraction of the pressure


def implausible(value: float, quantity: str) -> str:
    low, high = _PLAUSIBLE[quantity]
    if low <= value <= high:
        return ""
    return f"is outside {amount(low, quantity)} to {amount(high, quantity)}"


class TypedSensors:
    """Asks for each typed sensor's reading when it falls due."""

    def __init__(self, rig: Rig, journal: Journal, channels: Channels, prompts: Prompts) -> None:
        self._journal, self._channels, self._prompts = journal, channels, prompts
        self._roles = [
            role for role in rig.roles.values() if role.typed and ROLES[role.name].use == "sensor"
        ]
        self._roles.sort(key=ambient_first)
        self._needed = {name for role in rig.roles.values() for name in role.needs}
        self._due = dict.fromkeys((role.name for role in self._roles), journal.now)
        self._asking: dict[str, Waiting[None]] = {}
        self._heating = False

    def ask_now(self, *roles: str) -> None:
        for name in self._due.keys() & roles:
            self._due[name] = self._journal.now

    def step(self, *, wanted: bool, heating: bool) -> None:
        """Nobody is called to read a cold, idle still: there, readings are not `wanted`."""
        self._heating = heating
        for role in self._roles:
            due = wanted and self._journal.now >= self._due[role.name]
            unread = role.name in self._needed and role.name not in self._channels.latest
            if (due or unread) and role.name not in self._asking:
                self._asking[role.name] = self._read(role)
            if role.name in self._asking and advance(self._asking[role.name]):
                del self._asking[role.name]
                self._due[role.name] = self._journal.now + role.every

    def _read(self, role: Role) -> Waiting[None]:
        # A fixed place in the queue, so that a query follows the very reading that it doubts.
        fields: dict[str, Any] = {
            "subject": {"role": role.name},
            "order": 1 + self._roles.index(role),
        }
        if role.unit is None:
            answer = yield from self._prompts.ask(
                "read", "Is the coolant running?", choices=("yes", "no"), **fields
            )
            raw = float(answer == "yes")
        else:
            raw = yield from self._prompts.ask_number(
                "read",
                f"Read the {role.title.lower()}.",
                role.unit,
                partial(self._doubt, role),
                **fields,
            )
        self._channels.add_typed(role, raw)

    def _doubt(self, role: Role, raw: float) -> str:
        value = self._channels.convert(role, raw)
        means = f"means {amount(value, role.quantity)}, which " * (role.sensor is not None)
        if reason := implausible(value, role.quantity):
            return means + reason
        if role.maximum is not None and value > role.maximum:
            return f"{means}is above the limit of {amount(role.maximum, role.quantity)}"
        before = self._channels.last_values(role.name, 2)
        if self._heating and len(before) == 2 and role.quantity in _SUDDEN:
            leap = _SUDDEN[role.quantity] * (before[1] if role.quantity == "pressure" else 1)
            if abs(before[1] - before[0]) < leap / 20 and abs(value - before[1]) > leap:
                return f"{means}is far from the last reading, {amount(before[1], role.quantity)}"
        return ""
