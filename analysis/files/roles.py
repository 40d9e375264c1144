"""Which quantity each column of an equilibrium table holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.errors import AnalysisError
from analysis.files.headers import is_unit, tidy
from analysis.files.options import ReadOptions
from analysis.files.raw import Column, RawTable
from analysis.units import units_of

QUANTITIES = {"T": "temperature", "P": "pressure"}
PERCENT = re.compile(r"%|percent|pct|prct", re.IGNORECASE)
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
    "mass": r"\b(?:mass(?:e|en|ique)?|masa|ma|wt|weight|gew|w ?w|m m|k?g k?g)\b",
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
    uncertainty: str = ""  # "u" absolute, "r" relative, or "" for the value itself
    alias: str = ""  # a name beside the number, as in "x1 (ethanol)"
    is_expanded: bool = False  # an uncertainty written with a capital U
    is_basis_assumed: bool = False  # by moles only because the symbol is x or y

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


def roles_of(roles: Sequence[Role], variable: str, *, uncertainty: bool = False) -> list[Role]:
    """Those of one variable's values, or of its uncertainties, that are not empty."""
    return [
        role
        for role in roles
        if role.variable == variable
        and bool(role.uncertainty) == uncertainty
        and any(role.column.cells)
    ]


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
    basis, is_assumed = (own.basis, own.is_basis_assumed) if own else ("mole", True)
    return Role(
        column, symbol[0], symbol[1:] or "1", basis, uncertainty, is_basis_assumed=is_assumed
    )


def recognise(column: Column) -> Role | None:
    if match := _UNCERTAINTY.fullmatch(column.name.replace("_r", "r").replace("_c", "c")):
        role = _quantity(column, match["bracketed"] or match["bare"] or match["before"] or "")
        if role:
            kind = (match["kind"] or "u").replace(" ", "")
            is_percent = column.unit == "%" and role.variable == "P"
            return replace(
                role,
                uncertainty="r" if kind.lower() == "ur" or is_percent else "u",
                is_expanded=kind in ("U", "Uc", "Ur"),
            )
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
    words, letter = TIMES_HUNDRED.sub("", _words(name)), ""
    if symbol := _SYMBOL.match(words):
        letter, words = symbol[1], words[1:]
    words = re.sub(r"^(\d)(?=[a-z])", r"\1 ", words)
    if _DERIVED.search(words.replace("mol/mol", "").replace("w/w", "")):
        return None
    words = f"{words} {_words(unit)}".replace("/", " ")
    is_fraction = symbol is not None or re.search(r"%|frac|percent|pct|prct", words) is not None
    basis = "mass" if letter == "w" else ""
    for candidate, pattern in _BASES.items():
        words, found = re.subn(pattern, " ", words)
        basis = candidate if found else basis
    for candidate, pattern in _PHASES.items():  # the word decides, as in "x1 (vapour)"
        words, found = re.subn(pattern, " ", words)
        phase = (phase or candidate) if found else phase
    if not symbol and (later := re.search(r"\b([xy])(?:\b|(?=\d))", words)):  # "Mole fraction x1"
        letter, words = later[1], words[: later.start()] + words[later.end() :]
    phase = phase or letter.replace("w", "x")
    rest = re.sub(_FILLER, " ", words).split()
    rest = [word.strip(",") for word in rest if word.strip(",-–")]
    if not phase or not (is_fraction or not rest):
        return None
    is_assumed = bool(letter) and not basis
    role = Role(column, phase, "", "mole" if is_assumed else basis, is_basis_assumed=is_assumed)
    if rest and rest[0] in ("1", "2", "3"):
        return replace(role, component=rest[0], alias=" ".join(rest[1:]))
    component = " ".join(rest) or "1"
    return replace(role, component={"a": "1", "b": "2", "c": "3"}.get(component, component))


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
