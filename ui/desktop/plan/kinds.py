"""The kinds of still. Each example's plan gives one its conditions, sampling and steps."""

from __future__ import annotations

import tomllib

from simulators import EXAMPLES
from ui.desktop.forms.form import Table, store, subtable

KINDS = {
    "ethanol-water": "Recirculating, open to the air",
    "acetone-propanol": "Recirculating, at a pressure held by a manostat",
    "colburn": "At a temperature, held by moving the pressure (Colburn)",
    "othmer": "Closed, at a pressure held by the heater (Othmer)",
    "glycol": "Sealed, at a temperature held by a bath",
    "static-cell": "Static cell: total pressure, and no samples",
}
_OF_SAMPLING = ("signals", "replicates", "titration", "calibration", "standards", "degree")
SECTIONS = ("control", "steady", "procedure")


def _example(kind: str) -> Table:
    plan = tomllib.loads(EXAMPLES[kind].plan_text)
    store(plan, ("control", "warm_up"), None)  # so much heat must be the user's own choice
    return plan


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


def adopt_kind(plan: Table, kind: str, set_aside: Table) -> None:
    """What belongs to the user's own mixture stays: its components, charges and calibration."""
    example = _example(kind)
    for section in SECTIONS:
        store(plan, (section,), example.get(section))
    # A boiling check names one of the example's components, at a pressure that suits it.
    steps = subtable(plan, ("procedure",)).get("start", [])
    steps = [s for s in steps if not (isinstance(s, dict) and s.get("do") == "boiling check")]
    store(plan, ("procedure", "start"), steps or None)
    # A still that is not sampled has no standards either. They wait in `set_aside`.
    if is_sampled(plan) and not is_sampled(example):
        samples = subtable(plan, ("samples",))
        set_aside.clear()
        set_aside.update({key: samples.pop(key) for key in _OF_SAMPLING if key in samples})
    elif is_sampled(example) and not is_sampled(plan):
        for key in _OF_SAMPLING:
            store(plan, ("samples", key), set_aside.get(key))
    store(plan, ("samples", "phases"), subtable(example, ("samples",)).get("phases"))


def blank_plan() -> Table:
    """An open still, which asks so little of a rig that one read by eye will do."""
    usual = _example("acetone-propanol")
    plan = {"components": [], "charges": usual["charges"], "samples": usual["samples"]}
    return plan | {"control": _example(next(iter(KINDS)))["control"]}
