"""Lake Shore 335, 336 and 350, as thermometers."""

from __future__ import annotations

from drivers.driver import raise_flags
from drivers.errors import FaultError
from drivers.links.transport import SerialSettings
from drivers.protocols.text import TextDriver
from drivers.reading import Reading
from drivers.settings import Setting

FAULTS = {
    0: "invalid reading",
    4: "under range",
    5: "over range",
    6: "sensor zero",
    7: "sensor over range",
}


class LakeShore336(TextDriver):
    title = "Lake Shore 335, 336 or 350"
    serial = SerialSettings(57600, "7O1")
    quantities = ("temperature",)
    options = (Setting("channel", "A", "Sensor input.", choices=("A", "B", "C", "D")),)
    reply_end = rb"\r\n"
    pause = 0.05

    def identify(self) -> str:
        return self.synchronize("*IDN?", r"LSCI,[ -~]+")[0]

    def read(self) -> list[Reading]:
        channel = self.settings["channel"]
        kelvin = self.ask(f"KRDG? {channel}", r"[-+]?\d{1,4}\.\d{1,6}(?:E[-+]?\d\d?)?")[0]
        status = int(self.ask(f"RDGST? {channel}", r"\d{1,3}")[0])
        raise_flags(status, FAULTS)
        if status:
            raise FaultError(f"It reports status {status}.")
        return [self.reading("temperature", kelvin, "K")]
