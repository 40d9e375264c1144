"""What a calibration is made from: the standards as measured, and the user's choices."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.composition.bases import Purity, Reagents
from analysis.composition.signals import Readings, checked_temperature, clean_readings
from analysis.composition.titration import Titration
from analysis.dataset import Array
from analysis.errors import AnalysisError


@dataclass(frozen=True)
class Standard:
    """A mixture of known composition, by `masses` (kg from each bottle) or mole fractions `x`.

    `readings` maps a signal to its replicates, in SI. `temperature` (K) is that of the readings.
    """

    masses: Sequence[float] | None = None
    x: Sequence[float] | None = None
    readings: Readings = field(default_factory=dict)
    temperature: float | None = None
    label: str = ""


@dataclass(frozen=True)
class Record:
    components: tuple[str, ...]
    standards: tuple[Standard, ...]
    date: datetime.date
    purities: tuple[Purity, ...]
    molar_masses: tuple[float, ...] | None = None
    molar_volumes: tuple[float, ...] | None = None
    water: int | None = None
    degree: int | None = None
    basis: str = "mole"
    u_mass: float = 0.0
    resolution: Mapping[str, float] = field(default_factory=dict)
    u_reading: Mapping[str, float] = field(default_factory=dict)
    temperature_coefficient: Mapping[str, float] = field(default_factory=dict)
    titration: Titration | None = None

    @property
    def reagents(self) -> Reagents | None:
        return Reagents(self.molar_masses, self.purities, self.water) if self.molar_masses else None

    def composition_of(self, standard: Standard) -> tuple[Array, Array]:
        """Mole fractions, and their shifts for one standard uncertainty of each weighing."""
        if standard.masses is None:
            return np.array(standard.x), np.zeros((1, len(self.components)))
        if self.reagents is None:
            raise AnalysisError("Weighed standards need the components' molar masses.")
        x = self.reagents.mole_fractions(standard.masses)
        return x, self.reagents.balance_shifts(standard.masses, self.u_mass)


def checked_fractions(values: Sequence[float] | float, count: int, what: str) -> Array:
    """All the mole fractions, from all or from all but the last."""
    x = np.atleast_1d(np.asarray(values, dtype=float))
    if x.shape == (count - 1,):
        x = np.append(x, 1 - x.sum())
    if x.shape != (count,) or not (x.min() > -1e-9 and abs(x.sum() - 1) < 2.5e-3):
        shown = ", ".join(f"{value:g}" for value in np.ravel(values))
        raise AnalysisError(
            f"{what} must be {count} mole fractions from 0 to 1 that add up to 1, not {shown}."
        )
    x = np.maximum(x, 0)
    return x if abs(x.sum() - 1) < 1e-12 else x / x.sum()


def checked_standards(standards: Sequence[Standard], count: int) -> tuple[Standard, ...]:
    """Labelled copies, with plain tuples. Every standard's problem is reported at once."""
    checked, problems = [], []
    for number, standard in enumerate(standards, 1):
        label = standard.label or f"standard {number}"
        try:
            checked.append(_checked_standard(standard, count, label))
        except AnalysisError as error:
            problems.append(f"{label}: {error}")
    if problems:
        raise AnalysisError("\n".join(problems[:20]))
    return tuple(checked)


def _checked_standard(standard: Standard, count: int, label: str) -> Standard:
    masses = x = None
    if (standard.masses is None) == (standard.x is None):
        raise AnalysisError("Give its masses or its mole fractions, but not both.")
    if standard.masses is not None:
        masses = tuple(float(mass) for mass in standard.masses)
        if len(masses) != count or not (min(masses) >= 0 and 0 < sum(masses) < np.inf):
            shown = ", ".join(f"{mass * 1e3:g} g" for mass in masses)
            raise AnalysisError(f"It needs {count} masses, none of them negative, not {shown}.")
    elif standard.x is not None:
        x = tuple(checked_fractions(standard.x, count, "Its composition").tolist())
    temperature = checked_temperature(standard.temperature)
    return Standard(masses, x, clean_readings(standard.readings), temperature, label)
