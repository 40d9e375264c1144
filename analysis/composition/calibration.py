"""A calibration: made from standards, kept in a file, and used on samples."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.charts import Chart
from analysis.composition.bases import Purity
from analysis.composition.composing import Composer
from analysis.composition.curve import Curve
from analysis.composition.deciding import Clues
from analysis.composition.display import calibration_charts
from analysis.composition.inputs import UNNAMED, make_record, named_compounds
from analysis.composition.methods import CalibrationPoint, Methods
from analysis.composition.record import (
    Record,
    Standard,
    checked_fractions,
)
from analysis.composition.result import Composition
from analysis.composition.signals import (
    Readings,
    checked_temperature,
    clean_readings,
    find_signal,
)
from analysis.composition.storage import record_from_text, record_to_text
from analysis.composition.titration import Titration
from analysis.compounds import Compound
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.units import ICE_POINT

_MOST_STANDARDS = 200


class Calibration:
    """Made by `calibrate`, `load` or `from_text`. It does not change."""

    def __init__(self, record: Record, compound_file: Any = None) -> None:
        if len(record.standards) > _MOST_STANDARDS:
            raise AnalysisError(
                f"There are {len(record.standards)} standards, and the limit is {_MOST_STANDARDS}."
            )
        self._record, self._compound_file = record, compound_file
        self._methods = Methods(record)
        self._composer = Composer(self._methods, lambda: self._compounds)
        self.components: tuple[str, ...] = record.components
        self.date: datetime.date = record.date
        self.standards: tuple[Standard, ...] = record.standards
        self.titration: Titration | None = record.titration
        self.temperature: float | None = self._methods.temperature
        self.points: tuple[CalibrationPoint, ...] = tuple(self._methods.points)
        self.warnings: tuple[str, ...] = tuple(dict.fromkeys(self._methods.warnings))
        self.signals: tuple[str, ...] = tuple(
            signal for response in self._methods.responses for signal in response.signals
        )

    @classmethod
    def from_text(cls, text: str, compound_file: Any = None) -> Calibration:
        return cls(record_from_text(text), compound_file)

    @classmethod
    def load(cls, path: Path | str, compound_file: Any = None) -> Calibration:
        from analysis.files.text import decode

        try:
            return cls.from_text(decode(Path(path).read_bytes(), None)[0], compound_file)
        except AnalysisError as error:
            raise AnalysisError(f"{Path(path).name}: {error}") from None

    def to_text(self) -> str:
        return record_to_text(self._record)

    def save(self, path: Path | str, *, overwrite: bool = False) -> None:
        content = self.to_text().encode()
        try:
            with Path(path).open("wb" if overwrite else "xb") as file:
                file.write(content)
        except FileExistsError:
            raise AnalysisError(f"{path} exists already. Choose another name.") from None

    def compose(
        self,
        readings: Readings,
        *,
        temperature: float | None = None,
        near: float | None = None,
        charge: Sequence[float] | None = None,
        phase: str = "liquid",
        boiling: tuple[float, float] | None = None,
        liquid: Composition | Sequence[float] | None = None,
    ) -> Composition:
        """One sample's composition. A reading that fits none or several is a result, not an error.

        `readings` maps each signal to its replicates, read at `temperature`. Between two answers,
        `near` (an x1) picks the nearer. Otherwise one is picked only if it is far the likelier,
        given the still's `charge`, its `boiling` (T, P) and, for a vapour, its analysed `liquid`.
        """
        if phase not in ("liquid", "vapor"):
            raise AnalysisError(f'The phase is "liquid" or "vapor", not {phase!r}.')
        if near is not None and not 0 <= near <= 1:
            raise AnalysisError(f"{near:g} is not a mole fraction: it must lie between 0 and 1.")
        if boiling is not None and not all(0 < value < math.inf for value in boiling):
            raise AnalysisError(f"{boiling} is not a boiling temperature (K) and pressure (Pa).")
        count, u_liquid = len(self.components), 0.0
        if phase == "liquid":
            liquid = None
        if isinstance(liquid, Composition):
            u_liquid = max(liquid.u_x or [0.0])
            liquid = liquid.x
        clues = Clues(
            phase,
            None if charge is None else checked_fractions(charge, count, "The charge"),
            boiling,
            None if liquid is None else checked_fractions(liquid, count, "The liquid"),
            u_liquid,
        )
        for signal in readings:
            find_signal(signal)
        try:
            cleaned, temperature = clean_readings(readings), checked_temperature(temperature)
        except AnalysisError as error:
            return Composition("out of range", message=str(error))
        return self._composer.compose(cleaned, temperature, near, clues)

    def curve(self, x: ArrayLike, signal: str | None = None) -> tuple[Array, Array]:
        """A signal's value and standard uncertainty at each x1, or at each row of fractions."""
        curves = {r.signal: r for r in self._methods.responses if isinstance(r, Curve)}
        chosen = curves.get(signal or next(iter(curves), ""))
        if chosen is None:
            raise AnalysisError(f"This calibration has no curve for {signal or 'any signal'}.")
        points = np.atleast_1d(np.asarray(x, dtype=float))
        if points.ndim == 1 and len(self.components) == 2:
            points = np.column_stack([points, 1 - points])
        value, variances = chosen.predict(np.atleast_2d(points))
        return value, np.sqrt(sum(variances.values()))

    @property
    def curves(self) -> tuple[str, ...]:
        """The signals that `curve` knows. A stoichiometric titration has no curve."""
        return tuple(r.signal for r in self._methods.responses if isinstance(r, Curve))

    def describe(self) -> str:
        """A few sentences, one on each line."""
        read_at = f", read at {self.temperature - ICE_POINT:.2f} °C" if self.temperature else ""
        counted = f": {len(self.standards)} standards{read_at}" if self.standards else ""
        mixture = " + ".join(self.components) if self.components[0] != UNNAMED[0] else "A mixture"
        lines = [f"{mixture}, calibrated {self.date:%Y-%m-%d}{counted}."]
        lines += [response.describe() for response in self._methods.responses]
        for name, purity in zip(self.components, self._record.purities, strict=True):
            if purity.fraction < 1:
                rest = purity.impurity
                lines.append(f"The {name} is {100 * purity.fraction:g} % pure; the rest is {rest}.")
        return "\n".join(lines)

    def charts(self) -> list[Chart]:
        """Two for each signal: the curve or surface with its standards, and the residuals."""
        return calibration_charts(self)

    def as_json(self) -> dict[str, Any]:
        return {
            "components": list(self.components),
            "date": f"{self.date:%Y-%m-%d}",
            "temperature_K": self.temperature,
            "signals": list(self.signals),
            "methods": [response.as_json() for response in self._methods.responses],
            "standards": [
                {**vars(point), "residual": point.residual, "flag": point.flag or None}
                for point in self.points
            ],
            "warnings": list(self.warnings),
        }

    @cached_property
    def _compounds(self) -> list[Compound] | None:
        try:
            return named_compounds(self.components, self._compound_file)
        except AnalysisError:
            return None


def calibrate(
    components: Sequence[str] | None,
    standards: Sequence[Standard] = (),
    *,
    degree: int | None = None,
    basis: str = "mole",
    purities: Sequence[Purity | float] | None = None,
    u_mass: float | None = None,
    resolution: Mapping[str, float] | None = None,
    u_reading: Mapping[str, float] | None = None,
    temperature_coefficient: Mapping[str, float] | None = None,
    titration: Titration | None = None,
    compound_file: Any = None,
    date: datetime.date | str | None = None,
) -> Calibration:
    """Fit a curve (two components) or a surface (three) to each signal that the standards have.

    The form is chosen from the data, unless `degree` asks for a polynomial in the `basis` fraction.
    With a `titration`, titrant volumes go by stoichiometry, and need no standards. `purities` apply
    to standards given by masses. `resolution`, `u_reading` (one reading's standard uncertainty) and
    `temperature_coefficient` (per K) are by signal, in SI. `components` may be None for standards
    given as mole fractions.
    """
    record = make_record(
        components,
        standards,
        degree=degree,
        basis=basis,
        purities=purities,
        u_mass=u_mass,
        resolution=resolution,
        u_reading=u_reading,
        temperature_coefficient=temperature_coefficient,
        titration=titration,
        compound_file=compound_file,
        date=date,
    )
    return Calibration(record, compound_file)
