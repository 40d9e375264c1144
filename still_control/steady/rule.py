"""The tests that a full window of readings must pass. Values are in tolerances."""

from __future__ import annotations

import math

import numpy as np

from still_control.steady.cycles import strongest_cycle
from still_control.steady.drift import Drift, drifting
from still_control.steady.history import FEWEST_BINS, Array, History, Series
from still_control.steady.standard import Objection, Standard, multiple
from still_control.steady.trend import MEDIAN_BEND, Trends

SINE_VARIANCE = 0.5  # of a sine wave as large as the tolerance
SPARSE_MEMORY = 14  # readings; a few alone may all fall on the same phase of a cycle
DITHER = 0.45  # steps of noise, with which a mean sees through rounding


def _white_variance(values: Array) -> float:
    changes = values[1:] - values[:-1]
    return float(changes @ changes) / (2 * changes.size)


def _blind_part(readings: Series, step: float) -> float:
    """How far the signal can move unseen: a whole step, unless noise makes the digit flicker."""
    changes = np.minimum(np.abs(readings.values[1:] - readings.values[:-1]), step)
    jitter = math.sqrt(changes @ changes / (2 * changes.size) * readings.counts[-2])
    return max(0.0, step - jitter / DITHER)


class Judgement:
    """One look at the history, cheapest test first: excursion, drift, oscillation.

    `step` is the sensor's resolution. `sparse` readings are too few to tell a cycle from noise.
    """

    def __init__(
        self, history: History, now: float, step: float, sparse: bool, standard: Standard
    ) -> None:
        self._history, self._now = history, now
        self._step, self._sparse, self._standard = step, sparse, standard
        self._readings = history.readings.series()
        self._smoothed = history.smoothed.series()

        latest = self._readings.since(now - history.window, at_least=3)
        self.mean = latest.mean()
        offsets, count = latest.values - self.mean, float(latest.counts.sum())
        self._u_noise = math.sqrt(offsets @ offsets / (offsets.size - 1) / offsets.size)
        self._root_count = math.sqrt(count)
        self._blind = _blind_part(self._readings.last(max(FEWEST_BINS, offsets.size)), step)
        self.drift_bound = math.inf
        self.objection = self._excursion() or self._drift_or_oscillation()
        u_noise = max(self._u_noise, step / math.sqrt(12 * count))
        self.u_mean = math.sqrt(u_noise**2 + self._blind**2 / 12)

    def _excursion(self) -> Objection | None:
        """The whole window must lie near where it ends, noise aside."""
        values = self._smoothed.since(self._now - self._history.window, at_least=3).values
        later = values[values.size // 2 :]
        excursion = float(np.abs(values - later.sum() / later.size).max())
        if excursion <= self._standard.limit:
            return None
        recent = self._smoothed.last(max(12, values.size)).values
        bends = np.abs(recent[2:] - 2 * recent[1:-1] + recent[:-2])
        noise = np.sort(bends)[bends.size // 2] / MEDIAN_BEND
        if excursion <= self._standard.limit + max(2 * noise, min(self._step / 2, 1)):
            return None
        return self._movement(excursion)

    def _movement(self, excursion: float) -> Objection:
        """Describe a window that moved, and extend its decay to guess the wait."""
        history = self._history
        times, values, _ = self._smoothed.since(self._now - history.window, at_least=FEWEST_BINS)
        third = times.size // 3
        (start, middle, end), (first, second, last) = (
            np.array([times, values])[:, -3 * third :].reshape(2, 3, third).sum(axis=2) / third
        ).tolist()
        rate, earlier_rate = (last - second) / (end - middle), (second - first) / (middle - start)
        self.drift_bound = max(excursion, abs(rate) * history.horizon)
        middle_value, amplitude = (values.max() + values.min()) / 2, float(np.ptp(values)) / 2
        sides = (values > middle_value)[np.abs(values - middle_value) > amplitude / 2]
        if np.count_nonzero(sides[1:] != sides[:-1]) >= 3 and amplitude > 1:
            return self._swinging("oscillating by", amplitude)
        if rate * earlier_rate <= 0 or abs(rate) * history.window < 1:
            reason = f"it moved by {multiple(excursion)} within the last window"
            return Objection(reason, history.window * (1 + math.log1p(excursion) / 2))
        decay_rate = math.log(earlier_rate / rate) / ((end - start) / 2)
        return drifting(rate, 1 / max(decay_rate, 1 / history.slowest), history)

    def _drift_or_oscillation(self) -> Objection | None:
        history = self._history
        if history.long.series().times.size < FEWEST_BINS:
            return Objection("waiting for enough history to judge the drift", history.slowest / 4)
        drift = Drift(history, self._now, self.mean, self._blind, self._standard)
        self.drift_bound, self._u_noise = drift.bound, drift.noise / self._root_count
        if drift.span is not None:
            return self._oscillation(drift.trends, drift.span) or drift.objection()
        return drift.objection()

    def _oscillation(self, trends: Trends, span: int) -> Objection | None:
        """Judge a cycle over all the time that it has been about this size, not one lucky span."""
        alike = trends.variance[span] * (1 + 4 / math.sqrt(trends.freedom[span]))
        # Not the very longest, which may reach into the approach.
        longest = max(span, int(np.flatnonzero(trends.variance <= alike)[-1]) - 1)
        long = self._history.long.series()
        start = long.times[-1] - trends.length[longest]
        if self._sparse:
            start = min(start, self._first_crossing(self._readings.last(SPARSE_MEMORY)))
        objection = self._scatter(self._readings.since(start, at_least=FEWEST_BINS))
        if objection is None and self._readings.times[0] > start:
            return self._scatter(long.since(start, at_least=FEWEST_BINS))
        return objection

    def _first_crossing(self, series: Series) -> float:
        """When the signal first passed its present level, which a plain approach never does."""
        above = series.values > self.mean
        crossed = np.flatnonzero(above != above[0])
        return float(series.times[crossed[0]]) if crossed.size else self._now

    def _scatter(self, series: Series) -> Objection | None:
        times, values, _ = series
        elapsed, deviations = times - times.sum() / times.size, values - values.sum() / times.size
        deviations -= elapsed * (elapsed @ deviations / (elapsed @ elapsed))
        freedom = times.size - 2
        variance = float(deviations @ deviations) / freedom
        limit, proof = self._standard.limit, self._standard.cycle_proof
        if variance > 0.4 * SINE_VARIANCE * limit**2 and times.size >= 24:
            cycle = strongest_cycle(times, deviations)
            at_most = cycle.amplitude + proof * cycle.u_amplitude
            if cycle.amplitude - proof * cycle.u_amplitude > limit:
                return self._swinging("oscillating by", cycle.amplitude)
            if at_most > limit:
                return self._swinging("it may be oscillating by up to", at_most)
        if not self._sparse:
            variance -= _white_variance(deviations)
        elif np.ptp(values) <= 1.01 * min(2.0, self._step):
            return None  # only the last digit flickers
        else:
            variance -= self._step**2 / 12
            spread = 2 / (9 * freedom)  # Wilson and Hilferty's quantile of χ²
            at_most = variance / (1 - spread - self._standard.proof * math.sqrt(spread)) ** 3
            # Noise counts here too, so the upper bound has room for some.
            variance = max(0.9 * variance, at_most - 0.7**2)
        size = math.sqrt(max(0.0, variance) / SINE_VARIANCE)
        return self._swinging("the readings may swing by up to", size) if size > limit else None

    def _swinging(self, words: str, amplitude: float) -> Objection:
        eta = self._history.slowest * math.log(amplitude) + self._history.window / 2
        return Objection(f"{words} {multiple(amplitude)} either way", eta)
