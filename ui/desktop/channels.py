"""The live signals that a rig gives, as the readouts and the charts name them."""

from __future__ import annotations

from dataclasses import dataclass

from still_control.decisions.channels import polled_roles
from still_control.setup.rig import Rig
from still_control.setup.roles import ROLES


@dataclass(frozen=True)
class Channel:
    name: str
    role: str
    title: str
    quantity: str
    typed: bool = False


def channels_of(rig: Rig) -> list[Channel]:
    """The temperature and the pressure come first, and then the heater."""
    polled = {role.name for role in polled_roles(rig)}
    channels = []
    for name, kind in ROLES.items():
        role = rig.roles.get(name)
        if role is None or not (kind.use == "sensor" or name in polled):
            continue
        if name == "heater" and "set_power" in rig.abilities(name):
            channels.append(Channel("heater_power", name, "Power", "fraction"))
        channels.append(Channel(name, name, role.title, role.quantity, role.typed))
    return channels
