"""What each standard is made of: its columns of masses, volumes or fractions."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.composition.bases import convert_basis, normalise
from analysis.composition.tables.headings import unit_in, words_of
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import Column, RawTable, ReadOptions
from analysis.files.components import index_of
from analysis.files.compositions import complete_fractions
from analysis.files.points import Remarks
from analysis.files.roles import recognise
from analysis.units import find_unit

MAKEUP_KEY = re.compile(r"([xwmv])([123])")
_KINDS = {"x": "mole", "w": "mass", "m": "weighed", "v": "pipetted"}
_PREFERENCE = ("weighed", "mole", "mass", "pipetted", "volume")
_AMOUNT_WORD = re.compile(
    r"(?:mass|weight|m|volume|vol|v)(?:[\s_(]+(?:of )?|(?=\d$))", re.IGNORECASE
)
_PERCENT = re.compile(r"%|percent|pct|prct", re.IGNORECASE)


@dataclass(frozen=True)
class Part:
    """A column that says how much of one component there is."""

    column: Column
    kind: str  # a basis of fractions, or "weighed" or "pipetted"
    component: str  # a number or a name
    phase: str = "liquid"


def find_parts(table: RawTable, free: Sequence[Column], named: Mapping[str, str]) -> list[Part]:
    """Masses are preferred to fractions, which were worked out from them."""
    matches = {heading: MAKEUP_KEY.fullmatch(key.lower()) for key, heading in named.items()}
    parts = [Part(table.column(h), _KINDS[m[1]], m[2]) for h, m in matches.items() if m]
    if parts:
        return parts
    parts = [part for column in free if any(column.cells) and (part := _recognise(column))]
    for kind in _PREFERENCE:
        chosen = [part for part in parts if part.kind == kind]
        if len(chosen) >= (2 if kind in ("weighed", "pipetted") else 1):
            return chosen
    raise AnalysisError(
        f"There is no composition among the columns {table.headings()}. Head it x1 (mole fraction) "
        "or w1 (mass fraction), or give masses such as m_ethanol/g and m_water/g. "
        "Or name it, as in --column x1=HEADING."
    )


def _recognise(column: Column) -> Part | None:
    for kind, quantity in (("weighed", "mass"), ("pipetted", "volume")):
        is_bare_mass = kind == "weighed" and not column.unit and re.match(r"m[_\d]", column.name)
        if unit_in(column.unit, quantity) or is_bare_mass:
            name = (
                _AMOUNT_WORD.sub("", column.name, 1)
                if _AMOUNT_WORD.match(column.name)
                else column.name
            )
            name = re.sub(r"[\s_](?:mass|weight|volume)$", "", name, flags=re.IGNORECASE)
            name = name.replace("_", " ").strip(" )")
            is_total = re.search(r"\b(?:total|sum|flask|vial|tare|empty)\b", words_of(name))
            return None if is_total else Part(column, kind, name)
    name = re.sub(r"^(?:φ|phi)[\s_]*", "volume fraction ", column.name, flags=re.IGNORECASE)
    name = re.sub(r"[\s_]printed$", "", name)
    role = recognise(replace(column, name=name))
    if role is None and re.search(r"%|frac|percent|pct|prct", column.header, re.IGNORECASE):
        role = recognise(replace(column, name=f"{name} liquid"))
    if role and role.variable in "xy" and role.basis and not role.uncertainty:
        return Part(
            column, role.basis, role.component, "liquid" if role.variable == "x" else "vapor"
        )
    return None


def named_components(parts: Sequence[Part]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(part.component for part in parts))
    return names if len(names) in (2, 3) and not any(name.isdigit() for name in names) else ()


def _places(parts: Sequence[Part], components: Sequence[str], options: ReadOptions) -> list[int]:
    def place(part: Part) -> int | None:
        if part.component in ("1", "2", "3"):
            return int(part.component) - 1
        return index_of(part.component, components, options) if components else 0

    places = [place(part) for part in parts]
    unclaimed = [index for index in range(len(components)) if index not in places]
    if places.count(None) == 1 and len(unclaimed) == 1:  # "m_water" and "m_reagent"
        places[places.index(None)] = unclaimed[0]
    for part, index in zip(parts, places, strict=True):
        if index is None or places.count(index) > 1 or index >= (len(components) or 3):
            raise AnalysisError(
                f"It is not clear which component column {part.column.label} is for. Check "
                f"--components, or name the columns, as in --column x1={part.column.position} "
                f"or --column m1={part.column.position}."
            )
    return [index or 0 for index in places]


def read_makeup(
    parts: Sequence[Part], components: Sequence[str], options: ReadOptions, remarks: Remarks
) -> Array:
    """Masses in kg if the parts were weighed, or else mole fractions. NaN where a row has none."""
    kind, lines = parts[0].kind, parts[0].column.lines
    places = _places(parts, components, options)
    count = len(components) or max(len(parts) + (kind == "mole" and _leaves_room(parts)), 2)
    given = {}
    for part, index in zip(parts, places, strict=True):
        given[index], what = _values(part, options.units)
        whose = components[index] if components else f"component {index + 1}"
        remarks.say(f"Column {part.column.label} is the {what.format(whose)}.")
    if kind != "mole" and not components:
        raise AnalysisError(
            f"Column {parts[0].column.label} is not in mole fractions, and converting it needs "
            "the components. Name them, as in --components ethanol water."
        )
    if kind in ("weighed", "pipetted"):
        if len(given) != count:
            raise AnalysisError(f"{count} components need {count} columns of amounts.")
        amounts = np.column_stack([given[index] for index in range(count)])
        if kind == "weighed":
            return amounts
        fractions = normalise(np.where(amounts.sum(axis=1, keepdims=True) > 0, amounts, np.nan))
    else:
        symbol = {"mole": "x", "mass": "w", "volume": "φ"}[kind]
        fractions = complete_fractions(
            given, max(count, max(places) + 1), [f"line {n}" for n in lines], symbol
        )
    whole = np.isfinite(fractions).all(axis=1)
    if kind != "mole":
        basis = basis_of(kind)
        converted = convert_basis(
            fractions[whole], components, basis, compound_file=options.compound_file
        )
        fractions[whole] = converted
    return fractions


def basis_of(kind: str) -> str:
    return {"weighed": "mole", "pipetted": "volume"}.get(kind, kind)


def _leaves_room(parts: Sequence[Part]) -> bool:
    """Whether the fractions given fall short of the whole, so that there is one more component."""
    total = np.nansum([part.column.numbers() for part in parts], axis=0)
    whole = 100 if _PERCENT.search(parts[0].column.header) else 1
    return len(parts) < 3 and bool(np.any((total > 0) & (total < 0.98 * whole)))


def _values(part: Part, units: Mapping[str, str]) -> tuple[Array, str]:
    column, values = part.column, part.column.numbers()
    if part.kind in ("weighed", "pipetted"):
        quantity, key = ("mass", "m") if part.kind == "weighed" else ("volume", "v")
        if not (symbol := units.get(key) or column.unit):
            example = "g" if key == "m" else "mL"
            raise AnalysisError(
                f"Column {column.label} has no unit. Give it: --unit {key}={example}."
            )
        unit = find_unit(symbol, quantity)
        values, top, what = unit.to_si(values), np.inf, f"{quantity} of {{}}, in {unit.symbol}"
    else:
        stated = units.get("x") or units.get("w") or f"{column.header} {column.unit}"
        is_percent = bool(_PERCENT.search(stated))
        values, top = values / (100 if is_percent else 1), 1.0
        what = f"{part.kind} {'percent' if is_percent else 'fraction'} of {{}}"
    if (wrong := (values < 0) | (values > top)).any():
        row = int(np.argmax(wrong))
        hint = " If these are percentages, give --unit x=%." if values[row] > top else ""
        raise AnalysisError(
            f"On line {column.lines[row]}, {column.cells[row]} in column {column.label} is not a "
            f"possible {what.partition(' of')[0]}.{hint}"
        )
    return values, what
