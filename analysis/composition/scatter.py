"""What is known of the standards' scatter before their curve is looked at."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis.dataset import Array

# The prior chance that reading noise is all there is, with no errors of handling on top:
_IF_NOISE_IS_KNOWN = 0.6
_IF_ONLY_ROUNDING_IS_KNOWN = 0.12
_LOG_RANGE = 4.0  # otherwise the scatter is spread evenly over about this many factors of e


@dataclass(frozen=True)
class ScatterPrior:
    """Standard deviations of a typical standard's mean, in the signal's unit."""

    rounding: float
    reading: float = 0.0  # stated, or from replicates; 0 if unknown
    freedom: float = np.inf  # of `reading`
    weighing: float = 0.0

    @property
    def floor(self) -> float:
        least = self.reading if np.isinf(self.freedom) else self.reading / 3
        return float(np.hypot(max(self.rounding, least), self.weighing))

    def weights(self, scatters: Array) -> Array:
        """The prior weight of each value on a geometric ladder."""
        from scipy.special import chdtrc

        half_step = np.sqrt(scatters[1] / scatters[0])
        edges = np.append(scatters / half_step, scatters[-1] * half_step)
        if self.reading and np.isfinite(self.freedom):
            unweighed = np.maximum(edges**2 - self.weighing**2, 1e-12 * self.reading**2)
            explained = chdtrc(self.freedom, self.freedom * self.reading**2 / unweighed)
        else:
            explained = np.ones(len(edges))
        explained[edges < self.floor] = 0.0
        chance = _IF_NOISE_IS_KNOWN if self.reading else _IF_ONLY_ROUNDING_IS_KNOWN
        beyond = (explained[:-1] + explained[1:]) * np.log(half_step) / _LOG_RANGE
        return chance * np.diff(explained) + (1 - chance) * beyond + 1e-12
