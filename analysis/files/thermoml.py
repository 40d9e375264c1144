"""ThermoML, the IUPAC format of NIST's archive, as joined rows of numbers."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from analysis.errors import AnalysisError
from analysis.files import limits
from analysis.files.safe_xml import parse_xml

Key = tuple[str, str]  # a symbol such as "T" or "x", and the compound's number if it has one
Values = dict[Key, tuple[float, float]]  # the value and its standard uncertainty, or NaN

_SYMBOLS = {
    "Temperature, K": "T",
    "Boiling temperature at pressure P, K": "T",
    "Pressure, kPa": "p",
    "Vapor or sublimation pressure, kPa": "p",
    "Refractive index (Na D-line)": "nD",
    "Mass density, kg/m3": "density",
}
_FRACTIONS = {
    ("Mole fraction", "Liquid"): "x",
    ("Mole fraction", "Gas"): "y",
    ("Mass fraction", "Liquid"): "wx",
    ("Mass fraction", "Gas"): "wy",
}
_HARMLESS = {"Wavelength, nm", "Frequency, MHz"}
# The tags of a standard uncertainty, and of an expanded one, in order of preference.
_STANDARD = ("nStdUncertValue", "nCombStdUncertValue")
_EXPANDED = {
    "nExpandUncertValue": ("nCoverageFactor", "nUncertLevOfConfid"),
    "nCombExpandUncertValue": ("nCombCoverageFactor", "nCombUncertLevOfConfid"),
}


@dataclass(frozen=True)
class Substance:
    names: tuple[str, ...]  # the usual one first
    cas: str
    formula: str
    sample: str  # source and purity


@dataclass
class Series:
    """One block's rows, with the columns of any later blocks that measured the same points."""

    block: int  # counted from 1
    compounds: list[str]  # by number; those whose fractions are given come first
    is_equilibrium: bool
    rows: list[Values] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    title: str
    citation: str
    substances: dict[str, Substance]
    series: list[Series]
    properties: list[str]  # the names of all that the file holds
    unread: list[str]  # blocks with a liquid and a gas that could not be used, and why


def read_thermoml(data: bytes) -> Report:
    root = parse_xml(data)
    if root.tag != "DataReport":
        raise AnalysisError(f"It is XML, but not ThermoML: it begins with <{root.tag[:40]}>.")
    substances = {_reference(each): _substance(each) for each in root.findall("Compound")}
    blocks = root.findall("PureOrMixtureData")
    limits.refuse_beyond(len(blocks), limits.MAX_TABLES, "blocks")
    systems: dict[tuple[frozenset[str], bool], list[Series]] = defaultdict(list)
    unread = []
    for number, block in enumerate(blocks, 1):
        compounds = list(dict.fromkeys(map(_reference, block.findall("Component"))))
        if not set(compounds) <= set(substances):
            raise AnalysisError(f"Block {number} names a compound that the file does not describe.")
        phases = {_text(phase, "ePhase") for phase in block.findall("PhaseID")}
        is_equilibrium = phases == {"Liquid", "Gas"}
        if len(compounds) < 2:
            continue
        try:
            if len(compounds) > 3 or not (is_equilibrium or phases == {"Liquid"}):
                raise _Unusable("it has more than three components or two phases")
            series = _read_block(Series(number, compounds, is_equilibrium), block)
        except _Unusable as reason:
            unread += [f"Block {number} is left out: {reason}."] * ("Gas" in phases)
            continue
        _join(systems[frozenset(compounds), is_equilibrium], series)
    return Report(
        _text(root, "Citation/sTitle"),
        _citation(root),
        substances,
        sorted((each for system in systems.values() for each in system), key=lambda s: s.block),
        list(dict.fromkeys((name.text or "").strip() for name in root.iter("ePropName"))),
        unread,
    )


class _Unusable(Exception):
    """A valid block of a kind that we do not read."""


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _number(element: Element, path: str) -> float:
    text = _text(element, path)
    try:
        value = float(text or "nan")
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise AnalysisError(f"{text[:40]!r} in <{path.rpartition('/')[2]}> is not a number.")
    return value


def _reference(element: Element | None) -> str:
    paths = ("RegNum/nOrgNum", "nCompIndex", "RegNum/nCASRNum")
    return "" if element is None else next(filter(None, (_text(element, p) for p in paths)), "")


def _substance(compound: Element) -> Substance:
    tags = ("sCommonName", "sIUPACName", "sCASName", "sStandardInChIKey")
    names = [_text(name, ".") for tag in tags for name in compound.findall(tag)]
    digits = _text(compound, "RegNum/nCASRNum")
    cas = f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}" if digits else ""
    sample = [_text(compound, "Sample/eSource").lower()]
    for step in compound.findall("Sample[1]/purity")[-1:]:
        bases = {"nPurityMol": "mol", "nPurityMass": "mass", "nPurityVol": "volume"}
        sample += [f"{_text(step, tag)} {by} %" for tag, by in bases.items() if _text(step, tag)]
        sample.append(_text(step, "sAnalMeth"))
    return Substance(
        tuple(filter(None, [*names, cas])) or (f"compound {_reference(compound)}",),
        cas,
        _text(compound, "sFormulaMolec"),
        ", ".join(filter(None, sample)),
    )


def _citation(root: Element) -> str:
    authors = [_text(name, ".").partition("[")[0] for name in root.findall("Citation/sAuthor")]
    tags = ("sPubName", "sVol", "yrPubYr", "sPage", "sDOI")
    parts = ["; ".join(authors), *(_text(root, f"Citation/{tag}") for tag in tags)]
    return ", ".join(filter(None, parts))


def _key(name: str, phase: str, owner: Element | None, series: Series) -> Key | None:
    if name in _SYMBOLS:
        return _SYMBOLS[name], ""
    symbol = _FRACTIONS.get((name, phase or ("" if series.is_equilibrium else "Liquid")))
    return (symbol, _reference(owner)) if symbol and _reference(owner) in series.compounds else None


def _uncertainty(value: Element, definition: Element) -> float:
    for tag in _STANDARD:
        if not math.isnan(u := _number(value, f".//{tag}")):
            return u
    for tag, (factor_tag, level_tag) in _EXPANDED.items():
        if not math.isnan(u := _number(value, f".//{tag}")):
            factor = _number(definition, f".//{factor_tag}")
            is_usual = _number(definition, f".//{level_tag}") == 95
            return u / (factor if factor > 0 else 2 if is_usual else math.nan)
    return math.nan


def _read_block(series: Series, block: Element) -> Series:
    constants: Values = {}
    defined: dict[tuple[str, str], tuple[Key, Element]] = {}
    for kind, short in (("Constraint", "Constraint"), ("Variable", "Var")):
        for element in block.findall(kind):
            name = _text(element, f"{kind}ID/{kind}Type/*")
            phase = _text(element, f"{short}PhaseID/e{short}Phase")
            key = _key(name, phase, element.find(f"{kind}ID"), series)
            if key is None and name not in _HARMLESS:
                raise _Unusable(f"it is in terms of {name!r}")
            if key and kind == "Variable":
                defined["Var", _text(element, "nVarNumber")] = key, element
            elif key:
                constants[key] = (
                    _number(element, "nConstraintValue"),
                    _uncertainty(element, element),
                )
    for element in block.findall("Property"):
        name, phase = _text(element, ".//ePropName"), _text(element, "PropPhaseID/ePropPhase")
        key = _key(name, phase, element.find("Property-MethodID"), series)
        is_wanted = key is not None and (key[0] in ("nD", "density")) != series.is_equilibrium
        if key and is_wanted and _text(element, "ePresentation") == "Direct value, X":
            defined["Prop", _text(element, "nPropNumber")] = key, element
    if not any(short == "Prop" for short, _ in defined):
        raise _Unusable(f"it holds {_text(block, './/ePropName')!r}")
    for values in block.findall("NumValues"):
        row = dict(constants)
        for value in values:
            short = "Var" if value.tag == "VariableValue" else "Prop"
            if found := defined.get((short, _text(value, f"n{short}Number"))):
                row[found[0]] = _number(value, f"n{short}Value"), _uncertainty(value, found[1])
        series.rows.append({key: pair for key, pair in row.items() if not math.isnan(pair[0])})
    named = [key[1] for key in (*constants, *(key for key, _ in defined.values())) if key[1]]
    series.compounds = list(dict.fromkeys([*named, *series.compounds]))
    return series


def _join(earlier: list[Series], new: Series) -> None:
    """Add the new block's values to the rows that they belong to, and keep the rest as its own."""
    if earlier:
        new.compounds = earlier[0].compounds
    if len(new.compounds) == 2:  # so that x2 in one block finds x1 in another
        new.rows = [_of_first(row, *new.compounds) for row in new.rows]
    keys = {key for row in new.rows for key in row}
    waiting: dict[frozenset[Key], dict[frozenset[tuple[Key, float]], deque[Values]]] = {}
    for row in (row for series in earlier for row in series.rows):
        shared = keys & row.keys()
        if len(shared) >= len(new.compounds) and shared != keys:
            index = waiting.setdefault(frozenset(shared), defaultdict(deque))
            index[frozenset((key, row[key][0]) for key in shared)].append(row)

    def is_taken_in(row: Values) -> bool:
        for shared, index in waiting.items():
            partners = index.get(frozenset((k, row[k][0]) for k in shared if k in row))
            if partners:
                partner = partners.popleft()  # repeats pair off in order
                partner.update(
                    {k: v for k, v in row.items() if k not in partner or math.isnan(partner[k][1])}
                )
                return True
        return False

    new.rows = [row for row in new.rows if not is_taken_in(row)]
    if new.rows:
        earlier.append(new)


def _of_first(row: Values, first: str, second: str) -> Values:
    return {
        (symbol, first if owner else ""): (round(1 - value, 14) if owner == second else value, u)
        for (symbol, owner), (value, u) in row.items()
    }
