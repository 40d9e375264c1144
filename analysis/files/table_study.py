"""The vapour-liquid equilibria in a text file or a workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator

from analysis.dataset import Dataset
from analysis.errors import AnalysisError
from analysis.files import captions, limits
from analysis.files.components import (
    OtherMixture,
    choose_components,
    refuse_pooled_mixtures,
    spelling,
)
from analysis.files.doubts import (
    doubt_rows,
    doubt_short_rows,
    doubt_title,
    doubt_unused_columns,
    doubt_zeros,
)
from analysis.files.grouping import join_parts, sets_of
from analysis.files.headers import split_condition
from analysis.files.numbers import is_value
from analysis.files.options import ReadOptions
from analysis.files.plausibility import judge_units
from analysis.files.points import PointReader
from analysis.files.raw import Column, RawTable
from analysis.files.remarks import Remarks, listed
from analysis.files.roles import QUANTITIES, Role, find_roles, roles_of, split_side_by_side
from analysis.files.tables import read_tables
from analysis.study import Study, numbered, says_simulated

_MOST_NOTES = 20
_COMPONENT_HEADING = re.compile(r"(?:component|compound)[ _]?([123])", re.IGNORECASE)


def read_table_study(data: bytes, options: ReadOptions, remarks: Remarks) -> Study:
    tables = read_tables(
        data, sheet=options.sheet, encoding=options.encoding, decimal=options.decimal
    )
    _refuse_unnumbered_mixtures(tables)
    datasets: list[Dataset] = []
    passed_over: OtherMixture | None = None
    heading = tables[0].title  # the last title that named components
    for table in tables:
        if captions.stated_components(table.title):
            heading = table.title
        try:
            _require_liquid(table, options)
        except AnalysisError as error:
            if len(tables) == 1:
                raise
            remarks.warn(f"The table at line {table.lines[0]} is left out. {error}")
            continue
        remarks.say(table.understood)
        footnotes = table.footnotes or tables[-1].footnotes
        for note in table.footnotes[:_MOST_NOTES]:
            remarks.say(f"Taken as a note, not as data: {note[:200]!r}.")
        if (more := len(table.footnotes) - _MOST_NOTES) > 0:
            remarks.warn(f"{more} more lines are taken as notes. Check that they are not data.")
        for part in _parts(table):
            try:
                datasets += _read_sets(part, heading, "\n".join(footnotes), options, remarks)
            except OtherMixture as error:
                passed_over = error
                remarks.say(f"The rows from line {part.lines[0]} are for another mixture.")
    if not datasets:
        if passed_over:
            raise passed_over
        raise AnalysisError(" ".join(["It has no complete point.", *remarks.warnings]))
    if not any(_cells(table, "set") for table in tables):
        datasets = join_parts(datasets, remarks)
    texts = [text for t in tables for text in (t.title, *t.footnotes, *_cells(t, "remark")[:1])]
    return Study("", "", tuple(datasets), simulated=any(map(says_simulated, texts)))


def _refuse_unnumbered_mixtures(tables: list[RawTable]) -> None:
    """Otherwise a second mixture would silently take the first one's components."""
    titled = [table for table in tables if captions.mixture_named(table.title)]
    if len({captions.mixture_named(table.title) for table in titled}) > 1:
        for table in titled:
            if not captions.stated_components(table.title):
                raise AnalysisError(
                    "Its tables are for different mixtures. Number the components in the title "
                    f"above line {table.lines[0]}, as in 'ethanol (1) + water (2)'."
                )


def _require_liquid(table: RawTable, options: ReadOptions) -> None:
    if not roles_of(find_roles(table, options), "x"):
        raise AnalysisError(
            f"There is no liquid composition among the columns {table.headings()}. "
            "Head it x1, or name it with --column x1=HEADING."
        )


def _cells(table: RawTable, heading: str) -> list[str]:
    found = (column for column in table.columns if column.header.casefold() == heading)
    return next((list(column.cells) for column in found), [])


def _component_columns(table: RawTable) -> list[Column]:
    matches = ((_COMPONENT_HEADING.fullmatch(c.header), c) for c in table.columns)
    found = {match[1]: column for match, column in matches if match and not column.is_numeric}
    return [found[number] for number in sorted(found)]


def _parts(table: RawTable) -> Iterator[RawTable]:
    """One long table may hold several mixtures or sets, told apart by columns, as ours do."""
    keys = [list(map(spelling, column.cells)) for column in _component_columns(table)]
    sets = _cells(table, "set")
    if sets and (keys or 3 * len(set(sets)) <= len(sets)):
        keys.append(sets)
    groups: dict[tuple[str, ...], list[int]] = {}
    last: tuple[str, ...] = ()
    for row, key in enumerate(zip(*keys, strict=True)):
        last = key if any(key) else last  # a name given once holds for the rows under it
        groups.setdefault(last, []).append(row)
    limits.refuse_beyond(len(groups), limits.MAX_TABLES, "sets")
    yield from map(table.select, groups.values()) if len(groups) > 1 else [table]


def _labels(table: RawTable) -> list[str]:
    own = _cells(table, "point")
    if own and all(own) and len(set(own)) == len(own):
        return [f"point {cell}" if is_value(cell) else cell.removeprefix("'") for cell in own]
    return [f"line {line}" for line in table.lines]


def _read_sets(
    table: RawTable, heading: str, footnotes: str, options: ReadOptions, remarks: Remarks
) -> Iterator[Dataset]:
    refuse_pooled_mixtures(table)
    all_roles = find_roles(table, options)
    named = _component_columns(table)
    used = {column.position for column in (*named, *(role.column for role in all_roles))}
    unused = [column for column in table.columns if column.position not in used]
    if others := [c.label for c in unused if c.header.casefold() not in ("set", "point", "remark")]:
        remarks.say(f"Columns not used: {listed(others, most=20)}.")
    given = [variable for variable, name in QUANTITIES.items() if getattr(options, name)]
    doubt_unused_columns(unused, all_roles, given, remarks)
    # Our exports put an apostrophe before a name that a spreadsheet would take for a formula.
    stated = tuple(filter(None, (column.cells[0].removeprefix("'") for column in named)))
    labels = _labels(table)
    groups = split_side_by_side(all_roles)
    for roles in groups:
        is_beside = len(groups) > 1 or table.is_beside_another
        title = _title_over(table, roles, len(groups) > 1) if is_beside else table.title
        doubt_title(title, table.lines[0], remarks)
        in_headings = " ".join(split_condition(role.column.header)[1] for role in roles)
        components, origin = choose_components(
            roles, stated, [title, table.title, heading], options
        )
        remarks.say(f"The components are {numbered(components)}, {origin}.")
        # A title elsewhere may name the components, but its T or P belongs to another set.
        notes = "\n".join([heading, footnotes, table.title])
        reader = PointReader(
            table,
            roles,
            f"{title} {in_headings}".strip(),
            notes,
            components,
            options,
            remarks,
            labels,
        )
        points = reader.read()
        doubt_rows(points, unused, labels, remarks)
        doubt_zeros(points, remarks)
        if not is_beside and table.columns[-1].is_numeric:  # a remark is often left off
            doubt_short_rows(points, table, labels, remarks)
        judge_units(points, reader.units, options, remarks)
        yield from sets_of(points, remarks)


def _title_over(table: RawTable, roles: list[Role], is_part: bool) -> str:
    first, last = roles[0].column.position, max(role.column.position for role in roles)
    over = (c.above for c in table.columns if not is_part or first <= c.position <= last)
    # With nothing over it, it is the second half of one table, folded as journals do.
    return " ".join(filter(None, over)) or table.title
