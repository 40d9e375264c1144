"""Which components a table is about, and which of them a heading names."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from analysis.compounds import Compound, find_compound
from analysis.compounds.names import identify
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import captions
from analysis.files.headers import tidy
from analysis.files.options import ReadOptions
from analysis.files.raw import RawTable
from analysis.files.remarks import listed
from analysis.files.roles import Role

_NAMES_A_MIXTURE = re.compile(r"system|mixture|solute|solvent|compound|substance", re.IGNORECASE)


class OtherMixture(AnalysisError):
    """The table names components other than those asked for."""


def choose_components(
    roles: Sequence[Role], stated: tuple[str, ...], titles: Sequence[str], options: ReadOptions
) -> tuple[tuple[str, ...], str]:
    """The components, and where their names came from. `stated` are those in its columns."""
    origin = "from its columns" if len(stated) > 1 else "from the title"
    if len(stated) < 2:
        stated = next(filter(None, map(captions.stated_components, titles)), ())
    if options.components:
        given = tuple(options.components)
        if len({name.casefold() for name in given}) != len(given) or len(given) not in (2, 3):
            raise AnalysisError("--components takes two or three different names.")
        for name in stated:
            found = index_of(name, given, options)
            # A name that no database knows may be the user's own label for the one given.
            if len(stated) != len(given) or (found is None and _cas(name, options)):
                raise OtherMixture(
                    f"The table is for {' + '.join(stated)}, not {' + '.join(given)}. "
                    "Check --components, or leave it out."
                )
        for place, name in enumerate(stated):
            if index_of(name, given, options) not in (None, place):
                raise AnalysisError(
                    f"The file makes {name} component {place + 1}, but --components does not. "
                    "Give them in the file's order."
                )
        return given, "as given"
    if stated:
        return stated, origin
    names = [role.component for role in roles if role.variable == "x" and not role.uncertainty]
    if len(set(names)) in (2, 3) and not any(name.isdigit() for name in names):
        return tuple(dict.fromkeys(names)), "from the headings"
    raise AnalysisError(
        "The table does not name its components. Give them with component 1 first, as in "
        "--components ethanol water, or write 'ethanol (1) + water (2)' above the header."
    )


def refuse_pooled_mixtures(table: RawTable) -> None:
    """A long table's column of solvents, say, would be ignored, and its mixtures read as one."""
    for column in table.columns:
        if _NAMES_A_MIXTURE.fullmatch(column.header):
            names = {spelling(c): c for c in column.cells if re.search(r"[^\W\d]{3}", c)}
            if 1 < len(names) <= len(table) / 2:  # more than that are labels of single samples
                raise AnalysisError(
                    f"Column {column.label} names several mixtures: "
                    f"{listed(list(names.values()))}. Save each in a file or sheet of its own."
                )


def component_index(role: Role, components: Sequence[str], options: ReadOptions) -> int:
    if role.component in ("1", "2", "3"):
        index: int | None = int(role.component) - 1
        if role.alias and index_of(role.alias, components, options) not in (None, index):
            raise AnalysisError(
                f"Column {role.column.label} makes {role.alias} component {role.component}, "
                "but the components are in another order. Check --components."
            )
    else:
        index = index_of(role.component, components, options)
    if index is None or index >= len(components):
        raise AnalysisError(
            f"Column {role.column.label} is for none of the components, {', '.join(components)}. "
            f"Check --components, or say whose it is, as in "
            f"--column {role.variable}1={role.column.position}."
        )
    return index


def index_of(name: str, components: Sequence[str], options: ReadOptions) -> int | None:
    """The place of `name`, or of another name for the same compound."""
    spellings = [spelling(component) for component in components]
    if spelling(name) in spellings:
        return spellings.index(spelling(name))
    numbers = [_cas(component, options) for component in components]
    cas = _cas(name, options)
    return numbers.index(cas) if cas and cas in numbers else None


def spelling(name: str) -> str:
    """What is left of a name when case, spaces and punctuation are ignored."""
    return re.sub(r"[\W_]", "", tidy(name).casefold())


def known_compound(name: str, options: ReadOptions) -> Compound | None:
    """None for an unknown name, which is for whoever needs its properties to report."""
    try:
        # find_compound's error suggests other names, which takes a search of them all.
        if options.compound_file is None and identify(name) is None:
            return None
        return find_compound(name, options.compound_file)
    except AnalysisError:
        return None


def _cas(name: str, options: ReadOptions) -> str | None:
    compound = known_compound(name, options)
    return compound.cas if compound else None


def molar_masses(components: Sequence[str], options: ReadOptions) -> Array:
    compounds = [find_compound(name, options.compound_file) for name in components]
    for compound in compounds:
        if compound.molar_mass is None:
            raise compound.lacks("molar mass", "molar_mass")
    return np.array([compound.molar_mass for compound in compounds])
