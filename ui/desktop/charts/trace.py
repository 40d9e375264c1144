"""One channel's readings, with a kept envelope so that any span is drawn from few values."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from analysis.dataset import Array

_QUICKER_TO_SCAN = 100_000  # readings


class _Growing:
    def __init__(self, dtype: DTypeLike) -> None:
        self._store = np.empty(64, dtype)
        self.items: NDArray = self._store[:0]

    def extend(self, items: NDArray) -> None:
        start, end = len(self.items), len(self.items) + len(items)
        if end > len(self._store):
            self._store = np.empty(end + end // 4, self._store.dtype)
            self._store[:start] = self.items
        self._store[start:end] = items
        self.items = self._store[:end]


class Trace:
    """Level k holds the least and the greatest of each 2**k readings. NaN is a failed reading.

    Values are kept to seven digits, which is plenty for a chart: results never come from here.
    """

    def __init__(self) -> None:
        self._times = _Growing(np.float64)
        values = _Growing(np.float32)
        self._levels = [(values, values)]
        self._last_frame: tuple[NDArray, NDArray] = np.array([-1, -1]), np.zeros((1, 2), np.float32)

    def __len__(self) -> int:
        return len(self._times.items)

    def extend(self, times: ArrayLike, values: ArrayLike) -> None:
        times = np.asarray(times, dtype=float)
        if len(self):
            times = np.maximum(times, self._times.items[-1])
        self._times.extend(np.maximum.accumulate(times))  # searching needs them in order
        self._levels[0][0].extend(np.asarray(values, dtype=float))
        for level, (lows, highs) in enumerate(self._levels):
            pairs = len(lows.items) // 2
            if pairs and level + 1 == len(self._levels):
                self._levels.append((_Growing(np.float32), _Growing(np.float32)))
            if not pairs or (known := len(self._levels[level + 1][0].items)) == pairs:
                break
            for pick, below, above in zip(
                (np.fmin, np.fmax), (lows, highs), self._levels[level + 1], strict=True
            ):
                fresh = below.items[2 * known : 2 * pairs]
                above.extend(pick(fresh[::2], fresh[1::2]))

    def outline(self, start: float, end: float, columns: int) -> tuple[Array, Array]:
        """The readings from `start` to `end`, or if they are many, each column's two extremes.

        One reading beyond each end comes too, so that the line reaches the chart's edge.
        """
        times, values = self._times.items, self._levels[0][0].items
        first, last = np.searchsorted(times, start), np.searchsorted(times, end, side="right")
        before, after = slice(max(first - 1, 0), first), slice(last, last + 1)
        if last - first <= 2 * columns:
            span = slice(before.start, after.stop)
            return times[span], values[span].astype(float)
        # Columns on a fixed grid stay the same from frame to frame, so the line does not shimmer.
        width = 2 ** (math.ceil(4 * math.log2((end - start) / columns)) / 4)
        grid = width * np.arange(math.floor(start / width) + 1, math.ceil(end / width))
        edges = np.concatenate([[first], np.searchsorted(times, grid).clip(first, last), [last]])
        edges = edges[np.diff(edges, prepend=-1) > 0]
        pairs = self._columns(edges)
        falling = np.diff(pairs[:, 0], append=pairs[-1, 0]) < 0  # there the greatest comes first
        extremes = np.where(falling[:, None], pairs[:, ::-1], pairs).ravel()
        return (
            np.concatenate([times[before], np.repeat(times[edges[:-1]], 2), times[after]]),
            np.concatenate([values[before], extremes, values[after]], dtype=float),
        )

    def _columns(self, edges: NDArray) -> NDArray:
        """Rows of least and greatest. Most are those of the last frame."""
        old_edges, old = self._last_frame
        at = np.searchsorted(old_edges, edges[:-1]).clip(max=len(old) - 1)
        columns = old[at]
        new = np.flatnonzero((old_edges[at] != edges[:-1]) | (old_edges[at + 1] != edges[1:]))
        starts, ends = edges[new], edges[new + 1]
        if len(new) < 10 and (ends - starts).sum() < _QUICKER_TO_SCAN:
            for index, start, end in zip(new, starts, ends, strict=True):
                values = self._levels[0][0].items[start:end]
                columns[index] = np.fmin.reduce(values), np.fmax.reduce(values)
        else:
            columns[new] = np.column_stack(self._extremes(starts, ends))
        self._last_frame = edges, columns
        return columns

    def _extremes(self, starts: NDArray, ends: NDArray) -> tuple[NDArray, NDArray]:
        """Exact for each range: at each level, an unpaired item at either end is taken off it."""
        low, high = (np.full(len(starts), np.nan, np.float32) for _ in range(2))
        for lows, highs in self._levels:
            unfinished = starts < ends
            if not unfinished.any():
                break
            for index, odd in ((starts, starts & 1), (ends - 1, ends & 1)):
                where = unfinished & (odd == 1)
                np.fmin(low, lows.items.take(index, mode="clip"), out=low, where=where)
                np.fmax(high, highs.items.take(index, mode="clip"), out=high, where=where)
            starts, ends = (starts + 1) >> 1, ends >> 1
        return low, high
