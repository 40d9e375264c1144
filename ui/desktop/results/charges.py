"""Asking for one more charge of a run."""

from __future__ import annotations

from functools import partial

from PyQt6.QtWidgets import QWidget

from analysis.prediction import parse_composition
from still_control import Experiment
from still_control.records.amendments import AddCharge
from ui.desktop.common import amounts
from ui.desktop.forms.dialog import FormDialog
from ui.desktop.forms.fields import Choice, Number
from ui.desktop.forms.form import Entry, Table


def ask_charge(parent: QWidget, experiment: Experiment) -> AddCharge | None:
    plan = experiment.plan.table
    free = {f"x{number}": name for number, name in enumerate(plan.components[:-1], 1)}
    entries = [Entry(key, f"Mole fraction of {name}", Number) for key, name in free.items()]
    if len(plan.control.targets) > 1:
        targets = {t: amounts.amount(t, plan.control.quantity) for t in plan.control.targets}
        entries.append(Entry("target", "Measure at", partial(Choice, {None: "Each"} | targets)))

    def charge(table: Table) -> AddCharge:
        typed = " ".join(str(table.get(key, "?")) for key in free)
        return AddCharge(tuple(parse_composition(typed, len(plan.components))), table.get("target"))

    answer = FormDialog(parent, "Add a charge", entries, {}, charge, yes="Add").answer()
    return None if answer is None else charge(answer)
