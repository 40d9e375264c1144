"""A run as the charts need it: a trace for each channel, its set points, and what to mark."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice

import numpy as np

from analysis.dataset import Array
from still_control.records.entries import Logged, Record
from ui.desktop.charts.trace import Trace

_BATCH = 50_000


class History:
    def __init__(self) -> None:
        self.traces: dict[str, Trace] = defaultdict(Trace)
        self.now = 0.0
        self.marks: dict[str, list[float]] = {"point": [], "alarm": [], "note": []}
        # "steady", or a role for its gaps -> start, end, start, end... An odd one is still open.
        self._edges: dict[str, list[float]] = defaultdict(list)
        self._targets: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def add_readings(self, readings: Iterable[Logged]) -> None:
        remaining = iter(readings)
        while batch := list(islice(remaining, _BATCH)):
            channels = defaultdict(list)
            for reading in batch:
                value = math.nan if reading.value is None else reading.value
                channels[reading.channel].append((reading.time, value))
            for channel, pairs in channels.items():
                self.traces[channel].extend(*zip(*pairs, strict=True))
                self.now = max(self.now, pairs[-1][0])

    def add_records(self, records: Iterable[Record]) -> None:
        for record in records:
            time, kind = record.time, record.kind
            if kind in self.marks:
                self.marks[kind].append(time)
            if kind in ("steady", "unsteady", "point", "alarm", "target"):
                self._switch("steady", time, on=kind == "steady")
            if kind in ("gap", "gap end"):
                self._switch(record.data["role"], time, on=kind == "gap")
            elif kind == "target":
                self._aim(record.data["channel"], time, record.data["value"])
            elif kind == "set" and record.data["role"] == "heater":
                holds = record.data["action"] == "set_temperature"
                self._aim("heater", time, record.data["value"] if holds else None)
            elif kind in ("ended", "resumed"):
                for name in self._edges:
                    self._switch(name, time, on=False)
                for channel in self._targets:
                    self._aim(channel, time, None)
                if kind == "resumed":  # the run's clock stood still, however long the break
                    self._edges[kind] += time, time
            self.now = max(self.now, time)

    def _switch(self, name: str, time: float, *, on: bool) -> None:
        if len(self._edges[name]) % 2 != on:
            self._edges[name].append(time)

    def _aim(self, channel: str, time: float, value: float | None) -> None:
        self._targets[channel].append((time, math.nan if value is None else value))

    def spans(self, name: str) -> Array:
        """Start and end of the "steady" stretches, a role's gaps, or where it "resumed"."""
        edges = self._edges.get(name, [])
        return np.reshape(edges + [self.now] * (len(edges) % 2), (-1, 2))

    def targets(self, channel: str) -> tuple[Array, Array]:
        """The set point as a stepped line up to the present."""
        times, values = np.reshape(self._targets.get(channel, []), (-1, 2)).T
        return np.repeat(np.append(times, self.now), 2)[1:-1], np.repeat(values, 2)
