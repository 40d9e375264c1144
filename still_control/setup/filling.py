"""How a rig fills each role: the instrument, its sensor and its limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

import drivers
from analysis.errors import AnalysisError
from analysis.sensors import Sensor, sensor_from_table
from analysis.units import Unit, find_unit, parse_quantity
from still_control.setup.roles import AMBIENT_ROLES, ROLES, TYPED
from still_control.setup.tables import Duration, Table, suggest, validate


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


def ambient_first(role: Role) -> bool:
    """A sort key: other roles' readings are converted with the latest ambient ones."""
    return role.name not in AMBIENT_ROLES.values()


def read_role(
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


def problems_among(roles: Mapping[str, Role | None]) -> Iterator[str]:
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
