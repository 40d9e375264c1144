"""A run, as the diagrams see it."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PyQt6.QtCore import Qt

from analysis import Dataset
from analysis.study import Study
from still_control import Experiment, Results
from ui.desktop.common.amounts import amount
from ui.desktop.common.preferences import preferences
from ui.desktop.common.widgets import label
from ui.desktop.diagrams import PhaseDiagram


@dataclass(frozen=True, eq=False)
class ShownRun:
    results: Results
    experiment: Experiment
    path: Path
    simulated: bool

    def study(self) -> Study:
        """Enough for the screen. A report reads the whole run file."""
        plan = self.experiment.plan
        none, size = np.empty(0), len(plan.table.components)
        no_points = Dataset(plan.table.components, none, none, np.empty((0, size)))
        return Study(
            plan.table.title,
            self.path.name,
            tuple(self.results.datasets) or (no_points,),
            warnings=tuple(self.results.warnings),
            compound_text=plan.attachments.get("compounds"),
            simulated=self.simulated,
        )

    def next_liquids(self, dataset: Dataset) -> list[tuple[float, ...]]:
        advice, held = self.results.advice, condition(self.experiment, dataset).values()
        return [advice.liquid] if advice and advice.target in held else []


def condition(experiment: Experiment, dataset: Dataset | None) -> dict[str, float]:
    """The plan's target that a set was measured at, as {"pressure": 101325.0}."""
    control = experiment.plan.table.control
    target = control.targets[0]
    if dataset is not None and len(dataset):
        measured = float(np.median(getattr(dataset, control.quantity)))
        target = min(control.targets, key=lambda target: abs(target - measured))
    return {control.quantity: target}


class RunDiagram(PhaseDiagram):
    """The set that was last added to, with its fit, or the prediction until there is one."""

    def __init__(self) -> None:
        super().__init__()
        self._last: tuple[object, ...] = ()
        self.caption = label(role="muted")
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.box.insertWidget(0, self.caption)

    def show_results(self, results: Results | None, experiment: Experiment) -> None:
        control = experiment.plan.table.control
        now = results, experiment, preferences().unit(control.quantity)
        if self._last and all(map(operator.is_, now, self._last)):
            return
        self._last = now
        dataset = fit = None
        if results is not None:
            latest = [point.label for point in reversed(results.points)]
            sets = list(zip(results.datasets, results.fits, strict=True))
            holding = (pair for name in latest for pair in sets if name in pair[0].labels)
            dataset, fit = next(holding, sets[-1] if sets else (None, None))
        target = condition(experiment, dataset)
        self.caption.setText(f"At {amount(target[control.quantity], control.quantity)}")
        self.caption.setVisible(len(control.targets) > 1)
        held = {} if dataset is not None and len(dataset) else target
        self.show_system(
            experiment.plan.table.components,
            dataset,
            fit or experiment.estimate,
            temperature=held.get("temperature"),
            pressure=held.get("pressure"),
        )
