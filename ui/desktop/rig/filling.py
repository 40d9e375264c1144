"""Changes to a rig's table that span its roles and its instruments."""

from __future__ import annotations

import copy
from itertools import count

from drivers import ModelInfo
from still_control.setup.roles import AMBIENT_ROLES, ROLES, TYPED
from ui.desktop.common.preferences import preferences
from ui.desktop.forms.form import Table, store, subtable

REQUIRED = ("thermometer", "pressure", "heater")
_TYPED_ONLY = ("unit", "resolution", "every")


def blank_rig() -> Table:
    """Everything by hand and eye, which needs nothing but a temperature limit."""
    unit = preferences().unit
    return {
        "roles": {
            "thermometer": {"instrument": TYPED, "unit": unit("temperature").symbol},
            "pressure": {"instrument": TYPED, "unit": unit("pressure").symbol},
            "heater": {"instrument": TYPED},
            "refractometer": {"instrument": TYPED},
        }
    }


def instrument_of(rig: Table, role: str) -> str | None:
    name = subtable(rig, ("roles", role)).get("instrument")
    return None if name is None else str(name)


def users_of(rig: Table, instrument: str | None) -> list[str]:
    return [role for role in ROLES if instrument_of(rig, role) == instrument]


def _readable_by(role: str) -> set[str]:
    converted = ("voltage", "resistance") if role == "thermometer" else ()
    return {*ROLES[role].quantities, *converted}


def suits(model: ModelInfo, role: str) -> bool:
    """Whether some setting of a model, or some sensor, could make it fill a role."""
    if abilities := ROLES[role].abilities:
        return bool(set(abilities) & set(model.abilities))
    return bool(_readable_by(role) & set(model.quantities))


def is_makeshift(model: ModelInfo, role: str) -> bool:
    """Such as a refractometer for a thermometer, or a driver that the user must describe."""
    is_sideline = not ROLES[role].abilities and model.quantities[0] not in _readable_by(role)
    return is_sideline or model.name.startswith("generic")


def _fill(rig: Table, role: str, instrument: str | None) -> None:
    """The role keeps its limits and its sensor. An instrument that is left idle is removed."""
    before = instrument_of(rig, role)
    if instrument is None:
        store(rig, ("roles", role), None)
    else:
        store(rig, ("roles", role, "instrument"), instrument)
        for key in _TYPED_ONLY if instrument != TYPED else ():
            store(rig, ("roles", role, key), None)
    if before is not None and not users_of(rig, before):
        store(rig, ("instruments", before), None)


def _fill_with_new(rig: Table, role: str, model: str) -> None:
    """The port stays, for the user who first picked the wrong model."""
    before = instrument_of(rig, role) or TYPED
    is_own = users_of(rig, before) == [role]
    port = subtable(rig, ("instruments", before)).get("port") if is_own else None
    _fill(rig, role, TYPED)
    names = (f"{role}_{number}" if number > 1 else role for number in count(1))
    name = next(name for name in names if name not in subtable(rig, ("instruments",)))
    store(rig, ("instruments", name), {"model": model} | ({"port": port} if port else {}))
    _fill(rig, role, name)


class Refiller:
    """Remembers what a change of instrument set aside, and gives it back on a change of mind."""

    def __init__(self, rig: Table) -> None:
        self._rig = rig
        self._roles: dict[str, Table] = {}
        self._instruments: dict[tuple[str, str], Table] = {}  # by role and model

    def refill(self, role: str, filler: ModelInfo | str | None) -> None:
        """With a new instrument of a model, one that the rig has by its name, or nothing."""
        rig = self._rig
        if now := subtable(rig, ("roles", role)):
            earlier = self._roles.get(role, {}) if now.get("instrument") != TYPED else {}
            self._roles[role] = {key: earlier[key] for key in _TYPED_ONLY if key in earlier} | now
        if before := subtable(rig, ("instruments", instrument_of(rig, role) or TYPED)):
            self._instruments[role, str(before.get("model"))] = copy.deepcopy(before)
        was_absent = instrument_of(rig, role) is None
        if isinstance(filler, ModelInfo):
            _fill_with_new(rig, role, filler.name)
            spec = subtable(rig, ("instruments", instrument_of(rig, role) or TYPED))
            spec.update(self._instruments.get((role, filler.name), {}) | spec)
        else:
            _fill(rig, role, filler)
        for key, value in self._roles.get(role, {}).items() if filler else ():
            if filler == TYPED if key in _TYPED_ONLY else was_absent:
                rig["roles"][role].setdefault(key, value)


def alone(rig: Table, role: str) -> Table:
    """A rig of one role and what it depends on, to test it while the rest is unfinished."""
    small = blank_rig()
    sensor = subtable(rig, ("roles", role, "sensor"))
    for name in (role, *(AMBIENT_ROLES.values() if sensor else ())):
        if table := subtable(rig, ("roles", name)):
            small["roles"][name] = dict(table)
            place = ("instruments", str(table.get("instrument")))
            store(small, place, subtable(rig, place) or None)
    small["roles"]["thermometer"].setdefault("max", "2000 K")  # a test heats nothing
    return small


def describe(rig: Table, role: str) -> str:
    instrument = instrument_of(rig, role)
    if instrument is None or role not in ROLES:
        return "–" * (role in ROLES)
    if instrument == TYPED:
        return "by hand" if ROLES[role].use == "actuator" else "by eye"
    return str(subtable(rig, ("instruments", instrument)).get("model", instrument))
