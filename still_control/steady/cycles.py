"""Find an oscillation in noisy, unevenly timed readings."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from still_control.steady.history import Array, Series

HARMONICS = np.arange(1, 4)  # enough for the peaks of a triangle or a sawtooth
ONE_TURN = np.exp(2j * np.pi * np.outer(np.arange(24) / 24, HARMONICS))
MOST_CELLS = 4096


@dataclass(frozen=True)
class Cycle:
    amplitude: float
    u_amplitude: float
    period: float


def strongest_cycle(times: Array, deviations: Array) -> Cycle:
    """The tallest peak of the spectrum. `deviations` have had their mean and slope removed."""
    elapsed = times - times[0]
    interval = float(np.sort(np.diff(elapsed))[(times.size - 1) // 2])
    cell = max(interval / 2, elapsed[-1] / MOST_CELLS)
    gridded = np.bincount(np.rint(elapsed / cell).astype(int), deviations)
    padded = 1 << (4 * gridded.size).bit_length()
    spectrum = np.abs(np.fft.rfft(gridded, padded))
    lowest = padded // gridded.size  # one turn in the whole span
    peak = lowest + int(spectrum[lowest : padded // 4 + 1].argmax())
    period = float(padded * cell / peak)

    turns = np.exp(-2j * np.pi / period * elapsed)
    terms = np.array([deviations @ turns**k for k in HARMONICS]) * 2 / times.size
    terms[1:] *= HARMONICS[1:] * 2 * interval < period  # the rest are aliases
    unexplained = deviations @ deviations / times.size - np.sum(np.abs(terms) ** 2) / 2
    # At two readings a turn the spectrum counts a cycle twice; none exceeds its own readings.
    amplitude = min(np.abs((ONE_TURN @ terms).real).max(), np.abs(deviations).max())
    return Cycle(float(amplitude), math.sqrt(2 * max(0.0, unexplained) / times.size), period)


def last_swing(series: Series, level: float, reach: float) -> float:
    """How long the signal was gone, when it last left `level` by `reach` and came back; or 0."""
    offsets = series.values - level
    far = np.flatnonzero(np.abs(offsets) > reach)
    if far.size == 0:
        return 0.0
    home = np.flatnonzero(offsets * np.sign(offsets[far[-1]]) < reach / 4)
    after = int(home.searchsorted(far[-1]))
    if not 0 < after < home.size:
        return 0.0
    return float(series.times[home[after]] - series.times[home[after - 1]])
