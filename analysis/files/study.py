"""A data file of any kind that we read, as a study."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.dataset import Dataset
from analysis.errors import AnalysisError
from analysis.files import captions
from analysis.files.components import choose_components
from analysis.files.grouping import split_into_sets
from analysis.files.options import ReadOptions
from analysis.files.points import PointReader, Remarks, listed
from analysis.files.roles import Role, find_roles, split_side_by_side
from analysis.files.tables import RawTable, Source, naming, read_bytes, read_tables, source_name
from analysis.study import Study, describe_set


def read_study(source: Source, options: ReadOptions | None = None) -> Study:
    """The isotherms and isobars in a table, a workbook, a ThermoML file or pasted text."""
    options = _checked(options or ReadOptions())
    with naming(source):
        data = read_bytes(source)
        study = _read_tabular(data, options)
    return replace(study, source=source_name(source), compound_text=_compound_text(options))


def _checked(options: ReadOptions) -> ReadOptions:
    units = {}
    for key, unit in options.units.items():
        variable = {"t": "T", "p": "P", "x": "x", "y": "y"}.get(key.strip().lower().rstrip("123"))
        if variable is None:
            raise AnalysisError(f"--unit {key}: name one of T, P, x or y.")
        if variable in "xy" and unit not in ("%", "fraction"):
            raise AnalysisError(f"--unit {key} is % or fraction. For mass or moles, use --basis.")
        units[variable] = unit
    compound_file = options.compound_file
    if isinstance(compound_file, str | Path):
        from analysis.compounds import CompoundFile

        compound_file = CompoundFile.load(Path(compound_file))
    return replace(options, units=units, compound_file=compound_file)


def _compound_text(options: ReadOptions) -> str | None:
    return getattr(options.compound_file, "text", None)


def _read_tabular(data: bytes, options: ReadOptions) -> Study:
    tables = read_tables(
        data, sheet=options.sheet, encoding=options.encoding, decimal=options.decimal
    )
    remarks = Remarks()
    datasets: list[Dataset] = []
    heading = tables[0].title
    for table in tables:
        roles = find_roles(table, options)
        if not any(role.variable == "x" and any(role.column.cells) for role in roles):
            problem = (
                f"There is no liquid composition among the columns {table.headings()}. "
                "Head it x1, or name it with --column x1=HEADING."
            )
            if len(tables) == 1:
                raise AnalysisError(problem)
            remarks.warn(f"The table at line {table.lines[0]} is left out. {problem}")
            continue
        remarks.say(table.understood)
        if captions.stated_components(table.title):
            heading = table.title
        groups = split_side_by_side(roles)
        _note_unused(table, roles, remarks)
        for group in groups:
            datasets += _read_sets(table, group, groups, heading, tables[-1], options, remarks)
    if not datasets:
        raise AnalysisError(" ".join(["It has no complete point.", *remarks.warnings]))
    for dataset in datasets:
        remarks.say(f"{describe_set(dataset)}: {len(dataset)} points.")
    return Study(
        title=" + ".join(datasets[0].components),
        source="",
        datasets=tuple(datasets),
        understood=tuple(remarks.understood),
        warnings=tuple(remarks.warnings),
        simulated=any(re.search(r"\bsimulated\b", table.title, re.I) for table in tables),
    )


def _note_unused(table: RawTable, roles: list[Role], remarks: Remarks) -> None:
    used = {role.column.position for role in roles}
    unused = [column.label for column in table.columns if column.position not in used]
    if unused:
        remarks.say(f"Columns not used: {listed(unused, most=20)}.")


def _read_sets(
    table: RawTable,
    roles: list[Role],
    groups: list[list[Role]],
    heading: str,
    last: RawTable,
    options: ReadOptions,
    remarks: Remarks,
) -> list[Dataset]:
    first, final = roles[0].column.position, roles[-1].column.position
    columns = (
        table.columns
        if len(groups) == 1
        else [column for column in table.columns if first <= column.position <= final]
    )
    own_title = " ".join(column.above for column in columns if column.above)
    is_beside = len(groups) > 1 or table.is_beside_another
    titles = [own_title if is_beside else table.title]
    # A title elsewhere may name the components, but its T or P belongs to another set.
    components, origin = choose_components(roles, [*titles, table.title, heading], options)
    numbered = ", ".join(f"{name} ({place})" for place, name in enumerate(components, 1))
    remarks.say(f"The components are {numbered}, {origin}.")
    notes = "\n".join([heading, *last.footnotes, table.title, *table.footnotes])
    points = PointReader(table, roles, titles, notes, components, options, remarks).read()
    if not len(points):
        return []
    if points.y is not None and np.isnan(points.y).all():
        points = replace(points, y=None, u_y=None)
    sets, strays = split_into_sets(points)
    if strays:
        remarks.warn(f"Left out, as on none of the isotherms or isobars: {listed(strays)}.")
    return sets
