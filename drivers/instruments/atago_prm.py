"""ATAGO PRM-100α and PRM-2000α in-line refractometers, which send records unasked."""

from __future__ import annotations

import re

from drivers.errors import FaultError, LinkError
from drivers.links.transport import SerialSettings
from drivers.protocols.text import TextDriver
from drivers.reading import Reading

# By the number of fields. The temperature is the last but one.
_TEMPERATURE = {9: r"[-+]? *\d{1,3}\.\d", 7: r"[-+]? *\d{1,3}\.\d\d"}


class AtagoPrm(TextDriver):
    title = "ATAGO PRM-100α (4800 baud) or PRM-2000α (9600 baud) refractometer"
    serial = SerialSettings(4800, "8O1")
    quantities = ("refractive_index", "temperature")
    timeout = 10.0  # the manuals do not give the interval between records
    quiet_time = 0.0

    def identify(self) -> str:
        return "ATAGO PRM"  # it takes no commands

    def set_up(self) -> None:
        self._fields()

    def read(self) -> list[Reading]:
        fields = self._fields()
        index, temperature = fields[0], fields[-2]
        if not re.fullmatch(r"\d\.\d{5}", index):
            raise FaultError(f"It shows {index!r} for nD. Is there liquid on the prism?")
        readings = [self.reading("refractive_index", index)]
        if re.fullmatch(_TEMPERATURE[len(fields)], temperature):
            return [*readings, self.reading("temperature", temperature.replace(" ", ""), "C")]
        return [*readings, self.fault("temperature", f"It shows {temperature!r} for temperature.")]

    def _fields(self) -> list[str]:
        record = self.next_record(r"[ -~]+,[^,]*")[0]
        fields = [field.strip() for field in record.split(",")]
        if len(fields) not in _TEMPERATURE:
            raise LinkError(f"The record {record!r} has {len(fields)} fields, not 7 or 9.")
        return fields
