"""The steady-state rule for one signal."""

from __future__ import annotations

import math

import numpy as np

from still_control.errors import StillError
from still_control.steady.history import Bins
from still_control.steady.sensor import Sensor
from still_control.steady.verdict import Verdict


class Detector:
    def __init__(
        self,
        tolerance: float,
        window: float,
        slowest: float | None = None,
        *,
        resolution: float = 0.0,
    ) -> None:
        self.tolerance, self.window, self.resolution = tolerance, window, resolution
        self.slowest = 3 * window if slowest is None else slowest
        if not min(tolerance, window, self.slowest) > 0:
            raise StillError("The tolerance, window and slowest time constant must be positive.")
        self.reset()

    def reset(self) -> None:
        self._sensor = Sensor(self.resolution / self.tolerance, self.window)
        self._bins = Bins(max(self.window / 24, self.slowest / 72), 320)
        self._judged_at = self._read_at = -math.inf
        self.verdict = Verdict(False, "waiting for readings")

    def add(self, time: float, value: float | None) -> Verdict:
        if value is not None and math.isfinite(value):
            self._read_at = time
            for sample in self._sensor.add(time, value / self.tolerance):
                self._bins.add(*sample)
        if time - self._judged_at >= self.window / 20:
            self._judged_at = time
            self.verdict = self._judge(time)
        return self.verdict

    def _judge(self, now: float) -> Verdict:
        if self._sensor.stuck:
            return Verdict(False, "the sensor seems stuck", stuck=True)
        if now - self._read_at > max(self.window / 4, 3 * self._sensor.interval):
            return Verdict(False, "waiting for readings")
        t, y, _ = self._bins.arrays()
        if t.size < 6 or now - t[0] < self.window:
            return Verdict(False, "waiting for a whole window of readings")
        best, noise = math.inf, 0.0
        for span in self.window * 1.4 ** np.arange(9):
            n = max(6, int(np.count_nonzero(t >= now - span)))
            x, v = t[-n:] - t[-n:].mean(), y[-n:] - y[-n:].mean()
            slope = x @ v / (x @ x)
            r = v - slope * x
            rho = min(0.9, max(0.0, r[1:] @ r[:-1] / (r @ r + 1e-30) + 2 / n))
            spread = math.sqrt(r @ r / (n - 2) * (1 + rho) / (1 - rho))
            hidden = self._sensor.step / (x[-1] - x[0]) if r @ r < 1e-9 else 0.0
            bound = (abs(slope) + 2.5 * spread / math.sqrt(x @ x) + hidden) * self.slowest
            if bound < best and v.std() < 0.7:
                best, noise = bound, spread
        recent = y[t >= min(now - self.window, t[-4])]
        mean = float(recent.mean())
        limit = 1.3 if self.verdict.steady else 1.0
        steady = best <= limit and float(np.abs(recent - mean).max()) <= limit + 0.3
        since = self.verdict.since if self.verdict.steady else now
        return Verdict(
            steady,
            "steady" if steady else "still moving",
            since if steady else None,
            0.0 if steady else None,
            mean=mean * self.tolerance,
            u_mean=noise / math.sqrt(recent.size) * self.tolerance,
            drift_bound=best * self.tolerance if best < math.inf else None,
        )
