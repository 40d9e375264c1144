"""The row of menus that says how to fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PyQt6.QtWidgets import QWidget

from analysis import Dataset
from analysis.regression.batch import with_uncertainties
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import button, label, row
from ui.desktop.common.wording import MODEL_TITLES, VAPOR_TITLES
from ui.desktop.forms.dialog import FormDialog
from ui.desktop.forms.fields import Menu
from ui.desktop.forms.form import Table
from ui.desktop.results import choices
from ui.desktop.results.choices import Choices

_ANY_POINT = Dataset(("a", "b"), np.ones(1), np.ones(1), np.full((1, 2), 0.5))


class OptionsBar(QWidget):
    changed = signal()

    def __init__(self) -> None:
        super().__init__()
        self._more: Table = {}
        self.model = Menu("Model", {None: "The best"} | MODEL_TITLES).shrinkable(12)
        self.vapor = Menu("Vapour", VAPOR_TITLES)
        self.objective = Menu("Objective", choices.OBJECTIVE_TITLES)
        self.more = button("More options…", self._ask, "quiet")
        self.more.setAccessibleName("More options")
        box = row(spacing=6)
        for text, menu in (
            ("&Model", self.model),
            ("Va&pour", self.vapor),
            ("&Objective", self.objective),
        ):
            title = label(text, "muted")
            title.setBuddy(menu)
            box.addSpacing(8)
            box.addWidget(title)
            box.addWidget(menu)
            menu.currentIndexChanged.connect(self.changed)
        box.addWidget(self.more)
        self.setLayout(box)

    @property
    def choices(self) -> Choices:
        return Choices(self.model.chosen, self.vapor.chosen, self.objective.chosen, self._more)

    def show_choices(self, chosen: Choices) -> None:
        self.model.choose(chosen.model)
        self.vapor.choose(chosen.vapor)
        self.objective.choose(chosen.objective)
        self._more = chosen.more
        self.more.setText("More options (in use)…" if chosen.departs else "More options…")

    def _ask(self) -> None:
        def check(table: Table) -> None:
            asked = replace(self.choices, more=table)
            asked.fit_options()
            with_uncertainties(_ANY_POINT, asked.uncertainties)

        dialog = FormDialog(self, "More options", choices.MORE_OPTIONS, self._more, check)
        if (answer := dialog.answer()) is not None:
            self.show_choices(replace(self.choices, more=answer))
            self.changed.emit()
