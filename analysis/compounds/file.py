"""The user's compound file: TOML that adds compounds, or overrides properties of known ones."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from analysis.compounds.compound import Correlation
from analysis.compounds.database import constant
from analysis.compounds.names import normalise
from analysis.compounds.vapor_pressure import VaporPressure, antoine, riedel
from analysis.errors import AnalysisError
from analysis.stored import check_version, parse_toml
from analysis.units import find_unit, parse_quantity

FORMAT_VERSION = 1
EQUATIONS = {
    "antoine": "ABC",
    "clausius-clapeyron": "AB",
    "kirchhoff": "ABC",
    "riedel": "ABCDE",
    "dippr-101": "ABCDE",
}
_SOURCE = "the compound file"


@dataclass(frozen=True)
class UserCompound:
    name: str
    like: str | None  # the database entry that supplies everything else
    cas: str | None
    aliases: tuple[str, ...]
    overrides: Mapping[str, Any]  # by field of Compound


@dataclass(frozen=True)
class CompoundFile:
    """A checked compound file. `text` is kept so that a run or a saved fit can carry it."""

    text: str
    entries: tuple[UserCompound, ...]

    @classmethod
    def load(cls, path: str | Path) -> CompoundFile:
        from analysis.files.text import decode  # late, since that package imports this one

        try:
            text, _ = decode(Path(path).read_bytes())
        except OSError as error:
            raise AnalysisError(
                f"Cannot read the compound file {path}: {error.strerror}."
            ) from None
        except AnalysisError:
            raise AnalysisError(f"{path} is not a compound file. Save it as UTF-8 text.") from None
        return cls.from_text(text.lstrip("\ufeff"), source=str(path))

    @classmethod
    def from_text(cls, text: str, *, source: str = "The compound file") -> CompoundFile:
        document = parse_toml(text, f"{source} is not valid TOML")
        check_version(source, "format", document.get("format", FORMAT_VERSION), FORMAT_VERSION)
        problems = _unknown_keys(document, ("format", "compounds"))
        tables = document.get("compounds")
        if not isinstance(tables, dict) or not tables:
            problems.append('it has no compounds. Start each with a line like [compounds."water"].')
            tables = {}
        entries = tuple(_entry(name, table, problems) for name, table in tables.items())
        names = [normalise(name) for entry in entries for name in {entry.name, *entry.aliases}]
        problems += [f"{n!r} is named twice." for n in sorted(set(names)) if names.count(n) > 1]
        if problems:
            raise AnalysisError("\n  ".join([f"{source} cannot be used:", *problems]))
        return cls(text, entries)


def _unknown_keys(table: Mapping[str, Any], known: Collection[str]) -> list[str]:
    def advice(key: str) -> str:
        close = difflib.get_close_matches(key, known, 1)
        return f"Did you mean {close[0]!r}?" if close else f"Use: {', '.join(known)}."

    return [f"unknown key {key!r}. {advice(key)}" for key in table if key not in known]


def _table(value: Any, required: Collection[str], optional: Collection[str]) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise AnalysisError(f"must be a table with {', '.join(required or optional)}.")
    problems = _unknown_keys(value, [*required, *optional])
    problems += [f"{key} is missing." for key in required if key not in value]
    if problems:
        raise AnalysisError(" ".join(problems))
    return value


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise AnalysisError(f"{value!r} must be a number, without quotes.")
    return float(value)


def _positive(value: Any) -> float:
    if _number(value) <= 0:
        raise AnalysisError("must be above zero.")
    return float(value)


def _quantity(quantity: str, value: Any) -> float:
    return _positive(parse_quantity(str(value), quantity))


def _text(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise AnalysisError(f"{value!r} must be text, in quotes.")
    return value


def _aliases(value: Any) -> tuple[str, ...]:
    return tuple(map(_text, value if isinstance(value, list) else [value]))


def _limits(value: Any) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise AnalysisError('range must be two temperatures, like ["20 °C", "95 °C"].')
    low, high = sorted(_quantity("temperature", end) for end in value)
    return low, high


def read_vapor_pressure(value: Any) -> VaporPressure:
    """A `vapor_pressure` table. Units and logarithm have no defaults: every book differs."""
    kind = str(value.get("equation", "")).casefold() if isinstance(value, dict) else ""
    if kind not in EQUATIONS:
        raise AnalysisError(f"needs an equation: one of {', '.join(EQUATIONS)}.")
    required = ("equation", *EQUATIONS[kind], "logarithm", "pressure_unit", "temperature_unit")
    table = _table(value, required, ("range", "source"))
    ln_base = {"ln": 1.0, "log10": math.log(10)}.get(str(table["logarithm"]))
    if ln_base is None:
        raise AnalysisError('logarithm must be "ln" or "log10".')
    ln_unit = math.log(find_unit(_text(table["pressure_unit"]), "pressure").scale)
    degree = find_unit(_text(table["temperature_unit"]), "temperature")
    a, b, c, d, e = (_number(table.get(key, 0)) for key in "ABCDE")
    if kind == "antoine":
        # Books print both A − B/(T + C) and A + B/(T + C). Only one sign lets P rise with T.
        b, c = abs(b) * ln_base * degree.scale, c * degree.scale - degree.offset
        equation = antoine(a * ln_base + ln_unit, b, c)
    elif degree.symbol != "K":
        raise AnalysisError(f'the {kind} equation needs temperature_unit = "K".')
    else:  # C multiplies a logarithm in the same base, so it needs no conversion
        equation = riedel(a * ln_base + ln_unit, b * ln_base, c, d * ln_base, e)
    limits = _limits(table["range"]) if "range" in table else None
    origin = f"{_SOURCE}: {_text(table['source'])}" if "source" in table else _SOURCE
    title = "DIPPR 101" if kind == "dippr-101" else kind.title()
    with np.errstate(all="ignore"):
        ln_pressure = equation(np.linspace(*(limits or (150.0, 600.0)), 20))
        rises = np.diff(ln_pressure) > 0
    plausible = (ln_pressure > math.log(1e-3)) & (ln_pressure < math.log(1e8))
    if not (rises.all() if limits else rises.any()) or not plausible.any():
        raise AnalysisError(
            "these constants do not give a plausible pressure that rises with temperature. "
            "Check their signs, the logarithm and the units."
        )
    return VaporPressure(equation, f"the {title} equation ({origin})", limits)


def _virial(value: Any) -> Correlation:
    table = _table(value, ("unit",), tuple("abcde"))
    scale = find_unit(_text(table["unit"]), "molar_volume").scale
    a, b, c, d, e = (_number(table.get(key, 0)) * scale for key in "abcde")
    return Correlation(lambda t: a + b / t + c / t**3 + d / t**8 + e / t**9, _SOURCE)


def _groups(value: Any) -> dict[int, int]:
    from thermo.unifac import UFSG

    if not isinstance(value, dict) or not value:
        raise AnalysisError("must be a table like { CH3 = 1, CH2 = 1, OH = 1 }.")
    groups: dict[int, int] = {}
    for name, count in value.items():
        numbers = [n for n, group in UFSG.items() if name.upper() in (str(n), group.group.upper())]
        if not numbers:
            raise AnalysisError(_unknown_keys({name: 0}, [g.group for g in UFSG.values()])[0])
        if len(numbers) > 1:
            options = " or ".join(f"{n} (of {UFSG[n].main_group})" for n in numbers)
            raise AnalysisError(f"{name} names two subgroups. Use its number: {options}.")
        if _positive(count) != int(count):
            raise AnalysisError(f"the count of {name} must be a whole number.")
        groups[numbers[0]] = groups.get(numbers[0], 0) + int(count)
    return groups


# Key in the file -> field of Compound, and how to read it.
_KEYS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "like": ("like", _text),
    "cas": ("cas", _text),
    "aliases": ("aliases", _aliases),
    "molar_mass": ("molar_mass", partial(_quantity, "molar_mass")),
    "critical_temperature": ("critical_temperature", partial(_quantity, "temperature")),
    "critical_pressure": ("critical_pressure", partial(_quantity, "pressure")),
    "critical_volume": ("critical_volume", partial(_quantity, "molar_volume")),
    "acentric_factor": ("acentric_factor", _number),
    "dipole_moment_debye": ("dipole_moment", _number),
    "liquid_volume": ("volume", lambda v: constant(_quantity("molar_volume", v), _SOURCE)),
    "enthalpy_of_vaporization": (
        "enthalpy",
        lambda v: constant(_quantity("molar_energy", v), _SOURCE),
    ),
    "r": ("r", _positive),
    "q": ("q", _positive),
    "unifac_groups": ("unifac_groups", _groups),
    "virial": ("virial", _virial),
    "vapor_pressure": ("saturation", read_vapor_pressure),
}


def _entry(name: str, table: Any, problems: list[str]) -> UserCompound:
    if not isinstance(table, dict):
        problems.append(f'{name}: must be a table, headed [compounds."{name}"].')
        table = {}
    problems += [f"{name}: {problem}" for problem in _unknown_keys(table, _KEYS)]
    if ("r" in table) != ("q" in table):
        problems.append(f"{name}: give both r and q, or neither.")
    fields = {}
    for key, (field, read) in _KEYS.items():
        try:
            if key in table:
                fields[field] = read(table[key])
        except AnalysisError as error:
            problems.append(f"{name}, {key}: {error}")
    like, cas, aliases = (
        fields.pop("like", None),
        fields.pop("cas", None),
        fields.pop("aliases", ()),
    )
    return UserCompound(name, like, cas, aliases, fields)
