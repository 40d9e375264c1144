"""Titrators and burettes. The sample is taken at the start, and the result stays until the next."""

from __future__ import annotations

import re

from simulators.emulators.emulator import Emulator


class _Titrator(Emulator):
    duration = 45.0  # s, in the simulated world
    latency = 0.03
    runs = 0

    def reset(self) -> None:
        self.millilitres: float | None = None
        self.running = False

    def begin(self) -> None:
        volume = self.wiring.sense("volume")
        self.millilitres = None if volume is None else 1e6 * volume
        self.running, self._done_at, self._seen_busy = True, self.now() + self.duration, False
        self.runs += 1

    def poll_busy(self) -> bool:
        """Busy at the first look, however fast the simulated world runs."""
        if self.running and self._seen_busy and self.now() >= self._done_at:
            self.running = False
        self._seen_busy = True
        return self.running


class MetrohmTitrino(_Titrator):
    request = re.compile(rb"([^\r\n]*)\r\n")
    variable = "EP1"
    dialog = "0"

    def respond(self, command: str) -> str | None:
        if command == "$D":
            return f"{'Busy' if self.poll_busy() else 'Ready'};{self.dialog}"
        if command == "$G":
            if not self.running:
                self.begin()
            return "OK"
        if command == "$S":
            self.reset()
            return "OK"
        if command.startswith("$L("):
            return "OK" if command == f"$L({self.settings.get('method')})" else "E1"
        if command.startswith("$Q("):
            known = command == f"$Q({self.settings.get('variable', self.variable)})"
            ready = known and not self.running and self.millilitres is not None
            return f"{self.millilitres:.4f}" if ready else "E2"
        return "E3"


class MetrohmDosimat(MetrohmTitrino):
    variable = "VOLUME"


class SiAnalytics(_Titrator):
    """A TitroLine 7800. With no sample it reports an error, which is a stand-in."""

    def respond(self, command: str) -> str | None:
        address = f"{int(self.settings.get('address', 1)):02d}"
        if not command.startswith(address):
            return None
        name = command[2:]
        if name == "RH":
            return f"{address}Ident: TL 7800"
        if name == "SM":
            self.begin()  # its Y comes at the end
            return None
        if name == "BV":
            dosed = (self.millilitres or 0.0) * (0.5 if self.running else 1.0)
            return f"{address}{dosed:.3f}"
        if name == "RS":
            was_running = self.running
            if self.poll_busy():
                return f"{address}STATUS:dosing"
            if was_running and self.millilitres is None:
                return f"{address}ERROR:busy"
            return f"{address}Y\r\n" * was_running + f"{address}STATUS:READY"
        return f"{address}Y" if name.startswith("MC") else None
