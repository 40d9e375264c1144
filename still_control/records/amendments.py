"""What a user may add to a run, during it or afterwards. Nothing already there is changed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.composition import Calibration
from analysis.sensors import sensor_from_table
from still_control.errors import StillError
from still_control.records.entries import Record
from still_control.records.notebook import Notebook, Specimen
from still_control.setup.experiment import Experiment
from still_control.setup.plan import whole_composition
from still_control.setup.roles import AMBIENT_ROLES
from still_control.setup.tables import suggest
from still_control.wording import mixture


@dataclass(frozen=True)
class Note:
    text: str
    point: int | None = None


@dataclass(frozen=True)
class Exclude:
    """Leave a point out of the fits. An empty reason takes it back in."""

    point: int
    reason: str


@dataclass(frozen=True)
class Enter:
    """A bench reading in SI. A `replicate` (from 1) corrects that one, and keeps the slip."""

    specimen: str
    signal: str
    value: float
    replicate: int | None = None


@dataclass(frozen=True)
class Decide:
    """Settle an ambiguous sample: its x1 is the candidate nearest to `near`."""

    specimen: str
    near: float


@dataclass(frozen=True)
class Discard:
    """Give up a spilt sample or a spoilt standard. An empty reason takes it back."""

    specimen: str
    reason: str


@dataclass(frozen=True)
class Recalibrate:
    """Use another calibration, given as its file's text, for every point."""

    text: str


@dataclass(frozen=True)
class ReplaceSensor:
    """Use another `sensor` table for the "thermometer" or the "pressure", for every point.

    The limits and the live readings keep the rig's own.
    """

    role: str
    table: Mapping[str, Any]


@dataclass(frozen=True)
class Repeat:
    """Measure a point again: next if its charge is still in the still, and otherwise last."""

    point: int


@dataclass(frozen=True)
class AddCharge:
    """Measure one more charge, at one target or else at all. A binary's `x` may be x1 alone."""

    x: tuple[float, ...]
    target: float | None = None


Amendment = (
    Note | Exclude | Enter | Decide | Discard | Recalibrate | ReplaceSensor | Repeat | AddCharge
)


def record_of(
    amendment: Amendment, experiment: Experiment, notebook: Notebook, time: float
) -> Record:
    """Raises StillError or AnalysisError if the amendment does not fit this run."""

    def record(kind: str, text: str, /, **data: Any) -> Record:
        return Record(time, kind, text, data)

    match amendment:
        case Note(text, point):
            if point is not None:
                _point(notebook, point)
            return record("note", text, point=point)
        case Exclude(point, reason):
            _point(notebook, point)
            text = f"left out: {reason}" if reason else "taken back in."
            return record("exclusion", f"Point {point} is {text}", point=point, reason=reason)
        case Enter():
            return Record(time, *_entry(amendment, notebook))
        case Decide(name, near):
            name = _specimen(notebook, name).name
            if not 0 <= near <= 1:
                raise StillError(f"A mole fraction lies from 0 to 1, unlike {near:g}.")
            text = f"{name} is the composition nearest to x1 = {near:g}."
            return record("decision", text, specimen=name, near=near)
        case Discard(name, reason):
            name = _specimen(notebook, name).name
            text = f"{name} is discarded: {reason}" if reason else f"{name} is taken back."
            return record("discarded", text, specimen=name, reason=reason)
        case Recalibrate(text):
            if problem := experiment.misfit(Calibration.from_text(text, experiment.compound_file)):
                raise StillError(problem)
            return record("calibration", "The calibration was replaced.", text=text)
        case ReplaceSensor(role, table):
            if role not in ("thermometer", "pressure"):
                raise StillError(
                    f"Only the thermometer or the pressure has a sensor, not {role!r}."
                )
            filled = experiment.rig.roles[role]
            sensor = sensor_from_table(table, quantity=filled.quantity)
            takes = sensor.raw_quantity or filled.quantity
            if takes != filled.raw_quantity:
                raise StillError(f"This run read {filled.raw_quantity}, and that takes {takes}.")
            for need in sensor.needs:
                if AMBIENT_ROLES[need] not in experiment.rig.roles:
                    raise StillError(f"This run never read the ambient {need}. Give it a value.")
            return record(
                "sensor", f"The {role}'s sensor was replaced.", role=role, table=dict(table)
            )
        case Repeat(point):
            data, text = _point(notebook, point).data, f"Point {point} will be repeated."
            held = notebook.contents
            if held and notebook.charge_is_intact and held["charge"] == data["charge"]:
                return record("repeat", text, charge=data["charge"], target=data["target"])
            return record("charge added", text, x=data["x"], target=data["target"])
        case AddCharge(x, target):
            x = _charge(x, target, experiment)
            return record("charge added", f"Added a charge of {mixture(x)}.", x=x, target=target)


def _point(notebook: Notebook, number: int) -> Record:
    if not 1 <= number <= len(notebook.points):
        raise StillError(f"There is no point {number}: this run has {len(notebook.points)}.")
    return notebook.points[number - 1]


def _specimen(notebook: Notebook, name: str) -> Specimen:
    known = {key.casefold(): specimen for key, specimen in notebook.specimens.items()}
    if name.casefold() not in known:
        hint = suggest(name, known) if known else "It has none yet."
        raise StillError(f"This run has no sample or standard {name!r}. {hint}")
    return known[name.casefold()]


def _entry(entry: Enter, notebook: Notebook) -> tuple[str, str, dict[str, Any]]:
    specimen = _specimen(notebook, entry.specimen)
    if not math.isfinite(entry.value) or entry.value < 0:
        raise StillError(f"{entry.value:g} cannot be a reading.")
    if entry.signal not in specimen.needs:
        hint = suggest(entry.signal, dict.fromkeys(specimen.needs))
        raise StillError(f"{specimen.name} has no reading {entry.signal!r}. {hint}")
    data = {"specimen": specimen.name, "signal": entry.signal, "value": entry.value}
    said = f"{specimen.name}: {entry.signal.replace('_', ' ')}"
    taken = specimen.readings.get(entry.signal, [])
    if entry.replicate is None:
        if taken and entry.signal.startswith("mass"):
            raise StillError(f"{said} has been weighed already. Correct that reading instead.")
        data |= {"resolution": 0.0, "temperature": None}
        return "measurement", f"{said} {entry.value:.6g} (SI), entered later", data
    if not 1 <= entry.replicate <= len(taken):
        raise StillError(f"{said} has {len(taken)} readings, so no number {entry.replicate}.")
    text = f"{said} corrected from {taken[entry.replicate - 1].value:.6g} to {entry.value:.6g} (SI)"
    return "correction", text, data | {"replicate": entry.replicate}


def _charge(
    x: tuple[float, ...], target: float | None, experiment: Experiment
) -> tuple[float, ...]:
    plan = experiment.plan.table
    try:
        whole = whole_composition(x[0] if len(x) == 1 else x)
    except ValueError as error:
        raise StillError(f"That charge cannot be made: {error}") from None
    if len(whole) != len(plan.components):
        raise StillError(f"Give {len(plan.components)} mole fractions, one for each component.")
    if target is not None and target not in plan.control.targets:
        raise StillError("An added charge is measured at one of the plan's own targets.")
    return whole
