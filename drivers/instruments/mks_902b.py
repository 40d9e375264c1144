"""MKS 902B and other 900-series pressure transducers."""

from __future__ import annotations

from drivers.errors import FaultError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting


class Mks902B(TextDriver):
    title = "MKS 902B or other 900-series transducer"
    quantities = ("pressure",)
    options = (Setting("address", 253, "Transducer address.", limits=(1, 253)),)
    terminator = reply_end = b";FF"

    def identify(self) -> str:
        model = self._query("MD", r"[\w -]*9\d\d[\w -]*", skip=".*")
        serial_number = self._query("SN", r"[\w -]+")
        return f"MKS {model} {serial_number}"

    def read(self) -> list[Reading]:
        unit = self._query("U", "[A-Z]+")
        value = self._query("PR4", r"-?\d\.\d{2,4}E[-+]?\d\d?")  # PR1 has a digit less
        return [self.reading("pressure", value, unit)]

    def _query(self, command: str, pattern: str, skip: str | None = None) -> str:
        address = f"@{self.settings['address']:03d}"
        reply = self.ask(
            f"{address}{command}?",
            rf"(?s:.*){address}(?:ACK({pattern})|(NAK\d*))",
            skip=skip or rf"(?!{address})@\d{{3}}[ -~]*",  # a neighbour's late reply
        )
        if reply[2]:
            raise FaultError(f"It answered {command}? with {reply[2]}.")
        return reply[1]
