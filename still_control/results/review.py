"""From a notebook to its results: calibrate, compose, fit, flag and advise."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analysis import AnalysisError, Dataset, Fit, fit
from analysis.composition import Calibration, Standard, calibrate
from still_control.records.notebook import Notebook, Specimen
from still_control.results.advice import Advice, advise
from still_control.results.evaporation import with_charge
from still_control.results.points import (
    Point,
    at_plan_pressure,
    conditions_of,
    readings_of,
    temperature_of,
    with_samples,
)
from still_control.results.qualification import Qualification, qualify
from still_control.setup.experiment import Experiment
from still_control.wording import sample_name

FEWEST_TO_FIT = 3  # constants that pass exactly through a point or two can be anything


@dataclass(frozen=True, eq=False)
class Results:
    """`fits` has one entry for each data set: None while it has too few points."""

    points: tuple[Point, ...] = ()
    datasets: tuple[Dataset, ...] = ()
    fits: tuple[Fit | None, ...] = ()
    calibration: Calibration | None = None
    specimens: Mapping[str, Specimen] = field(default_factory=dict)
    suspects: Mapping[int, str] = field(default_factory=dict)  # by point number
    advice: Advice | None = None
    qualification: Qualification | None = None
    warnings: tuple[str, ...] = ()
    revision: int = 0  # the notebook's
    new_calibration: str | None = None  # made from the standards, and not yet in the run


class Reviewer:
    """Remembers the last calibration, points and fits, since most records change none."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment, self._plan = experiment, experiment.plan.table
        self._calibration: tuple[str, Calibration] | None = None
        self._sampled: dict[int, tuple[object, Point]] = {}
        self._fits: dict[float, tuple[object, Fit | None]] = {}
        self._verdict: tuple[object, Qualification | None] = None, None

    def review_or_explain(self, notebook: Notebook) -> Results:
        """Arithmetic that fails must not end a run: every raw reading is kept for another try."""
        try:
            return self.review(notebook)
        except Exception as error:
            logging.getLogger(__name__).debug("The results failed", exc_info=True)
            warning = f"The results could not be computed: {error}. The readings are all kept."
            return Results(
                specimens=notebook.specimens, warnings=(warning,), revision=notebook.revision
            )

    def review(self, notebook: Notebook) -> Results:
        warnings: list[str] = []
        calibration, new_text = self._calibrate(notebook, warnings)
        points = self._points(notebook, calibration, {})
        sets = self._fit(points)
        if not self._plan.samples.phases:  # what evaporated depends on the fit, but only slightly
            points = self._points(notebook, calibration, sets)
            sets = self._fit(points)
        for point in points:
            if point.status in ("ambiguous", "out of range"):
                warnings.append(f"Point {point.number} is {point.status}. {point.problem}")
            for phase, sample in point.samples.items():
                warnings += (f"{sample_name(point.number, phase)}: {w}" for w in sample.warnings)
        good = [point for point in points if point.status == "ok"]
        charged = [(point, notebook.points[point.number - 1].data["x"]) for point in good]
        present = notebook.contents["x"] if notebook.contents else None
        return Results(
            points=tuple(points),
            datasets=tuple(dataset for dataset, _ in sets.values()),
            fits=tuple(found for _, found in sets.values()),
            calibration=calibration,
            specimens=notebook.specimens,
            suspects={
                int(dataset.label(row).removeprefix("point ")): why
                for dataset, found in sets.values()
                for row, why in (found.suspects.items() if found else ())
            },
            advice=advise(self._experiment, sets, charged, present),
            qualification=self._qualify(sets),
            warnings=tuple(warnings),
            revision=notebook.revision,
            new_calibration=new_text,
        )

    def _calibrate(
        self, notebook: Notebook, warnings: list[str]
    ) -> tuple[Calibration | None, str | None]:
        text, samples = notebook.calibration, self._plan.samples
        by_titration_alone = text is None and samples.titration and not samples.standards
        new = None
        if by_titration_alone or (notebook.standards_changed and not notebook.pending("standard")):
            try:
                text = new = self._from_standards(notebook).to_text()
            except AnalysisError as error:
                warnings.append(f"The standards give no calibration: {error}")
                return None, None
        if text is None:
            return None, None
        if self._calibration is None or self._calibration[0] != text:
            self._calibration = text, Calibration.from_text(text, self._experiment.compound_file)
        warnings += (f"Calibration: {warning}" for warning in self._calibration[1].warnings)
        return self._calibration[1], new

    def _from_standards(self, notebook: Notebook) -> Calibration:
        samples = self._plan.samples
        made = [s for s in notebook.specimens.values() if s.kind == "standard" and not s.discarded]
        steps = {
            signal: max(reading.resolution for s in made for reading in s.readings.get(signal, ()))
            for signal in (readings_of(made[0]) if made else ())
        }
        return calibrate(
            self._plan.components,
            [Standard(s.masses, None, readings_of(s), temperature_of(s), s.name) for s in made],
            degree=samples.degree,
            purities=samples.purities,
            u_mass=samples.u_mass,
            resolution={signal: step for signal, step in steps.items() if step},
            titration=self._experiment.titration,
            compound_file=self._experiment.compound_file,
        )

    def _points(
        self,
        notebook: Notebook,
        calibration: Calibration | None,
        sets: Mapping[float, tuple[Dataset, Fit | None]],
    ) -> list[Point]:
        experiment, phases, points = self._experiment, self._plan.samples.phases, []
        for record in notebook.points:
            point = conditions_of(record, experiment, notebook)
            if phases:
                point = self._with_samples(point, record.data["x"], notebook, calibration)
            else:
                found = sets[point.target][1] if point.target in sets else None
                charge = notebook.specimens[f"Charge {point.charge}"]
                model = found.mixture if found else experiment.estimate
                point = with_charge(point, charge, experiment, model)
            if self._plan.control.hold == "nothing":
                point = at_plan_pressure(point, experiment)
            if reason := notebook.exclusions.get(point.number):
                point = replace(point, status="excluded", problem=reason)
            points.append(point)
        return points

    def _with_samples(
        self,
        point: Point,
        charge: Sequence[float],
        notebook: Notebook,
        calibration: Calibration | None,
    ) -> Point:
        specimens: dict[str, Specimen | None] = {
            phase: notebook.specimens.get(sample_name(point.number, phase))
            for phase in sorted(self._plan.samples.phases)
        }
        if self._sampled.get(point.number, (None,))[0] != (point, specimens, calibration):
            found = with_samples(point, charge, specimens, calibration)
            self._sampled[point.number] = (point, deepcopy(specimens), calibration), found
        return self._sampled[point.number][1]

    def _fit(self, points: Sequence[Point]) -> dict[float, tuple[Dataset, Fit | None]]:
        sets = {}
        for target in self._plan.control.targets:
            own = [point for point in points if point.target == target and point.status == "ok"]
            if not own:
                continue
            key = [point.as_json() for point in own]
            dataset = self._dataset(own)
            if self._fits.get(target, (None,))[0] != key:
                self._fits[target] = key, self._fit_one(dataset)
            sets[target] = dataset, self._fits[target][1]
        return sets

    def _qualify(self, sets: Mapping[float, tuple[Dataset, Fit | None]]) -> Qualification | None:
        if not sets:
            return None
        target = next(iter(sets))
        if self._verdict[0] != (points := self._fits[target][0]):
            self._verdict = points, qualify(sets[target][0], self._experiment)
        return self._verdict[1]

    def _fit_one(self, dataset: Dataset) -> Fit | None:
        if len(dataset) < FEWEST_TO_FIT:
            return None
        plan, compound_file = self._plan, self._experiment.compound_file
        try:
            return fit(dataset, plan.model, vapor=plan.vapor, compound_file=compound_file)
        except AnalysisError:
            return None

    def _dataset(self, points: Sequence[Point]) -> Dataset:
        missing = (np.nan,) * len(self._plan.components)

        def column(name: str) -> Any:
            values = [getattr(point, name) for point in points]
            if all(value is None for value in values):
                return None
            return np.array([missing if value is None else value for value in values])

        names = ("temperature", "pressure", "x", "y")
        return Dataset(
            self._plan.components,
            kind="isothermal" if self._plan.control.quantity == "temperature" else "isobaric",
            labels=tuple(point.label for point in points),
            **{key: column(key) for name in names for key in (name, f"u_{name}")},
        )
