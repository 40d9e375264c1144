"""The rig file: which instrument fills which role, with its calibration and limits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

import drivers
from analysis.errors import AnalysisError
from analysis.sensors import Sensor, sensor_from_table
from analysis.units import Unit, find_unit, parse_quantity
from still_control.errors import SetupError
from still_control.setup import tables
from still_control.setup.roles import AMBIENT_ROLES, ROLES, TYPED
from still_control.setup.tables import Duration, Table, suggest, validate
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


class _RoleTable(Table):
    instrument: str
    quantity: str | None = None
    sensor: dict[str, Any] | None = None
    min: str | float | None = None
    max: str | float | None = None
    max_rate: str | float | None = None
    stale_after: Duration | None = None
    unit: str | None = None
    resolution: Annotated[float, Field(gt=0)] | None = None
    every: Duration = 180.0


@dataclass(frozen=True)
class Role:
    """One filled role. Limits are SI values of `quantity`; `resolution` is of `raw_quantity`."""

    name: str
    instrument: str
    quantity: str
    raw_quantity: str
    sensor: Sensor | None
    sensor_table: Mapping[str, Any]
    minimum: float | None = None
    maximum: float | None = None
    max_rate: float | None = None
    stale_after: float = 60.0
    unit: Unit | None = None  # that the operator reads and sets a typed role in
    resolution: float = 0.0
    every: float = 180.0

    @property
    def typed(self) -> bool:
        return self.instrument == TYPED

    @property
    def title(self) -> str:
        return ROLES[self.name].title

    @property
    def needs(self) -> list[str]:
        """The roles whose readings its sensor is converted with."""
        return [AMBIENT_ROLES[need] for need in self.sensor.needs] if self.sensor else []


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
        roles = {name: _role(name, table, found, poll, problems) for name, table in filled.items()}
        problems.extend(_among_roles(roles))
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


def ambient_first(role: Role) -> bool:
    """A sort key: other roles' readings are converted with the latest ambient ones."""
    return role.name not in AMBIENT_ROLES.values()


def _among_roles(roles: Mapping[str, Role | None]) -> Iterator[str]:
    for name in ("thermometer", "pressure", "heater"):
        if name not in roles:
            yield f'roles.{name}: is missing. If it is worked by hand, set instrument = "typed".'
    sensing: dict[tuple[str, str], str] = {}
    for role in filter(None, roles.values()):
        for need in role.sensor.needs if role.sensor else ():
            if AMBIENT_ROLES[need] not in roles.keys() - {role.name}:
                yield (
                    f"roles.{role.name}.sensor: needs the ambient {need}. Give it a value, or fill "
                    f"the role {AMBIENT_ROLES[need]!r}."
                )
        if ROLES[role.name].use == "sensor" and not role.typed:
            first = sensing.setdefault((role.instrument, role.raw_quantity), role.name)
            if first != role.name:
                yield (
                    f"roles.{role.name}.instrument: it would repeat the reading of roles.{first}. "
                    "For another channel, add a second instrument on the same port."
                )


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


def _role(
    name: str,
    data: Any,
    instruments: Mapping[str, drivers.Instrument | None],
    poll: float,
    problems: list[str],
) -> Role | None:
    def complain(key: str, problem: object) -> None:
        problems.append(f"roles.{name}.{key}: {problem}")

    def attempt(key: str, read: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            return read(*arguments, **options)
        except AnalysisError as error:
            return complain(key, error)

    if name not in ROLES:
        problems.append(f"roles.{name}: unknown role. {suggest(name, ROLES)}")
        return None
    kind, table = ROLES[name], validate(_RoleTable, data, problems, ("roles", name))
    if table is None:
        return None
    quantity = table.quantity or kind.quantities[0]
    if quantity not in kind.quantities:
        complain("quantity", f"not one for this role. {suggest(quantity, kind.quantities)}")
        return None

    sensor = None
    if table.sensor is not None and name not in ("thermometer", "pressure", "barometer"):
        complain("sensor", "only a thermometer, a pressure gauge or a barometer has one.")
    elif table.sensor is not None:
        sensor = attempt("sensor", sensor_from_table, table.sensor, quantity=quantity)
    raw_quantity = (sensor and sensor.raw_quantity) or quantity

    limits = {
        field: attempt(key, parse_quantity, str(text), measure)
        for field, key, text, measure in (
            ("minimum", "min", table.min, quantity),
            ("maximum", "max", table.max, quantity),
            ("max_rate", "max_rate", table.max_rate, f"{quantity}_rate"),
        )
        if text is not None
    }
    if name == "thermometer" and table.max is None:
        complain("max", 'is missing. Give the temperature that turns the heat off, as "95 °C".')
    if name == "coolant" and quantity != "switch" and not limits:
        complain("min", "is missing. Give the least flow as min, or the warmest coolant as max.")
    low, high = limits.get("minimum"), limits.get("maximum")
    if low is not None and high is not None and low >= high:
        complain("min", "must be below max.")

    unit, typed = None, table.instrument == TYPED
    if typed and raw_quantity != "switch":
        if table.unit is None and raw_quantity != "refractive_index" and kind.use != "actuator":
            complain("unit", "is missing. Give the unit that the instrument's scale shows.")
        elif table.unit is not None or raw_quantity == "refractive_index":
            unit = attempt("unit", find_unit, table.unit or "", raw_quantity)
    elif not typed and table.instrument not in instruments:
        hint = suggest(table.instrument, [*instruments, TYPED])
        complain("instrument", f"{table.instrument!r} is not in [instruments]. {hint}")
    elif (device := instruments.get(table.instrument)) and (sensor or table.sensor is None):
        if kind.abilities and not set(kind.abilities) & set(device.abilities):
            complain("instrument", f"{device.model} cannot be a {kind.title.lower()}.")
        elif not kind.abilities and raw_quantity not in device.quantities:
            complain(
                "instrument",
                f"{device.model} gives {' and '.join(device.quantities)}, and this role needs "
                f"{raw_quantity}. Change its settings, or give the role a `sensor` to convert it.",
            )
    if not typed and (table.unit or table.resolution):
        complain("unit", "unit and resolution are for typed entry. An instrument gives its own.")

    usual = max(5 * table.every, 900.0) if typed else max(3 * poll, 60.0)
    if (table.stale_after or usual) < 2 * poll:
        complain("stale_after", "must be at least twice `poll`.")

    return Role(
        name,
        table.instrument,
        quantity,
        raw_quantity,
        sensor,
        table.sensor or {},
        stale_after=table.stale_after or usual,
        unit=unit,
        resolution=(table.resolution or 0.0) * (unit.scale if unit else 0.0),
        every=table.every,
        **limits,
    )
