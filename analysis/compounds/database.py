"""A compound's properties, from the best table that has each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from analysis.compounds import tables
from analysis.compounds.compound import Compound, Correlation
from analysis.compounds.names import Entry
from analysis.compounds.vapor_pressure import (
    VaporPressure,
    ambrose_walton,
    antoine,
    polynomial,
    riedel,
    wagner,
)
from analysis.units import GAS_CONSTANT

_WATER, _ETHANOL, _NITROMETHANE = "7732-18-5", "64-17-5", "75-52-5"
_PRESSURES = "chemicals/Vapor Pressure/"
_HANDBOOK = "chemicals/Misc/Physical Constants of Organic Compounds.csv"
_CRITICAL = (
    "chemicals/Misc/heos_constants.tsv",
    "chemicals/Critical Properties/IUPACOrganicCriticalProps.tsv",
    "chemicals/Critical Properties/CRCCriticalOrganics.tsv",
    "chemicals/Critical Properties/Appendix to PSRK Revision 4.tsv",
    "chemicals/Critical Properties/DIPPRPinaMartines.tsv",
    "chemicals/Critical Properties/Yaws Collection.tsv",
)
_DIPOLES = (
    "chemicals/Misc/Poling Dipole.csv",
    "chemicals/Misc/Muller Supporting Info Dipoles.csv",
    "chemicals/Misc/cccbdb.nist.gov Dipoles.csv",
)


def _first(names: tuple[str, ...], cas: str, column: str) -> float | None:
    rows = (tables.row(name, cas) for name in names)
    return next((row[column] for row in rows if column in row), None)


def _wagner(table: str, cas: str, powers: tuple[float, ...], source: str) -> list[VaporPressure]:
    row = tables.row(_PRESSURES + table, cas)
    if not row:
        return []
    equation = wagner(row["Tc"], row["Pc"], [row[key] for key in "ABCD"], powers)
    low = row.get("Tmin") or row.get("Tm") or 0.4 * row["Tc"]
    limits = low, min(row.get("Tmax", math.inf), row["Tc"])
    return [VaporPressure(equation, f"Wagner's equation ({source})", limits, unruly=True)]


def _vapor_pressures(cas: str) -> Iterator[VaporPressure]:
    """Best first, in thermo's order."""
    # Ethanol's reference equation boils at 351.57 K, 0.18 K above the handbook.
    if cas != _ETHANOL and (fit := tables.reference_fits().get(cas)):
        limits = fit["Tmin"], fit["Tmax"]
        source = "a reference equation of state (thermo's fit to REFPROP)"
        yield VaporPressure(polynomial(fit["coeffs"], *limits), source, limits, unruly=True)
    yield from _wagner("Wagner Original McGarry.tsv", cas, (1, 1.5, 3, 6), "McGarry 1983")
    yield from _wagner("Wagner Collection Poling.tsv", cas, (1, 1.5, 2.5, 5), "Poling, 5th ed.")
    perry = "Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv"
    if row := tables.row(_PRESSURES + perry, cas):
        equation = riedel(*(row[f"C{n}"] for n in range(1, 6)))
        limits = row["Tmin"], row["Tmax"]
        yield VaporPressure(equation, "DIPPR 101 (Perry, 8th ed.)", limits, unruly=True)
    vdi = "VDI PPDS Boiling temperatures at different pressures.tsv"
    yield from _wagner(vdi, cas, (1, 1.5, 2.5, 5), "VDI Heat Atlas")
    for table, ln_base, book in (
        ("Antoine Collection Poling.tsv", math.log(10), "Poling, 5th ed."),
        ("Landolt_antoine_V20.tsv", 1.0, "Landolt-Börnstein IV/20"),
    ):
        row = tables.row(_PRESSURES + table, cas)
        if len(row) >= 5 and row["B"] > 0:
            equation = antoine(row["A"] * ln_base, row["B"] * ln_base, row["C"])
            limits = row["Tmin"], row["Tmax"]
            yield VaporPressure(equation, f"Antoine's equation ({book})", limits)


def _reduced_gap(temperature: Any, critical: float) -> Any:
    return np.maximum(1 - temperature / critical, 0.0)


def constant(value: float, source: str) -> Correlation:
    return Correlation(lambda t: value + 0.0 * t, source)


def _liquid_volume(entry: Entry) -> Correlation | None:
    if vdi := tables.row("chemicals/Density/VDI PPDS Density of Saturated Liquids.tsv", entry.cas):

        def volume(t: Any) -> Any:
            tau = _reduced_gap(t, vdi["Tc"])
            terms = zip("ABCD", (0.35, 2 / 3, 1, 4 / 3), strict=True)
            return entry.molar_mass / (vdi["rhoc"] + sum(vdi[key] * tau**n for key, n in terms))

        return Correlation(volume, "VDI Heat Atlas")
    if row := tables.row("chemicals/Density/Perry Parameters 105.tsv", entry.cas):
        return Correlation(
            lambda t: row["C2"] ** (1 + _reduced_gap(t, row["C3"]) ** row["C4"]) / row["C1"],
            "DIPPR 105 (Perry, 8th ed.)",
        )
    if density := tables.row(_HANDBOOK, entry.cas).get("rho"):
        return constant(entry.molar_mass / density, "CRC Handbook, near room temperature")
    return None


def _enthalpy(cas: str) -> Correlation | None:
    table = "Table 2-150 Heats of Vaporization of Inorganic and Organic Liquids.tsv"
    row = tables.row(f"chemicals/Phase Change/{table}", cas)
    if not row:
        return None

    def enthalpy(t: Any) -> Any:
        reduced = np.minimum(t / row["Tc"], 1.0)
        power = row["C2"] + row["C3"] * reduced + row["C4"] * reduced**2
        return row["C1"] * (1 - reduced) ** power

    return Correlation(enthalpy, "DIPPR 106 (Perry, 8th ed.)")


def _unifac_groups(entry: Entry) -> dict[int, int]:
    if entry.cas == _NITROMETHANE:  # missing from the assignments, though it is a group itself
        return {54: 1}
    cells = tables.cells("thermo/Phase Change/DDBST UNIFAC assignments.tsv", entry.inchi_key)
    if cells is None or not cells[1].startswith("1"):  # the flag marks a complete assignment
        return {}
    numbers = [int(word) for word in cells[2].split()]
    return dict(zip(numbers[::2], numbers[1::2], strict=True))


def _refractive_index(cas: str) -> tuple[float, float] | None:
    if cas == _WATER:
        return 1.3330, 293.15  # CRC Handbook; the database's own value, 1.3945, is wrong
    row = tables.row("chemicals/Misc/CRC Handbook Organic RI.csv", cas)
    return (row["RI"], row["RIT"]) if "RI" in row and "RIT" in row else None


@cache
def from_database(entry: Entry) -> Compound:
    cas = entry.cas
    curves = tuple(_vapor_pressures(cas))
    return Compound(
        name=entry.name,
        identity=entry.name,
        cas=cas,
        formula=entry.formula,
        molar_mass=entry.molar_mass,
        critical_temperature=_first(_CRITICAL, cas, "Tc"),
        critical_pressure=_first(_CRITICAL, cas, "Pc"),
        critical_volume=_first(_CRITICAL, cas, "Vc"),
        acentric_factor=_first(_CRITICAL, cas, "omega"),
        dipole_moment=_first(_DIPOLES, cas, "dipole_moment"),
        handbook_boiling_point=_first((_HANDBOOK,), cas, "Tb"),
        refractive_index=_refractive_index(cas),
        unifac_groups=_unifac_groups(entry),
        saturation=curves[0] if curves else None,
        other_saturations=curves[1:],
        volume=_liquid_volume(entry),
        enthalpy=_enthalpy(cas),
    )


def with_estimates(compound: Compound) -> Compound:
    """Fill what is still missing from the critical constants."""
    tc, pc = compound.critical_temperature, compound.critical_pressure
    if tc is None or pc is None:
        return compound
    curve, omega, volume = compound.saturation, compound.acentric_factor, compound.volume
    if omega is None and curve is not None:
        omega = float(math.log(pc) - curve.ln(0.7 * tc)) / math.log(10) - 1
    if omega is None:
        return compound
    rackett = 0.29056 - 0.08775 * omega  # Yamada and Gunn's compressibility
    scale = GAS_CONSTANT * tc / pc
    estimate = Correlation(
        lambda t: scale * rackett ** (1 + _reduced_gap(t, tc) ** (2 / 7)),
        "an estimate from the critical constants (Rackett)",
    )
    return replace(
        compound,
        acentric_factor=omega,
        critical_volume=compound.critical_volume or scale * rackett,
        saturation=curve or ambrose_walton(tc, pc, omega),
        volume=volume or estimate,
    )
