"""The predicted diagram and the amounts to weigh, as soon as the mixture and conditions allow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import tomli_w
from PyQt6.QtWidgets import QWidget

from analysis import AnalysisError
from still_control import Plan, SetupError
from still_control.setup.system import System
from ui.desktop.common import amounts
from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import STRETCH, Table, button, card, column, label, row, tooltip
from ui.desktop.common.wording import for_window
from ui.desktop.diagrams import PhaseDiagram
from ui.desktop.forms import form
from ui.desktop.forms.fields import Menu
from ui.desktop.plan.sheets import show_sheets


def sketch(plan: form.Table) -> Iterator[tuple[Plan, bool]]:
    """Plans that keep less and less of an unfinished one, and whether each kept the charges."""
    control, names = form.subtable(plan, ("control",)), plan.get("components")
    held = {key: control[key] for key in ("hold", "targets") if key in control}
    bare: form.Table = {key: plan[key] for key in ("components", "compounds") if key in plan}
    bare |= {"control": held | {"power": "0 %"}, "samples": {"phases": []}}
    size = len(names) if isinstance(names, list) and names else 2
    for charges in (plan.get("charges", []), None):
        with suppress(SetupError):
            listed = [[1 / size] * size] if charges is None else charges
            yield Plan.from_text(tomli_w.dumps(bare | {"charges": listed})), charges is not None


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._system: System | None = None
        self._has_charges, self._volume = False, 0.0
        self._title, self._caption = label(role="strong"), label(role="strong")
        self.target = Menu("Condition of the preview")
        self.target.currentIndexChanged.connect(self._show)
        self.diagram = PhaseDiagram("Name the components, and the predicted diagram appears.")
        self.identity, self.doubts = label("", "muted", wrap=True), label("", "warning", wrap=True)
        self.amounts = Table("Amounts to weigh")
        self._data = button("The compounds' data…", self._show_data, "quiet")
        top = row(self._title, STRETCH, self._data, self.target)
        picture = card(top, self.identity, self.doubts, (self.diagram, 1), margin=8, spacing=2)
        weighing = card(self._caption, (self.amounts, 1), margin=8, spacing=4)
        self.setLayout(column((picture, 3), (weighing, 2)))
        preferences().units_changed.connect(self._show)
        self._show()

    def show_system(self, system: System | None, has_charges: bool, volume: float) -> None:
        self._system, self._has_charges, self._volume = system, has_charges, volume
        self._show()

    def _show_data(self) -> None:
        if self._system is not None:
            show_sheets(self, self._system.compounds)

    def _show(self) -> None:
        system = self._system
        self._title.setText(f"Predicted by {system.estimate_name}" if system else "Preview")
        unit = preferences().unit("volume")
        each = f", for charges of {unit.from_si(self._volume):.4g} {unit.symbol}"
        self._caption.setText(f"To weigh{each}" if system else "To weigh")
        self.identity.setVisible(system is not None)
        self._data.setVisible(system is not None)
        self.doubts.hide()
        if system is None:
            self.target.hide()
            self.diagram.show_chart(lambda: None)
            self.amounts.show_rows((), ())
            return
        plan = system.plan.table
        quantity = plan.control.quantity
        self.target.offer({t: f"at {amounts.amount(t, quantity)}" for t in plan.control.targets})
        self.target.show()
        held = {quantity: self.target.chosen}
        charges = [charge.x for charge in plan.charges if self._has_charges]
        self.diagram.show_system(
            plan.components, None, system.estimate, marks=charges, marks_label="Charge", **held
        )
        self._list_amounts(system, charges, held)
        self._identify(system, charges, held)

    def _identify(
        self, system: System, charges: Sequence[Sequence[float]], held: dict[str, float]
    ) -> None:
        """So that a name which found the wrong isomer is seen before anything is weighed."""
        found = (
            (c.name, c.formula, f"CAS {c.cas}" if c.cas else c.identity) for c in system.compounds
        )
        self.identity.setText("  ·  ".join(", ".join(filter(None, words)) for words in found))
        with suppress(AnalysisError):
            boiling = system.estimate.bubble_point(charges, **held) if charges else None
            doubts = (
                system.estimate.warnings(boiling.temperature, boiling.pressure) if boiling else []
            )
            self.doubts.setText(" ".join(f"⚠ {for_window(doubt)}" for doubt in doubts[:2]))
            self.doubts.setToolTip(tooltip("\n\n".join(map(for_window, doubts))))
            self.doubts.setVisible(bool(doubts))

    def _list_amounts(
        self, system: System, charges: Sequence[Sequence[float]], held: dict[str, float]
    ) -> None:
        plan = system.plan.table
        symbol, free = ("P", "pressure") if "temperature" in held else ("T", "temperature")

        def cells(name: str, x: Sequence[float], masses: Sequence[float]) -> list[str]:
            shares = ", ".join(f"{share:.3g}" for share in x[:-1])
            return [name, shares, *(amounts.number(m, "mass", step=1e-5) for m in masses)]

        def boils(x: Sequence[float]) -> str:
            try:
                found = system.estimate.bubble_point(x, **held)
            except AnalysisError:
                return amounts.NOTHING
            rough = preferences().unit(free).from_si(getattr(found, free))
            return f"{rough:.1f}" if rough > 10 or free == "temperature" else f"{rough:#.3g}"

        rows = [
            [*cells(f"Charge {number}", x, system.masses(x, self._volume)), boils(x)]
            for number, x in enumerate(charges, 1)
        ]
        for number, x in enumerate(plan.samples.standards, 1):
            masses = system.shares_of(plan.samples.standard_mass, x)
            rows.append([*cells(f"Standard {number}", x, masses), ""])
        shares = "x₁" if len(plan.components) == 2 else "x₁, x₂"
        names = [amounts.heading(name, "mass") for name in plan.components]
        self.amounts.show_rows(
            ["", shares, *names, amounts.heading(f"Expected {symbol}", free)], rows
        )
