"""The plan file: what to measure, what to hold, and the steps around each point."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from analysis.units import parse_quantity
from still_control.errors import SetupError
from still_control.setup import tables
from still_control.setup.tables import Duration, Fraction, Kelvins, Pressure, Table, suggest

Phase = Literal["liquid", "vapor"]

# What each part of a procedure may do, besides "ask", "wait", "heat off", "cool" and "vent".
_OWN_STEPS = {
    "start": ("standards", "leak test", "boiling check"),
    "charge": ("charge", "seal"),
    "point": ("measure", "isolate", "draw", "analyse"),
    "finish": (),
}
_COMMON_STEPS = ("ask", "wait", "heat off", "cool", "vent")
_STEP_KEYS = {
    **dict.fromkeys(("standards", "analyse", "heat off", "cool", "vent"), ()),
    **dict.fromkeys(("ask", "measure", "isolate", "draw"), ("text", "checklist")),
    **dict.fromkeys(("charge", "seal"), ("text",)),
    "wait": ("time", "text"),
    "leak test": ("pressure", "time", "max_leak"),
    "boiling check": ("component", "pressure", "tolerance"),
}


def whole_composition(value: Any) -> tuple[float, ...]:
    """A binary's x1 alone, or every mole fraction."""
    if isinstance(value, int | float):
        value = (value, 1 - value)
    if not isinstance(value, list | tuple) or not all(isinstance(x, int | float) for x in value):
        raise ValueError(f"{value!r} is not a mole fraction or a list of them.")
    if not all(0 <= x <= 1 for x in value) or not math.isclose(sum(value), 1, abs_tol=0.002):
        raise ValueError(f"mole fractions lie from 0 to 1 and add up to 1, unlike {list(value)}.")
    return tuple(x / sum(value) for x in value)


Composition = Annotated[tuple[float, ...], BeforeValidator(whole_composition)]


class Control(Table):
    """`targets` are temperatures if the temperature is held, and otherwise pressures."""

    hold: Literal["pressure", "temperature", "nothing"]
    by: Literal["manostat", "heater"] = "manostat"
    targets: Annotated[tuple[float, ...], Field(min_length=1)]
    power: Fraction | None = None
    warm_up: Fraction | None = None
    jacket: tables.Temperature | None = None
    lead: Annotated[float, tables.in_units("temperature", difference=True)] = 0.0
    gain: Annotated[float, Field(gt=0)] = 1.0
    integral_time: Duration = 600.0

    @field_validator("targets", mode="before")
    @classmethod
    def _in_si(cls, texts: Any, info: ValidationInfo) -> Any:
        quantity = "temperature" if info.data.get("hold") == "temperature" else "pressure"
        listed = texts if isinstance(texts, list) else [texts]
        targets = [parse_quantity(str(text), quantity) for text in listed]
        if any(target <= 0 for target in targets):
            raise ValueError("targets are absolute, and must be above zero.")
        return targets

    @model_validator(mode="after")
    def _says_how_to_heat(self) -> Control:
        if self.mode == "temperature by heater":
            if self.power is not None or self.jacket is not None:
                raise ValueError(
                    "the bath follows the target, so give `lead`, not power or jacket."
                )
        elif self.mode == "pressure by heater":
            if self.power is None or self.jacket is not None:
                raise ValueError('give the most power that the loop may use, as power = "80 %".')
        elif (self.power is None) == (self.jacket is None):
            raise ValueError('give either power = "40 %" or jacket = "110 °C".')
        if self.warm_up is not None and (self.power is None or self.mode == "pressure by heater"):
            raise ValueError("warm_up goes with a fixed power, not with a jacket or a loop.")
        return self

    @property
    def mode(self) -> str:
        return self.hold if self.hold == "nothing" else f"{self.hold} by {self.by}"

    @property
    def quantity(self) -> str:
        return "temperature" if self.hold == "temperature" else "pressure"


class Steady(Table):
    temperature: Kelvins = 0.1
    pressure: Pressure = 100.0
    window: Duration = 600.0
    slowest: Duration | None = None
    boiling: bool = True
    turnovers: Annotated[float, Field(ge=0)] = 0.0
    give_up_after: Duration = 12 * 3600.0
    fixed_wait: Duration | None = None  # follow a study's own rule, instead of detecting


class Samples(Table):
    phases: tuple[Phase, ...] = ("liquid", "vapor")
    signals: tuple[Literal["refractive_index", "density", "titrant_volume"], ...] = (
        "refractive_index",
    )
    replicates: Annotated[int, Field(ge=1, le=10)] = 1
    calibration: str | None = None  # a file, beside the plan
    standards: tuple[Composition, ...] = ()
    standard_mass: tables.Mass = 0.01
    degree: Annotated[int, Field(ge=1)] | None = None
    purities: tuple[Annotated[float, Field(gt=0, le=1)], ...] | None = None
    u_mass: tables.Mass = 2e-7
    titration: dict[str, Any] | None = None


class Charge(Table):
    x: Composition
    target: Annotated[int, Field(ge=1)] | None = None  # measure at this one of the targets only

    @model_validator(mode="before")
    @classmethod
    def _from_bare_composition(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"x": value}


class Step(Table):
    do: str = "ask"
    text: str = ""
    checklist: tuple[str, ...] = ()
    time: Duration | None = None  # of "wait" and "leak test"
    pressure: Pressure | None = None  # of "leak test" and "boiling check"
    max_leak: Annotated[float, tables.Positive, tables.in_units("pressure_rate")] = 10 / 60
    component: Annotated[int, Field(ge=1)] = 1  # of "boiling check"
    tolerance: Kelvins = 0.3

    @model_validator(mode="before")
    @classmethod
    def _from_bare_name(cls, value: Any) -> Any:
        return {"do": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _is_complete(self) -> Step:
        needs = {"ask": ("text",), "wait": ("time",), "leak test": ("pressure", "time")}
        if missing := [key for key in needs.get(self.do, ()) if not getattr(self, key)]:
            raise ValueError(f"the step {self.do!r} needs {' and '.join(missing)}.")
        # A checklist that is never shown would be worse than none.
        unused = self.model_fields_set - {"do", *_STEP_KEYS.get(self.do, self.model_fields_set)}
        if unused:
            hint = ' Put it in an "ask" step beside it.' * (unused <= {"text", "checklist"})
            raise ValueError(f"the step {self.do!r} takes no {' or '.join(sorted(unused))}.{hint}")
        return self


class Procedure(Table):
    start: tuple[Step, ...] = ()
    charge: tuple[Step, ...] = (Step(do="charge"),)
    point: tuple[Step, ...] = (Step(do="measure"),)
    finish: tuple[Step, ...] = ()
    attend_within: Duration = 2 * 3600.0  # the longest wait for a person while heating

    @field_validator("start", "charge", "point", "finish")
    @classmethod
    def _in_a_safe_order(cls, steps: tuple[Step, ...], info: ValidationInfo) -> tuple[Step, ...]:
        part, names = str(info.field_name), [step.do for step in steps]
        allowed = (*_OWN_STEPS[part], *_COMMON_STEPS)
        for name in names:
            if name not in allowed:
                raise ValueError(f"{name!r} is not a step here. {suggest(name, allowed)}")
        if part == "charge" and names.count("charge") != 1:
            raise ValueError('needs the step "charge", once.')
        if "seal" in names and names.index("seal") < names.index("charge"):
            raise ValueError('"seal" comes after "charge".')
        taking = [name for name in names if name in ("measure", "isolate", "draw")]
        if part == "point" and taking not in (["measure"], ["isolate", "draw"]):
            raise ValueError(
                'needs "measure", or else "isolate" and later "draw", so that samples are '
                "taken at equilibrium."
            )
        return steps


class Qualify(Table):
    """Literature data to compare with, and the mean differences that still pass."""

    reference: str
    temperature: Kelvins = 0.3
    y: Annotated[float, Field(gt=0)] = 0.01


class PlanTable(Table):
    title: str = ""
    components: Annotated[tuple[str, ...], Field(min_length=2, max_length=3)]
    compounds: str | None = None  # a compound file, beside the plan
    chemicals: dict[str, str] = Field(default_factory=dict)  # source and purity, for the report
    model: str = "wilson"
    vapor: Literal["ideal", "virial"] = "ideal"
    charges: Annotated[tuple[Charge, ...], Field(min_length=1)]
    advised_charges: Annotated[int, Field(ge=0, le=50)] = 0
    control: Control
    steady: Steady = Steady()
    samples: Samples = Samples()
    procedure: Procedure = Procedure()
    qualify: Qualify | None = None


@dataclass(frozen=True)
class Plan:
    """A plan's text, its checked table, and the text of each file that it names."""

    text: str
    table: PlanTable
    attachments: dict[str, str]  # "compounds", "calibration" or "reference" -> text

    @classmethod
    def load(cls, path: str | Path) -> Plan:
        path = Path(path)
        return cls.from_text(tables.read_text(path), path.parent, f"The plan file {path}")

    @classmethod
    def from_text(
        cls, text: str, files: str | Path | dict[str, str] = ".", subject: str = "The plan"
    ) -> Plan:
        """`files` is the folder of the files that the plan names, or their attachments."""
        problems: list[str] = []
        table = tables.validate(PlanTable, tables.parse_toml(text, subject), problems)
        if table is None:
            raise SetupError(subject, problems)
        problems += _inconsistencies(table)
        if isinstance(files, dict):
            attachments = files
        else:
            attachments = {}
            for key, name in (
                ("compounds", table.compounds),
                ("calibration", table.samples.calibration),
                ("reference", table.qualify and table.qualify.reference),
            ):
                if not name:
                    continue
                file = Path(files) / name.replace("\\", "/")
                if re.search(r"[\0-\x1f]", name):  # as from "data\new.toml"
                    problems.append(f"{key}: {name!r} is no file's name. {tables.BACKSLASHES}")
                elif file.is_file():
                    attachments[key] = tables.read_text(file)
                else:
                    problems.append(f"{key}: there is no file {file}.")
        if problems:
            raise SetupError(subject, problems)
        return cls(text, table, attachments)


def _inconsistencies(plan: PlanTable) -> list[str]:
    count, samples, problems = len(plan.components), plan.samples, []
    for key, mixtures in (
        ("charges", [charge.x for charge in plan.charges]),
        ("samples.standards", samples.standards),
        ("samples.purities", [samples.purities] if samples.purities else []),
    ):
        if any(len(mixture) != count for mixture in mixtures):
            problems.append(f"{key}: give {count} numbers each time, one for each component.")
    if any((charge.target or 1) > len(plan.control.targets) for charge in plan.charges):
        problems.append("charges: `target` counts from 1 through control.targets.")
    if any(step.component > count for step in plan.procedure.start):
        problems.append("procedure.start: `component` counts from 1 through the components.")
    if samples.phases and "liquid" not in samples.phases:
        problems.append('samples.phases: a point needs the "liquid" too.')
    if samples.phases and not (samples.calibration or samples.standards or samples.titration):
        problems.append("samples: give `standards` to measure, or a `calibration` file.")
    if len(set(samples.phases)) < len(samples.phases):
        problems.append("samples.phases: a phase is named twice.")
    if samples.phases and not (samples.signals or samples.calibration or samples.titration):
        problems.append("samples.signals: name at least one.")
    if samples.calibration and samples.standards:
        problems.append("samples: give either `standards` or a `calibration` file, not both.")
    if not samples.phases and any(step.do == "isolate" for step in plan.procedure.point):
        problems.append('procedure.point: with no samples to isolate, use "measure".')
    if plan.qualify and (count != 2 or len(plan.control.targets) != 1):
        problems.append("qualify: compares one isobar or isotherm of two components.")
    return problems
