"""What titrators share: a sample is titrated once, and the last result stays on show."""

from __future__ import annotations

from dataclasses import replace

from drivers.errors import FaultError, LinkError, RefusedError
from drivers.protocols.text import TextDriver
from drivers.reading import Reading


class Titrator(TextDriver):
    """Runs the method that is stored on the instrument, and gives a volume of titrant."""

    quantities = ("volume",)
    abilities = ("measure",)
    reply_end = rb"\r\n"
    timeout = 2.0
    quiet_time = 1.0
    shows_result_only_when_ready = True

    def is_busy(self) -> bool:
        raise NotImplementedError

    def shown_volume(self) -> str | None:
        """In mL, or None if it has no result."""
        raise NotImplementedError

    def run_method(self) -> None:
        raise NotImplementedError

    def probe(self) -> object:
        return self.shown_volume()

    def read(self) -> list[Reading]:
        needed = self.shows_result_only_when_ready
        if self.is_busy() if needed else self.optional.ask("status", self.is_busy):
            raise FaultError("It is busy.")
        reading = self._reading(self._volume())
        return [replace(reading, detail="The last result, not a new titration.")]

    def prepare(self) -> None:
        if self.is_busy():
            raise RefusedError("It is busy with an earlier sample.")
        self._before = self._volume()
        self._upsets = self.link.upsets
        self._started = self._seen_busy = False
        self._fault: FaultError | None = None

    def start(self) -> None:
        if not self._started:  # never twice: the second run would titrate a spent sample
            self._started = True
            self.run_method()

    def collect(self) -> list[Reading] | None:
        """A fault spoils the whole titration, even if it then clears."""
        if self._fault is None:
            try:
                return self._result()
            except FaultError as fault:
                self._fault = fault
        raise self._fault

    def _result(self) -> list[Reading] | None:
        if self.is_busy():
            self._seen_busy = True
            return None
        volume = self._volume()
        watched = self._seen_busy and self.link.upsets == self._upsets
        if volume and not watched and (volume == self._before or float(volume) == 0):
            raise FaultError(
                f"It shows {volume} mL, which may be left from before: it was not seen to run "
                "from start to end. Check its display."
            )
        return [self._reading(volume)]

    def _volume(self) -> str | None:
        """Asked twice, in place of the checksum that these protocols lack."""
        first, second = self.shown_volume(), self.shown_volume()
        if first != second:
            raise LinkError(f"It gave the volume as {first} and then as {second}.")
        return first

    def _reading(self, volume: str | None) -> Reading:
        if volume is None:
            raise FaultError("It has no result. Did the titration reach an end point?")
        return self.reading("volume", volume, "mL")
