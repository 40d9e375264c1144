"""What the Results screen offers while it has no data."""

from __future__ import annotations

from collections.abc import Callable

from PyQt6.QtWidgets import QGridLayout, QWidget

from ui.desktop.common.widgets import STRETCH, button, card, column, label, row

Action = Callable[[], object]


class Welcome(QWidget):
    def __init__(self, open_table: Action, paste: Action, open_notebook: Action) -> None:
        super().__init__()
        ways = (
            (
                button("Open a table…", open_table, "primary"),
                "T, P, x and y in a CSV, text, Excel or ThermoML file. You can also drop it here.",
            ),
            (
                button("Paste a table", paste),
                "Cells copied from a spreadsheet, with their headings.",
            ),
            (
                button("Open raw readings…", open_notebook),
                "A notebook's refractive indices, densities or titres, and their standards.",
            ),
        )
        grid = QGridLayout()
        grid.setSpacing(14)
        grid.setColumnStretch(1, 1)
        for line, (action, words) in enumerate(ways):
            grid.addWidget(action, line, 0)
            grid.addWidget(label(words, wrap=True), line, 1)
        note = label("A run's results appear here by themselves, point by point.", "muted")
        offer = card(grid, note, title="Analyse measurements", margin=24, spacing=16)
        offer.setFixedWidth(640)
        self.setLayout(column(STRETCH, row(STRETCH, offer, STRETCH), STRETCH, STRETCH))
