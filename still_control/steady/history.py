"""The past of one signal, in a fixed amount of memory."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Bins:
    """Means over equal stretches of time. Empty stretches take no room; the oldest are dropped."""

    def __init__(self, width: float, capacity: int) -> None:
        self.width = width
        self._capacity = capacity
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

    def arrays(self) -> tuple[Array, Array, Array]:
        """Mean times, mean values and counts, oldest first. Valid until the next `add`."""
        self._store()
        times, values, counts = self._rows[:, max(0, self._size - self._capacity) : self._size]
        return times, values, counts

    def _store(self) -> None:
        if count := self._count:
            self._rows[:, self._size - 1] = self._time_sum / count, self._value_sum / count, count

    def _open(self, time: float) -> None:
        self._store()
        if self._size == 2 * self._capacity:
            self._rows[:, : self._capacity] = self._rows[:, self._capacity :]
            self._size = self._capacity
        self._size += 1
        self._ends_at = time + self.width
        self._count, self._time_sum, self._value_sum = 0, 0.0, 0.0
