"""The kinds of still. Each example's plan gives one its conditions, sampling and steps."""

from __future__ import annotations

import tomllib

from simulators import EXAMPLES
from ui.desktop.forms.form import Table, store, subtable

KINDS = {
    "acetone-propanol": "Recirculating, at a pressure held by a manostat",
    "ethanol-water": "Recirculating, open to the air",
    "colburn": "At a temperature, held by moving the pressure (Colburn)",
    "othmer": "Closed, at a pressure held by the heater (Othmer)",
    "glycol": "Sealed, at a temperature held by a bath",
    "static-cell": "Static cell: total pressure, and no samples",
}
SECTIONS = ("control", "steady", "procedure")


def _example(kind: str) -> Table:
    return tomllib.loads(EXAMPLES[kind].plan_text)


def is_sampled(plan: Table) -> bool:
    return subtable(plan, ("samples",)).get("phases") != []


def _signature(plan: Table) -> tuple[object, ...]:
    control = subtable(plan, ("control",))
    hold, by = control.get("hold"), control.get("by", "manostat")
    return (
        hold,
        hold != "nothing" and by,
        (hold, by) == ("temperature", "heater") and is_sampled(plan),
    )


def kind_of(plan: Table) -> str | None:
    return next((kind for kind in KINDS if _signature(_example(kind)) == _signature(plan)), None)


def adopt_kind(plan: Table, kind: str) -> None:
    """What belongs to the user's own mixture stays: its components, charges and calibration."""
    example = _example(kind)
    for section in SECTIONS:
        store(plan, (section,), example.get(section))
    # A boiling check names one of the example's components, at a pressure that suits it.
    steps = subtable(plan, ("procedure",)).get("start", [])
    steps = [s for s in steps if not (isinstance(s, dict) and s.get("do") == "boiling check")]
    store(plan, ("procedure", "start"), steps or None)
    store(plan, ("samples", "phases"), subtable(example, ("samples",)).get("phases"))


def blank_plan() -> Table:
    """It asks little of a rig, so that one read by eye will do."""
    example = _example(next(iter(KINDS)))
    return {"components": [], "charges": example["charges"]} | {
        section: example[section] for section in ("control", "samples")
    }
