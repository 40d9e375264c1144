"""still-control read"""

from __future__ import annotations

import math
from typing import Any

import click

from analysis.units import find_unit
from drivers import InstrumentError, Ports, Reading
from drivers.reading import SI_UNITS
from ui.cli.output import json_option, print_json, warn

# The bench's units, as (symbol, the quantity that analysis.units files it under).
_SHOWN = {
    "temperature": ("°C", "temperature"),
    "pressure": ("kPa", "pressure"),
    "voltage": ("mV", "voltage"),
    "resistance": ("Ω", "resistance"),
    "length": ("mm", "length"),
    "refractive_index": ("", "refractive_index"),
    "density": ("g/cm³", "density"),
    "volume": ("mL", "volume"),
    "mass": ("g", "mass"),
    "power": ("%", "fraction"),
    "rate": ("1/min", "rate"),
    "flow": ("L/min", "flow"),
}


def _parse_settings(ctx: Any, parameter: Any, pairs: tuple[str, ...]) -> dict[str, object]:
    """A key given twice becomes a list, which only a list setting accepts."""
    values: dict[str, list[str]] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise click.BadParameter(f"write {pair!r} as KEY=VALUE, like baud=19200.")
        values.setdefault(key.strip(), []).append(value)
    return {key: given[0] if len(given) == 1 else given for key, given in values.items()}


def _show_bytes(port: str, direction: str, data: bytes) -> None:
    text = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)
    click.echo(f"{direction:9}  {data.hex(' ').upper()}  |{text}|", err=True)


def _shown(reading: Reading, value: float) -> str:
    if reading.quantity == "switch":
        return "on" if value else "off"
    unit = find_unit(*_SHOWN[reading.quantity])
    number, step = unit.from_si(value), reading.resolution / unit.scale
    if step >= 1e-7:
        return f"{number:.{max(0, math.ceil(-math.log10(step) - 1e-6))}f} {unit.symbol}".strip()
    return f"{number:.9g} {unit.symbol}".strip()


@click.command()
@click.argument("model")
@click.argument("port")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_parse_settings,
    help="A setting, as in a rig file. `still-control models MODEL` lists them.",
)
@click.option("--measure", is_flag=True, help="Start a titrator's method, and wait for its result.")
@click.option("--bytes", "trace", is_flag=True, help="Show the traffic, on standard error.")
@json_option
def command(
    model: str, port: str, settings: dict[str, object], measure: bool, trace: bool, as_json: bool
) -> None:
    """Take one reading from an instrument. No set point is changed.

    PORT is a device (COM3, /dev/ttyUSB0), usb:SERIAL, socket://HOST:PORT, udp://HOST:PORT,
    another pyserial URL or a VISA resource.
    """
    with Ports(trace=_show_bytes if trace else None) as ports:
        instrument = ports.open(model, port, settings)
        identity = instrument.connect()
        readings = instrument.measure() if measure else instrument.read()
    if readings[0].value is None:
        raise InstrumentError(readings[0].detail)
    if as_json:
        rows = [
            {
                "quantity": reading.quantity,
                "value": reading.value,
                "unit": SI_UNITS[reading.quantity],
                "quality": str(reading.quality),
                "detail": reading.detail,
            }
            for reading in readings
        ]
        print_json({"identity": identity, "readings": rows})
        return
    click.echo(identity)
    for reading in readings:
        name = reading.quantity.replace("_", " ")
        if reading.value is None:
            warn(f"No {name}. {reading.detail}")
        else:
            click.echo(f"{name}: {_shown(reading, reading.value)}  {reading.detail}".rstrip())
