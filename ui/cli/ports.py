"""still-control ports"""

from __future__ import annotations

import click

from drivers import list_ports
from drivers.links.adapters import BY_SERIAL_NUMBER
from ui.cli.output import json_option, print_json, print_table


@click.command()
@json_option
def command(as_json: bool) -> None:
    """List this computer's serial ports. None is opened, and the network is not searched."""
    ports = list_ports()
    if as_json:
        keys = ("device", "description", "serial_number")
        print_json({"ports": [{key: getattr(port, key) for key in keys} for port in ports]})
    elif ports:
        rows = [
            (
                port.device,
                f"{BY_SERIAL_NUMBER}{port.serial_number}" if port.serial_number else "",
                port.description,
            )
            for port in ports
        ]
        print_table(("Port", "Lasting name", "Description"), rows, left=3)
    else:
        click.echo("No serial ports. Plug the adapter in, and check that its driver is installed.")
