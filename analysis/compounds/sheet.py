"""Everything known about a compound, for showing to its user."""

from __future__ import annotations

from typing import Any

from analysis.compounds.compound import Compound
from analysis.units import ICE_POINT


def data_sheet(compound: Compound, temperature: float | None, pressure: float) -> dict[str, Any]:
    """In SI, with None for what is unknown. The temperature defaults to 25 °C."""
    from thermo.unifac import UFSG

    from analysis.models.uniquac import sizes

    t, curve = temperature or 298.15, compound.saturation
    liquid = curve is not None and t < (compound.critical_temperature or float("inf"))
    boils = curve is not None and pressure < (compound.critical_pressure or float("inf"))
    boiling = float(compound.boiling_temperature(pressure)) if boils else None
    r, q = sizes(compound) if compound.r or compound.unifac_groups else (None, None)
    correlations = {
        "vapor_pressure": curve,
        "liquid_volume": compound.volume,
        "enthalpy_of_vaporization": compound.enthalpy,
    }
    sources = {key: found.source for key, found in correlations.items() if found}
    if curve:
        sources.setdefault("enthalpy_of_vaporization", "an estimate (the vapour pressure's slope)")
    warnings = [w for each in (t, boiling) if curve and each for w in compound.warnings(each)]
    index, index_temperature = compound.refractive_index or (None, None)
    return {
        "name": compound.name,
        "identity": compound.identity,
        "cas": compound.cas,
        "formula": compound.formula or None,
        "molar_mass_kg_per_mol": compound.molar_mass,
        "pressure_Pa": pressure,
        "boiling_temperature_K": boiling,
        "handbook_boiling_point_K": compound.handbook_boiling_point,
        "temperature_K": t,
        "vapor_pressure_Pa": compound.vapor_pressure(t) if liquid else None,
        "liquid_volume_m3_per_mol": compound.liquid_volume(t)
        if compound.volume and liquid
        else None,
        "enthalpy_of_vaporization_J_per_mol": compound.enthalpy_of_vaporization(t)
        if liquid
        else None,
        "critical_temperature_K": compound.critical_temperature,
        "critical_pressure_Pa": compound.critical_pressure,
        "acentric_factor": compound.acentric_factor,
        "refractive_index": index,
        "refractive_index_temperature_K": index_temperature,
        "r": r,
        "q": q,
        "unifac_groups": {UFSG[n].group: count for n, count in compound.unifac_groups.items()},
        "vapor_pressure_range_K": curve.limits if curve else None,
        "sources": sources,
        "warnings": list(dict.fromkeys(warnings)),
    }


def sheet_rows(sheet: dict[str, Any]) -> list[tuple[str, str]]:
    """Titles and values, as text."""

    def kelvin(value: float | None) -> str:
        return f"{value:.2f} K ({value - ICE_POINT:.2f} °C)" if value else "unknown"

    def scaled(key: str, scale: float = 1.0, unit: str = "", source: str = "") -> str:
        if sheet[key] is None:
            return "unknown"
        origin = f", from {sheet['sources'][source]}" if source in sheet["sources"] else ""
        return f"{sheet[key] * scale:.5g} {unit}".rstrip() + origin

    at = f"at {sheet['temperature_K']:.2f} K"
    groups = ", ".join(f"{count} {name}" for name, count in sheet["unifac_groups"].items())
    index = scaled("refractive_index")
    if sheet["refractive_index"]:
        index = (
            f"{sheet['refractive_index']:.4f} at {kelvin(sheet['refractive_index_temperature_K'])}"
        )
    return [
        ("Formula", sheet["formula"] or "unknown"),
        ("Molar mass", scaled("molar_mass_kg_per_mol", 1e3, "g/mol")),
        (f"Boils at {sheet['pressure_Pa'] / 1e3:.6g} kPa", kelvin(sheet["boiling_temperature_K"])),
        ("Handbook boiling point, 1 atm", kelvin(sheet["handbook_boiling_point_K"])),
        (f"Vapour pressure {at}", scaled("vapor_pressure_Pa", 1e-3, "kPa")),
        (
            f"Liquid volume {at}",
            scaled("liquid_volume_m3_per_mol", 1e6, "cm³/mol", "liquid_volume"),
        ),
        (
            f"ΔHvap {at}",
            scaled(
                "enthalpy_of_vaporization_J_per_mol", 1e-3, "kJ/mol", "enthalpy_of_vaporization"
            ),
        ),
        ("Critical temperature", scaled("critical_temperature_K", 1, "K")),
        ("Critical pressure", scaled("critical_pressure_Pa", 1e-6, "MPa")),
        ("Acentric factor", scaled("acentric_factor")),
        ("Refractive index", index),
        ("UNIQUAC r, q", f"{scaled('r')}, {scaled('q')}"),
        ("UNIFAC groups", groups or "unknown"),
    ]
