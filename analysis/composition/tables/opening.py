"""A calibration from whatever the user has: a table of standards, or a calibration file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.composition.bases import Purity
from analysis.composition.calibration import Calibration, calibrate
from analysis.composition.inputs import make_record
from analysis.composition.storage import FORMAT
from analysis.composition.tables.headings import SIGNAL_KEYS, signal_for_key, split_phase
from analysis.composition.tables.makeup import MAKEUP_KEY
from analysis.composition.tables.standards import StandardsTable, read_standards
from analysis.composition.tables.typed import parse_difference, parse_purity, signal_named
from analysis.composition.titration import Titration
from analysis.errors import AnalysisError
from analysis.files import ReadOptions
from analysis.files.components import index_of
from analysis.files.points import Remarks
from analysis.files.tables import Source, naming, read_bytes
from analysis.files.text import decode
from analysis.stored import parse_toml
from analysis.units import Unit, parse_quantity

_MARK = re.compile(rf"format\s*=\s*[\"']{FORMAT}".encode())


@dataclass(frozen=True, kw_only=True)
class StandardsOptions:
    """What a user may say about a table of standards. The mappings hold text, as it is typed."""

    components: Sequence[str] = ()
    degree: int | None = None
    basis: str | None = None  # of the polynomial, if not the table's own
    purities: Mapping[str, str] = field(default_factory=dict)  # component -> "99 % water"
    uncertainties: Mapping[str, str] = field(default_factory=dict)  # "nD", or "m" for the balance
    resolutions: Mapping[str, str] = field(default_factory=dict)
    temperature: float | None = None  # K, at which the standards were read
    temperature_coefficients: Mapping[str, str] = field(default_factory=dict)  # per K
    titration: Titration | None = None
    date: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # "x1", "m2", "nD" -> heading
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    compound_file: Any = None


@dataclass(frozen=True)
class OpenedCalibration:
    calibration: Calibration
    understood: tuple[str, ...] = ()  # how the table was read, a sentence each
    warnings: tuple[str, ...] = ()  # the table's and the calibration's
    units: Mapping[str, Unit] = field(default_factory=dict)  # of each signal's column


@dataclass(frozen=True)
class Weighing:
    label: str
    x: tuple[float, ...]
    u_x: tuple[float, ...]


class NoReadingsError(AnalysisError):
    """The table has standards but no readings. It still gives their compositions."""

    def __init__(self, message: str, understood: Sequence[str], weighings: list[Weighing]) -> None:
        super().__init__(message)
        self.understood, self.weighings = tuple(understood), weighings


def read_toml(path: Path | str) -> dict[str, Any]:
    return parse_toml(decode(read_bytes(Path(path)))[0], "It is not valid TOML")


def load_titration(path: Path | str) -> Titration:
    """From any TOML file with a [titration] table."""
    with naming(Path(path)):
        table = read_toml(path)
        return Titration.from_table(table.get("titration", table))


def open_calibration(
    source: Source | None, options: StandardsOptions | None = None
) -> OpenedCalibration:
    """`source` is a path or pasted text. It may be None for a titration that needs no standards."""
    options = options or StandardsOptions()
    if source is None:
        table = StandardsTable(tuple(options.components), (), "mole", {}, Remarks())
        return _calibrate(table, options)
    with naming(source):
        data = read_bytes(source)
        if _MARK.search(data[:2000].replace(b"\0", b"")):
            return _from_file(data, options)
        table = read_standards(data, _read_options(options), strict_units=bool(options.titration))
        if options.titration or any(standard.readings for standard in table.standards):
            return _calibrate(table, options)
        weighings = _weighings(table, options)
    message = (
        "The standards have no readings. Add a column headed nD, density/(g/cm3) or titrant/mL, "
        "or name it, as in --column nD=HEADING."
    )
    raise NoReadingsError(message, list(table.remarks.understood), weighings)


def _from_file(data: bytes, options: StandardsOptions) -> OpenedCalibration:
    calibration = Calibration.from_text(decode(data)[0], options.compound_file)
    harmless = replace(
        options, components=(), units={}, compound_file=None, encoding=None, decimal=None
    )
    if harmless != StandardsOptions():
        raise AnalysisError(
            "This is a finished calibration, which the options for standards do not change. "
            "Leave them out, or start again from the table of standards."
        )
    reading = _read_options(options)
    places = [index_of(name, calibration.components, reading) for name in options.components]
    if places and places != list(range(len(calibration.components))):
        raise AnalysisError(
            f"This calibration is for {' + '.join(calibration.components)}. Leave --components out."
        )
    return OpenedCalibration(calibration, warnings=calibration.warnings)


def _read_options(options: StandardsOptions) -> ReadOptions:
    signals = ", ".join(SIGNAL_KEYS)
    for key in options.columns:
        is_signal = signal_for_key(split_phase(key)[0].replace(" ", "_"))
        if not (is_signal or MAKEUP_KEY.fullmatch(key.lower())):
            raise AnalysisError(f"--column {key}: name x1, w1, m1, v1 and so on, or {signals}.")
    for key in options.units:
        if not (signal_for_key(key) or key in ("x", "w", "m", "v")):
            raise AnalysisError(f"--unit {key}: name x, w, m, v, or {signals}.")
    shared = ("components", "columns", "units", "temperature", "sheet", "encoding", "decimal")
    settings = {name: getattr(options, name) for name in shared}
    return ReadOptions(compound_file=options.compound_file, **settings)


def _settings(table: StandardsTable, options: StandardsOptions) -> dict[str, Any]:
    def by_signal(typed: Mapping[str, str]) -> dict[str, float]:
        signals = {signal_named(key): text for key, text in typed.items() if key != "m"}
        return {signal: parse_difference(text, signal) for signal, text in signals.items()}

    purities = [Purity()] * len(table.components)
    for name, text in options.purities.items():
        numbered = name in ("1", "2", "3")
        index = (
            int(name) - 1 if numbered else index_of(name, table.components, _read_options(options))
        )
        if index is None or index >= len(purities):
            known = ", ".join(table.components) or "name them with --components"
            raise AnalysisError(f"--purity {name}: that is not one of the components ({known}).")
        purities[index] = parse_purity(text)
    balance = options.uncertainties.get("m")
    return {
        "degree": options.degree,
        "basis": options.basis or table.basis,
        "purities": purities,
        "u_mass": parse_quantity(balance, "mass") if balance else None,
        "resolution": table.resolution | by_signal(options.resolutions),
        "u_reading": by_signal(options.uncertainties),
        "temperature_coefficient": by_signal(options.temperature_coefficients),
        "titration": options.titration,
        "compound_file": options.compound_file,
        "date": options.date,
    }


def _calibrate(table: StandardsTable, options: StandardsOptions) -> OpenedCalibration:
    made = calibrate(table.components or None, table.standards, **_settings(table, options))
    warnings = (*table.remarks.warnings, *made.warnings)
    return OpenedCalibration(made, tuple(table.remarks.understood), warnings, table.units)


def _weighings(table: StandardsTable, options: StandardsOptions) -> list[Weighing]:
    record = make_record(table.components or None, table.standards, **_settings(table, options))
    found = []
    for standard in record.standards:
        if standard.masses is not None and record.reagents is not None:
            x, shifts = record.composition_of(standard)
            u_x = np.linalg.norm(np.vstack([shifts, record.reagents.purity_shifts(x)]), axis=0)
            found.append(Weighing(standard.label, tuple(x.tolist()), tuple(u_x.tolist())))
    return found
