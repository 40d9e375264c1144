"""Checking what is given to `calibrate`, and looking up the compounds that it needs."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from analysis.composition.bases import BASES, Purity, molar_mass_of
from analysis.composition.record import (
    Record,
    Standard,
    checked_standards,
)
from analysis.composition.signals import (
    PROPERTIES,
    SIGNALS,
    find_signal,
)
from analysis.composition.titration import Titration
from analysis.compounds import Compound, find_compound
from analysis.errors import AnalysisError

UNNAMED = ("component 1", "component 2", "component 3")
_WATER_CAS = "7732-18-5"
_BALANCE = 1e-7  # kg: an analytical balance, where the user does not say


def named_compounds(components: Sequence[str], compound_file: Any) -> list[Compound] | None:
    if components[0] == UNNAMED[0]:
        return None
    return [find_compound(name, compound_file) for name in components]


def make_record(
    components: Sequence[str] | None,
    standards: Sequence[Standard],
    *,
    degree: int | None,
    basis: str,
    purities: Sequence[Purity | float] | None,
    u_mass: float | None,
    resolution: Mapping[str, float] | None,
    u_reading: Mapping[str, float] | None,
    temperature_coefficient: Mapping[str, float] | None,
    titration: Titration | None,
    compound_file: Any,
    date: datetime.date | str | None,
) -> Record:
    if components is None:
        components = UNNAMED[
            : max([2, *(np.size(item.x) for item in standards if item.x is not None)])
        ]
    names = tuple(components)
    if len(names) not in (2, 3) or len({name.casefold() for name in names}) != len(names):
        raise AnalysisError(f"Name two or three different components, not: {', '.join(names)}.")
    if basis not in BASES:
        raise AnalysisError(f"{basis!r} is not a basis. Use one of: {', '.join(BASES)}.")
    if u_mass is not None and not 0 <= u_mass <= 1e-3:
        raise AnalysisError(f"{u_mass * 1e3:g} g is not a likely uncertainty of a balance.")
    checked = checked_standards(standards, len(names))
    weighed = any(item.masses is not None for item in checked)
    bottles = tuple(p if isinstance(p, Purity) else Purity(float(p)) for p in purities or ())
    if bottles and len(bottles) != len(names):
        raise AnalysisError(f"Give {len(names)} purities, one for each component.")
    if checked and not weighed and any(purity.fraction < 1 for purity in bottles):
        raise AnalysisError(
            "A purity applies to weighed standards, and these are given as mole fractions. "
            "Give their masses, or leave the purity out."
        )
    compounds = named_compounds(names, compound_file)
    by_volume = basis == "volume" or (
        titration is not None and titration.sample == "volume" and not titration.sample_density
    )
    masses = volumes = None
    if (
        weighed
        or titration
        or basis != "mole"
        or (compounds and all(c.molar_mass for c in compounds))
    ):
        if compounds is None:
            raise AnalysisError("Name the components: their molar masses are needed.")
        masses = tuple(molar_mass_of(compound) for compound in compounds)
        if by_volume:
            measured_at = titration.sample_temperature if titration else 293.15
            volumes = tuple(float(compound.liquid_volume(measured_at)) for compound in compounds)
    return Record(
        components=names,
        standards=checked,
        date=_as_date(date),
        purities=bottles or (Purity(),) * len(names),
        molar_masses=masses,
        molar_volumes=volumes,
        water=next((i for i, c in enumerate(compounds or ()) if c.cas == _WATER_CAS), None),
        degree=degree,
        basis=basis,
        u_mass=_BALANCE if u_mass is None else float(u_mass),
        resolution=_by_signal(resolution, "resolution"),
        u_reading=_by_signal(u_reading, "uncertainty"),
        temperature_coefficient=_by_signal(temperature_coefficient, "temperature coefficient"),
        titration=titration,
    )


def _as_date(date: datetime.date | str | None) -> datetime.date:
    if isinstance(date, str):
        try:
            date = datetime.datetime.fromisoformat(date)
        except ValueError:
            raise AnalysisError(f"{date!r} is not a date. Write it like 2026-01-31.") from None
    return date.date() if isinstance(date, datetime.datetime) else date or datetime.date.today()


def _by_signal(values: Mapping[str, float] | None, what: str) -> dict[str, float]:
    for name, value in (values or {}).items():
        signal = find_signal(name)
        if what == "temperature coefficient":
            likely = name in PROPERTIES and abs(value) <= 5 * signal.typical_drift
        else:
            likely = 0 <= value <= (signal.high if name == "other" else 100 * signal.coarsest_step)
        if not likely:
            raise AnalysisError(
                f"{signal.show(value)} is not a likely {what} of the {SIGNALS[name].title}. "
                "Check the unit."
            )
    return {name: float(value) for name, value in (values or {}).items()}
