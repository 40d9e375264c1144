"""SI Analytics (Schott) TITRONIC burettes and TitroLine titrators.

The volume is all that was dosed. The layout of the report that holds an evaluated end point is
not documented, so use a method that stops at its end point.
"""

from __future__ import annotations

import re

from drivers.errors import FaultError
from drivers.protocols.titrator import Titrator
from drivers.settings import Setting

_ACTION_DONE = r"\d\dY"  # sent when an action ends, whatever has been asked since


class SiAnalytics(Titrator):
    title = "SI Analytics TITRONIC burette or TitroLine titrator"
    shows_result_only_when_ready = False  # its counter always holds what has been dosed
    options = (
        Setting("address", 1, "Instrument address.", limits=(0, 15)),
        Setting("method", None, "The stored method's number; else the current one.", int),
    )

    def identify(self) -> str:
        return self._ask("RH", r"Ident: *([ -~]+)", skip=".*")[1]

    def is_busy(self) -> bool:
        status = self._ask("RS", r"[ -~]*?((?i:STATUS|ERROR):[ -~]+)")[1]
        if status.upper().startswith("ERROR"):
            raise FaultError(f"It reports {status!r}. Is a burette unit fitted?")
        return "READY" not in status.upper()

    def shown_volume(self) -> str | None:
        return self._ask("BV", r"(?:V=)? *(\d{1,4}\.\d{1,6})")[1]

    def prepare(self) -> None:
        super().prepare()
        if self.settings["method"] is not None:
            self._ask(f"MC{self.settings['method']}", "Y")

    def run_method(self) -> None:
        self.tell(f"{self.settings['address']:02d}SM")

    def _ask(self, command: str, pattern: str, skip: str = _ACTION_DONE) -> re.Match[str]:
        # The address must come off first: "010.200" is 0.200 mL from address 01.
        address = f"{self.settings['address']:02d}"
        return self.ask(address + command, f"{address}(?:{pattern})", skip=skip)
