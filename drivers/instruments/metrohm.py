"""Metrohm 848 and 877 Titrino plus, and 876 Dosimat plus."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from drivers.errors import FaultError, RefusedError
from drivers.links.transport import SerialSettings
from drivers.protocols.text import XON_XOFF
from drivers.protocols.titrator import Titrator
from drivers.settings import Setting

_STATE = r"(Ready|Busy|Hold|Cond);(0|\d{3}-\d{3})"
_VOLUME = r"\d{1,4}(?:\.\d{1,18})?"
_NO_BURETTE = "010-119"
_METHOD = Setting("method", None, "The stored method to load; else the current one.")


class MetrohmTitrino(Titrator):
    title = "Metrohm Titrino plus titrator"
    serial = SerialSettings(19200, "8N1", "xonxoff")
    ignore = XON_XOFF
    options = (_METHOD, Setting("variable", "EP1", "The variable that holds the volume in mL."))

    @classmethod
    def check(cls, settings: Mapping[str, Any]) -> list[str]:
        return [
            f"the {name} {settings[name]!r} may hold only plain characters, and no brackets or $."
            for name in ("method", "variable")
            if settings[name] is not None and not re.fullmatch(r"[ -#%-'*-~]+", settings[name])
        ]

    def identify(self) -> str:
        self.synchronize("$D", _STATE)  # it has no command that names it
        return self.title.rpartition(" ")[0]

    def is_busy(self) -> bool:
        """Any other dialog waits for the operator, who may yet answer it."""
        state, dialog = self.ask("$D", _STATE).groups()
        if dialog == _NO_BURETTE:
            raise FaultError(f"It asks you to check the burette unit ({dialog}).")
        return state != "Ready" or dialog != "0"

    def shown_volume(self) -> str | None:
        # The manuals do not give the format, so whatever does not begin with a digit is no result.
        command = f"$Q({self.settings['variable']})"
        return self.ask(command, rf"({_VOLUME})(?: ?m[lL])?|(?!OK|.*;)[-A-Za-z][ -~]*")[1]

    def prepare(self) -> None:
        method = self.settings["method"]
        if method and not self.is_busy() and self.ask(f"$L({method})", r"OK|E\d")[0] != "OK":
            raise RefusedError(f"It has no method called {method!r}.")
        super().prepare()

    def run_method(self) -> None:
        if (reply := self.ask("$G", r"OK|E\d")[0]) != "OK":
            raise RefusedError(f"It did not start ({reply}).")


class MetrohmDosimat(MetrohmTitrino):
    title = "Metrohm Dosimat plus burette"
    options = (_METHOD, Setting("variable", "VOLUME", "The variable that holds the volume in mL."))
