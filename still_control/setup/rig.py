"""The rig file: which instrument fills which role, with its calibration and limits."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

import drivers
from still_control.errors import SetupError
from still_control.setup import tables
from still_control.setup.filling import Role, problems_among, read_role
from still_control.setup.roles import ROLES, TYPED
from still_control.setup.tables import Duration, Table, validate
from still_control.wording import amount

SIMULATOR_PATIENCE = 10.0  # real seconds
SLOWEST_POLL = 60.0  # s; safety is judged, and a watchdog fed, only so often

SafeAction = Literal["heat off", "cooling on", "cooling off", "pressure off", "vent"]


class InstrumentSpec(Table):
    model: str
    port: str
    settings: dict[str, Any] = Field(default_factory=dict)

    def open(self, ports: drivers.Ports) -> drivers.Instrument:
        """Nothing is sent until the instrument is used."""
        return ports.open(self.model, self.port, self.settings)


class Still(Table):
    """What the procedure needs to know of the glassware."""

    charge_volume: tables.Volume = 100e-6
    condenser: bool = True
    open_below: tables.Temperature = 318.15  # it is neither vented nor opened while hotter
    receiver_volume: tables.Volume | None = None
    drop_volume: tables.Volume = 0.025e-6
    power_to_boil: tables.Fraction = 0.0  # the heater output that only makes up for losses
    boilup_at_full_power: tables.Flow | None = None
    dry_margin: tables.Kelvins = 25.0
    cell_volume: tables.Volume | None = None  # of a static cell: liquid and vapour together
    u_cell_volume: tables.Volume | None = None


class SimulatorLink(Table):
    """Written by `simulate`: where its operator listens, and how fast its time runs."""

    port: Annotated[int, Field(gt=0, lt=65536)]
    speed: Annotated[float, Field(gt=0)] = 1.0


class _General(Table):
    name: str = "Unnamed rig"
    poll: Duration = 5.0
    safe_state: tuple[SafeAction, ...] = ("heat off", "cooling on", "pressure off")
    webhook: Annotated[str, Field(pattern=r"^https?://")] | None = None
    simulator: SimulatorLink | None = None
    still: Still = Still()
    instruments: dict[str, Any] = Field(default_factory=dict)
    roles: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True)
class Rig:
    text: str
    name: str
    poll: float
    safe_state: tuple[SafeAction, ...]
    webhook: str | None
    simulator: SimulatorLink | None
    still: Still
    instruments: Mapping[str, InstrumentSpec]
    roles: Mapping[str, Role]

    @classmethod
    def load(cls, path: str | Path) -> Rig:
        return cls.from_text(tables.read_text(Path(path)), f"The rig file {path}")

    @classmethod
    def from_text(cls, text: str, subject: str = "The rig") -> Rig:
        """Raises SetupError with every problem. Opens no port."""
        data = tables.parse_toml(text, subject)
        problems: list[str] = []
        general = validate(_General, data, problems)
        named, filled = (
            table if isinstance(table := data.get(key), dict) else {}
            for key in ("instruments", "roles")
        )
        ports = drivers.Ports()
        found = {name: _instrument(name, table, ports, problems) for name, table in named.items()}
        poll = (general or _General()).poll
        roles = {
            name: read_role(name, table, found, poll, problems) for name, table in filled.items()
        }
        problems.extend(problems_among(roles))
        if general is not None and "heat off" not in general.safe_state:
            problems.append('safe_state: must include "heat off".')
        if poll > SLOWEST_POLL:
            problems.append(f"poll: must be {SLOWEST_POLL:g} s or less, since safety waits for it.")
        if problems or general is None:
            raise SetupError(subject, problems)
        # A served simulator's time runs fast, but its links and this computer do not.
        least = SIMULATOR_PATIENCE * general.simulator.speed if general.simulator else 0.0
        checked: dict[str, Any] = {
            "instruments": {name: InstrumentSpec(**table) for name, table in named.items()},
            "roles": {
                name: replace(role, stale_after=max(role.stale_after, least))
                for name, role in roles.items()
                if role
            },
        }
        return cls(text=text, **(dict(general) | checked))

    @property
    def public_text(self) -> str:
        """For reports. Whoever knows a webhook's address can write to it, so that is left out."""
        if not self.webhook:
            return self.text
        text = re.sub(r"""(?m)^\s*["']?webhook["']?\s*=.*""", "# webhook: left out", self.text)
        return text.replace(self.webhook, "(left out)")

    def abilities(self, role: str) -> frozenset[str]:
        """What can be asked of a role. A person can do anything but be a watchdog."""
        if role not in self.roles:
            return frozenset()
        if self.roles[role].typed:
            return frozenset((*ROLES[role].abilities, "vent"))
        spec = self.instruments[self.roles[role].instrument]
        return frozenset(spec.open(drivers.Ports()).abilities)

    def refusal(self, quantity: str, value: float) -> str:
        """Why a set point is refused, or "". It is never clipped."""
        names = {"temperature": ("heater",), "pressure": ("manostat", "pressure")}.get(quantity, ())
        if quantity == "power" and not 0 <= value <= 1:
            return "A power lies from 0 to 100 %."
        if quantity != "power" and not value > 0:
            return f"A {quantity} is absolute, and must be above zero."
        for role in (self.roles[name] for name in names if name in self.roles):
            for side, limit, sign in (("max", role.maximum, 1), ("min", role.minimum, -1)):
                if limit is not None and sign * (value - limit) > 0:
                    return (
                        f"{amount(value, quantity)} is beyond the rig's limit: "
                        f"roles.{role.name}.{side} is {amount(limit, quantity)}."
                    )
        return ""

    def describe(self, role: str) -> str:
        filled = self.roles[role]
        if filled.typed:
            text = "By hand and eye"
        else:
            spec = self.instruments[filled.instrument]
            text = f"{drivers.models()[spec.model].title} on {spec.port}"
        return f"{text}. {filled.sensor.describe()}" if filled.sensor else text


def _instrument(
    name: str, table: Any, ports: drivers.Ports, problems: list[str]
) -> drivers.Instrument | None:
    if name == TYPED:
        problems.append(f"instruments.{name}: that name stands for typed entry. Choose another.")
    spec = validate(InstrumentSpec, table, problems, ("instruments", name))
    if spec is None:
        return None
    try:
        return spec.open(ports)
    except drivers.SettingsError as error:
        problems.extend(f"instruments.{name}: {line}" for line in str(error).splitlines())
        return None
