"""What the pages of the Results screen are given to show."""

from __future__ import annotations

from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

from analysis import Dataset, Fit
from analysis.report.reduction import Reduction
from analysis.study import Study
from ui.desktop.common import amounts
from ui.desktop.common.widgets import label
from ui.desktop.results.choices import Choices
from ui.desktop.results.run import ShownRun


@dataclass(frozen=True, eq=False)
class Shown:
    study: Study
    choices: Choices
    whole: Dataset  # the chosen set as it was read
    dataset: Dataset  # without the points that the user left out
    reduction: Reduction | None  # None until the work is done
    fit: Fit | None
    run: ShownRun | None


def paragraph(role: str = "") -> QLabel:
    """Text that can be selected, to be copied into a notebook."""
    made = label(role=role, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def write(target: QLabel, *lines: str) -> None:
    target.setText("\n".join(filter(None, lines)))
    target.setVisible(bool(target.text()))


def describe(dataset: Dataset) -> str:
    """Such as "ethanol + water at 101.32 kPa", in the user's units."""
    system = " + ".join(dataset.components)
    for quantity in ("temperature", "pressure") if len(dataset) else ():
        if (fixed := getattr(dataset, f"fixed_{quantity}")) is not None:
            return f"{system} at {amounts.amount(fixed, quantity)}"
    return system
