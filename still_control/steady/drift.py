"""Bound the drift that is still to come. Values are in tolerances."""

from __future__ import annotations

import math

import numpy as np

from still_control.steady.cycles import last_swing
from still_control.steady.history import FEWEST_BINS, History
from still_control.steady.standard import TO_BECOME_STEADY, Objection, Standard, multiple
from still_control.steady.tail import fit_decay, fit_tail
from still_control.steady.trend import fit_trends, widening

SPANS = np.append(0.5, 1.25 ** np.arange(40.0))  # in windows
APPROACH_HEIGHTS = (4.0, 15.0)  # the approach is fitted from where it came this close


def drifting(rate: float, time_constant: float, history: History) -> Objection:
    """Name a drift, and the wait if it dies away with this time constant."""
    per_window, to_come = abs(rate) * history.window, abs(rate) * history.horizon
    if per_window >= 1 or history.slowest <= history.window:
        size = f"{multiple(per_window)} per window"
    else:
        size = f"{multiple(to_come)} per slowest time constant"
    eta = time_constant * math.log1p(to_come) + history.window / 2
    return Objection(f"still {'rising' if rate > 0 else 'falling'}, by {size}", eta)


class Drift:
    """A decay has at most its slope times the slowest time constant still to go.

    A short span gives the present slope but a noisy one, a long span a sharp slope but a stale
    one. So every span is tried, and one that passes stands unless a shorter one contradicts it.
    `blind` is how far the signal can move unseen behind its last digit.
    """

    def __init__(
        self, history: History, now: float, level: float, blind: float, standard: Standard
    ) -> None:
        self._history, self._now, self._level = history, now, level
        self._blind, self._standard = blind, standard
        self._series = history.long.series()
        times = self._series.times
        sizes = times.size - times.searchsorted(now - history.window * SPANS)
        self.trends = trends = fit_trends(self._series, np.unique(np.maximum(sizes, FEWEST_BINS)))

        straight = np.flatnonzero((trends.bend < 3) & (trends.variance < 0.3))
        self._longest_straight = longest = int(straight[-1]) if straight.size else 0
        noise = trends.noise * widening(trends.freedom)
        # A short span that looks quieter than a long straight one was lucky.
        noise[:longest] = np.maximum(noise[:longest], trends.noise[longest])
        # A slope belongs to the middle of its span, but the window must be right from its start.
        reach = history.horizon + np.maximum(0, history.window - trends.length / 2)
        self._drift = np.abs(trends.slope) * reach
        self._u_drift = noise * trends.leverage * reach
        self._hidden = blind / trends.length * reach

        self.bound = math.inf
        self.noise = float(trends.noise[longest])
        self.span = self._proving_span()
        """The index of the shortest span that shows the drift to be small, if one does."""

    def objection(self) -> Objection | None:
        if self.span is None:
            return self._why_unproven()
        if not self._standard.trusted_for and self._is_turning(self.span):
            reason = "level for now, but it seems to be turning back"
            return Objection(reason, self._history.window / 2)
        return None

    def _proving_span(self) -> int | None:
        standard, longest = self._standard, self._longest_straight
        at_least = self._drift - standard.disproof * self._u_drift - self._hidden
        contradicted = np.maximum.accumulate(at_least) > standard.limit
        usable = np.flatnonzero(~contradicted & (self.trends.length >= self._shortest_span()))
        bounds = self._drift + self._hidden + TO_BECOME_STEADY.proof * self._u_drift
        if usable.size == 0:
            self.bound = float(bounds[longest])
            return None
        self.bound = float(bounds[usable].min())
        at_most = self._drift + self._hidden + standard.proof * self._u_drift
        passing = usable[at_most[usable] <= standard.limit]
        if passing.size:
            span = int(passing[0])
            # Of the many short spans along a steady ramp, one will look level by chance.
            if longest <= span or self._drift[longest] <= standard.limit:
                self.noise = float(self.trends.noise[max(span, longest)])
                return span
            self.bound = float(bounds[longest])
        elif self._approach_has_ended(int(usable[0])):
            return int(usable[0])
        if (
            standard.trusted_for
            and not contradicted[self.trends.length <= standard.trusted_for].any()
        ):
            return int(usable[0])
        return None

    def _shortest_span(self) -> float:
        """A window; and after a swing, too long to be the crest of the next."""
        window = 0.85 * self._history.window  # between the middles of its outer bins
        if self._standard.trusted_for:
            return window
        swing = last_swing(self._series, self._level, reach=2)
        return max(window, min(0.75 * swing, self._history.slowest))

    def _approach_has_ended(self, span: int) -> bool:
        """A decay biases every long slope; fitting it lets those earlier readings count too."""
        history, offsets = self._history, np.abs(self._series.values - self._level)
        start = self._now - history.window
        if self._drift[span] - 2 * self._u_drift[span] > 3:
            return False
        for height in APPROACH_HEIGHTS:
            far = np.flatnonzero(offsets > height)
            approach = self._series.last(offsets.size - (int(far[-1]) + 1 if far.size else 0))
            if approach.times.size < 8 or approach.times[1] >= start:
                continue
            tail = fit_tail(approach, history.slowest, at=start)
            drift = (abs(tail.slope) + self._blind / history.window) * history.horizon
            u_drift = tail.u_slope * history.horizon
            at_most = drift + max(tail.left, self._standard.proof * u_drift)
            if at_most <= self._standard.limit and self._fits(tail.variance, span, within=2):
                self.bound = drift + max(tail.left, TO_BECOME_STEADY.proof * u_drift)
                self.noise = tail.noise
                return True
        return False

    def _is_turning(self, span: int) -> bool:
        """The crest of an overshoot is level too: a dying approach cancels a drift back."""
        for stretch in (1.0, 1.5, 2.5, 4.0):
            series = self._series.since(self._now - stretch * self.trends.length[span], at_least=8)
            decay = fit_decay(series, self._history.slowest)
            if (
                decay.slope * decay.size > 0
                and abs(decay.slope) * self._history.horizon > 0.8
                and decay.gain > (2 * self.trends.noise[span]) ** 2
                and self._fits(decay.variance, span, within=4)
            ):
                return True
        return False

    def _fits(self, variance: float, span: int, within: float) -> bool:
        """Whether a curve through a longer stretch leaves little more than this span's noise."""
        return bool(variance <= within * (self.trends.variance[span] + 0.005))

    def _why_unproven(self) -> Objection:
        history, longest = self._history, self._longest_straight
        at_least = self._drift - 2 * self._u_drift - self._hidden
        if (clear := np.flatnonzero(at_least[: max(2, longest + 1)] > 1)).size:
            return drifting(float(self.trends.slope[clear[0]]), history.slowest / 2, history)
        level_for = max(history.window, float(self.trends.length[longest]))
        if self._hidden[longest] > 0.5 and self._blind * history.horizon > 0.5 * level_for:
            needed = self._blind * history.horizon
            if needed > self.trends.length[-1] and self._series.times.size == history.long.capacity:
                return Objection("the readings are too coarse for so small a tolerance", None)
            reason = "the readings repeat, and their rounding may still hide a drift"
            return Objection(reason, max(needed - level_for, history.window / 4))
        if self.bound <= 1:
            return Objection("waiting to see that the last swing does not return", history.window)
        reason = f"the drift still to come may be up to {multiple(self.bound)}"
        # The uncertainty of a slope falls as its span to the power 3/2.
        return Objection(reason, level_for * min(1.0, self.bound ** (2 / 3) - 0.8))
