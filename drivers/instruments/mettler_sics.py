"""Mettler Toledo balances, MT-SICS."""

from __future__ import annotations

from drivers.errors import FaultError, LinkError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting

_NO_VALUE = {
    "S I": "it is busy, or the weight did not settle",
    "S +": "overload",
    "S -": "underload",
    "S L": "bad parameter",
    "S D": "the weight is not stable",
    "EL": "it cannot weigh now",
}
_WEIGHT = r"S +S +([-+]?\d{1,7}(?:\.\d{1,7})?) +(\w+)|(S +[-+ILD]|E[STL])(?: [ -~]*)?"


class MettlerSics(TextDriver):
    title = "Mettler Toledo balance (MT-SICS)"
    quantities = ("mass",)
    options = (Setting("settle_time", 20.0, "Seconds to wait for stability.", limits=(0, 600)),)
    reply_end = rb"\r\n"

    def identify(self) -> str:
        reply = self.synchronize("I4", r'I4 +A +"?([ !#-~]*)"?|I4 +I|ES')
        return f"Mettler Toledo {reply[1] or ''}".strip()

    def read(self) -> list[Reading]:
        timeout = self.settings["timeout"] + self.settings["settle_time"]
        # Lines that do not begin "S " come from the print key, or from switching it on.
        value, unit, code = self.ask("S", _WEIGHT, skip="(?!S ).*", timeout=timeout).groups()
        if code in ("ES", "ET"):
            raise LinkError(f"It did not understand the command ({code}).")
        if code:
            raise FaultError(f"No weight: {_NO_VALUE[' '.join(code.split())]}.")
        return [self.reading("mass", value, unit)]
