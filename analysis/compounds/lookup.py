"""Finding a compound: the user's file first, then the database."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analysis.compounds.compound import Compound
from analysis.compounds.database import from_database, with_estimates
from analysis.compounds.file import CompoundFile, UserCompound
from analysis.compounds.names import (
    AMBIGUOUS,
    ISOMER_ASSUMED,
    Entry,
    identify,
    normalise,
    search_compounds,
)
from analysis.errors import AnalysisError

CompoundSource = CompoundFile | Path | str | None


def open_compound_file(source: CompoundSource) -> CompoundFile | None:
    return CompoundFile.load(source) if isinstance(source, Path | str) else source


def _unknown(name: str, own_names: Sequence[str] = ()) -> AnalysisError:
    if meanings := AMBIGUOUS.get(normalise(name)):
        return AnalysisError(f"{name!r} is ambiguous. Write {' or '.join(meanings)}.")
    close = search_compounds(name, 3)
    hint = f" Did you mean {' or '.join(close)}?" if close else ""
    if own_names:
        hint += f" The compound file has: {', '.join(own_names)}."
    return AnalysisError(
        f"Unknown compound {name!r}.{hint} Try its full name or CAS number, or describe it in a "
        "compound file (--compounds FILE)."
    )


def _same_substance(own: UserCompound) -> Entry | None:
    return None if own.like else identify(own.cas or own.name)


def _build(name: str, own: UserCompound) -> Compound:
    if own.like:
        entry = identify(own.like)
        if entry is None:
            raise AnalysisError(f"In the compound file, {own.name}: {_unknown(own.like)}")
        identity = f"the compound file's, otherwise like {entry.name}"
        base = replace(from_database(entry), identity=identity, cas=own.cas, formula="")
    elif entry := _same_substance(own):
        base = from_database(entry)
    else:
        base = Compound(name, "from the compound file", own.cas)
    if "saturation" in own.overrides:
        base = replace(base, other_saturations=())
    return with_estimates(replace(base, name=name, **own.overrides))


def find_compound(name: str, compound_file: CompoundSource = None) -> Compound:
    """Look up a name, a CAS number or an entry of the user's compound file. Works offline.

    >>> round(float(find_compound("water").boiling_temperature(101325)), 2)
    373.12
    """
    file = open_compound_file(compound_file)
    owns = file.entries if file else ()
    for own in owns:
        if normalise(name) in map(normalise, (own.name, own.cas or own.name, *own.aliases)):
            return _build(name, own)
    entry = identify(name)
    if entry is None:
        raise _unknown(name, [own.name for own in owns])
    for own in owns:
        if (same := _same_substance(own)) and same.cas == entry.cas:
            return _build(name, own)
    doubts: tuple[str, ...] = ()
    if normalise(name) in ISOMER_ASSUMED:
        doubts = (f"{name!r} was taken to mean {entry.name}. Name the isomer to be sure.",)
    return with_estimates(replace(from_database(entry), name=name, doubts=doubts))


def find_compounds(
    components: Sequence[str | Compound], compound_file: CompoundSource = None
) -> tuple[Compound, ...]:
    file = open_compound_file(compound_file)
    return tuple(c if isinstance(c, Compound) else find_compound(c, file) for c in components)
