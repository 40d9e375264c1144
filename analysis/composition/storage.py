"""The calibration file: TOML that holds the raw standards, from which the curves are refitted."""

from __future__ import annotations

import datetime
from typing import Any

from analysis.composition.bases import BASES, Purity
from analysis.composition.record import Record, Standard, checked_standards
from analysis.composition.signals import PROPERTIES, SIGNALS
from analysis.composition.titration import Titration
from analysis.errors import AnalysisError
from analysis.sensors.keys import Keys, as_list, as_number
from analysis.stored import check_version, parse_toml

FORMAT = "still-control calibration"
VERSION = 1
_HEADING = "# Plain numbers are in SI units: kg, m³, K, kg/m³, kg/mol, m³/mol.\n"
_PER_SIGNAL = ("resolution", "u_reading", "temperature_coefficient")


def record_to_text(record: Record) -> str:
    import tomli_w

    components = []
    for index, (name, purity) in enumerate(zip(record.components, record.purities, strict=True)):
        components.append(
            {
                "name": name,
                "molar_mass": record.molar_masses and record.molar_masses[index],
                "molar_volume": record.molar_volumes and record.molar_volumes[index],
                "is_water": index == record.water or None,
                "purity": purity.fraction,
                "impurity": purity.impurity,
                "u_purity": purity.uncertainty,
            }
        )
    standards = [
        {"label": s.label, "masses": s.masses, "x": s.x, "temperature": s.temperature, **s.readings}
        for s in record.standards
    ]
    table = {
        "format": FORMAT,
        "version": VERSION,
        "date": record.date,
        "degree": record.degree,
        "basis": record.basis,
        "u_mass": record.u_mass,
        **{key: dict(getattr(record, key)) or None for key in _PER_SIGNAL},
        "titration": record.titration and record.titration.to_table(),
        "component": [_without_blanks(item) for item in components],
        "standard": [_without_blanks(item) for item in standards],
    }
    return _HEADING + tomli_w.dumps(_without_blanks(table))


def _without_blanks(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value is not None}


def record_from_text(text: str) -> Record:
    table = parse_toml(text, "This is not a calibration file")
    if table.pop("format", None) != FORMAT:
        raise AnalysisError(
            "This is not a calibration file. Make one with: still-control calibrate"
        )
    check_version("This calibration", "version", table.pop("version", None), VERSION)
    keys = Keys(table)
    keys.require("date", "Give the day of the calibration, such as 2026-01-31.")
    components = keys.tables("component")
    if len(components) not in (2, 3):
        keys.complain("component", f"there must be two or three, not {len(components)}.")
    for component in components:
        component.require("name", "Name the component.")
    masses = tuple(item.number("molar_mass", None, 1e-3, 1e3) for item in components)
    volumes = tuple(item.number("molar_volume", None, 1e-6, 1.0) for item in components)
    water = [index for index, item in enumerate(components) if item.get("is_water", bool)]
    record = {
        "components": tuple(item.text("name") for item in components),
        "date": keys.get("date", _as_date),
        "purities": tuple(_purity(item) for item in components),
        "molar_masses": masses if all(masses) else None,
        "molar_volumes": volumes if all(volumes) else None,
        "water": water[0] if water else None,
        "degree": keys.get("degree", lambda value: int(as_number(value, 1, 20))),
        "basis": keys.choice("basis", BASES, "mole"),
        "u_mass": keys.number("u_mass", 0.0, 0, 1e-2),
        "titration": keys.get("titration", Titration.from_table),
        **{key: _by_signal(keys.table(key), key) for key in _PER_SIGNAL},
    }
    standards = [_standard(item) for item in keys.tables("standard")]
    keys.finish()
    return Record(standards=checked_standards(standards, len(components)), **record)


def _as_date(value: Any) -> datetime.date:
    if not isinstance(value, datetime.date):
        raise AnalysisError(f"{value!r} is not a date. Write it like 2026-01-31, with no quotes.")
    return value


def _numbers(value: Any) -> tuple[float, ...]:
    return tuple(as_number(item) for item in as_list(value))


def _purity(keys: Keys) -> Purity:
    return Purity(
        keys.number("purity", 1.0, 0.5, 1),
        keys.choice("impurity", ("inert", "water"), "inert"),
        keys.number("u_purity", 0.0, 0, 0.19),
    )


def _by_signal(keys: Keys, name: str) -> dict[str, float]:
    signed = name == "temperature_coefficient"
    return {
        signal: keys.number(signal, 0.0, -100 if signed else 0, 1e12)
        for signal in (PROPERTIES if signed else SIGNALS)
        if signal in keys
    }


def _standard(keys: Keys) -> Standard:
    return Standard(
        masses=keys.get("masses", _numbers),
        x=keys.get("x", _numbers),
        readings={signal: keys.get(signal, _numbers, ()) for signal in SIGNALS if signal in keys},
        temperature=keys.get("temperature", as_number),
        label=keys.text("label"),
    )
