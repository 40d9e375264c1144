"""The live signals: each role's readings, converted, with their gaps and recent trend."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from statistics import median

from analysis.errors import AnalysisError
from drivers import Quality, Reading
from still_control.decisions.journal import Journal
from still_control.records.entries import Logged
from still_control.setup.filling import Role, ambient_first
from still_control.setup.rig import Rig
from still_control.setup.roles import AMBIENT_ROLES, ROLES

TREND_SPAN = 60.0  # s


def polled_roles(rig: Rig) -> list[Role]:
    gauge = rig.roles["pressure"].instrument
    roles = [
        role
        for role in rig.roles.values()
        if not role.typed
        and (ROLES[role.name].use == "sensor" or role.name in ("heater", "manostat"))
        and not (role.name == "manostat" and role.instrument == gauge)
    ]
    return sorted(roles, key=ambient_first)


class Channels:
    def __init__(self, rig: Rig, journal: Journal) -> None:
        self._journal = journal
        self._polled = polled_roles(rig)
        self._recent: dict[str, deque[tuple[float, float]]] = {}
        self._failing: set[str] = set()
        self._cautioned: set[str] = set()  # instruments whose good readings come with a caution
        self._reconnects: dict[str, int] = {}
        self.latest: dict[str, Logged] = {}
        self.good_at: dict[str, float] = {}  # by role: when it last answered without a fault
        self.resolution: dict[str, float] = {}  # of the raw reading
        self.fresh: list[Logged] = []  # since the last cycle
        self.recovered: list[str] = []  # instruments whose gap has just ended

    def begin_cycle(self) -> None:
        self.fresh, self.recovered = [], []

    def add_poll(
        self, time: float, instrument: str, readings: Sequence[Reading], reconnects: int
    ) -> None:
        was_away = reconnects != self._reconnects.get(instrument, 0)
        self._reconnects[instrument] = reconnects
        for reading in readings:
            if reading.value is not None and reading.detail and instrument not in self._cautioned:
                self._cautioned.add(instrument)
                self._journal.write("warning", f"{instrument}: {reading.detail}")
        for role in self._polled:
            if role.instrument != instrument:
                continue
            if was_away:  # perhaps between two polls, with no failed reading to show for it
                self._open_gap(role, "Its link was lost.")
            quantities = {role.raw_quantity: role.name}
            if role.name == "heater":
                quantities["power"] = "heater_power"
            logged = [
                self.add(time, role, reading, quantities.pop(reading.quantity))
                for reading in readings
                if reading.quantity in quantities
            ]
            if not logged and (readings or ROLES[role.name].use == "sensor"):
                logged = self._in_place_of_reading(time, role, readings)
            self._note_health(time, role, logged)

    def _in_place_of_reading(
        self, time: float, role: Role, readings: Sequence[Reading]
    ) -> list[Logged]:
        failed = next((reading for reading in readings if reading.value is None), None)
        if failed is None and ROLES[role.name].use != "sensor":
            return []  # an actuator need not measure anything
        detail = f"{role.instrument} gives no {role.raw_quantity}. Check its settings."
        stand_in = failed or Reading(role.raw_quantity, None, time, Quality.FAULT, detail)
        return [self.add(time, role, stand_in, role.name)]

    def add_typed(self, role: Role, raw: float) -> None:
        time = self._journal.now
        reading = Reading(role.raw_quantity, raw, time, resolution=role.resolution)
        self._note_health(time, role, [self.add(time, role, reading, role.name)])

    def convert(self, role: Role, raw: float) -> float:
        if role.sensor is None:
            return raw
        return float(role.sensor.convert(raw, ambient=self.ambient()))

    def ambient(self) -> dict[str, float]:
        """The last good values: they change slowly, and safety trips if they go stale."""
        return {
            quantity: self._recent[name][-1][1]
            for quantity, name in AMBIENT_ROLES.items()
            if name in self._recent
        }

    def lacking(self, role: Role) -> list[str]:
        """The roles that have yet to be read before this one's readings can be converted."""
        return [name for name in role.needs if name not in self._recent]

    def add(self, time: float, role: Role, reading: Reading, channel: str) -> Logged:
        value, quality, detail = reading.value, str(reading.quality), reading.detail
        if value is not None:
            try:
                value = self.convert(role, value)
            except AnalysisError as error:
                value, quality, detail = None, str(Quality.FAULT), str(error)
        logged = Logged(time, channel, reading.value, value, quality, detail)
        self._journal.readings.append(logged)
        self.fresh.append(logged)
        self.latest[channel] = logged
        if value is not None:
            self.resolution[channel] = reading.resolution
            recent = self._recent.setdefault(channel, deque())
            recent.append((time, value))
            while len(recent) > 2 and time - recent[1][0] >= TREND_SPAN:
                recent.popleft()
        return logged

    def _note_health(self, time: float, role: Role, logged: list[Logged]) -> None:
        failed = next((entry for entry in logged if entry.value is None), None)
        if failed is None:
            self.good_at[role.name] = time
            if role.name in self._failing:
                self._failing.remove(role.name)
                self.recovered.append(role.instrument)
                self._journal.write("gap end", f"{role.title} is back.", role=role.name)
        else:
            self._open_gap(role, failed.detail)

    def _open_gap(self, role: Role, why: str) -> None:
        if role.name not in self._failing:
            self._failing.add(role.name)
            self._journal.write("gap", f"{role.title}: {why}", role=role.name)

    def value(self, channel: str) -> float | None:
        """The latest value, or None if that reading failed."""
        latest = self.latest.get(channel)
        return None if latest is None else latest.value

    def value_since(self, channel: str, time: float) -> float | None:
        latest = self.latest.get(channel)
        return latest.value if latest is not None and latest.time >= time else None

    def last_values(self, channel: str, count: int) -> list[float]:
        return [value for _, value in list(self._recent.get(channel, ()))[-count:]]

    def rate(self, channel: str) -> float | None:
        """Change a second over the last minute or two readings. A lone spike does not count."""
        recent = list(self._recent.get(channel, ()))
        if len(recent) < 2 or recent[-1][0] - recent[0][0] < TREND_SPAN / 2:
            return None
        count = 3 if len(recent) >= 6 else 1
        (t0, v0), (t1, v1) = (
            map(median, zip(*end, strict=True)) for end in (recent[:count], recent[-count:])
        )
        return (v1 - v0) / (t1 - t0) if t1 > t0 else None
