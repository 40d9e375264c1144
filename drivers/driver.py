"""The base of every driver. A driver knows commands; the link and `Instrument` do the rest."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from drivers.clock import Clock
from drivers.errors import FaultError, RefusedError
from drivers.links.link import Frame, Framer, Link
from drivers.links.transport import SerialSettings
from drivers.optional import OptionalQueries
from drivers.reading import Quality, Reading
from drivers.settings import Setting
from drivers.units import Unit, find_unit, last_digit


class Driver:
    """Raise LinkError for a damaged reply, FaultError for a fault code, RefusedError for a no.

    After a LinkError, `identify` and `set_up` run again and the method is retried, so every
    method must be safe to repeat.
    """

    title: ClassVar[str]
    serial: ClassVar[SerialSettings | None] = SerialSettings()  # None if it has no serial port
    options: ClassVar[tuple[Setting, ...]] = ()
    checksum: ClassVar[bool] = False
    timeout: ClassVar[float] = 1.0  # s, for a reply
    quiet_time: ClassVar[float] = 0.5  # s of silence after a failure
    measure_timeout: ClassVar[float] = 900.0  # s, for a sample's result

    # An instance may narrow these to what its settings allow.
    quantities: tuple[str, ...]  # the main one first
    abilities: tuple[str, ...] = ()
    wear_limited: bool = False
    pause: float = 0.0  # s between a reply and the next command

    def __init__(self, link: Link, settings: Mapping[str, Any], clock: Clock) -> None:
        self.link, self.settings, self.clock = link, settings, clock
        self.optional = OptionalQueries(link.clock)

    @property
    def can_read(self) -> bool:
        """False if it has a value only after measuring."""
        return type(self).read is not Driver.read

    @classmethod
    def check(cls, settings: Mapping[str, Any]) -> list[str]:
        """Problems with the settings taken together."""
        return []

    def identify(self) -> str:
        """Ask something whose answer is unmistakable, passing over whatever comes before it."""
        raise NotImplementedError

    def probe(self) -> object:
        """After `identify` went unanswered: raise LinkError unless something is there."""
        if not self.can_read:
            return self.identify()
        self.set_up()
        return self.read()

    def set_up(self) -> None:
        """Prepare for reading. It must change no set point."""

    def release(self) -> None:
        """Give the front panel back."""

    def read(self) -> list[Reading]:
        raise NotImplementedError

    def prepare(self) -> None:
        """The ability "measure": get ready for a new sample, without starting."""

    def start(self) -> None:
        """Start on the sample that is waiting, unless an earlier try did."""

    def collect(self) -> list[Reading] | None:
        """The result, or None while it is still working."""
        return self.read()

    def set_temperature(self, kelvin: float) -> None:
        raise NotImplementedError

    def set_power(self, fraction: float) -> None:
        raise NotImplementedError

    def heat_off(self) -> None:
        self.set_power(0.0)

    def set_pressure(self, pascal: float) -> None:
        raise NotImplementedError

    def pressure_off(self) -> None:
        raise NotImplementedError

    def vent(self) -> None:
        raise NotImplementedError

    def set_switch(self, on: bool) -> None:
        raise NotImplementedError

    def feed_watchdog(self, seconds: float) -> None:
        raise NotImplementedError

    def exchange(
        self, request: bytes, framer: Framer[Frame], timeout: float | None = None
    ) -> Frame:
        self.link.send(request, self.pause)
        return self.link.receive(framer, timeout or self.settings["timeout"])

    def reading(
        self, quantity: str, number: str | float, unit: str | Unit = "", step: float = 0.0
    ) -> Reading:
        """A number in the instrument's unit, as a reading in SI. Text shows its own `step`."""
        if isinstance(unit, str):
            unit = find_unit(unit, quantity)
        if isinstance(number, str):
            step = step or last_digit(number)
            number = float(number)
        value = unit.to_si(number)
        if not math.isfinite(value) or abs(number) >= 9e37:  # SCPI's overload is 9.9E37
            return self.fault(quantity, f"Overload or no value ({number:g}). Check the sensor.")
        if quantity == "temperature" and value <= 0:
            return self.fault(quantity, f"{value:g} K is not a temperature.")
        if quantity == "refractive_index" and not 1 <= value <= 2:
            return self.fault(quantity, f"{value:g} is not a liquid's refractive index.")
        return Reading(quantity, value, self.clock.monotonic(), resolution=abs(step * unit.scale))

    def fault(self, quantity: str, detail: str) -> Reading:
        return Reading(quantity, None, self.clock.monotonic(), Quality.FAULT, detail)


def confirm(what: str, wanted: float, found: float, step: float = 0.0) -> None:
    """Raise unless what was read back is what was written, to within the last digit."""
    if not abs(found - wanted) <= 0.501 * step + 1e-6 * abs(wanted):
        raise RefusedError(
            f"{what} was set to {wanted:g} but reads back as {found:g}. Check the instrument's "
            "own limits, and that it accepts remote commands."
        )


def move_setpoint(
    wanted: float, get: Callable[[], float], put: Callable[[float], object], step: float
) -> None:
    """Write only if it differs, which spares the memory. If it is clipped, put the old back."""
    before = get()
    if abs(before - wanted) < step / 2:
        return
    put(wanted)
    found = get()
    try:
        confirm("The set point", wanted, found, step)
    except RefusedError:
        if found != before:
            put(before)
            get()
        raise


def require_within(what: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise RefusedError(
            f"{what} of {value:g} {unit} is outside the limits, {low:g} to {high:g} {unit}."
        )


def raise_flags(word: int, meanings: Mapping[int, str]) -> None:
    """Raise FaultError if any of these bits of a status word is set."""
    if faults := [meaning for bit, meaning in meanings.items() if word >> bit & 1]:
        raise FaultError(f"It reports: {', '.join(faults)}.")
