"""Which quantity each column of an equilibrium table holds."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from analysis.errors import AnalysisError
from analysis.files.headers import is_unit, tidy
from analysis.files.options import ReadOptions
from analysis.files.raw import Column, RawTable
from analysis.units import units_of

_NOISE = re.compile(r"\b(?:of|in|the|exp|expt|exptl|experimental|obs|observed|meas|measured)\b")
_TEMPERATURE = re.compile(
    r"(?:(?:boiling|bubble|equilibrium|eq) )?(?:point )?"
    r"(?:t|θ|ϑ|temp|temperature|temperatur|température|temperatura)"
    r" ?(?:b|bp|eq|boil|bub|bubble|exp|obs)?|bp|b p|(?:boiling|bubble) point"
)
_PRESSURE = re.compile(
    r"(?:(?:total|absolute|abs|system|bubble|equilibrium) )?"
    r"(?:p|pres|press|pressure|druck|pression)"
    r" ?(?:tot|total|abs|eq|bub|bubble|exp|obs)?"
)
_UNCERTAINTY = re.compile(
    r"(?P<kind>u ?[rc]?|σ|sigma|sd|std|unc|uncertainty(?: of| in)?)[ _]*"
    r"(?:\((?P<bracketed>.*)\)|(?P<bare>[tpxyw].*))|(?P<before>.+?)[ _](?:unc|sd|std|sigma)",
    re.IGNORECASE,
)
_DERIVED = re.compile(
    r"\b(?:calc?|calcd|calculated|pred|predicted|model|fit|fitted|inferred|lit|true|charge|feed"
    r"|nrtl|wilson|uniquac|unifac|raoult|ideal|dev|diff|err|error|residual)\b|[*/]|[-−] ?[xy]\d?\b"
)
_PHASES = {"x": r"\b(?:liquid|liq|l)\b", "y": r"\b(?:vapou?r|vap|gas|v|condensate|distillate)\b"}
_BASES = {
    "mole": r"\b(?:mole?|molar)\b",
    "mass": r"\b(?:mass|wt|weight|w ?w|k?g k?g)\b",
    "volume": r"\b(?:vol|volume|v v)\b",
}
_FILLER = r"\b(?:fractions?|frac|phase|composition|percent|pct|prct|component|mol|mass)\b|%"
_SYMBOL = re.compile(r"([xyw])(?:\b|(?=\d)|(?=(?:[abc]|exp|obs|calc?)\b))")
TIMES_HUNDRED = re.compile(r"^100 ?[·*×]? ?(?=[xywXYW])")
_OPTION_KEY = re.compile(r"(u\(|u_)?([tp]|[xy][123]?)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    column: Column
    variable: str  # "T", "P", "x" or "y"
    component: str = ""  # a number or a name, as the heading has it
    basis: str = ""  # "mole", "mass", "volume", or "" if the heading does not say
    uncertainty: str = ""  # "u" standard, "U" expanded, "r" relative, or "" for the value itself
    alias: str = ""  # a name beside the number, as in "x1 (ethanol)"

    @property
    def key(self) -> tuple[str, str, str, bool]:
        return self.variable, self.component, self.basis, bool(self.uncertainty)


def find_roles(table: RawTable, options: ReadOptions) -> list[Role]:
    """The columns that matter, left to right. One named in `options` displaces any rival."""
    named = [_named_role(key, table.column(wanted)) for key, wanted in options.columns.items()]
    taken = {(role.variable, bool(role.uncertainty)) for role in named}
    roles = list(named)
    for column in table.columns:
        role = recognise(column)
        if role is None or any(column is other.column for other in named):
            continue
        if (role.variable, bool(role.uncertainty)) not in taken:
            roles.append(role)
    return sorted(roles, key=lambda role: role.column.position)


def _named_role(key: str, column: Column) -> Role:
    match = _OPTION_KEY.fullmatch(key.strip())
    if match is None:
        raise AnalysisError(
            f"--column {key}: name one of T, P, x1, x2, x3, y1, y2, y3, or u(T) and the like."
        )
    symbol, uncertainty = match[2].lower(), "u" if match[1] else ""
    if symbol in "tp":
        return Role(column, symbol.upper(), uncertainty=uncertainty)
    own = _composition(column, column.name, column.unit, phase=symbol[0])
    return Role(column, symbol[0], symbol[1:] or "1", own.basis if own else "mole", uncertainty)


def recognise(column: Column) -> Role | None:
    if match := _UNCERTAINTY.fullmatch(column.name.replace("_r", "r").replace("_c", "c")):
        role = _quantity(column, match["bracketed"] or match["bare"] or match["before"] or "")
        if role:
            kind = (match["kind"] or "u").replace(" ", "")
            is_percent = column.unit == "%" and role.variable == "P"
            if kind.lower() == "ur" or is_percent:
                return replace(role, uncertainty="r")
            return replace(role, uncertainty="U" if kind in ("U", "Uc") else "u")
    return _quantity(column, column.name)


def _words(text: str) -> str:
    return " ".join(_NOISE.sub(" ", re.sub(r"[_.()\[\]{}$]", " ", tidy(text).casefold())).split())


def _quantity(column: Column, name: str) -> Role | None:
    words = _words(name)
    if _DERIVED.search(_words(column.unit).replace("/", " ")):
        return None
    if _TEMPERATURE.fullmatch(words):
        times = {name for unit in units_of("time") for name in (unit.symbol, *unit.aliases)}
        return None if column.unit.casefold() in times else Role(column, "T")
    if _PRESSURE.fullmatch(words):
        return Role(column, "P")
    if "/" in column.header and column.unit and not is_unit(column.unit):
        return None  # a ratio, such as y1/x1
    return _composition(column, name, column.unit)


def _composition(column: Column, name: str, unit: str, phase: str = "") -> Role | None:
    words, basis = TIMES_HUNDRED.sub("", _words(name)), ""
    if symbol := _SYMBOL.match(words):
        basis = "mass" if symbol[1] == "w" else "mole"
        phase = phase or {"x": "x", "y": "y", "w": ""}[symbol[1]]
        words = words[1:]
    words = re.sub(r"^(\d)(?=[a-z])", r"\1 ", words)
    if _DERIVED.search(words.replace("mol/mol", "").replace("w/w", "")):
        return None
    words = f"{words} {_words(unit)}".replace("/", " ")
    is_fraction = symbol is not None or re.search(r"%|frac|percent|pct|prct", words) is not None
    for candidate, pattern in _BASES.items():
        words, found = re.subn(pattern, " ", words)
        basis = candidate if found else basis
    for candidate, pattern in _PHASES.items():
        words, found = re.subn(pattern, " ", words)
        phase = (phase or candidate) if found else phase
    if symbol and not phase:
        phase = "x"
    elif not symbol and (letter := re.search(r"\b([xy])(?:\b|(?=\d))", words)):
        # "Mole fraction x1"
        phase, basis = phase or letter[1], basis or "mole"
        words = words[: letter.start()] + words[letter.end() :]
    rest = re.sub(_FILLER, " ", words).split()
    rest = [word.strip(",") for word in rest if word.strip(",-–")]
    if not phase or not (is_fraction or not rest):
        return None
    if rest and rest[0] in ("1", "2", "3"):
        return Role(column, phase, rest[0], basis, alias=" ".join(rest[1:]))
    component = " ".join(rest) or "1"
    return Role(column, phase, {"a": "1", "b": "2", "c": "3"}.get(component, component), basis)


def split_side_by_side(roles: list[Role]) -> list[list[Role]]:
    """Sets that stand shoulder to shoulder begin again with a heading that has come before.

    Columns of T, P or x that stand once, to the left of them all, end every set's list.
    """
    counts = Counter(role.key for role in roles)
    start = next((n for n, role in enumerate(roles) if counts[role.key] > 1), 0)
    shared = [role for role in roles[:start] if role.variable != "y"]
    groups: list[list[Role]] = [[]]
    for role in roles:
        if any(role.key == other.key for other in groups[-1]):
            groups.append([])
        groups[-1] += [role] * (role not in shared)

    def is_a_set(group: list[Role]) -> bool:
        variables = {role.variable for role in group if not role.uncertainty}
        has_own_title = any(role.column.above for role in group)
        return bool(variables & {"T", "P"}) and ("x" in variables or has_own_title)

    return [group + shared for group in groups] if all(map(is_a_set, groups)) else [roles]
