"""Every point of a set, with its residuals, to be left out or measured again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtWidgets import QWidget

from analysis.composition.display import with_uncertainty
from analysis.regression.summary import number
from analysis.report.diagrams import SUBSCRIPTS, rows_in
from still_control.records.amendments import Exclude, Repeat
from ui.desktop.common import amounts, dialogs
from ui.desktop.common.qt import signal
from ui.desktop.common.widgets import Table, button, column, label, row
from ui.desktop.results.run import condition
from ui.desktop.results.shown import Shown

_LEFT_OUT = "left out"


@dataclass(frozen=True)
class _Line:
    label: str
    cells: dict[str, str]
    state: str = ""  # none for an ordinary point
    remark: str = ""
    number: int = 0  # of a run's point

    @property
    def is_left_out(self) -> bool:
        return self.state == _LEFT_OUT


def _state(temperature: float, pressure: float) -> dict[str, str]:
    return {
        amounts.heading("T", "temperature"): amounts.number(temperature, "temperature"),
        amounts.heading("P", "pressure"): amounts.number(pressure, "pressure"),
    }


def _fractions(symbol: str, values: object, u: object) -> dict[str, str]:
    parts = np.array([] if values is None else values, float)[:-1]
    spreads = np.nan_to_num(np.array(np.zeros(3) if u is None else u, float))
    return {
        f"{symbol}{index}": amounts.with_uncertainty(part, spread)
        for index, part, spread in zip(SUBSCRIPTS, parts, spreads, strict=False)
        if np.isfinite(part)
    }


def _of_file(shown: Shown) -> Iterator[_Line]:
    whole = shown.whole
    kept = {shown.dataset.label(n) for n in range(len(shown.dataset))}
    for n in range(len(whole)):
        cells = _state(whole.temperature[n], whole.pressure[n])
        for symbol, values, u in (("x", whole.x, whole.u_x), ("y", whole.y, whole.u_y)):
            if values is not None:
                cells |= _fractions(symbol, values[n], None if u is None else u[n])
        yield _Line(whole.label(n), cells, _LEFT_OUT * (whole.label(n) not in kept))


def _of_run(shown: Shown) -> Iterator[_Line]:
    assert shown.run is not None
    results, held = shown.run.results, condition(shown.run.experiment, shown.dataset).values()
    in_sets = {name for dataset in results.datasets for name in dataset.labels}
    for point in results.points:
        name = point.label
        if name in shown.dataset.labels or (
            name not in in_sets and (point.target in held or len(results.datasets) < 2)
        ):
            cells = _state(point.temperature, point.pressure)
            cells |= _fractions("x", point.x, point.u_x) | _fractions("y", point.y, point.u_y)
            state = {"ok": "", "excluded": _LEFT_OUT}.get(point.status, point.status)
            yield _Line(name, cells, state, point.problem, point.number)


def _derived(shown: Shown) -> dict[str, tuple[dict[str, str], str]]:
    """By label: γ and the residuals, and why the point is suspect."""
    dataset, fit, found = shown.dataset, shown.fit, {}
    gamma = shown.reduction.gamma if shown.reduction else None
    u_gamma = shown.reduction.u_gamma if shown.reduction else None
    for n in range(len(dataset)):
        place = n + (rows_in(fit, dataset).start if fit else 0)
        values: dict[str, tuple[float, str]] = {}
        if fit:
            misses = fit.residuals
            values["ΔT / K"] = misses.temperature[place], "+z.3f"
            values["ΔP / %"] = 100 * misses.pressure[place] / dataset.pressure[n], "+z.2f"
            free = zip(SUBSCRIPTS, misses.y[place, :-1], strict=False)
            values |= {f"Δy{i}": (miss, "+z.4f") for i, miss in free}
        cells = {name: number(*pair) for name, pair in values.items() if np.isfinite(pair[0])}
        for i, value in enumerate(() if gamma is None else gamma[n]):
            if np.isfinite(value):
                u = u_gamma[n, i] if u_gamma is not None else 0
                cells[f"γ{SUBSCRIPTS[i]}"] = (
                    with_uncertainty(value, u) if u > 0 else f"{value:#.4g}"
                )
        doubt = fit.suspects.get(place, "") if fit else ""
        found[dataset.label(n)] = cells, doubt
    return found


class PointsPage(QWidget):
    amendment = signal(object)
    toggled = signal(str)  # the label of a file's point, to leave out or take back

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[_Line] = []
        self.table = Table("Points")
        self.table.itemSelectionChanged.connect(self._offer)
        self.leave = button("Leave out", self._toggle)
        self.repeat = button("Measure again", self._repeat)
        self._remark = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), row((self._remark, 1), self.repeat, self.leave)))

    def present(self, shown: Shown) -> None:
        derived, self._lines = _derived(shown), []
        for line in _of_run(shown) if shown.run else _of_file(shown):
            cells, doubt = derived.get(line.label, ({}, ""))
            state, remark = line.state or "suspect" * bool(doubt), f"{doubt} {line.remark}".strip()
            self._lines.append(replace(line, cells=line.cells | cells, state=state, remark=remark))
        names = dict.fromkeys(name for line in self._lines for name in line.cells)
        header = sorted(names, key=lambda name: ("TPxyγΔ".index(name[0]), name))
        rows = [
            [line.label, line.state, *(line.cells.get(name, amounts.NOTHING) for name in header)]
            for line in self._lines
        ]
        titles = (name.replace("γ", "Activity coeff. γ") for name in header)  # γ looks like y
        self.table.show_rows(["Point", "State", *titles], rows)
        self.repeat.setVisible(shown.run is not None)
        self._offer()

    def _chosen(self) -> _Line | None:
        index = self.table.chosen
        return self._lines[index] if index is not None and index < len(self._lines) else None

    def _offer(self) -> None:
        line = self._chosen()
        self.leave.setText("Take back" if line and line.is_left_out else "Leave out")
        self.leave.setEnabled(line is not None)
        self.repeat.setEnabled(line is not None)
        usual = "Δ is measured minus calculated. A suspect point stays in until you leave it out."
        self._remark.setText((line and line.remark) or usual)

    def _toggle(self) -> None:
        if (line := self._chosen()) is None:
            return
        if not line.number:
            self.toggled.emit(line.label)
        elif line.is_left_out:
            self.amendment.emit(Exclude(line.number, ""))
        elif reason := dialogs.ask_text(
            self,
            f"Leave out {line.label}",
            "Why? The run and its report keep the reason.",
            "Leave out",
        ):
            self.amendment.emit(Exclude(line.number, reason))

    def _repeat(self) -> None:
        if line := self._chosen():
            self.repeat.setEnabled(False)  # a second click would repeat it twice
            self.amendment.emit(Repeat(line.number))
