"""Heating, cooling and opening the still. These guards hold whatever order a plan gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from still_control.decisions.context import Context
from still_control.decisions.control import Controller
from still_control.decisions.equilibrium import Equilibrium
from still_control.decisions.prompts import Waiting
from still_control.decisions.safety import Safety
from still_control.wording import amount, mixture

COOL_WITHIN = 12 * 3600.0  # s
ROOM_AIR = (60e3, 108e3)  # Pa, from high mountains to the sea


class Handling:
    def __init__(
        self, context: Context, controller: Controller, equilibrium: Equilibrium, safety: Safety
    ) -> None:
        self._context, self._controller = context, controller
        self._equilibrium, self._safety = equilibrium, safety
        self.cleared = False  # the charge and the coolant have been confirmed since the last upset
        self.sampling = False  # the still is steady, and its samples are being parted from it

    def heat_off(self) -> Waiting[None]:
        self._controller.stop()
        yield from self._context.set("heater", "heat_off")

    def is_cool(self) -> bool:
        """The heater counts too: a thermometer in the vapour's path cools before the boiler."""
        context, channels = self._context, self._context.channels
        count = 1 if context.rig.roles["thermometer"].typed else 2
        readings = (*channels.last_values("thermometer", count), channels.value("heater") or 0.0)
        read = channels.value("thermometer") is not None
        return read and not context.outputs.heating and max(readings) < context.rig.still.open_below

    def cool(self) -> Waiting[None]:
        context, limit = self._context, self._context.rig.still.open_below
        yield from self.heat_off()
        yield from context.fresh("thermometer")

        def has_cooled() -> bool:
            latest = context.channels.value("thermometer")
            rate = context.channels.rate("thermometer")
            context.eta = max((limit - latest) / rate, 0) if latest and rate and rate < 0 else None
            return self.is_cool()

        what = f"the still to cool below {amount(limit, 'temperature')}"
        yield from context.until(has_cooled, what, COOL_WITHIN)

    def vent(self) -> Waiting[None]:
        context = self._context
        yield from self.cool()
        if context.notebook.charge_is_intact:
            context.journal.write("opened", "The still is cool, and is being opened.")
        self.cleared = False
        if context.plan.control.hold == "nothing":
            return
        if "vent" in context.rig.abilities("manostat"):
            yield from context.set("manostat", "vent")
        else:
            yield from context.set("manostat", "pressure_off")
            yield from context.ask("vent", "The still is cool. Vent it to the air, slowly.")
        vented_at = context.now
        context.typed.ask_now("pressure")

        def at_room_pressure() -> bool:
            latest = context.channels.latest.get("pressure")
            if latest is None or latest.time < vented_at:
                return False
            room = context.channels.value("barometer")
            low, high = (room - 3e3, room + 3e3) if room else ROOM_AIR
            if latest.value is None:  # a vacuum gauge over its range, unless it last read pressure
                vacuum = all(last < high for last in context.channels.last_values("pressure", 1))
                return vacuum and latest.quality == "fault" and context.now - vented_at > 60
            moving = abs(context.channels.rate("pressure") or 0.0) > 50
            return low < latest.value < high and (context.rig.roles["pressure"].typed or not moving)

        yield from context.until(at_room_pressure, "the still to reach room pressure", 3600.0)

    def load(self, number: int, x: Sequence[float], text: str, **subject: Any) -> Waiting[None]:
        """`number` is the charge's, or 0 for a pure liquid that only checks the thermometer."""
        context = self._context
        subject |= {"x": list(x), "volume": context.rig.still.charge_volume}
        yield from context.ask("charge", text, subject=subject)
        name = f"Charge {number}" if number else "A pure liquid"
        context.journal.write("charged", f"{name} is in: {mixture(x)}.", charge=number, x=list(x))

    def seal(self, text: str = "") -> Waiting[None]:
        default = "Pump the air out of the still, and seal it."
        yield from self._context.set("manostat", "pressure_off")
        yield from self._context.ask("seal", text or default)

    def clear_to_heat(self) -> Waiting[None]:
        context = self._context
        yield from context.set("cooling_valve", "set_switch", True)
        if context.plan.control.mode.endswith("by heater"):  # a closed still: its vent must be shut
            yield from context.set("manostat", "pressure_off")
        if not self.cleared:
            checklist = ["The charge is in, and the drain is shut"]
            if context.rig.still.condenser:
                checklist.append("Coolant is running through the condenser")
            yield from context.ask(
                "heat", "Ready to heat?", checklist=tuple(checklist), choices=("heat",)
            )
        for name in ("thermometer", "pressure", "coolant"):
            if name in context.rig.roles and not (name == "pressure" and self._starts_open()):
                yield from context.fresh(name)
        if coolant := context.rig.roles.get("coolant"):
            yield from context.until(
                lambda: not self._safety.beyond_limits(coolant, heating=True),
                "the coolant to run",
                max(300.0, 3 * coolant.every * coolant.typed),
            )
        self.cleared = True

    def _starts_open(self) -> bool:
        """A vacuum gauge reads nothing until the manostat has pumped the still down."""
        return self._context.plan.control.mode.endswith("by manostat")

    def settle(
        self, target: float, held: str, take: Callable[[], Waiting[bool]]
    ) -> Waiting[dict[str, Any]]:
        """Heat until steady, then `take`, which fails if the steadiness ends first."""
        context, equilibrium = self._context, self._equilibrium
        yield from context.set("sample_valve", "set_switch", False)
        yield from self.clear_to_heat()
        context.journal.write("heating", f"Heating, for {amount(target, held)}.")
        self._controller.start(target, held)
        equilibrium.restart()

        def is_steady() -> bool:
            context.say(equilibrium.waiting_for, equilibrium.eta)
            return equilibrium.steady

        deadline = context.now + context.plan.steady.give_up_after
        while True:
            yield from context.until(is_steady, "a steady state", deadline - context.now)
            self.sampling = True
            try:
                if (yield from take()):
                    return equilibrium.snapshot()
            finally:
                self.sampling = False
