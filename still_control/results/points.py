"""A point, computed afresh from its raw readings and the calibrations now in force."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any, Literal

import numpy as np

from analysis.composition import Calibration, Composition
from analysis.sensors import Sensor, sensor_from_table
from still_control.records.entries import Record
from still_control.records.notebook import Notebook, Specimen
from still_control.setup.experiment import Experiment
from still_control.wording import sample_name

Fractions = tuple[float, ...]


@dataclass(frozen=True)
class Point:
    """One equilibrium, in SI. It joins the fits only while its `status` is "ok".

    `problem` says what any other status means, or why an "ok" point has no vapour. `budget` splits
    each standard uncertainty by source. In an open still, `temperature` is corrected to the plan's
    pressure, and `as_measured` keeps the temperature and pressure that were read.
    """

    number: int
    charge: int
    target: float
    time: float
    temperature: float
    pressure: float
    u_temperature: float
    u_pressure: float
    x: Fractions | None = None
    u_x: Fractions | None = None
    y: Fractions | None = None
    u_y: Fractions | None = None
    status: Literal["ok", "waiting", "ambiguous", "out of range", "excluded"] = "waiting"
    problem: str = ""
    samples: Mapping[str, Composition] = field(default_factory=dict)
    budget: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    as_measured: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        return f"point {self.number}"

    def as_json(self) -> dict[str, Any]:
        return {
            "number": self.number,
            "charge": self.charge,
            "time_s": self.time,
            "temperature_K": self.temperature,
            "pressure_Pa": self.pressure,
            "u_temperature_K": self.u_temperature,
            "u_pressure_Pa": self.u_pressure,
            **{key: getattr(self, key) for key in ("x", "y", "u_x", "u_y", "status", "problem")},
        }


def conditions_of(record: Record, experiment: Experiment, notebook: Notebook) -> Point:
    """The point's temperature and pressure, with no composition yet."""
    values, budgets = {}, {}
    for role, variable in (("thermometer", "temperature"), ("pressure", "pressure")):
        sensor = experiment.rig.roles[role].sensor or Sensor()
        if role in notebook.sensors:
            sensor = sensor_from_table(notebook.sensors[role], quantity=variable)
        channel, ambient = record.data["channels"][role], record.data["ambient"]
        values[variable] = float(sensor.convert(channel["raw"], ambient=ambient))
        sources = {
            **sensor.budget(channel["raw"], ambient=ambient),
            "noise": channel["u_mean"],
            "drift": channel["drift"],
            "resolution": channel["resolution"] / math.sqrt(12),
        }
        budgets[variable] = {source: u for source, u in sources.items() if u > 0}
    return Point(
        record.data["number"],
        record.data["charge"],
        record.data["target"],
        record.time,
        values["temperature"],
        values["pressure"],
        math.hypot(*budgets["temperature"].values()),
        math.hypot(*budgets["pressure"].values()),
        budget=budgets,
    )


def readings_of(specimen: Specimen) -> dict[str, list[float]]:
    return {
        signal: [reading.value for reading in readings]
        for signal, readings in specimen.readings.items()
        if not signal.startswith("mass")
    }


def temperature_of(specimen: Specimen) -> float | None:
    """At which its refractive index or density was read, if the instrument said."""
    taken = (r for s in ("refractive_index", "density") for r in specimen.readings.get(s, ()))
    known = [reading.temperature for reading in taken if reading.temperature]
    return fmean(known) if known else None


def with_samples(
    point: Point,
    charge: Sequence[float],
    specimens: Mapping[str, Specimen | None],
    calibration: Calibration | None,
) -> Point:
    """`specimens` is by phase, liquid first. A vapour that is lost leaves a point of T, P and x."""
    samples: dict[str, Composition] = {}
    for phase, specimen in specimens.items():
        name = sample_name(point.number, phase)
        if specimen is not None and specimen.discarded:
            lost = f"{name} is discarded: {specimen.discarded}"
            if phase == "liquid":
                return replace(point, status="excluded", problem=lost)
            point = replace(point, problem=lost)
            continue
        if specimen is None or specimen.next_signal or calibration is None:
            unread = specimen is None or specimen.next_signal
            problem = f"{name} has not been read." if unread else "There is no calibration yet."
            return replace(point, samples=samples, status="waiting", problem=problem)
        found = samples[phase] = calibration.compose(
            readings_of(specimen),
            temperature=temperature_of(specimen),
            near=specimen.near,
            charge=charge,
            phase=phase,
            boiling=(point.temperature, point.pressure),
            liquid=samples.get("liquid") if point.x else None,
        )
        symbol = "x" if phase == "liquid" else "y"
        changes: dict[str, Any] = {symbol: found.x, f"u_{symbol}": found.u_x}
        if found.x is not None:
            changes["budget"] = {**point.budget, symbol: found.budget}
        elif not point.problem:
            changes["problem"] = f"{name}: {found.message}"
        point = replace(point, **changes)
    unsettled = (found.status for found in samples.values() if found.status != "ok")
    return replace(point, samples=samples, status=next(unsettled, "ok"))


def at_plan_pressure(point: Point, experiment: Experiment) -> Point:
    """Move an open still's temperature to the plan's pressure, keeping x and γ as they are.

    Each partial pressure then scales with its own vapour pressure, so no model is needed.
    """
    from scipy.optimize import brentq

    if point.x is None:
        return point
    y = point.y or experiment.estimate.bubble_pressure(point.x, point.temperature).y

    def saturation(temperature: float) -> Any:
        return np.array([c.vapor_pressure(temperature) for c in experiment.compounds])

    def excess(temperature: float) -> float:
        ratios = saturation(temperature) / saturation(point.temperature)
        return float(point.pressure * np.dot(y, ratios) - point.target)

    corrected = brentq(excess, 0.7 * point.temperature, 1.3 * point.temperature)
    per_pascal = 0.01 / (excess(corrected + 0.01) - excess(corrected))
    budget = {**point.budget["temperature"], "barometer": per_pascal * point.u_pressure}
    return replace(
        point,
        temperature=corrected,
        pressure=point.target,
        u_temperature=math.hypot(*budget.values()),
        budget={**point.budget, "temperature": budget},
        as_measured=(point.temperature, point.pressure),
    )
