"""What every method of analysis offers: a value predicted from x, and one observed in a sample."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from analysis.composition.posterior import COVERAGE_FACTOR
from analysis.dataset import Array
from analysis.errors import AnalysisError

Replicates = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Observation:
    value: float
    budget: Mapping[str, float]  # source -> standard uncertainty of the value
    warnings: tuple[str, ...] = ()

    @property
    def variance(self) -> float:
        return sum(u * u for u in self.budget.values())


class Response(Protocol):
    @property
    def signal(self) -> str: ...

    @property
    def signals(self) -> tuple[str, ...]:
        """Everything that a sample needs for this method, the main signal first."""

    def predict(self, x: Array) -> tuple[Array, dict[str, Array]]:
        """The value at compositions of shape (n, c), and its variance by source."""

    def observe(self, readings: Replicates, temperature: float | None) -> Observation: ...

    def covers(self, value: float) -> bool:
        """Whether the value lies among those that the standards gave."""

    def name_value(self, value: float) -> str: ...

    def explain_miss(self, value: float, low: float, high: float) -> str:
        """Say why a value outside low to high has no composition."""


def student_widening(freedom: float) -> float:
    """What makes 1.96 standard deviations cover 95 % when the deviation is itself an estimate."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975)) / COVERAGE_FACTOR


def rounding(step: float) -> float:
    return step / math.sqrt(12)


def squares_about_mean(values: Array | tuple[float, ...]) -> float:
    return float(np.var(values)) * len(values)


def replicates_disagree(values: Array, u_one: float, chance: float = 0.002) -> bool:
    from scipy.special import chdtri

    return (
        len(values) > 1 and squares_about_mean(values) > chdtri(len(values) - 1, chance) * u_one**2
    )


def paired_amounts(readings: Replicates, amount: str) -> Array:
    """The mass or volume of sample behind each titration."""
    volumes, amounts = readings["titrant_volume"], readings[amount]
    if len(amounts) not in (1, len(volumes)):
        raise AnalysisError(
            f"There are {len(volumes)} titrant volumes and {len(amounts)} values of "
            f"{amount.replace('_', ' ')}. Give one for each titration, or one for all."
        )
    return np.broadcast_to(np.array(amounts), len(volumes))
