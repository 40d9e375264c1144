"""A driver with recovery around it: what the rest of the program holds."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from drivers.driver import Driver
from drivers.errors import (
    FaultError,
    InstrumentError,
    LinkError,
    PortError,
    RefusedError,
    UnansweredError,
)
from drivers.identity import identify
from drivers.reading import Quality, Reading

Result = TypeVar("Result")

RECONNECT_INTERVAL = 5.0  # s between a lost instrument's tries; commands do not wait for it
_MEASURE_POLL = 1.0  # s


class Instrument:
    """Made by `Ports.open`. Commands read back, and raise InstrumentError unless confirmed."""

    def __init__(self, model: str, driver: Driver) -> None:
        self.model = model
        self.port = driver.link.name
        self.identity: str | None = None
        self.connected = False
        self.reconnects = 0  # recoveries from a lost port or a failed reading, each after a gap
        self._driver, self._link = driver, driver.link
        self._in_step_at: tuple[int, int] | None = None  # the link's openings and upsets
        self._losses: int | None = None  # the link's, when this instrument last answered
        self._next_try = -math.inf
        self._why_lost = ""
        self._closed = False

    @property
    def quantities(self) -> tuple[str, ...]:
        return self._driver.quantities

    @property
    def abilities(self) -> tuple[str, ...]:
        return self._driver.abilities

    @property
    def wear_limited(self) -> bool:
        """Each new temperature set point wears its memory, so an outer loop must write seldom."""
        return self._driver.wear_limited

    def connect(self) -> str:
        """Open the port, identify the instrument and set it up. Returns its identity."""
        self._closed = False
        self._in_step_at = None
        return self._run(lambda: self.identity or "", tries=2)

    def close(self) -> None:
        """Give the front panel back, and end a `measure` that another thread waits in."""
        self._closed = True
        with self._link.lock:
            if self.connected and self._link.is_open:
                with contextlib.suppress(InstrumentError):
                    self._driver.release()
            self.connected = False
            self._in_step_at = None

    def read(self) -> list[Reading]:
        """One reading of each quantity. Faults and link failures come as failed readings."""
        if not self._driver.can_read:
            return self.measure()
        if not self.connected and self._driver.clock.monotonic() < self._next_try:
            return self._failed(LinkError(self._why_lost))
        return self._twice_if_faulty(self._driver.read, tries=2 if self.connected else 1)

    def measure(self) -> list[Reading]:
        """A fresh value for the sample just presented. Titrators and the like are started."""
        if "measure" not in self.abilities:
            return self._twice_if_faulty(self._driver.read, tries=3)
        try:
            self._twice_if_refused(self._driver.prepare)
            with contextlib.suppress(LinkError):  # it may have started, with its answer lost
                self._run(self._driver.start, tries=3)
        except InstrumentError as error:
            return self._failed(error)
        return self._await_result()

    def set_temperature(self, kelvin: float) -> None:
        """Move the set point, and start control."""
        self._require(0 < kelvin < 1e4, f"{kelvin:g} K is not a possible set point.")
        self._command(lambda: self._driver.set_temperature(kelvin), "set_temperature")

    def set_power(self, fraction: float) -> None:
        self._require(0 <= fraction <= 1, f"A power of {fraction:g} is outside 0 to 1.")
        self._command(lambda: self._driver.set_power(fraction), "set_power")

    def heat_off(self) -> None:
        self._command(self._driver.heat_off, "set_temperature", "set_power")

    def set_pressure(self, pascal: float) -> None:
        """Move the set point, an absolute pressure, and start control."""
        self._require(0 <= pascal < 1e9, f"{pascal:g} Pa is not a possible set point.")
        self._command(lambda: self._driver.set_pressure(pascal), "set_pressure")

    def pressure_off(self) -> None:
        """Stop controlling, with the valves shut."""
        self._command(self._driver.pressure_off, "set_pressure")

    def vent(self) -> None:
        self._command(self._driver.vent, "vent")

    def set_switch(self, on: bool) -> None:
        self._command(lambda: self._driver.set_switch(on), "switch")

    def feed_watchdog(self, seconds: float) -> None:
        """Have it stop heating unless fed again in time. Zero, or `heat_off`, disarms it."""
        self._require(0 <= seconds < 1e6, f"{seconds:g} s is not a possible watchdog time.")
        self._command(lambda: self._driver.feed_watchdog(seconds), "watchdog")

    def _require(self, condition: bool, message: str) -> None:
        if not condition:
            raise RefusedError(self._name(message))

    def _command(self, action: Callable[[], None], *abilities: str) -> None:
        able = any(ability in self.abilities for ability in abilities)
        self._require(able, f"It lacks the ability {' or '.join(abilities)}.")
        self._twice_if_refused(action)

    def _twice_if_refused(self, action: Callable[[], None]) -> None:
        """Without a checksum, a damaged command or read-back looks like a refusal."""
        try:
            self._run(action, tries=3)
        except (RefusedError, FaultError):
            if self._driver.checksum:
                raise
            self._run(action, tries=2)

    def _twice_if_faulty(self, action: Callable[[], list[Reading]], tries: int) -> list[Reading]:
        """Without a checksum, a damaged reply can look like a fault, which would end a run."""
        readings = self._readings(action, tries)
        if readings[0].quality is Quality.FAULT and not self._driver.checksum:
            again = self._readings(action, tries)
            return readings if again[0].quality is Quality.NO_REPLY else again
        return readings

    def _readings(self, action: Callable[[], list[Reading]], tries: int) -> list[Reading]:
        try:
            readings = self._run(action, tries)
        except InstrumentError as error:
            return self._failed(error)
        return [
            replace(reading, detail=self._name(reading.detail))
            if reading.value is None
            else reading
            for reading in readings
        ]

    def _await_result(self) -> list[Reading]:
        """A sample cannot be had again, so a lost link is waited out, and a fault must repeat."""
        clock, patience = self._link.clock, self._driver.settings["measure_timeout"]
        deadline = clock.monotonic() + patience
        readings: list[Reading] = []
        fault: list[Reading] = []
        while not self._closed and clock.monotonic() < deadline:
            clock.sleep(_MEASURE_POLL)
            readings = self._readings(lambda: self._driver.collect() or [], tries=1)
            if readings and readings[0].quality is Quality.FAULT and not fault:
                fault = readings
            elif readings and readings[0].quality is not Quality.NO_REPLY:
                return fault if readings[0].quality is Quality.FAULT else readings
        why = "it was closed" if self._closed else f"measure_timeout is {patience:g} s"
        late = FaultError(self._name(f"It gave no steady result in time ({why})."))
        return fault or readings or self._failed(late)

    def _run(self, action: Callable[[], Result], tries: int) -> Result:
        with self._link.lock:
            while True:
                tries -= 1
                try:
                    self._get_in_step()
                    result = action()
                except UnansweredError:
                    self._link.upset(self._driver.settings["quiet_time"])
                    tries += 1
                except LinkError as error:
                    self._link.upset(self._driver.settings["quiet_time"])
                    if isinstance(error, PortError):
                        self._link.losses += 1
                        self._link.close()
                    if tries <= 0:
                        self._lose(error)
                        raise type(error)(self._why_lost) from error
                except InstrumentError as error:
                    if self._in_step_at is None:
                        self._lose(error)
                    else:
                        self._answered()
                    raise type(error)(self._name(str(error))) from error
                except BaseException:
                    # After Ctrl-C the heater is turned off, with a reply perhaps still due.
                    self._link.upset(self._driver.settings["quiet_time"])
                    raise
                else:
                    self._answered()
                    return result

    def _get_in_step(self) -> None:
        """After any failure on the port: pass late replies, check who is there, set it up."""
        link = self._link
        if link.is_open and self._in_step_at == (link.openings, link.upsets):
            return
        self._in_step_at = None
        link.open()
        identity = identify(self._driver, self.identity)
        self._driver.set_up()
        self.identity = identity
        self._in_step_at = (link.openings, link.upsets)

    def _answered(self) -> None:
        if self._losses is not None and (not self.connected or self._losses != self._link.losses):
            self.reconnects += 1
        self.connected, self._losses = True, self._link.losses

    def _lose(self, error: InstrumentError) -> None:
        self.connected = False
        self._why_lost = self._name(str(error))
        self._next_try = self._driver.clock.monotonic() + RECONNECT_INTERVAL
        # A connection whose far end lost power stays silent until it is made again.
        if "://" in self.port or "::" in self.port:
            self._link.close()

    def _name(self, message: str) -> str:
        return f"{self.model} on {self.port}: {message}"

    def _failed(self, error: InstrumentError) -> list[Reading]:
        quality = Quality.NO_REPLY if isinstance(error, LinkError) else Quality.FAULT
        now = self._driver.clock.monotonic()
        return [Reading(quantity, None, now, quality, str(error)) for quantity in self.quantities]
