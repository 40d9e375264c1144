"""Instruments that speak in lines, described in the rig file: a line reader and SCPI."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Mapping
from typing import Any, ClassVar

from drivers.clock import Clock
from drivers.errors import FaultError, LinkError
from drivers.links.link import Link
from drivers.protocols.generic import SIGNAL, GenericDriver
from drivers.protocols.text import SCPI_IDENTITY, TextDriver
from drivers.reading import Reading
from drivers.settings import TERMINATORS, Setting
from drivers.units import NUMBER

_PARSING = (
    Setting("field", None, "Which field holds the number, counting from 1.", int, limits=(1, 999)),
    Setting("separator", None, "What parts the fields; else any white space."),
    Setting("pattern", None, "A regular expression; its group is the number. Other lines pass."),
    Setting("fault_pattern", None, "A regular expression for lines that report a fault."),
    Setting("decimal_comma", False, "It writes 1,3614 for 1.3614."),
)
_WRITING = (
    Setting("write", None, "The command that sets a power or a switch, with {value} in it."),
    Setting("write_reply", None, "A regular expression for the answer to it, if there is one."),
    Setting("decimals", 3, "Decimals of a written power.", limits=(0, 9)),
    Setting("on", "1", "A switch's {value} when on."),
    Setting("off", "0", "A switch's {value} when off."),
)
_ANYTHING = r"(?s:.+)"
_STATES = {"1": 1.0, "on": 1.0, "0": 0.0, "off": 0.0}


def _terminator(default: str) -> Setting:
    return Setting("terminator", default, "What ends a command.", choices=(*TERMINATORS, "none"))


class GenericLine(GenericDriver, TextDriver):
    title = "Any instrument that sends lines of text"
    options: ClassVar[tuple[Setting, ...]] = (
        *SIGNAL,
        Setting("trigger", None, "The command that asks for a line; else it waits for the next."),
        _terminator("CRLF"),
        Setting("print_key", False, "It sends a line only when its print key is pressed."),
        *_PARSING,
        *_WRITING,
    )
    timeout = 5.0
    padding = " \x00\x02\x03\x04\x11\x13"  # some wrap their records in STX, ETX and EOT

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        super().__init__(link, settings, clock)
        self.configure(settings["write"] is not None)
        self.terminator = TERMINATORS.get(settings["terminator"], b"")
        self._question = settings.get("trigger") or settings.get("query")

    @classmethod
    def check(cls, settings: Mapping[str, Any]) -> list[str]:
        problems = cls.check_signal(settings, settings["write"] is not None)
        for name in ("pattern", "fault_pattern", "write_reply"):
            try:
                groups = re.compile(settings[name] or "()").groups
            except (re.error, OverflowError) as error:
                problems.append(f"the {name} is not a regular expression: {error}.")
                continue
            if name == "pattern" and groups != 1:
                problems.append(r"the pattern needs one group round the number, like nD=(\S+).")
        if settings["pattern"] and settings["field"]:
            problems.append("give a field or a pattern, not both.")
        if settings["decimal_comma"] and settings["separator"] == ",":
            problems.append("a comma cannot be both the separator and the decimal mark.")
        if settings["write"] is not None and "{value}" not in settings["write"]:
            problems.append("the write command needs {value} in it.")
        commands = [settings.get(name) or "" for name in ("trigger", "query", "write", "on", "off")]
        for command in (*commands, *(settings.get("setup") or ())):
            if max(command, default="") > "\xff":
                problems.append(f"{command!r} has a character that cannot be sent as one byte.")
        return problems

    def identify(self) -> str:
        return "line reader"

    def set_up(self) -> None:
        if self._question:  # so that connecting shows whether anything is there
            with contextlib.suppress(FaultError):
                self.read()

    def read(self) -> list[Reading]:
        line, text = self._next_value()
        (quantity,) = self.quantities
        if quantity == "switch":
            states = _STATES | {self.settings["on"].lower(): 1.0, self.settings["off"].lower(): 0.0}
            if text.lower() in states:
                return [self.reading(quantity, states[text.lower()])]
        else:
            if self.settings["decimal_comma"]:  # a point would then group thousands: refuse it
                text = text.translate({ord(","): ".", ord("."): ","})
            if re.fullmatch(NUMBER, text := re.sub(r"^([-+]) +", r"\1", text), re.ASCII):
                return [self.reading(quantity, text, self.unit)]
        raise LinkError(
            f"No {quantity.replace('_', ' ')} in the line {line!r}. Check the settings field, "
            "separator, pattern and decimal_comma."
        )

    def _next_value(self) -> tuple[str, str]:
        """The next line that should hold the value, and the part of it that does."""
        for command in self.settings.get("setup") or ():
            self.tell(command)
        fault, pattern = self.settings["fault_pattern"], self.settings["pattern"]
        if self._question:
            line = self.ask(self._question, _ANYTHING)[0]
        elif self.settings["print_key"]:
            self.link.flush()
            line = self.listen(_ANYTHING)[0]
        else:
            line = self.next_record(_ANYTHING, newest=not pattern)[0]
        clock = self.link.clock
        give_up = clock.monotonic() + self.settings["timeout"]
        while True:
            if fault and re.search(fault, line):
                raise FaultError(f"It reports {line!r}.")
            if not pattern:
                return line, self._field(line)
            if match := re.search(pattern, line):
                return line, (match[1] or "").strip()
            if clock.monotonic() > give_up:
                return line, ""
            line = self.listen(_ANYTHING)[0]

    def _field(self, line: str) -> str:
        number = self.settings["field"]
        if number is None:
            return line.strip()
        fields = line.split(self.settings["separator"] or None)
        return fields[number - 1].strip() if number <= len(fields) else ""

    def write_number(self, number: float) -> None:
        text = f"{number:.{self.settings['decimals']}f}"
        self._write(text.replace(".", ",") if self.settings["decimal_comma"] else text)

    def write_switch(self, on: bool) -> None:
        self._write(self.settings["on" if on else "off"])

    def _write(self, value: str) -> None:
        command = self.settings["write"].replace("{value}", value)
        if self.settings["write_reply"]:
            self.ask(command, self.settings["write_reply"])
        else:
            self.tell(command)


class GenericScpi(GenericLine):
    title = "Any SCPI instrument"
    options = (
        *SIGNAL,
        Setting("query", None, "The query that gives the value, like MEAS:VOLT?.", required=True),
        Setting("setup", None, "Commands with no reply, sent before each query.", list),
        _terminator("LF"),
        *_PARSING,
        *_WRITING,
    )
    timeout = 2.0
    quiet_time = 0.5

    def identify(self) -> str:
        return self.synchronize("*IDN?", SCPI_IDENTITY)[0]

    def set_up(self) -> None:
        pass
