"""A calibration curve or surface for one signal, and what it makes of a sample's readings."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.composition.formula import Formula
from analysis.composition.posterior import Posterior
from analysis.composition.response import (
    Observation,
    Replicates,
    paired_amounts,
    replicates_disagree,
    rounding,
    squares_about_mean,
    student_widening,
)
from analysis.composition.signals import SIGNALS
from analysis.dataset import Array
from analysis.units import ICE_POINT

# One coefficient serves the whole range of composition, so it is taken to be this far off.
_COEFFICIENT_DOUBT = 0.2


@dataclass(frozen=True)
class Scale:
    """How readings are put on one footing: one temperature, and one size of sample."""

    signal: str
    temperature: float | None = None
    coefficient: float | None = None  # per K
    amount: str | None = None  # the signal that titrant volumes are divided by
    nominal_amount: float = 1.0

    def values(self, readings: Replicates, temperature: float | None) -> Array:
        values = np.array(readings[self.signal])
        if self.amount:
            values = values * self.nominal_amount / paired_amounts(readings, self.amount)
        return values - (self.coefficient or 0.0) * self.warmer_by(temperature)

    def warmer_by(self, temperature: float | None) -> float:
        if temperature is None or self.temperature is None:
            return 0.0
        return temperature - self.temperature

    def u_temperature(self, temperature: float | None) -> float:
        if self.coefficient is None:
            return SIGNALS[self.signal].typical_drift * abs(self.warmer_by(temperature))
        return _COEFFICIENT_DOUBT * abs(self.coefficient * self.warmer_by(temperature))


@dataclass(frozen=True)
class Noise:
    resolution: float
    scatter: float  # of a standard's mean about the curve
    repeatability: float | None  # of one reading: stated, or from the standards' replicates
    between: float  # the part of the scatter that replicates do not average out

    def budget(self, values: Array) -> tuple[dict[str, float], bool]:
        """Uncertainty of the mean of a sample's replicates, and whether they disagree."""
        count = len(values)
        own = math.sqrt(squares_about_mean(values) / max(count - 1, 1))
        if self.repeatability is None:
            # Only the part that the sample's own replicates show is known to average out.
            one, between = self.scatter, 0.0
            reading = math.sqrt(one**2 - min(own, one) ** 2 * (1 - 1 / count))
        else:
            one, between = self.repeatability, self.between
            reading = one / math.sqrt(count)
        disagree = replicates_disagree(values, max(one, self.resolution / 2))
        if disagree:
            reading = own / math.sqrt(count) * student_widening(count - 1)
        floor = rounding(self.resolution)
        budget = {"reading": reading} if reading > floor else {"resolution": floor}
        return {**budget, "scatter of the standards": between}, disagree


@dataclass(frozen=True, eq=False)
class Curve:
    scale: Scale
    posterior: Posterior
    formula: Formula | None  # None: the most probable curve itself
    noise: Noise
    read_range: tuple[float, float]  # of the standards' own readings

    @property
    def signal(self) -> str:
        return self.scale.signal

    @property
    def signals(self) -> tuple[str, ...]:
        return (self.signal, self.scale.amount) if self.scale.amount else (self.signal,)

    def predict(self, x: Array) -> tuple[Array, dict[str, Array]]:
        """Beyond a binary's standards the curve goes straight on, since a polynomial would not."""
        low, high = self.posterior.branches[0].coordinates.span
        if x.shape[1] == 3 or (low <= x[:, 0].min() and x[:, 0].max() <= high):
            return self._among_standards(x)
        step = 1e-3 * (high - low)
        x1 = np.concatenate([np.clip(x[:, 0], low, high), [low, low + step, high - step, high]])
        value, variances = self._among_standards(np.column_stack([x1, 1 - x1]))
        beyond = x[:, 0] - x1[:-4]
        slope = np.where(beyond < 0, value[-3] - value[-4], value[-1] - value[-2]) / step
        return value[:-4] + slope * beyond, {key: v[:-4] for key, v in variances.items()}

    def _among_standards(self, x: Array) -> tuple[Array, dict[str, Array]]:
        likely, variance = self.posterior.at(x)
        value = self.formula.at(x) if self.formula else likely
        return value, {"calibration": variance, "lack of fit": (value - likely) ** 2}

    def covers(self, value: float) -> bool:
        margin = self.noise.resolution / 2 + 1e-12 * abs(value)
        return self.read_range[0] - margin <= value <= self.read_range[1] + margin

    def observe(self, readings: Replicates, temperature: float | None) -> Observation:
        signal, scale = SIGNALS[self.signal], self.scale
        values = scale.values(readings, temperature)
        budget, disagree = self.noise.budget(values)
        if scale.amount:
            # An end point's error is a volume, so it weighs more on a smaller sample.
            smaller = scale.nominal_amount / float(np.mean(readings[scale.amount]))
            budget = {source: u * max(smaller, 1.0) for source, u in budget.items()}
        warnings = []
        if disagree:
            shown = ", ".join(signal.show(value) for value in readings[self.signal])
            warnings.append(f"The readings {shown} differ by more than the standards' did.")
        drift = scale.u_temperature(temperature)
        if temperature and scale.temperature and drift > 0.5 * math.hypot(*budget.values()):
            remedy = (
                "It was not corrected, and its uncertainty is larger. Read it again, or give the "
                "calibration a temperature coefficient."
                if scale.coefficient is None
                else "It was corrected with the temperature coefficient."
            )
            warnings.append(
                f"The {signal.title} was read at {temperature - ICE_POINT:.2f} °C, and the "
                f"standards at {scale.temperature - ICE_POINT:.2f} °C. {remedy}"
            )
        budget["temperature"] = drift
        return Observation(float(values.mean()), budget, tuple(warnings))

    def name_value(self, value: float) -> str:
        return f"a {SIGNALS[self.signal].title} of {SIGNALS[self.signal].show(value)}"

    def explain_miss(self, value: float, low: float, high: float) -> str:
        signal = SIGNALS[self.signal]
        return (
            f"The {signal.title} {signal.show(value)} is outside the calibration, which covers "
            f"{signal.show(low, 5)} to {signal.show(high, 5)}. Check the reading, or add a "
            "standard beyond it."
        )

    def as_json(self) -> dict[str, Any]:
        formula = (
            self.formula if self.formula and len(self.formula.coordinates.sizes) == 2 else None
        )
        sizes = formula.coordinates.sizes if formula else None
        return {
            "signal": self.signal,
            "description": self.describe(),
            "degree": self.formula.degree if self.formula else None,
            "k": sizes[0] / sizes[1] if sizes else None,
            "coefficients": formula.power_coefficients().tolist() if formula else None,
            "scatter": self.noise.scatter,
            "resolution": self.noise.resolution,
        }

    def describe(self) -> str:
        signal = SIGNALS[self.signal]
        form = self.formula.describe() if self.formula else "smoothed Redlich-Kister series"
        per = ""
        if self.scale.amount:
            per = f" per {SIGNALS[self.scale.amount].show(self.scale.nominal_amount, 5)} of sample"
        return (
            f"{signal.title.capitalize()}{per}: {form}; "
            f"the standards scatter by {signal.show(self.noise.scatter, 2)}."
        )
