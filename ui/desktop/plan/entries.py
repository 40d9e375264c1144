"""The forms of a plan file, a tab each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ui.desktop.common.wording import MODEL_TITLES, VAPOR_TITLES
from ui.desktop.forms.compound_data import CompoundData
from ui.desktop.forms.compounds import Components
from ui.desktop.forms.fields import (
    Choice,
    File,
    Flag,
    Flags,
    Lines,
    Number,
    Numbers,
    Quantities,
    Quantity,
    Text,
)
from ui.desktop.forms.form import Entry, Item, Section, Table, inside, subtable
from ui.desktop.forms.rows import Rows
from ui.desktop.forms.titration import titration_field
from ui.desktop.plan.kinds import is_sampled
from ui.desktop.plan.mixtures import Mixtures

_ANYWHERE = {
    "ask": "Ask the operator",
    "wait": "Wait",
    "heat off": "Turn the heat off",
    "cool": "Wait until it is cool",
    "vent": "Vent",
}
# Each part of the procedure: its title, its own steps, and its steps if the plan names none.
PARTS: dict[str, tuple[str, dict[str, str], tuple[str, ...]]] = {
    "start": (
        "At the start",
        {
            "standards": "Measure the standards",
            "leak test": "Test for leaks",
            "boiling check": "Boil a pure liquid, as a check",
        },
        (),
    ),
    "charge": ("For each charge", {"charge": "Charge the still", "seal": "Seal it"}, ("charge",)),
    "point": (
        "Once it is steady",
        {
            "measure": "Record the point, and draw the samples",
            "isolate": "Record the point, and isolate the samples",
            "draw": "Draw the isolated samples",
            "analyse": "Wait for the samples' analysis",
        },
        ("measure",),
    ),
    "finish": ("At the end", {}, ()),
}
_SIGNALS = {"refractive_index": "nD", "density": "Density", "titrant_volume": "Titre"}
_PHASES = {"liquid": "Liquid", "vapor": "Vapour"}
_TABLES = "Tables (*.csv *.tsv *.txt)"


def components_of(plan: Table) -> list[str]:
    names = plan.get("components")
    return [str(name) for name in names] if isinstance(names, list) else []


def _size(plan: Table) -> int:
    return 3 if len(components_of(plan)) > 2 else 2


def _mixture(plan: Table) -> list[Item]:
    return [
        Entry("components", "Components", Components, "By custom, the more volatile one is first."),
        Entry("compounds", "Compound data", CompoundData),
        Entry("title", "Title", partial(Text, "As the report should have it")),
        Entry("model", "Model during the run", partial(Choice, MODEL_TITLES, "wilson")),
        Entry("vapor", "Vapour", partial(Choice, VAPOR_TITLES, "ideal")),
    ]


def _still(plan: Table) -> list[Item]:
    control = subtable(plan, ("control",))
    hold, by_heater = (
        control.get("hold"),
        control.get("by") == "heater" and control.get("hold") != "nothing",
    )
    targets = {
        "temperature": (
            "Temperatures",
            "temperature",
            "For several, write 60; 80.",
        ),
        "nothing": (
            "Correct T to",
            "pressure",
            "T is corrected from the barometer's pressure to this.",
        ),
    }
    usual = ("Pressures", "pressure", "Absolute. For several, write 50; 100.")
    title, quantity, advice = targets.get(str(hold), usual)

    def is_bath(_: object) -> bool:
        return by_heater and hold == "temperature"

    def is_looped(_: object) -> bool:
        return by_heater or hold == "temperature"

    entries: list[Item] = [
        Entry("targets", title, partial(Quantities, quantity), advice),
        Entry(
            "power",
            "Most heater power" if by_heater else "Heater power",
            partial(Quantity, "fraction", "%"),
            when=lambda table: not is_bath(table),
        ),
        Entry(
            "jacket",
            "Or jacket temperature",
            partial(Quantity, "temperature"),
            "",
            lambda _: not by_heater,
        ),
        Entry(
            "warm_up",
            "Warm-up power",
            partial(Quantity, "fraction", "%"),
            "Optional. Heats a cold still faster, until it nears its boiling point.",
            lambda table: not by_heater and "jacket" not in table,
        ),
        Entry(
            "lead", "Bath starts higher by", partial(Quantity, "temperature", "0 K"), when=is_bath
        ),
        Section("The control loop", folded=True),
        Entry("gain", "Gain", partial(Number, 1), when=is_looped),
        Entry(
            "integral_time", "Integral time", partial(Quantity, "time", "10 min"), when=is_looped
        ),
    ]
    comparison = [
        Entry("reference", "Literature table", partial(File, _TABLES)),
        Entry("temperature", "Passes within, in T", partial(Quantity, "temperature", "0.3 K")),
        Entry("y", "And in y", partial(Number, 0.01)),
    ]
    return [
        *inside(("control",), entries),
        Section("Qualify the still", True, "The run is judged against published points."),
        *inside(("qualify",), comparison),
    ]


def _charges(plan: Table) -> list[Item]:
    targets = subtable(plan, ("control",)).get("targets")
    listed = targets if isinstance(targets, list) else []
    options = {None: "At each"} | {n: f"Only at {text}" for n, text in enumerate(listed, 1)}
    more = [Entry("target", "", partial(Choice, options))] if len(listed) > 1 else []
    names = components_of(plan)[: _size(plan) - 1]
    whose = " and ".join(f"x{index} of {name}" for index, name in zip("₁₂", names, strict=False))
    return [
        Entry(
            "charges",
            "Charges",
            partial(Mixtures, "charge", _size(plan), more),
            f"In the order of measuring. Mole fractions{': ' * bool(whose)}{whose}.",
            wide=True,
        ),
        Entry(
            "advised_charges",
            "Then, as advised",
            partial(Number, 0),
            "More charges, where the model is least certain.",
        ),
    ]


def _samples(plan: Table) -> list[Item]:
    def sampled(_: object) -> bool:
        return is_sampled(plan)

    samples, size = subtable(plan, ("samples",)), _size(plan)
    usual = () if "titration" in samples and size == 2 else ("refractive_index",)
    entries: list[Item] = [
        Entry("phases", "Draw", partial(Flags, _PHASES, tuple(_PHASES))),
        Entry("signals", "Read", partial(Flags, _SIGNALS, usual), when=sampled),
        Entry("replicates", "Readings of each", partial(Number, 1), when=sampled),
        Entry("titration", "Titration", titration_field, when=sampled),
        Entry(
            "calibration", "Saved calibration", partial(File, "Calibrations (*.toml)"), when=sampled
        ),
        Entry(
            "standards",
            "Standards to weigh",
            partial(Mixtures, "standard", size, with_pure=True),
            "They make the calibration, unless you have a saved one. Include the pure liquids.",
            when=lambda table: sampled(table) and "calibration" not in table,
            wide=True,
        ),
        Section("Weighing and the curve", folded=True),
        Entry(
            "standard_mass", "Mass of a standard", partial(Quantity, "mass", "10 g"), when=sampled
        ),
        Entry("u_mass", "Balance's uncertainty", partial(Quantity, "mass", "0.2 mg")),
        Entry("purities", "Purities", partial(Numbers, "such as 0.995; 1"), "By mass, in order."),
        Entry("degree", "Degree of the curve", partial(Number, "automatic"), when=sampled),
    ]
    sources = [Entry(name, name, Text) for name in dict.fromkeys(components_of(plan)) if name]
    return [
        *inside(("samples",), entries),
        Section("Source and purity, for the report", folded=True),
        *inside(("chemicals",), sources),
    ]


def _steady(plan: Table) -> list[Item]:
    how = "Steady means within these of where it will end, for a whole window."
    entries: list[Item] = [
        Section("Tolerances", help=how),
        Entry("temperature", "Temperature", partial(Quantity, "temperature", "0.1 K")),
        Entry("pressure", "Pressure", partial(Quantity, "pressure", "100 Pa")),
        Entry("window", "Window", partial(Quantity, "time", "10 min")),
        Entry(
            "slowest",
            "Slowest time constant",
            partial(Quantity, "time", "min"),
            "Of the still. If empty, three windows.",
        ),
        Entry("boiling", "Boiling", partial(Flag, "It must be boiling", True)),
        Entry(
            "turnovers",
            "Turnovers",
            partial(Number, 0),
            "Times that the condensate must be renewed.",
        ),
        Section("Time limits"),
        Entry("give_up_after", "Give up after", partial(Quantity, "time", "12 h")),
        Entry(
            "fixed_wait",
            "Or a fixed wait",
            partial(Quantity, "time", "min"),
            "To follow a study's own rule, in place of the above.",
        ),
    ]
    return inside(("steady",), entries)


def _doing(*names: str) -> Callable[[Table], bool]:
    return lambda step: step.get("do", "ask") in names


def _step(own: dict[str, str], names: Sequence[str]) -> list[Item]:
    liquids = dict(enumerate(names or ("1", "2"), 1))
    leak, check = _doing("leak test"), _doing("boiling check")
    return [
        Entry("do", "", partial(Choice, own | _ANYWHERE, "ask")),
        Entry("component", "Liquid", partial(Choice, liquids, 1), when=check),
        Entry(
            "pressure",
            "At",
            partial(Quantity, "pressure"),
            when=_doing("leak test", "boiling check"),
        ),
        Entry("time", "For", partial(Quantity, "time", "min"), when=_doing("wait", "leak test")),
        Entry(
            "max_leak",
            "Largest leak",
            partial(Quantity, "pressure_rate", "0.01 kPa/min"),
            when=leak,
        ),
        Entry("tolerance", "Passes within", partial(Quantity, "temperature", "0.3 K"), when=check),
        Entry("text", "Say", Text, when=_doing("ask", "seal", "measure", "draw")),
        Entry("checklist", "Checklist", Lines, when=_doing("ask")),
    ]


def _brief(step: Table) -> Any:
    return step["do"] if list(step) == ["do"] else step


def _steps(plan: Table) -> list[Item]:
    entries: list[Item] = [
        Entry(
            part,
            title,
            partial(
                Rows,
                "step",
                _step(own, components_of(plan)),
                default=default,
                ordered=True,
                stacked=True,
                unpack=lambda step: step if isinstance(step, dict) else {"do": step},
                pack=_brief,
            ),
            wide=True,
        )
        for part, (title, own, default) in PARTS.items()
    ]
    waiting = "The longest wait for a person while it heats."
    entries.append(
        Entry("attend_within", "Answer within", partial(Quantity, "time", "2 h"), waiting)
    )
    return inside(("procedure",), entries)


TABS: dict[str, Callable[[Table], list[Item]]] = {
    "Mixture": _mixture,
    "Still": _still,
    "Charges": _charges,
    "Samples": _samples,
    "Steady state": _steady,
    "Steps": _steps,
}
