"""Fluke (Hart) 1502A and 1504 thermometer readouts. They give their latest reading."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from drivers.clock import Clock
from drivers.errors import FaultError
from drivers.links.link import Link
from drivers.links.transport import SerialSettings
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting


class Fluke1502A(TextDriver):
    title = "Fluke 1502A thermometer readout"
    serial = SerialSettings(2400)
    quantities: tuple[str, ...] = ("temperature", "resistance")
    options = (
        Setting(
            "function",
            "temperature",
            "resistance, if its display is set to ohms.",
            choices=("temperature", "resistance"),
        ),
    )
    terminator = b"\r"

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self.quantities = (settings["function"],)

    def identify(self) -> str:
        self.tell("SA=0")  # no lines unasked
        self.tell("DU=H")  # no echo
        return self.synchronize("*IDN?", r"(?![tT]:)[ -~]*150[24][ -~]*")[0]

    def read(self) -> list[Reading]:
        reply = self.ask("T", r"t: *(-?\d{1,7}\.\d{3,4}) *([CFKO])(?: [ -~]*)?", skip="[tT]")
        (quantity,), letter = self.quantities, reply[2]
        if (letter == "O") != (quantity == "resistance"):
            raise FaultError(f"Its display unit is {letter}, but `function` is {quantity}.")
        return [self.reading(quantity, reply[1], "ohm" if letter == "O" else letter)]


class Fluke1504(Fluke1502A):
    title = "Fluke 1504 thermistor readout"
