"""Splitting a column's heading into a name and a unit."""

from __future__ import annotations

import re
import unicodedata

from analysis.units import UNITS

_SYMBOLS = frozenset(
    unicodedata.normalize("NFKC", name).casefold()
    for unit in UNITS
    if unit.quantity != "refractive_index"
    for name in (unit.symbol, *unit.aliases)
) | {"psig", "barg", "kpag", "°k", "degk", "°r"}
_FRACTION = re.compile(
    r"(?:mole?|molar|mass|wt|weight|vol|volume|w/w|v/v|mol/mol|m/m|g/g|kg/kg)?[._-]?"
    r"(?:%|pct|prct|percent|frac\.?|fraction)?|-|–|1"
)
_BRACKETED = re.compile(r"(.*?)[\s/]*[(\[]([^()\[\]]*)[)\]]")
# In x(acetone) and u(T) the brackets hold an argument, not a unit.
_TAKES_ARGUMENT = re.compile(r"[xyzwmnuσsδ]|u_?[rc]|sd|std|sigma|unc\.?", re.IGNORECASE)
_UNCERTAINTY = re.compile(r"u|u_?[rc]|σ", re.IGNORECASE)
_CONDITION = re.compile(
    r"(?: at |\s?@\s?|\s?\()(?:[TtPp] ?= ?)?"
    r"(-?\d[\d.,]* ?(?:°[CF]|K|[hkM]?Pa|m?bar|atm|mmHg|Torr))\b\)?"
)
_LONGEST_HEADING = 200


def tidy(text: str) -> str:
    """Plain digits for subscripts, one kind of degree sign, and single spaces."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚∘]", "°", text))
    return " ".join(text.split())


def is_unit(text: str) -> bool:
    squeezed = text.replace(" ", "").casefold()
    return bool(squeezed) and (squeezed in _SYMBOLS or _FRACTION.fullmatch(squeezed) is not None)


def bare_unit(cell: str) -> str:
    """A cell in a row of units, without its brackets or slash."""
    text = tidy(cell).removeprefix("/").removeprefix("in ").strip()
    return text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text


def split_condition(header: str) -> tuple[str, str]:
    """("T/K", "50 kPa") from "T/K at 50 kPa" or "T/K (50 kPa)"."""
    match = _CONDITION.search(header[:_LONGEST_HEADING])
    if match is None or not match.start():
        return header, ""
    return header[: match.start()] + header[match.end() :], match[1]


def split_header(header: str) -> tuple[str, str]:
    """("T", "°C") from T/°C, T [°C], T (°C), T in °C or T °C. The unit is "" if there is none."""
    text = tidy(header[:_LONGEST_HEADING]).lstrip("#% ")
    if (match := _BRACKETED.fullmatch(text)) and match[1] and "/" not in match[1]:
        name, inside = match[1], match[2].strip()
        is_argument = _TAKES_ARGUMENT.fullmatch(name) and (inside == "1" or not is_unit(inside))
        if not is_argument and not _UNCERTAINTY.fullmatch(name):
            return name.strip(" _,"), inside
    name, slash, unit = text.partition("/")
    for match in re.finditer(r"\s+in\s+|[\s_,]+|(?=[°%])", text):
        before, after = text[: match.start()], text[match.end() :]
        if before and "/" not in before and after not in ("1", "-") and is_unit(after):
            return before.strip(), after
    if slash and name.strip():
        return name.strip(), bare_unit(unit)
    return text, ""
