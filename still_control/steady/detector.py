"""The steady-state rule for one signal, fed one reading at a time."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from still_control.errors import StillError
from still_control.steady.history import FEWEST_BINS, History
from still_control.steady.rule import Judgement
from still_control.steady.sensor import Sensor
from still_control.steady.standard import TO_BECOME_STEADY, TO_STAY_STEADY, Objection
from still_control.steady.verdict import Verdict

LONGEST_GAP = 1 / 3  # of a window, or else three of the usual waits between readings
MOST_SPIKES = 0.1  # of a window's readings, or of the last twenty
FURTHEST_STRAY = 1.5  # tolerances from the mean that was declared steady
HUGE = 1e60  # tolerances; the square of more would overflow


class Detector:
    """Say when a signal has stayed within `tolerance` of where it will end for a whole `window`.

    `slowest` is the slowest time constant of the apparatus, by default three windows. Times are
    in seconds. `resolution` is the step of the readings, in the unit of `tolerance`; left at
    zero, it is inferred. Only past readings are used, in a fixed amount of memory.

    >>> detector = Detector(tolerance=0.05, window=600)
    >>> detector.add(0.0, 351.45).reason
    'waiting for a whole window of readings'
    """

    def __init__(
        self,
        tolerance: float,
        window: float,
        slowest: float | None = None,
        *,
        resolution: float = 0.0,
    ) -> None:
        slowest = 3 * window if slowest is None else slowest
        sizes = {"tolerance": tolerance, "window": window, "slowest time constant": slowest}
        for name, size in sizes.items():
            if not 0 < size < math.inf:
                raise StillError(f"The {name} must be a number above zero, not {size:g}.")
        if not 0 <= resolution < math.inf:
            raise StillError(f"The resolution must be zero or more, not {resolution:g}.")
        self.tolerance, self.window, self.slowest = tolerance, window, slowest
        self.resolution = resolution
        self.reset()

    def reset(self) -> None:
        """Forget every reading, as after a new charge."""
        self._sensor = Sensor(self.resolution / self.tolerance, self.window)
        self._history = History(self.window, self.slowest)
        self._read_at = self._due_at = -math.inf
        self._declared_mean = 0.0
        self.verdict = Verdict(False, "waiting for readings")

    def add(self, time: float, value: float | None) -> Verdict:
        """Take a reading, or None for one that failed or is overdue, and give the verdict.

        The verdict is renewed 5 to 20 times a window, and at once when a steady signal jumps.
        """
        if not math.isfinite(time):
            raise StillError(f"A reading's time must be a number, not {time}.")
        urgent = False
        if value is not None and math.isfinite(value):
            urgent = self._record(time, max(-HUGE, min(value / self.tolerance, HUGE)))
        if urgent or time >= self._due_at:
            self.verdict = self._judge(max(time, self._read_at))
            self._due_at = time + self._pause()
        return self.verdict

    def _record(self, time: float, value: float) -> bool:
        """Keep a reading, and say whether it calls for a new verdict at once."""
        wait = time - self._read_at
        if wait < 0:
            raise StillError(f"Time ran backwards, from {self._read_at:g} s to {time:g} s.")
        self._read_at = time
        accepted = self._sensor.add(time, value)
        if wait > max(self.window, self.slowest) and wait > 5 * self._sensor.interval:
            # A line across so long a gap would say nothing of the present.
            self._history = History(self.window, self.slowest)
            accepted = [sample for sample in accepted if sample[0] == time]
        for sample in accepted:
            self._history.add(*sample)
        if self._sensor.stuck != self.verdict.stuck:
            return True
        return self.verdict.steady and (len(accepted) > 1 or wait > self.window / 20)

    def _pause(self) -> float:
        """Judging is the costly part, so it is frequent only while the signal is nearly steady."""
        bound = self.verdict.drift_bound
        if self.verdict.steady:
            return self.window / 5
        return self.window / (10 if bound is not None and bound > 2 * self.tolerance else 20)

    def _judge(self, now: float) -> Verdict:
        if self._sensor.stuck:
            return Verdict(False, "the reading no longer changes: check the sensor", stuck=True)
        interval = self._sensor.interval
        if objection := self._missing_readings(now, interval):
            return Verdict(False, objection.reason, eta=objection.eta)

        was_steady, sparse = self.verdict.steady, interval > self.window / 20
        standard = TO_BECOME_STEADY
        if self.verdict.since is not None:
            standard = replace(TO_STAY_STEADY, trusted_for=now - self.verdict.since + self.window)
        judgement = Judgement(self._history, now, self._sensor.step, sparse, standard)
        objection = judgement.objection or self._doubtful_readings(now, interval, sparse)
        if not was_steady:
            self._declared_mean = judgement.mean
        elif objection is None and abs(judgement.mean - self._declared_mean) > FURTHEST_STRAY:
            objection = Objection("it has crept away from where it settled", self.window / 2)
        bound = judgement.drift_bound
        return Verdict(
            steady=objection is None,
            reason=objection.reason if objection else "steady",
            since=None if objection else self.verdict.since if was_steady else now,
            eta=objection.eta if objection else 0.0,
            mean=judgement.mean * self.tolerance,
            u_mean=judgement.u_mean * self.tolerance,
            drift_bound=bound * self.tolerance if bound < math.inf else None,
        )

    def _missing_readings(self, now: float, interval: float) -> Objection | None:
        longest_gap = max(LONGEST_GAP * self.window, 3 * interval)
        if now - self._read_at > longest_gap:
            return Objection("waiting for readings", None)
        times = self._history.readings.series().times
        start = now - self.window
        lacking = FEWEST_BINS - self._history.smoothed.series().times.size
        if lacking > 0 or times[0] > start:
            unfilled = times[0] - start if times.size else self.window
            eta = float(max(unfilled, lacking * interval))
            if unfilled > 0:
                return Objection("waiting for a whole window of readings", eta)
            return Objection(f"waiting for {lacking} more reading{'s' * (lacking > 1)}", eta)
        edges = np.maximum(times[max(0, int(times.searchsorted(start)) - 1) :], start)
        gaps = np.flatnonzero(edges[1:] - edges[:-1] > longest_gap)
        if gaps.size:
            eta = float(edges[gaps[-1] + 1] - start - longest_gap)
            return Objection("waiting for the window to fill again after a gap", eta)
        return None

    def _doubtful_readings(self, now: float, interval: float, sparse: bool) -> Objection | None:
        lately = max(self.window, 20 * interval)
        spikes = sum(time > now - lately for time in self._sensor.spike_times)
        if spikes > 2 and spikes * interval > MOST_SPIKES * lately:
            return Objection(f"{spikes} recent spikes are too many to ignore", lately / 2)
        if self._sensor.held and (sparse or not self.verdict.steady):
            return Objection("waiting to see whether the last reading was a spike", interval)
        if self._sensor.suspect and not self.verdict.steady:
            return Objection("waiting to see whether the sensor has stuck", 6 * interval)
        return None
