"""Which methods a calibration's record calls for, each fitted to the standards."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from analysis.composition.assay import Assay, check_against_standards
from analysis.composition.curve import Curve, Scale
from analysis.composition.fitting import Point, fit_curve
from analysis.composition.record import Record, Standard
from analysis.composition.response import Replicates
from analysis.composition.series import Coordinates
from analysis.composition.signals import (
    AMOUNTS,
    PROPERTIES,
    SIGNALS,
    clean_readings,
    infer_resolution,
)
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.units import ICE_POINT


@dataclass(frozen=True)
class CalibrationPoint:
    """A standard beside the curve for one signal, in SI. `flag` says why it was left out."""

    label: str
    signal: str
    x: tuple[float, ...]
    u_x1: float  # from the weighing
    value: float  # the mean of its replicates
    fitted: float
    flag: str = ""

    @property
    def residual(self) -> float:
        return self.value - self.fitted


@dataclass(frozen=True, eq=False)
class _Measured:
    standard: Standard
    readings: Replicates
    x: Array
    weighing: Array


@dataclass
class Methods:
    record: Record
    responses: list[Curve | Assay] = field(default_factory=list)
    points: list[CalibrationPoint] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    temperature: float | None = None

    def __post_init__(self) -> None:
        record = self.record
        self._all = [
            _Measured(item, clean_readings(item.readings), *record.composition_of(item))
            for item in record.standards
        ]
        temperatures = [item.temperature for item in record.standards if item.temperature]
        self.temperature = float(np.median(temperatures)) if temperatures else None
        if record.titration:
            self._add_titration()
        for signal in (*PROPERTIES, "other", *([] if record.titration else ["titrant_volume"])):
            if measured := [item for item in self._all if signal in item.readings]:
                self._add_curve(signal, measured)
        self._require_enough_methods()
        if record.water is None and any(p.impurity == "water" for p in record.purities):
            self.warnings.append(
                "Water is not one of the components, so as an impurity it counts as inert. It "
                "still changes the readings and the equilibrium: dry the reagent."
            )
        self.warnings += [_flag_warning(point) for point in self.points if point.flag]

    def _require_enough_methods(self) -> None:
        if not self.responses:
            raise AnalysisError(
                "Too few standards: none has a refractive index, a density or a titrant volume."
            )
        if len(self.responses) < len(self.record.components) - 1:
            raise AnalysisError(
                "Three components need two kinds of reading, such as titration and refractive "
                f"index. There is only the {SIGNALS[self.responses[0].signal].title}."
            )

    def _resolution(self, signal: str, *more: float) -> float:
        if signal in self.record.resolution:
            return self.record.resolution[signal]
        values = [value for item in self._all for value in item.readings.get(signal, ())]
        return infer_resolution(signal, [*values, *more]) if values or more else 0.0

    def _note(self, item: _Measured, signal: str, value: float, fitted: float, flag: str) -> None:
        u_x1 = float(np.linalg.norm(item.weighing[:, 0]))
        x = tuple(item.x.tolist())
        point = CalibrationPoint(item.standard.label, signal, x, u_x1, value, fitted, flag)
        self.points.append(point)

    def _scale(self, signal: str, measured: list[_Measured]) -> Scale:
        if signal != "titrant_volume":
            return Scale(signal, self.temperature, self.record.temperature_coefficient.get(signal))
        for amount in AMOUNTS:
            having = [item for item in measured if amount in item.readings]
            if len(having) == len(measured):
                sizes = [size for item in measured for size in item.readings[amount]]
                return Scale(signal, amount=amount, nominal_amount=float(np.median(sizes)))
            if having:
                lacking = next(item.standard.label for item in measured if item not in having)
                raise AnalysisError(f"{lacking} has no {SIGNALS[amount].title}, and others do.")
        return Scale(signal)

    def _add_curve(self, signal: str, measured: list[_Measured]) -> None:
        record, scale = self.record, self._scale(signal, measured)
        points = [
            Point(item.x, scale.values(item.readings, item.standard.temperature), item.weighing)
            for item in measured
        ]
        sizes = {"mass": record.molar_masses, "volume": record.molar_volumes}.get(record.basis)
        fitted = fit_curve(
            scale,
            points,
            resolution=self._resolution(signal),
            stated=record.u_reading.get(signal),
            molar_masses=record.molar_masses,
            degree=record.degree,
            variable=Coordinates(sizes or (1.0,) * len(points[0].x), f"{record.basis} fraction"),
        )
        self.responses.append(fitted.curve)
        self.warnings += fitted.warnings
        values = fitted.curve.predict(np.array([point.x for point in points]))[0]
        for index, (item, point) in enumerate(zip(measured, points, strict=True)):
            flag = fitted.flags.get(index, "")
            self._note(item, signal, float(point.values.mean()), float(values[index]), flag)
        read_at = [item.standard.temperature for item in measured if item.standard.temperature]
        if signal in PROPERTIES and scale.coefficient is None and np.ptp(read_at or [0]) > 0.25:
            self.warnings.append(
                f"The standards were read from {min(read_at) - ICE_POINT:.2f} to "
                f"{max(read_at) - ICE_POINT:.2f} °C, which changes the {SIGNALS[signal].title}. "
                "Hold the temperature, or give a temperature coefficient."
            )

    def _add_titration(self) -> None:
        record, titration = self.record, self.record.titration
        assert titration is not None
        names = [name.casefold() for name in record.components]
        if titration.analyte.casefold() not in names:
            raise AnalysisError(
                f"The titration's analyte, {titration.analyte!r}, is not one of the components: "
                f"{', '.join(record.components)}."
            )
        by_volume = titration.sample == "volume" and titration.sample_density is None
        sizes = record.molar_volumes if by_volume else record.molar_masses
        if sizes is None:
            raise AnalysisError("A titration needs the components' molar masses or volumes.")
        volumes = titration.standardisation.volumes if titration.standardisation else ()
        step = self._resolution("titrant_volume", *volumes)
        weighed = titration.sample == "mass"
        assay = Assay(
            titration,
            names.index(titration.analyte.casefold()),
            sizes,
            resolution=step if step or volumes else None,
            sample_resolution=record.resolution.get("sample_mass") if weighed else 0.0,
            stated=record.u_reading.get("titrant_volume"),
            aqueous=record.water is not None,
        )
        titrated = [i for i in self._all if all(signal in i.readings for signal in assay.signals)]
        if titrated:
            pairs = [(item.x, item.readings) for item in titrated]
            assay, flags, warnings = check_against_standards(assay, pairs)
            self.warnings += warnings
            for index, item in enumerate(titrated):
                value = float(np.mean(item.readings[assay.signal]))
                expected = float(assay.expected_volumes(item.x, item.readings).mean())
                self._note(item, assay.signal, value, expected, flags.get(index, ""))
        self.warnings += assay.doubts()
        self.responses.append(assay)


def _flag_warning(point: CalibrationPoint) -> str:
    about = SIGNALS[point.signal]
    return (
        f"The {about.title} {about.show(point.value, padded=True)} at x1 = {point.x[0]:.4g} "
        f"({point.label}) {point.flag}, and is left out. "
        f"The other standards give {about.show(point.fitted, 5)}."
    )
