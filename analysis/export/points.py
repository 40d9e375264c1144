"""The points as one long table, and that table as CSV."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator

from analysis.dataset import Dataset
from analysis.files.writing import printable
from analysis.study import Study

Cell = str | float | None

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\n")


def _numbers(dataset: Dataset) -> Iterator[tuple[str, list[float]]]:
    """A binary's second fractions say nothing more, but a ternary's third has its own u."""
    count = 1 if len(dataset.components) == 2 else 3
    d = dataset
    for form, t, p, x, y in (
        ("{}", d.temperature, d.pressure, d.x, d.y),
        ("u({})", d.u_temperature, d.u_pressure, d.u_x, d.u_y),
    ):
        if t is not None:
            yield form.format("T") + "/K", t.tolist()
        if p is not None:
            yield form.format("p") + "/kPa", (p / 1e3).tolist()
        for symbol, values in (("x", x), ("y", y)):
            if values is not None:
                for i in range(count):
                    yield form.format(f"{symbol}{i + 1}"), values[:, i].tolist()


def points_table(study: Study) -> list[list[Cell]]:
    """The header, then a row for each point. Every row stands alone, so it can be filtered."""
    tables = [dict(_numbers(dataset)) for dataset in study.datasets]
    headings = list(dict.fromkeys(name for table in tables for name in table))
    headings = sorted(headings or ["T/K", "p/kPa", "x1", "y1"], key=lambda h: h.startswith("u("))
    size = max((len(dataset.components) for dataset in study.datasets), default=2)
    names = [f"component {n}" for n in range(1, size + 1)]
    remark = [" ".join(study.notices)] if study.notices else []
    rows: list[list[Cell]] = [["set", "point", *headings, *names, *["remark"] * len(remark)]]
    for number, (dataset, table) in enumerate(zip(study.datasets, tables, strict=True), 1):
        components = [*dataset.components, ""][:size]
        for row in range(len(dataset)):
            values = (table[name][row] if name in table else math.nan for name in headings)
            # Twelve figures keep every fit the same, and drop the noise of converting units.
            cells = [float(f"{value:.12g}") if math.isfinite(value) else None for value in values]
            rows.append([number, dataset.label(row), *cells, *components, *remark])
    if len(rows) == 1 and remark:
        rows.append([*[None] * (len(rows[0]) - 1), *remark])
    return rows


def _as_text(cell: Cell) -> Cell:
    """CSV has no types, so an apostrophe is all that keeps a spreadsheet from running a name."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def as_csv(study: Study) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([map(_as_text, row) for row in points_table(study)])
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark
