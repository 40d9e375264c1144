"""Which bench reading a column holds, and in what unit."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.composition.signals import PROPERTIES, SIGNALS
from analysis.errors import AnalysisError
from analysis.files import Column, RawTable, captions
from analysis.files.headers import tidy
from analysis.units import ICE_POINT, Unit, find_unit

# What the user calls each signal in an option or a typed reading.
SIGNAL_KEYS = {
    "nD": "refractive_index",
    "density": "density",
    "titrant": "titrant_volume",
    "sample_mass": "sample_mass",
    "sample_volume": "sample_volume",
    "other": "other",
}
_PHASES = {
    "liquid": r"\b(?:liquid|liq|l|x|residue|boiler|pot)\b",
    "vapor": r"\b(?:vapou?r|vap|gas|y|condensate|distillate)\b|(?<=\s)v\b",
}
_TITRANTS = r"titrant|titre|titer|burette?|naoh|koh|hcl|h2so4|hclo4|hno3|acid|base"
_VOLUME = r"(?:v|vol|volume|ml)"
_PATTERNS = {
    "refractive_index": r"(?:n ?d?|ri|(?:refractive|refraction|refr) ?(?:index)?|index refraction)"
    r"(?: ?n ?d?)?",
    "density": r"density|dens|rho|ρ|d",
    "sample_mass": r"(?:m|mass|weight) sample|sample(?: mass| weight)?",
    "sample_volume": r"(?:v|vol|volume) (?:sample|aliquot)|(?:sample|aliquot)(?: vol| volume)?",
    "titrant_volume": rf"(?:{_VOLUME} ?)?(?:{_TITRANTS})(?: {_VOLUME})?|{_VOLUME}",
}
_REPLICATE = r"(?: ?\d+| [abc]| (?:rep|run|trial|reading) ?\d*| mean| avg| average)*"


@dataclass(frozen=True)
class SignalColumn:
    column: Column
    signal: str
    phase: str  # "liquid", "vapor" or ""


def words_of(text: str) -> str:
    plain = re.sub(r"[_.,()\[\]{}$#^-]|\bof\b", " ", tidy(text).casefold())
    return " ".join(plain.split())


def unit_in(symbol: str, quantity: str) -> Unit | None:
    try:
        return find_unit(symbol, quantity) if symbol else None
    except AnalysisError:
        return None


def signal_for_key(key: str) -> str | None:
    names = {name.casefold(): signal for name, signal in SIGNAL_KEYS.items()}
    return names.get(key.strip().casefold(), key if key in SIGNALS else None)


def key_for_signal(signal: str) -> str:
    return next(key for key, name in SIGNAL_KEYS.items() if name == signal)


def split_phase(text: str) -> tuple[str, str]:
    """("nd", "vapor") from "nD_vapour"."""
    words = words_of(text)
    for phase, pattern in _PHASES.items():
        rest, found = re.subn(pattern, " ", words)
        if found and rest.strip():
            return " ".join(rest.replace("phase", " ").split()), phase
    return words, ""


def recognise_signal(column: Column) -> SignalColumn | None:
    words, phase = split_phase(column.name)
    phase = phase or split_phase(f"in {column.unit}")[1] * (unit_in(column.unit, "volume") is None)
    for signal, pattern in _PATTERNS.items():
        if not re.fullmatch(f"(?:{pattern}){_REPLICATE}", words):
            continue
        has_unit = unit_in(column.unit, SIGNALS[signal].quantity) is not None
        if signal.startswith("sample") and not has_unit:
            continue  # a sample's number
        if re.fullmatch(r"n\d*", words) and not _within(column, 1.15, 1.9):
            continue  # a count
        if words == "d" and not has_unit:
            continue
        return SignalColumn(column, signal, phase)
    return None


def _within(column: Column, low: float, high: float) -> bool:
    values = column.numbers(strict=False)
    return bool(np.mean((values > low) & (values < high)) > 0.4)


def find_signals(table: RawTable, named: Mapping[str, str]) -> list[SignalColumn]:
    """`named` maps keys such as "nD" or "nD_vapor" to headings, and displaces any rival."""
    chosen = []
    for key, heading in named.items():
        words, phase = split_phase(key)
        if signal := signal_for_key(words.replace(" ", "_")):
            chosen.append(SignalColumn(table.column(heading), signal, phase))
    taken = {id(table.column(heading)) for heading in named.values()}
    rivals = {(item.signal, item.phase) for item in chosen}
    for column in table.columns:
        found = None if id(column) in taken else recognise_signal(column)
        if found and not rivals & {(found.signal, found.phase), (found.signal, "")}:
            chosen.append(found)
    chosen = [item for item in chosen if any(item.column.cells)]
    # An average beside its own replicates is not one more of them.
    raw = {(item.signal, item.phase) for item in chosen if not _is_average(item.column)}
    chosen = [i for i in chosen if not (_is_average(i.column) and (i.signal, i.phase) in raw)]
    _refuse_mixed_temperatures(chosen)
    return chosen


def _is_average(column: Column) -> bool:
    return re.search(r"\b(?:mean|avg|average)\b", words_of(column.header)) is not None


def heading_temperature(item: SignalColumn) -> float | None:
    """From "nD (25 °C)" or "nD20"."""
    if item.signal not in PROPERTIES:
        return None
    if stated := captions.stated_values(item.column.header, "temperature"):
        return stated[0]
    match = re.search(r"(?<!\d)(15|20|25|30|35|40)(?!\d)", tidy(item.column.header))
    return int(match[1]) + ICE_POINT if match else None


def _refuse_mixed_temperatures(columns: list[SignalColumn]) -> None:
    first: dict[tuple[str, str], SignalColumn] = {}
    for item in (item for item in columns if heading_temperature(item)):
        other = first.setdefault((item.signal, item.phase), item)
        if heading_temperature(other) != heading_temperature(item):
            key = "_".join(filter(None, (key_for_signal(item.signal), item.phase)))
            raise AnalysisError(
                f"Columns {other.column.label} and {item.column.label} are at different "
                f"temperatures. Choose one, as in --column {key}={other.column.position}."
            )


def written_step(column: Column) -> float | None:
    """The last decimal place written in a column, where 1.3300 differs from 1.33."""
    matches = [re.fullmatch(r"[-+−]?\d*(?:[.,](\d*))?", cell.strip()) for cell in column.cells]
    places = [len(match[1] or "") for match in matches if match and match[0]]
    # More than a balance could show is a spreadsheet's binary fraction.
    is_plain = places and max(places) <= 8 and not any("e" in c.lower() for c in column.cells)
    return 10.0 ** -max(places) if is_plain else None


def density_unit(value: float) -> Unit:
    """No liquid is as dense as 30 g/cm³, or as light as 30 kg/m³."""
    return find_unit("g/cm³" if value < 30 else "kg/m³", "density")


def signal_unit(item: SignalColumn, units: Mapping[str, str], *, strict: bool) -> Unit:
    """Unless `strict`, a titrant volume with no unit is in mL: an empirical curve does not mind."""
    about, key = SIGNALS[item.signal], key_for_signal(item.signal)
    if not about.unit.symbol:
        return about.unit
    stated = next((u for name, u in units.items() if signal_for_key(name) == item.signal), "")
    if stated:
        return find_unit(stated, about.quantity)
    if unit := unit_in(item.column.unit, about.quantity):
        return unit
    is_remark = not item.column.unit or re.search(r"\d ?°|liq|vap", item.column.unit)
    if item.signal == "density" and is_remark:
        values = item.column.numbers(strict=False)
        return density_unit(
            float(np.median(values[np.isfinite(values)])) if item.column.is_numeric else 1
        )
    if item.signal == "titrant_volume" and is_remark and not strict:
        return about.unit
    raise AnalysisError(
        f"Column {item.column.label} has no unit of {about.quantity}. "
        f"Give it, as in --unit {key}={about.unit.symbol}."
    )


def describe_column(item: SignalColumn, unit: Unit) -> str:
    of = {"liquid": " of the liquid", "vapor": " of the vapour", "": ""}[item.phase]
    in_unit = f", in {unit.symbol}" if unit.symbol else ""
    return f"Column {item.column.label} is the {SIGNALS[item.signal].title}{of}{in_unit}."
