"""Anton Paar DMA 4100 M and 4500 M density meters (manual C76IB003EN-E)."""

from __future__ import annotations

import re

from drivers.errors import FaultError, LinkError, RefusedError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting

_COLUMNS = {"density": "Density", "temperature": "Density Temperature"}
_PROGRESS = "Measurement (not started|not finished|finished)"
_REST_OF_IDENTITY = r"(?:DMA |V\d|protocol version).*"  # it may come as three lines
_ROW = r"[^\x00-\x1f]+"


class AntonPaarDma(TextDriver):
    title = "Anton Paar DMA 4100 M or 4500 M density meter"
    quantities = ("density", "temperature")
    abilities = ("measure",)
    options = (Setting("method", None, "Method number; else the current one.", int),)
    terminator = b"\r"
    encoding = "cp850"
    timeout = 2.0

    def identify(self) -> str:
        return "DMA " + self.synchronize("getid", r"serial number: *(\d+)[ -~]*")[1]

    def probe(self) -> object:
        return self._ask("finished", _PROGRESS)

    def prepare(self) -> None:
        if self._ask("finished", _PROGRESS)[1] == "not finished":
            raise RefusedError("It is still measuring an earlier sample.")
        self._ask("getdata", _ROW)  # each result is given once, so this clears an old one

    def start(self) -> None:
        method = self.settings["method"]
        replies = "measurement (already )?started|invalid method|sample storage full|heating"
        reply = self._ask("start" if method is None else f"start {method}", replies)[0]
        if not reply.endswith("started"):
            raise RefusedError(f"It did not start: {reply}.")

    def collect(self) -> list[Reading] | None:
        progress = self._ask("finished", _PROGRESS)[1]
        if progress == "not finished":
            return None
        if progress == "finished":
            names, units, values = (
                self._ask(command, _ROW)[0].split(";")
                for command in ("getdatahead", "getdataunit", "getdata")
            )
            if not values[0].startswith("no "):
                if not len(names) == len(units) == len(values):
                    raise LinkError(f"The result {values} does not fit its header {names}.")
                return self._result(dict(zip(names, zip(values, units, strict=True), strict=True)))
        self.start()  # the result was lost on the way, but the sample is still in the cell
        return None

    def _result(self, row: dict[str, tuple[str, str]]) -> list[Reading]:
        condition = row.get("Density Condition", ("valid", ""))[0]
        if condition != "valid":
            raise FaultError(f"The density's condition is {condition!r}. Look for bubbles.")
        readings = []
        for quantity, column in _COLUMNS.items():
            value, unit = row.get(column, ("", ""))
            if re.fullmatch(r"-?[0-9]{1,4}\.[0-9]{1,8}", value):
                readings.append(self.reading(quantity, value, unit))
            else:
                detail = f"Its method gives {value!r} for the column {column!r}."
                readings.append(self.fault(quantity, detail))
        return readings

    def _ask(self, command: str, pattern: str) -> re.Match[str]:
        return self.ask(command, f"(?!{_REST_OF_IDENTITY})(?:{pattern})", skip=_REST_OF_IDENTITY)
