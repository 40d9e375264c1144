"""A ThermoML file's series as ordinary tables, so that one reader gives them their meaning."""

from __future__ import annotations

import math
from collections.abc import Sequence

from analysis.errors import AnalysisError
from analysis.files.headers import split_header
from analysis.files.numbers import Exact
from analysis.files.raw import Column, RawTable
from analysis.files.thermoml import Report, Series

_HEADINGS = {
    "T": ("T", "/K"),
    "p": ("p", "/kPa"),
    "x": ("x{}", "/(mol/mol)"),
    "y": ("y{}", "/(mol/mol)"),
    "wx": ("w{}", ""),
    "wy": ("w{} vapour", ""),
    "nD": ("nD", ""),
    "density": ("density", "/(kg/m3)"),
}


def as_table(report: Report, series: Series, order: Sequence[str] | None = None) -> RawTable:
    """`order` is that of the compounds' numbers, component 1 first."""
    order = list(order or series.compounds)
    lines = range(1, len(series.rows) + 1)
    columns: list[Column] = []
    for key in dict.fromkeys(key for row in series.rows for key in row):
        name, unit = _HEADINGS[key[0]]
        name = name.format(order.index(key[1]) + 1 if key[1] else "")
        for part, header in enumerate((name + unit, f"u({name}){unit}")):
            values = [row[key][part] if key in row else math.nan for row in series.rows]
            cells = ["" if math.isnan(value) else Exact(value) for value in values]
            if any(cells):
                columns.append(
                    Column(header, *split_header(header), len(columns) + 1, cells, lines)
                )
    names = (report.substances[number].names[0] for number in order)
    title = " + ".join(f"{name} ({place})" for place, name in enumerate(names, 1))
    return RawTable(title, tuple(columns), understood="ThermoML, with its blocks joined.")


def system_name(report: Report, series: Series) -> str:
    return " + ".join(report.substances[number].names[0] for number in series.compounds)


def choose_tables(report: Report, sheet: str | None) -> list[RawTable]:
    """Each mixture counts as a sheet. Its refractive indices and densities come first."""
    usable = sorted((s for s in report.series if any(s.rows)), key=lambda s: s.is_equilibrium)
    names = list(dict.fromkeys(system_name(report, series) for series in usable))
    if not names:
        raise AnalysisError(f"It has no table that can be used. It holds: {holdings(report)}.")
    choices = {str(number): name for number, name in enumerate(names, 1)}
    choices |= {name.replace(" ", "").casefold(): name for name in names}
    chosen = choices.get(sheet.replace(" ", "").casefold()) if sheet else None
    if chosen is None and (sheet or len(names) > 1):
        listing = "; ".join(f"{number}: {name}" for number, name in enumerate(names, 1))
        raise AnalysisError(f"Choose one of its mixtures with --sheet. They are {listing}.")
    return [as_table(report, s) for s in usable if system_name(report, s) == (chosen or names[0])]


def holdings(report: Report) -> str:
    return "; ".join(report.properties[:10]) or "no data"
