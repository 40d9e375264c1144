"""What a stream of readings shows about its sensor: rate, step, noise, spikes and freezing."""

from __future__ import annotations

import math
from collections import deque
from itertools import pairwise
from statistics import median

from still_control.steady.trend import MEDIAN_BEND

Sample = tuple[float, float]  # time, value

RECENT = 32  # readings from which the rate and the noise are judged
LONGEST_SPIKE = 2  # readings
SPIKE_SIGMAS = 4.5
FINE_RESOLUTION = 0.02  # of the tolerance: no live signal rests within so small a step
FROZEN_REPEATS = 12


class Sensor:
    """Values are in tolerances."""

    def __init__(self, resolution: float, window: float) -> None:
        self._resolution = resolution
        self._window = window
        self._recent: deque[Sample] = deque(maxlen=RECENT)
        self._accepted: deque[float] = deque(maxlen=3)
        self._smallest_change = math.inf
        self._ticks = 0  # times that a repeating reading has made the smallest change
        self._repeats = 0
        self._changed_at = 0.0
        self._was_noisy = False
        self.held: list[Sample] = []
        """The latest readings, if they jumped and may yet prove to be a spike."""
        self.spike_times: deque[float] = deque(maxlen=1000)

    def add(self, time: float, value: float) -> list[Sample]:
        """Return the readings that are now known not to be spikes."""
        self._note_change(time, value)
        self._recent.append((time, value))
        if self._is_jump(value):
            self.held.append((time, value))
            if len(self.held) <= LONGEST_SPIKE:
                return []
            accepted = self.held
        else:
            self.spike_times.extend(held_at for held_at, _ in self.held)
            accepted = [(time, value)]
        self.held = []
        self._accepted.extend(value for _, value in accepted)
        return accepted

    @property
    def interval(self) -> float:
        """The usual wait for a reading. Not the median, since readings may come in bursts."""
        waits = sorted(b[0] - a[0] for a, b in pairwise(self._recent))
        return waits[3 * len(waits) // 4] if waits else 0.0

    @property
    def step(self) -> float:
        """The resolution: the one given, or the smallest change seen if that is larger."""
        if self._smallest_change == math.inf:
            # A reading that has never changed may be hiding any drift behind its last digit.
            return self._resolution or 1.0
        if self._ticks < 2 and (self._resolution or self._smallest_change > 3):
            return self._resolution  # that was a move of the signal, not the sensor's step
        return max(self._resolution, self._smallest_change)

    @property
    def stuck(self) -> bool:
        if self._repeats < FROZEN_REPEATS:
            return False
        unchanged_for = self._recent[-1][0] - self._changed_at
        fine = 0 < self._resolution <= FINE_RESOLUTION
        return self._was_noisy or (fine and unchanged_for >= self._window)

    @property
    def suspect(self) -> bool:
        """Whether a noisy signal has repeated a few times, though too few to call it stuck."""
        return self._was_noisy and self._repeats >= FROZEN_REPEATS // 2

    def _note_change(self, time: float, value: float) -> None:
        if not self._recent:
            self._changed_at = time
            return
        change = abs(value - self._recent[-1][1])
        if change < 1e-9:
            self._repeats += 1
            if self._repeats == 3:
                self._was_noisy = self._noise_spans_steps()
            return
        if change < 0.9 * self._smallest_change:
            self._smallest_change, self._ticks = change, 0
        if self._repeats and change < 1.1 * self._smallest_change:
            self._ticks += 1
        self._repeats, self._changed_at = 0, time

    def _bends(self) -> list[float]:
        """Second differences: noise, with any steady slope taken out."""
        changes = [b[1] - a[1] for a, b in pairwise(self._recent)]
        return [b - a for a, b in pairwise(changes)]

    def _noise_spans_steps(self) -> bool:
        """Whether the readings jittered by too many steps to repeat for long by chance."""
        bends = self._bends()[:-3]  # without the repeats
        if len(bends) < 8 or sum(a * b < 0 for a, b in pairwise(bends)) < 0.4 * len(bends):
            return False
        # On a fast climb every change is many steps, and only the bends show the step.
        sizes = [abs(bend) for bend in bends]
        floor = 0.01 * self._smallest_change
        step = min([self._smallest_change, *(size for size in sizes if size > floor)])
        usual, latest = median(sizes), median(sizes[-6:])
        # Noise stops short, whereas ringing that was read sparsely dies away.
        return usual > 2.5 * max(step, self._resolution) and latest > usual / 5

    def _is_jump(self, value: float) -> bool:
        if len(self._accepted) < 3:
            return False
        distance = abs(value - sorted(self._accepted)[1])
        if distance <= 1 or distance <= 1.5 * self.step:
            return False
        noise = median(map(abs, self._bends())) / MEDIAN_BEND
        return distance > SPIKE_SIGMAS * 1.2 * noise  # the median of three adds its own scatter
