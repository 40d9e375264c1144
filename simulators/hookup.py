"""Wiring each of a rig's instruments to the simulated laboratory."""

from __future__ import annotations

from collections.abc import Callable

from simulators.emulators import Bus, Wiring, make_emulator
from simulators.emulators.line import Line
from simulators.laboratory import Laboratory
from simulators.physics import ROOM
from still_control import StillError


def _wiring(laboratory: Laboratory, instrument: str) -> Wiring:
    roles = {n: role for n, role in laboratory.rig.roles.items() if role.instrument == instrument}
    senses = {role.raw_quantity: name for name, role in roles.items() if name != "manostat"}
    if "manostat" in roles:
        senses.setdefault("pressure", "manostat")
    on_bench = bool(roles.keys() & {"refractometer", "density_meter"})
    own_temperature = laboratory.apparatus.liquids.reading_temperature if on_bench else ROOM
    valve = next((laboratory.switches[name] for name in roles if name in laboratory.switches), None)

    def sense(quantity: str) -> float | None:
        if valve is not None and quantity == "switch":
            return float(valve.on)
        if quantity in senses:
            return laboratory.raw(senses[quantity])
        return own_temperature if quantity == "temperature" else None

    wiring = Wiring(sense)
    if "heater" in roles:
        wiring.heater = laboratory.still.heater
    if "manostat" in roles:
        wiring.pressure = laboratory.still.manostat
    wiring.switch = valve or wiring.switch
    return wiring


def line_on(laboratory: Laboratory, port: str, now: Callable[[], float]) -> Line:
    """The emulator on a port, or a bus of all those that share it."""
    try:
        emulators = [
            make_emulator(spec.model, _wiring(laboratory, name), now, spec.settings)
            for name, spec in laboratory.rig.instruments.items()
            if spec.port == port
        ]
    except LookupError as error:
        raise StillError(f"{error} Simulate that role with another model.") from None
    return emulators[0] if len(emulators) == 1 else Bus(*emulators)
