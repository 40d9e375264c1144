"""An Anton Paar DMA 4500 M density meter."""

from __future__ import annotations

from simulators.emulators.emulator import Emulator


class AntonPaarDma(Emulator):
    """It measures what was in its cell at the start. Its empty-cell condition is a stand-in."""

    encoding = "cp850"
    reply_end = b"\r"
    duration = 30.0  # s, in the simulated world

    def reset(self) -> None:
        self._done_at: float | None = None
        self._result = ""

    def respond(self, command: str) -> str | None:
        busy = self._done_at is not None and self.now() < self._done_at
        if command == "getid":
            return "serial number: 80000000 DMA 4500M V1.70.6534.40 protocol version: 2.00"
        if command.split(" ")[0] == "start":
            return "measurement already started" if busy else self._start()
        if command == "finished":
            state = (
                "not started" if self._done_at is None else "not finished" if busy else "finished"
            )
            return f"Measurement {state}"
        if command == "getdata":
            if busy or not self._result:
                return "no new data available"
            result, self._result = self._result, ""
            return result
        headings = {
            "getdatahead": "Density;Specific Gravity;Density Temperature;Density Condition",
            "getdataunit": "g/cm³;-;°C;-",
        }
        if command in headings:
            return "no data available" if self._done_at is None else headings[command]
        return None

    def _start(self) -> str:
        density, celsius = self.wiring.sense("density"), self.celsius()
        condition = "valid" if density else "filling warning"
        grams = (density or 1.2) / 1000  # an empty cell holds air
        celsius = 20.0 if celsius is None else celsius
        self._result = f"{grams:.6f};{grams / 0.998203:.6f};{celsius:.3f};{condition}"
        self._done_at = self.now() + self.duration
        return "measurement started"
