"""MKS 902B and other 900-series pressure transducers."""

from __future__ import annotations

from functools import partial

from drivers.errors import RefusedError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting

_SCIENTIFIC = r"-?\d\.\d{2,4}E[-+]?\d\d?"  # PR4 has a digit more than PR1


class Mks902B(TextDriver):
    title = "MKS 902B or other 900-series transducer"
    quantities = ("pressure",)
    options = (Setting("address", 253, "Transducer address.", limits=(1, 253)),)
    terminator = reply_end = b";FF"
    _pr1_will_do = True  # on other models than the 902 it may be another sensor than PR4's

    def identify(self) -> str:
        model = self._query("MD", r"[\w -]*9\d\d[\w -]*", skip=".*")
        self._pr1_will_do = "902" in model
        serial_number = self._query("SN", r"[\w -]+")
        return f"MKS {model} {serial_number}"

    def read(self) -> list[Reading]:
        unit = self._query("U", "[A-Z]+")
        pr4 = partial(self._query, "PR4", _SCIENTIFIC)
        value = self.optional.ask("PR4", pr4) if self._pr1_will_do else pr4()
        value = value or self._query("PR1", rf"{_SCIENTIFIC}|-?\d{{1,6}}(?:\.\d{{1,3}})?")
        return [self.reading("pressure", value, unit)]

    def _query(self, command: str, pattern: str, skip: str | None = None) -> str:
        address = f"@{self.settings['address']:03d}"
        reply = self.ask(
            f"{address}{command}?",
            rf"(?s:.*){address}(?:ACK({pattern})|(NAK\d*))",
            skip=skip or rf"(?!{address})@\d{{3}}[ -~]*",  # a neighbour's late reply
        )
        if reply[2]:
            raise RefusedError(f"It answered {command}? with {reply[2]}.")
        return reply[1]
