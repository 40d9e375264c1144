"""Mettler Toledo balances, MT-SICS."""

from __future__ import annotations

from drivers.errors import FaultError, LinkError
from drivers.protocols.balance import Balance
from drivers.reading import Reading
from drivers.settings import Setting

_FAULTS = {"S +": "overload", "S -": "underload", "S L": "bad parameter", "EL": "it cannot weigh"}
_WEIGHT = r"S +S +([-+]?\d{1,7}(?:\.\d{1,7})?) +(\w+)|(S +[-+ILD]|E[STL])(?: [ -~]*)?"


class MettlerSics(Balance):
    title = "Mettler Toledo balance (MT-SICS)"
    options = (Setting("settle_time", 20.0, "Seconds to wait for stability.", limits=(0, 600)),)

    def identify(self) -> str:
        reply = self.synchronize("I4", r'I4 +A +"?([ !#-~]*)"?|I4 +I|ES')
        return f"Mettler Toledo {reply[1] or ''}".strip()

    def probe(self) -> object:
        return self.synchronize("SI", _WEIGHT)  # S could take the whole settling time

    def weigh(self) -> Reading | None:
        timeout = self.settings["timeout"] + self.settings["settle_time"]
        # Lines that do not begin "S " come from the print key, or from switching it on.
        value, unit, code = self.ask("S", _WEIGHT, skip="(?!S ).*", timeout=timeout).groups()
        if code in ("ES", "ET"):
            raise LinkError(f"It did not understand the command ({code}).")
        if code is None:
            return self.reading("mass", value, unit)
        if fault := _FAULTS.get(" ".join(code.split())):
            raise FaultError(f"No weight: {fault}.")
        return None
