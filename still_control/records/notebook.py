"""What a run's records add up to. The same fold serves a live run, a resumed one and a reader."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from still_control.records.entries import Record


@dataclass
class Measurement:
    """One bench reading in SI. `original` is kept when a slip is corrected."""

    value: float
    resolution: float = 0.0
    temperature: float | None = None
    original: float | None = None


@dataclass
class Specimen:
    """A standard, a weighed charge or a sample, and the readings that it has and needs.

    `needs` lists signals in bench order, once for each replicate. "mass1", "mass2" and "mass3" are
    the components weighed into it.
    """

    name: str
    kind: Literal["standard", "charge", "sample"]
    needs: tuple[str, ...]
    aim: tuple[float, ...] = ()  # kg of each component, for what is made up by weighing
    point: int | None = None
    phase: str = ""
    readings: dict[str, list[Measurement]] = field(default_factory=dict)
    near: float | None = None  # the operator's choice among ambiguous compositions
    discarded: str = ""

    @property
    def next_signal(self) -> str | None:
        if self.discarded:
            return None
        for index, signal in enumerate(self.needs):
            if self.needs[: index + 1].count(signal) > len(self.readings.get(signal, ())):
                return signal
        return None

    @property
    def masses(self) -> tuple[float, ...]:
        weighed = (self.readings.get(f"mass{index + 1}") for index in range(len(self.aim)))
        return tuple(readings[0].value if readings else 0.0 for readings in weighed)


@dataclass
class Notebook:
    specimens: dict[str, Specimen] = field(default_factory=dict)
    points: list[Record] = field(default_factory=list)
    exclusions: dict[int, str] = field(default_factory=dict)
    notes: dict[int, list[str]] = field(default_factory=dict)  # by point
    calibration: str | None = None  # the text of the one in force
    standards_changed: bool = False  # since that calibration was made
    sensors: dict[str, Mapping[str, Any]] = field(default_factory=dict)  # replaced, by role
    done: set[str] = field(default_factory=set)  # keys of the agenda's tasks
    done_since_charged: set[str] = field(default_factory=set)
    added_charges: list[Mapping[str, Any]] = field(default_factory=list)
    repeats: dict[int, list[float]] = field(default_factory=dict)  # charge -> further targets
    flagged: set[int] = field(default_factory=set)
    contents: Mapping[str, Any] | None = None  # the last "charged" record's data
    charge_is_intact: bool = False  # nothing has been vented or opened since
    alarm: str = ""  # the first since anyone acknowledged one, or agreed to heat
    state: str = "running"
    revision: int = 0  # counts the records that change the results

    @classmethod
    def of(cls, records: Iterable[Record]) -> Notebook:
        notebook = cls()
        for record in records:
            notebook.apply(record)
        return notebook

    def apply(self, record: Record) -> None:
        if self._apply_to_results(record):
            self.revision += 1
            return
        data = record.data
        match record.kind:
            case "done":
                self.done.update(data["tasks"])
                self.done_since_charged.update(data["tasks"])
            case "skipped":
                self.done.update(data["tasks"])
            case "charge added":
                self.added_charges.append(data)
            case "repeat":
                self.repeats.setdefault(data["charge"], []).append(data["target"])
                # It heats again, so the steps that follow this charge, such as cooling, are undone.
                own = f"charge{data['charge']}."
                self.done -= {key for key in self.done_since_charged if not key.startswith(own)}
            case "flagged":
                self.flagged.add(data["point"])
            case "charged":
                self.contents, self.charge_is_intact = data, True
                self.done_since_charged = set()
            case "opened":
                self.charge_is_intact = False
            case "alarm" if data["key"] != "exit":
                self.alarm = self.alarm or record.text
            case "acknowledged" | "heating":
                self.alarm = ""
            case "started" | "resumed":
                self.state = "running"
            case "ended":
                self.state = data["state"]

    def _apply_to_results(self, record: Record) -> bool:
        data = record.data
        match record.kind:
            case "specimen":
                lists = {key: tuple(data.get(key, ())) for key in ("needs", "aim")}
                self.specimens[data["name"]] = Specimen(**{**data, **lists})
            case "measurement":
                reading = Measurement(data["value"], data["resolution"], data["temperature"])
                self._touch(data).readings.setdefault(data["signal"], []).append(reading)
            case "correction":
                reading = self._touch(data).readings[data["signal"]][data["replicate"] - 1]
                if reading.original is None:
                    reading.original = reading.value
                reading.value = data["value"]
            case "decision":
                self._touch(data).near = data["near"]
            case "discarded":
                self._touch(data).discarded = data["reason"]
            case "point":
                self.points.append(record)
            case "exclusion":
                self.exclusions[data["point"]] = data["reason"]
            case "note" if data.get("point"):
                self.notes.setdefault(data["point"], []).append(record.text)
            case "calibration":
                self.calibration, self.standards_changed = data["text"], False
            case "sensor":
                self.sensors[data["role"]] = data["table"]
            case _:
                return False
        return True

    def _touch(self, data: Mapping[str, Any]) -> Specimen:
        specimen = self.specimens[data["specimen"]]
        self.standards_changed |= specimen.kind == "standard"
        return specimen

    def pending(self, kind: str | None = None) -> list[Specimen]:
        """The specimens that still need a reading."""
        return [
            specimen
            for specimen in self.specimens.values()
            if kind in (None, specimen.kind) and specimen.next_signal
        ]
