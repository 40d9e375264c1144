"""Seeded traces whose truth is known, and the scoring of a steady-state rule against them.

Values are in tolerances, about a final value of zero. Times are in seconds.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import sawtooth, square

WINDOW = 600.0
DEFAULT_SLOWEST = 3 * WINDOW
MINUTE = 60.0
HOUR = 3600.0
TRUTH_TIMES = np.arange(0.0, 16 * HOUR, 2.0)


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def time_constant(rng):
    return log_uniform(rng, 1 * MINUTE, 30 * MINUTE)


def signed(rng, low, high):
    return rng.choice([-1, 1]) * log_uniform(rng, low, high)


def wave(rng, t, period):
    phase = 2 * np.pi * (t / period + rng.random())
    shapes = (np.sin, np.sin, square, lambda p: sawtooth(p, 0.5), lambda p: sawtooth(p, 0.2))
    return shapes[rng.integers(len(shapes))](phase)


# Each kind gives the true signal and its slowest time constant. Half a period counts as one.


def lag(rng, t):
    tau = time_constant(rng)
    return signed(rng, 10, 500) * np.exp(-t / tau), tau


def slow_tail(rng, t):
    fast, slow = log_uniform(rng, MINUTE, 5 * MINUTE), rng.uniform(10, 30) * MINUTE
    size, tail = signed(rng, 20, 500), log_uniform(rng, 2, 15)
    return size * np.exp(-t / fast) + np.sign(size) * tail * np.exp(-t / slow), slow


def overshoot(rng, t):
    slow = log_uniform(rng, 3 * MINUTE, 30 * MINUTE)
    fast = max(MINUTE, slow / rng.uniform(2, 8))
    size, share = signed(rng, 20, 300), rng.uniform(0.1, 0.6)
    return size * ((1 + share) * np.exp(-t / fast) - share * np.exp(-t / slow)), slow


def ringing(rng, t):
    tau = time_constant(rng)
    period = min(tau * log_uniform(rng, 0.5, 4), HOUR)
    signal = signed(rng, 10, 200) * np.exp(-t / tau) * np.cos(2 * np.pi * t / period)
    return signal, max(tau, period / 2)


def ramp_and_hold(rng, t):
    """A heater at full power, then a lag."""
    tau, end = time_constant(rng), rng.uniform(10, 60) * MINUTE
    shape = np.where(t < end, end - t + tau, tau * np.exp(-np.maximum(t - end, 0) / tau))
    return signed(rng, 20, 500) * shape / shape[0], tau


def ripple(rng, t):
    """A cycle that stays inside the tolerance."""
    signal, tau = lag(rng, t)
    period = log_uniform(rng, MINUTE, 10 * MINUTE)
    return signal + rng.uniform(0.2, 0.6) * wave(rng, t, period), max(tau, period / 2)


def _start(rng, t):
    """Half of the traces that never settle begin with an approach, as if they would."""
    signal, tau = lag(rng, t)
    return signal * rng.integers(2), tau


def drift(rng, t):
    signal, _ = _start(rng, t)
    return signal + signed(rng, 1.2, 10) * t / DEFAULT_SLOWEST, DEFAULT_SLOWEST


def limit_cycle(rng, t):
    signal, tau = _start(rng, t)
    period = log_uniform(rng, 0.5 * MINUTE, 20 * MINUTE)
    return signal + log_uniform(rng, 1.2, 5) * wave(rng, t, period), max(tau, period / 2)


def slow_cycle(rng, t):
    """Each crest is flat for much of a window."""
    signal, tau = _start(rng, t)
    period = rng.uniform(20, 60) * MINUTE
    cycle = log_uniform(rng, 1.5, 6) * np.sin(2 * np.pi * (t / period + rng.random()))
    return signal + cycle, max(tau, period / 2)


SETTLING = (lag, slow_tail, overshoot, ringing, ramp_and_hold, ripple)
RESTLESS = (drift, limit_cycle, slow_cycle)
KINDS = SETTLING + RESTLESS
FLAWS = ("white", "correlated", "spikes", "coarse", "gaps", "typed", "mixed")


@dataclass
class Trace:
    kind: str
    flaw: str
    times: np.ndarray
    values: np.ndarray  # NaN for a failed reading
    truth: np.ndarray  # at TRUTH_TIMES
    slowest: float
    noise: float
    earliest: float | None  # when a whole window first lies within tolerance for good

    def readings(self):
        for time, value in zip(self.times.tolist(), self.values.tolist(), strict=True):
            yield time, None if value != value else value

    def is_wrong(self, called):
        if self.earliest is None:
            return True
        window = self.truth[(called - WINDOW <= TRUTH_TIMES) & (called >= TRUTH_TIMES)]
        return abs(window.mean()) > 1 or np.abs(self.truth[called < TRUTH_TIMES]).max() > 2


def _noise(rng, times, correlation_time):
    noise = rng.normal(size=times.size)
    if correlation_time:
        for i, kept in enumerate(np.exp(-np.diff(times) / correlation_time), start=1):
            noise[i] = kept * noise[i - 1] + np.sqrt(1 - kept**2) * noise[i]
    return noise


def make_trace(seed):
    """Any 63 seeds in a row hold every kind with every flaw. A third never settle."""
    rng = np.random.default_rng(seed)
    kind, flaw = KINDS[seed % len(KINDS)], FLAWS[seed % len(FLAWS)]
    flaws = {flaw} if flaw != "mixed" else {"correlated", "spikes", "coarse", "gaps"}
    truth, slowest = kind(rng, TRUTH_TIMES)
    earliest = None
    if kind in SETTLING:
        earliest = TRUTH_TIMES[np.flatnonzero(np.abs(truth) > 1)[-1] + 1] + WINDOW
    duration = 5 * HOUR if earliest is None else max(3 * HOUR, 2 * earliest + 2 * HOUR)

    step = rng.uniform(2, 10) * MINUTE if "typed" in flaws else rng.uniform(5, 10)
    jitter = 0.25 if "typed" in flaws else 0.02
    times = np.cumsum(step * rng.uniform(1 - jitter, 1 + jitter, int(duration / step)))
    times -= times[0]
    noise = rng.uniform(0.1, 0.6)
    correlation_time = log_uniform(rng, 10, 60) if "correlated" in flaws else 0
    values = np.interp(times, TRUTH_TIMES, truth) + noise * _noise(rng, times, correlation_time)
    if "spikes" in flaws:
        hit = np.flatnonzero(rng.random(times.size) < rng.uniform(0.003, 0.02))
        values[hit] += [signed(rng, 3, 100) for _ in hit]
    if "coarse" in flaws or ("typed" in flaws and rng.random() < 0.5):
        resolution, offset = rng.uniform(0.3, 1.2), rng.random()
        values = (np.round(values / resolution + offset) - offset) * resolution
    if "gaps" in flaws:
        values[rng.random(times.size) < 0.03] = np.nan
        logged = np.ones(times.size, bool)
        for start in rng.uniform(0, duration, rng.poisson(duration / HOUR)):
            logged &= (times <= start) | (times > start + log_uniform(rng, MINUTE, 15 * MINUTE))
        times, values = times[logged], values[logged]
    return Trace(kind.__name__, flaw, times, values, truth, slowest, noise, earliest)


@dataclass
class Score:
    traces: int = 0
    settling: int = 0
    wrong: int = 0
    missed: int = 0
    ratios: tuple[float, ...] = ()  # of each right call's time to the earliest right time

    def count(self, trace, called):
        self.traces += 1
        self.settling += trace.earliest is not None
        if called is None:
            self.missed += trace.earliest is not None
        elif trace.is_wrong(called):
            self.wrong += 1
        else:
            self.ratios += (called / trace.earliest,)

    @property
    def median_ratio(self):
        return float(np.median(self.ratios)) if self.ratios else float("nan")


def first_steady(detector, readings):
    return next((time for time, value in readings if detector.add(time, value).steady), None)
