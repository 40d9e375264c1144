"""What is known of the plan's compounds, and where it came from."""

from __future__ import annotations

from collections.abc import Sequence

from PyQt6.QtWidgets import QTabWidget, QWidget

from analysis import Compound
from analysis.compounds.sheet import data_sheet, sheet_rows
from analysis.units import ATMOSPHERE
from ui.desktop.common import dialogs
from ui.desktop.common.widgets import Table, card, label, literal
from ui.desktop.common.wording import for_window


def show_sheets(parent: QWidget, compounds: Sequence[Compound]) -> None:
    tabs = QTabWidget()
    tabs.setMinimumSize(720, 500)
    for compound in compounds:
        sheet = data_sheet(compound, None, ATMOSPHERE)
        table = Table("Properties")
        table.show_rows(("Property", "Value"), sheet_rows(sheet))
        doubts = (label(f"⚠ {for_window(w)}", "warning", wrap=True) for w in sheet["warnings"])
        page = card(label(compound.describe(), wrap=True), *doubts, (table, 1), margin=8)
        tabs.addTab(page, literal(compound.name))
    text = "To use your own values, edit “Compound data” on the Mixture tab."
    dialogs.tell(parent, "The compounds' data", text, tabs)
