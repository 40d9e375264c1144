"""Numbers as spreadsheets and people write them, with either decimal mark."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from analysis.errors import AnalysisError


class Exact(str):
    """A workbook's numeric cell. Its point is a decimal point, whatever the text cells use."""

    __slots__ = ()


MISSING = frozenset(
    {"", "-", "--", "---", "–", "—", "−", "…", "...", "?", "na", "n/a", "n.a.", "#n/a", "nan"}
    | {"n.d.", "null", "none"}
)
_VALUE = re.compile(
    r"[-+−–]?(?:\d[\d.,]{0,40}(?:[ '’\xa0\u202f\u2009]\d{3}(?!\d)[\d.,]{0,20}){0,4}|[.,]\d{1,40})"
    r"(?:[eE][-+−]?\d{1,4})?[*†‡ᵃᵇᶜᵈ]{0,3}",
    re.ASCII,
)
_TIMESTAMP = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:$|[ T,])|\d{1,3}:\d\d", re.ASCII)
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]{1,40}) ?(%|°[CF]|K|[hkM]?Pa|m?bar|atm|mmHg|Torr|m?[gL])")
_TIDY = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys(" '’\xa0\u202f\u2009*†‡ᵃᵇᶜᵈ"))
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_OTHER = {".": ",", ",": "."}


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_number(cell: str) -> bool:
    return _VALUE.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell belongs to a row of data, rather than to a title or a header."""
    return bool(_VALUE.fullmatch(cell) or _TIMESTAMP.match(cell) or _WITH_UNIT.fullmatch(cell))


def is_condition(cell: str) -> bool:
    """Such as "50 kPa", which alone on its line heads the rows under it."""
    return (match := _WITH_UNIT.fullmatch(cell)) is not None and match[2][-1] not in "%gL"


def split_unit(cells: Sequence[str]) -> tuple[Sequence[str], str]:
    """Take off a unit that every cell repeats, as in "12.5%"."""
    bare, units = [], set()
    for cell in cells:
        if match := _WITH_UNIT.fullmatch(cell):
            bare.append(match[1])
            units.add(match[2])
        elif is_missing(cell):
            bare.append(cell)
        else:
            return cells, ""
    return (bare, units.pop()) if len(units) == 1 else (cells, "")


def _proven_mark(text: str) -> str:
    """The decimal mark that this number proves, or "": 1,234 proves nothing."""
    point, comma = text.rfind("."), text.rfind(",")
    if point == comma or _EITHER_WAY.fullmatch(text):
        return ""
    last = "." if point > comma else ","
    if text.count(last) == 1:
        return last
    return _OTHER[last] if _GROUPED[_OTHER[last]].fullmatch(text) else ""


def decimal_marks(cells: Iterable[str]) -> frozenset[str]:
    """Every decimal mark that these cells prove to be in use."""
    marks: set[str] = set()
    for cell in cells:
        may_add = ("," in cell and "," not in marks) or ("." in cell and "." not in marks)
        if may_add and not isinstance(cell, Exact) and is_number(cell):
            marks.add(_proven_mark(cell.translate(_TIDY)))
    return frozenset(marks - {""})


def read_number(cell: str, marks: frozenset[str], grouping: str) -> float:
    """One cell. `marks` are the decimal marks in use; `grouping` is a known thousands mark."""
    if is_missing(cell):
        return math.nan
    if not is_number(cell):
        raise AnalysisError(f"{cell[:40]!r} is not a number. Correct it, or leave the cell empty.")
    text = cell.translate(_TIDY)
    if isinstance(cell, Exact):
        mark = "."
    elif _EITHER_WAY.fullmatch(text):
        mark = text[-4]
        if mark == grouping:
            mark = _OTHER[mark]
        elif mark not in marks:
            raise AnalysisError(
                f"{cell!r} could be {text.replace(',', '.')} or {text.replace(mark, '')}. "
                "Say which mark is the decimal one: --decimal point or --decimal comma."
            )
    else:
        mark = _proven_mark(text) or "."
    if _GROUPED[mark].fullmatch(text):
        text = text.replace(_OTHER[mark], "")
    try:
        value = float(text.replace(mark, "."))
    except ValueError:
        raise AnalysisError(f"{cell!r} is not a number. Check its decimal mark.") from None
    if not math.isfinite(value):
        raise AnalysisError(f"{cell!r} is too large a number.")
    return value


def grouping_mark(cells: Iterable[str]) -> str:
    """The thousands mark that a column proves by a number such as 1,234.5, or ""."""
    for cell in cells:
        if "," in cell and "." in cell and is_number(cell):
            return "," if cell.rfind(".") > cell.rfind(",") else "."
    return ""
