"""The forms of a rig file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

from analysis.units import units_of
from drivers import ModelInfo, Setting
from still_control.setup.rig import SafeAction
from still_control.setup.roles import ROLES
from ui.desktop.forms.fields import Choice, ExactText, Field, Flag, Lines, Number, Quantity, Text
from ui.desktop.forms.form import Entry, Item, Section, Table, inside, subtable
from ui.desktop.forms.problems import title_of
from ui.desktop.forms.rows import Rows
from ui.desktop.forms.sensors import RAW_QUANTITIES, sensor_items
from ui.desktop.rig.ports import Port

_LINK_SETTINGS = ("baud", "framing", "handshake", "timeout", "quiet_time", "measure_timeout")
_WITH_SENSOR = ("thermometer", "pressure", "barometer")
_COOLANT = {"flow": "The flow", "temperature": "Its temperature", "switch": "A flow switch"}
_RATE_UNITS = {"temperature": "K/min", "pressure": "kPa/min"}
_LIMITS = {
    "thermometer": "Beyond these, the heat goes off and the alarm sounds.",
    "heater": "A set point beyond these is refused.",
    "manostat": "A set point beyond these is refused.",
}
_ACTIONS = {action: action.capitalize() for action in get_args(SafeAction)}

_millilitres = partial(Quantity, "volume", "mL")

GENERAL: list[Item] = [
    Entry("name", "Name", partial(Text, "As the report should call it")),
    Entry("poll", "Read every", partial(Quantity, "time", "5 s")),
    Entry(
        "safe_state",
        "Safe state",
        partial(
            Rows,
            "action",
            [Entry("do", "", partial(Choice, _ACTIONS))],
            default=("heat off", "cooling on", "pressure off"),
            ordered=True,
            unpack=lambda action: {"do": action},
            pack=lambda table: table["do"],
        ),
        "Done in this order at every alarm and stop. It does not replace a hardware cut-out.",
    ),
    Entry(
        "webhook",
        "Notify (webhook)",
        partial(Text, "None"),
        "A web address that is told of alarms, and when a sample is ready.",
    ),
]

GLASSWARE = inside(
    ("still",),
    [
        Entry("charge_volume", "Charge", partial(Quantity, "volume", "100 mL")),
        Entry("condenser", "Condenser", partial(Flag, "It has one, which needs coolant", True)),
        Entry(
            "open_below",
            "Safe to open below",
            partial(Quantity, "temperature", "45 °C"),
            "While hotter, it is neither vented nor opened.",
        ),
        Entry(
            "dry_margin",
            "Margin for boiling dry",
            partial(Quantity, "temperature", "25 K"),
        ),
        Section("Turnovers", help="For a plan that waits until the condensate has been renewed."),
        Entry("receiver_volume", "Condensate receiver", _millilitres),
        Entry("drop_volume", "One drop", partial(Quantity, "volume", "0.025 mL")),
        Entry(
            "power_to_boil",
            "Power to just boil",
            partial(Quantity, "fraction", "0 %"),
            "The heater's output that only makes up for losses.",
        ),
        Entry("boilup_at_full_power", "Boil-up at full power", partial(Quantity, "flow", "mL/min")),
        Section("Static cell", help="For a plan that draws no samples."),
        Entry("cell_volume", "Cell, liquid and vapour", _millilitres),
        Entry("u_cell_volume", "Its uncertainty", _millilitres),
    ],
)


def _setting(setting: Setting) -> Entry:
    default = setting.default
    kind = setting.kind or (str if default is None else type(default))
    hint = "" if default is None else f"{default:g}" if kind is float else str(default)
    make: Callable[[], Field]
    if setting.choices:
        unset = {None: "Not set"} if default is None else {}
        make = partial(Choice, unset | {each: str(each) for each in setting.choices}, default)
    elif kind is bool:
        make = partial(Flag, "Yes", default)
    elif kind is list:
        make = Lines
    else:
        make = partial(ExactText if kind is str else Number, hint)
    title = setting.name.replace("_", " ")
    return Entry(setting.name, title[:1].upper() + title[1:], make, setting.help)


def _connection(name: str, model: ModelInfo | None, *, link: bool) -> list[Item]:
    settings = [s for s in model.settings if (s.name in _LINK_SETTINGS) == link] if model else []
    return inside(("instruments", name, "settings"), map(_setting, settings))


def _port(name: str, model: ModelInfo | None) -> Entry:
    example = "COM3" if sys.platform == "win32" else "/dev/ttyUSB0"
    advice = "A serial port, a VISA resource, or socket://HOST:PORT."
    if model and model.serial is None:
        example, advice = "udp://HOST:PORT", "The instrument's address on the network."
    return Entry(
        "port", "Port", partial(Port, f"such as {example}"), advice, within=("instruments", name)
    )


def _measured(role: str, table: Table) -> str:
    return str(table.get("quantity") or ROLES[role].quantities[0])


def _is_read_as(role: str, quantity: str, table: Table) -> bool:
    kind = str(subtable(table, ("sensor",)).get("kind"))
    return RAW_QUANTITIES.get(kind, _measured(role, table)) == quantity


def _by_person(role: str) -> Iterator[Item]:
    kind = ROLES[role]
    for quantity in (*kind.quantities, *(RAW_QUANTITIES.values() if role in _WITH_SENSOR else ())):
        if symbols := [unit.symbol for unit in units_of(quantity) if unit.symbol]:
            applies = partial(_is_read_as, role, quantity)
            yield Entry("unit", "Unit of its scale", partial(Choice, symbols), when=applies)
    if kind.use != "actuator":
        yield Entry(
            "resolution", "Smallest step", Number, "The finest difference that you can read."
        )
    if kind.use == "sensor":
        yield Entry("every", "Ask me every", partial(Quantity, "time", "3 min"))


def _limits(role: str) -> Iterator[Item]:
    kind = ROLES[role]
    yield Section("Limits", help=_LIMITS.get(role, "Beyond these, the still is made safe."))
    for quantity in (each for each in kind.quantities if each != "switch"):

        def applies(table: Table, quantity: str = quantity) -> bool:
            return _measured(role, table) == quantity

        yield Entry("max", "Upper limit", partial(Quantity, quantity), when=applies)
        yield Entry("min", "Lower limit", partial(Quantity, quantity), when=applies)
        if kind.use == "sensor" and quantity in _RATE_UNITS:
            rate = partial(Quantity, f"{quantity}_rate", _RATE_UNITS[quantity])
            yield Entry("max_rate", "Fastest change", rate, when=applies)
    if kind.use == "sensor":
        yield Entry("stale_after", "Longest silence", partial(Quantity, "time", "s"))


def name_in_rig(place: str) -> str:
    """What another screen calls a key of the rig, such as "roles.heater.max"."""
    role = place.removeprefix("roles.").partition(".")[0]
    if role in ROLES:
        title = title_of(place, role_items(role, None, None))
        return f"“Rig › {ROLES[role].title} › {title}”" if title else ""
    title = title_of(place, (*GLASSWARE, *GENERAL))
    return f"“Rig › {title}”" if title else ""


def role_items(role: str, instrument: str | None, model: ModelInfo | None) -> list[Item]:
    """`instrument` is None where a person fills the role."""
    kind, place = ROLES[role], ("roles", role)
    items: list[Item] = []
    if instrument is not None:
        items += [_port(instrument, model), *_connection(instrument, model, link=False)]
    if len(kind.quantities) > 1:
        choice = partial(Choice, _COOLANT, kind.quantities[0])
        items.append(Entry("quantity", "It measures", choice, within=place))
    sensor = sensor_items(kind.quantities[0]) if role in _WITH_SENSOR else []
    sensor = inside((*place, "sensor"), sensor)
    folded = next((n for n, item in enumerate(sensor) if isinstance(item, Section)), 0)
    items += [Section("The sensor")] if sensor and instrument is not None else ()
    items += sensor[:1]  # what is read comes before the unit that it is read in
    items += inside(place, _by_person(role)) if instrument is None else ()
    items += sensor[1:folded]
    items += inside(place, _limits(role)) if kind.use != "bench" else ()
    items += sensor[folded:]
    if instrument is not None:
        items += [Section("The link", folded=True), *_connection(instrument, model, link=True)]
    return items
