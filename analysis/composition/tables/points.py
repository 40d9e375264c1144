"""A notebook's rows once worked out: as a data set, as rows to show, and as a table for `fit`."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.composition.activity import activity_budget
from analysis.composition.display import Rows, describe_budget, with_uncertainty
from analysis.composition.result import Composition
from analysis.composition.tables.conditions import Measured
from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.files import ReadOptions, read_study
from analysis.files.points import Remarks
from analysis.files.writing import printable, replacing
from analysis.study import Study


@dataclass(frozen=True)
class ComposedRow:
    label: str
    temperature: Measured
    pressure: Measured
    liquid: Composition | None
    vapor: Composition | None  # None if it was not sampled
    gamma: tuple[float, ...] = ()  # with an ideal vapour; NaN for a component that is absent
    u_gamma: tuple[float, ...] = ()
    gamma_budgets: tuple[Mapping[str, float], ...] = ()

    @property
    def samples(self) -> list[tuple[str, Composition]]:
        both = (("Liquid", self.liquid), ("Vapour", self.vapor))
        return [(name, sample) for name, sample in both if sample]

    @property
    def left_out(self) -> str:
        """Why the row gives no point, or "" if it gives one."""
        reasons = [self.temperature.problem, self.pressure.problem]
        reasons += ["The liquid has no reading."] * (self.liquid is None)
        reasons += [f"{name}: {s.message}" for name, s in self.samples if s.status != "ok"]
        return " ".join(filter(None, reasons))

    @property
    def notes(self) -> list[str]:
        """What decided a sample, and any doubts about it."""
        return [
            f"{name}: {text}"
            for name, sample in self.samples
            for text in (sample.message * (sample.status == "ok"), *sample.warnings)
            if text
        ]

    def as_json(self) -> dict[str, Any]:
        t, p = self.temperature, self.pressure
        return {
            "label": self.label,
            "left_out": self.left_out or None,
            "temperature_K": t.value,
            "u_temperature_K": t.u if t.budget else None,
            "pressure_Pa": p.value,
            "u_pressure_Pa": p.u if p.budget else None,
            "liquid": self.liquid and self.liquid.as_json(),
            "vapor": self.vapor and self.vapor.as_json(),
            "gamma": self.gamma or None,
            "u_gamma": self.u_gamma or None,
            "budgets": {"temperature": t.budget, "pressure": p.budget, "gamma": self.gamma_budgets},
        }


def _dataset(components: tuple[str, ...], rows: Sequence[ComposedRow]) -> Dataset:
    def phase(samples: list[Composition | None], name: str) -> Array:
        blank = (math.nan,) * len(components)
        values = [getattr(sample, name) if sample else blank for sample in samples]
        return np.array(values, dtype=float).reshape(len(rows), len(components))

    def uncertainties(conditions: list[Measured]) -> Array | None:
        return np.array([item.u for item in conditions]) if any(c.u for c in conditions) else None

    liquids, vapors = [row.liquid for row in rows], [row.vapor for row in rows]
    return Dataset(
        components,
        np.array([row.temperature.value for row in rows]),
        np.array([row.pressure.value for row in rows]),
        phase(liquids, "x"),
        phase(vapors, "x") if any(vapors) else None,
        u_temperature=uncertainties([row.temperature for row in rows]),
        u_pressure=uncertainties([row.pressure for row in rows]),
        u_x=phase(liquids, "u_x"),
        u_y=phase(vapors, "u_x") if any(vapors) else None,
        labels=tuple(row.label for row in rows),
    )


def _with_gammas(points: Dataset, rows: list[ComposedRow], compound_file: Any) -> list[ComposedRow]:
    found = activity_budget(points, compound_file=compound_file)
    by_label = {row.label: row for row in rows}
    for index, label in enumerate(points.labels):
        budgets = tuple(
            {name: float(u[index, i]) for name, u in found.sources.items() if u[index, i] > 0}
            for i in range(len(points.components))
        )
        gamma, u = tuple(found.gamma[index].tolist()), tuple(found.u[index].tolist())
        by_label[label] = replace(by_label[label], gamma=gamma, u_gamma=u, gamma_budgets=budgets)
    return list(by_label.values())


@dataclass(frozen=True)
class ComposedTable:
    components: tuple[str, ...]
    rows: tuple[ComposedRow, ...]
    understood: tuple[str, ...]
    warnings: tuple[str, ...]
    is_named: bool = True
    compound_file: Any = None

    @classmethod
    def of(
        cls,
        components: tuple[str, ...],
        rows: list[ComposedRow],
        remarks: Remarks,
        compound_file: Any,
        is_named: bool,
    ) -> ComposedTable:
        points = _dataset(components, [row for row in rows if not row.left_out])
        if is_named and points.y is not None:
            try:
                rows = _with_gammas(points, rows, compound_file)
            except AnalysisError as error:
                remarks.warn(f"There is no γ. {error}")
        said = tuple(remarks.understood), tuple(remarks.warnings)
        return cls(components, tuple(rows), *said, is_named, compound_file)

    @property
    def kept(self) -> list[ComposedRow]:
        return [row for row in self.rows if not row.left_out]

    def study(self) -> Study:
        """The points as isotherms or isobars, just as `fit` reads them from `to_text`."""
        found = read_study(self.to_text(), ReadOptions(compound_file=self.compound_file))
        # The table has a title and a header, so its row n is on line n + 2.
        labels = {f"line {number}": row.label for number, row in enumerate(self.rows, 3)}
        sets = [replace(s, labels=tuple(labels[old] for old in s.labels)) for s in found.datasets]
        lost = [f"{row.label} is left out. {row.left_out}" for row in self.rows if row.left_out]
        warnings = (*self.warnings, *lost)
        found = replace(found, understood=self.understood, warnings=warnings)
        return replace(found, source="notebook", datasets=tuple(sets))

    def _variables(self, row: ComposedRow) -> dict[tuple[str, str], tuple[float, float]]:
        """(symbol, unit) -> (value, uncertainty), for the variables that any row has."""
        count, blank = len(self.components), (math.nan, math.nan)
        t, p = row.temperature, row.pressure
        cells = {("T", "K"): (t.value, t.u), ("P", "kPa"): (p.value / 1e3, p.u / 1e3)}
        phases = {"x": row.liquid, "y": row.vapor}
        for symbol in "xy" if any(other.vapor for other in self.rows) else "x":
            sample = None if row.left_out else phases[symbol]
            for i in range(1 if count == 2 else 3):
                x, u = (sample.x, sample.u_x) if sample else (None, None)
                cells[f"{symbol}{i + 1}", ""] = (x[i], u[i]) if x and u else blank
        for i in range(count if any(other.gamma for other in self.rows) else 0):
            cells[f"gamma{i + 1}", ""] = (row.gamma[i], row.u_gamma[i]) if row.gamma else blank
        return cells

    def display_rows(self) -> Rows:
        """A header, and each point with its standard uncertainties."""
        if not self.kept:
            return [], []
        names = self._variables(self.kept[0])
        header = [f"{s}/{unit}" if unit else s.replace("gamma", "γ") for s, unit in names]
        rows = [
            [row.label, *(with_uncertainty(*pair) for pair in self._variables(row).values())]
            for row in self.kept
        ]
        return ["Row", *header], rows

    def describe_budgets(self) -> list[str]:
        """For each variable, where its variance comes from, averaged over the points."""
        rows = self.kept
        budgets: dict[str, list[Mapping[str, float]]] = {
            "T": [row.temperature.budget for row in rows],
            "P": [row.pressure.budget for row in rows],
            "x1": [row.liquid.budget for row in rows if row.liquid],
            "y1": [row.vapor.budget for row in rows if row.vapor],
        }
        for i in range(len(self.components)):
            budgets[f"γ{i + 1}"] = [row.gamma_budgets[i] for row in rows if row.gamma_budgets]
        lines = []
        for name, each in budgets.items():
            shares: dict[str, float] = {}
            for budget in each:
                for source, u in budget.items():
                    shares[source] = math.hypot(
                        shares.get(source, 0), u / math.hypot(*budget.values())
                    )
            lines += [f"{name}: {describe_budget(shares)}"] if shares else []
        return lines

    def to_text(self) -> str:
        """CSV that `fit` reads. A row that is left out stays in it, with no composition."""
        cells = [self._variables(row) for row in self.rows]
        header, columns = ["notebook"], [[row.label for row in self.rows]]
        for symbol, unit in cells[0] if cells else ():
            values, u = zip(*(row[symbol, unit] for row in cells), strict=True)
            per = f"/{unit}" if unit else ""
            header.append(symbol + per)
            columns.append([_number(value, 8) for value in values])
            if any(item > 0 for item in u):
                header.append(f"u({symbol}){per}")
                columns.append(
                    [_number(b if a == a else a, 3) for a, b in zip(values, u, strict=True)]
                )
        columns.append(
            [
                f"Left out. {row.left_out}" if row.left_out else " ".join(row.notes)
                for row in self.rows
            ]
        )
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if self.is_named:
            names = " + ".join(f"{name} ({i})" for i, name in enumerate(self.components, 1))
            writer.writerow([printable(f"Mole fractions and standard uncertainties for {names}")])
        writer.writerow([*header, "note"])
        writer.writerows([printable(cell) for cell in row] for row in zip(*columns, strict=True))
        return text.getvalue()

    def save(self, path: Path | str) -> None:
        path = Path(path)
        if path.suffix.lower() not in (".csv", ".txt"):
            raise AnalysisError(
                f"The table is written as CSV. End its name in .csv, not {path.name}."
            )
        with replacing(path) as scratch:
            scratch.write_text(self.to_text(), encoding="utf-8")


def _number(value: float, figures: int) -> str:
    return f"{value:.{figures}g}" if math.isfinite(value) else ""
