"""Pfeiffer TPG 261, 262, 361, 362 and 366 gauge controllers."""

from __future__ import annotations

import re

from drivers.errors import FaultError
from drivers.protocols.text import LineFramer, TextDriver
from drivers.reading import Reading
from drivers.settings import Setting

ETX, ENQ, ACK, NAK = b"\x03", b"\x05", "\x06", "\x15"
_UNITS = {"0": "mbar", "1": "Torr", "2": "Pa", "3": "micron", "4": "hPa"}
_FAULTS = {
    "1": "under range",
    "2": "over range",
    "3": "sensor error",
    "4": "gauge switched off",
    "5": "no gauge",
    "6": "gauge not identified",
}


class PfeifferTpg(TextDriver):
    title = "Pfeiffer TPG 26x or 36x gauge controller"
    quantities = ("pressure",)
    options = (Setting("channel", 1, "Gauge number.", limits=(1, 6)),)
    reply_end = rb"\r\n"

    def identify(self) -> str:
        self.link.send(ETX)  # it streams from power-up until it hears a byte
        if self.synchronize("AYT", f"(?s:.*)([{ACK}{NAK}])")[1] == ACK:
            return self._enquire(r"TPG[ -~]+", skip=".*")[0]
        self.synchronize("TID", ACK)  # a 26x refuses AYT
        self._enquire(r"[A-Za-z][ -~]*", skip=".*")
        return "TPG 26x"

    def read(self) -> list[Reading]:
        unit = self._query("UNI", r"\d")[0]
        channel = self.settings["channel"]
        status, value = self._query(
            f"PR{channel}", r"(\d), ?([-+]?\d\.\d{1,5}E[-+]?\d\d?)"
        ).groups()
        if status != "0":  # a number is sent all the same
            raise FaultError(f"Gauge {channel} reports: {_FAULTS.get(status, f'status {status}')}.")
        if unit not in _UNITS:
            raise FaultError("Its display is not set to a unit of pressure.")
        return [self.reading("pressure", value, _UNITS[unit])]

    def _query(self, mnemonic: str, pattern: str) -> re.Match[str]:
        if self.ask(mnemonic, f"[{ACK}{NAK}]")[0] == NAK:
            raise FaultError(f"It refused {mnemonic}. Check the setting `channel`.")
        return self._enquire(pattern)

    def _enquire(self, pattern: str, skip: str | None = None) -> re.Match[str]:
        return self.exchange(ENQ, LineFramer(pattern, self.reply_end, skip))
