"""The past of one signal, in a fixed amount of memory."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FEWEST_BINS = 6  # with fewer, a slope's uncertainty is itself too uncertain


class Series(NamedTuple):
    """Bins, oldest first: the mean time, mean value and number of the readings in each."""

    times: Array
    values: Array
    counts: Array

    def last(self, size: int) -> Series:
        start = max(0, self.times.size - size)
        return Series(self.times[start:], self.values[start:], self.counts[start:])

    def since(self, time: float, at_least: int = 1) -> Series:
        return self.last(max(at_least, self.times.size - int(self.times.searchsorted(time))))

    def mean(self) -> float:
        return float(self.values @ self.counts / self.counts.sum())


class Bins:
    """Means over equal stretches of time. Empty stretches take no room; the oldest are dropped."""

    def __init__(self, width: float, capacity: int) -> None:
        self._width = width
        self.capacity = capacity
        self._rows = np.empty((3, 2 * capacity))
        self._size = 0
        self._ends_at = -math.inf
        self._count = 0
        self._time_sum = self._value_sum = 0.0

    def add(self, time: float, value: float) -> None:
        if time >= self._ends_at:
            self._open(time)
        self._count += 1
        self._time_sum += time
        self._value_sum += value

    def series(self) -> Series:
        """A view, valid until the next `add`."""
        self._store()
        rows = self._rows[:, max(0, self._size - self.capacity) : self._size]
        return Series(rows[0], rows[1], rows[2])

    def _store(self) -> None:
        if count := self._count:
            self._rows[:, self._size - 1] = self._time_sum / count, self._value_sum / count, count

    def _open(self, time: float) -> None:
        self._store()
        if self._size == 2 * self.capacity:
            self._rows[:, : self.capacity] = self._rows[:, self.capacity :]
            self._size = self.capacity
        self._size += 1
        self._ends_at = time + self._width
        self._count, self._time_sum, self._value_sum = 0, 0.0, 0.0


class History:
    """One signal at three scales."""

    def __init__(self, window: float, slowest: float) -> None:
        self.window, self.slowest = window, slowest
        self.horizon = max(window, slowest)
        """The time over which a drift may not add up to one tolerance."""
        self.readings = Bins(window / 600, 1024)
        """Single readings, unless they come faster than 600 a window."""
        self.smoothed = Bins(window / 24, 32)
        """The latest window."""
        self.long = Bins(max(window / 24, slowest / 72), 320)
        """At least thirteen windows and four of the slowest time constants."""

    def add(self, time: float, value: float) -> None:
        self.readings.add(time, value)
        self.smoothed.add(time, value)
        self.long.add(time, value)
