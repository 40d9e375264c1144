"""Facts stated in a table's title or footnotes: conditions, components and uncertainties."""

from __future__ import annotations

import re

from analysis.errors import AnalysisError
from analysis.files.headers import tidy
from analysis.units import find_unit, parse_number

_NUMBER = r"[-−]?(?:\d{1,9}(?:[.,]\d{1,12})?|\.\d{1,12})(?:[eE][-+]?\d{1,2})?"
_UNITS = {
    "temperature": r"K|kelvin|(?:° ?|deg ?)?[CF]",
    "pressure": r"[hkM]?Pa|m?bara?|atm|mm ?Hg|inHg|Torr|psia?",
}
_SYMBOLS = {"temperature": "t|temp|temperature", "pressure": "p|pressure"}
_UNCERTAINTIES = re.compile(
    r"(?P<headings>(?:\b[uU]_?[rc]?\([^()]{1,20}\) ?[=≈] ?){1,8})±? ?"
    rf"(?P<number>{_NUMBER})(?![\d.]*\d)"
    rf"(?: ?(?P<unit>%|mK\b|(?i:{_UNITS['temperature']}|{_UNITS['pressure']})\b))?"
    # Such as 0.005p, 0.01·x1, 0.1 kPa + 0.2 %, or a value for part of the range.
    r"(?P<more>[a-zA-Z]| ?[·⋅*×+]| [pPTxy]\d?\b(?! ?=)| (?:for|above|below|if)\b)?"
)
_OTHER_UNCERTAINTY = re.compile(r"(\b[uU]_?[rc]?\([^()]{1,20}\))(?: ?/ ?\w{1,5} ?=| ?[<≤])")
_POWER_OF_TEN = re.compile(r"(?<=\d) ?[x×·⋅*] ?10(?:\^|(?=[-−⁻⁰¹²³⁴-⁹]))([-−⁻+]?[\d⁰¹²³⁴-⁹]{1,2})")
_GAUGE = re.compile(
    r"\d ?(?:psi|m?bar|[hkM]?Pa|mm ?Hg|inHg) ?(?:\(?g(?:auge)?\b|(?:below|above) (?:atm|amb))"
    r"|gauge pressure",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r" ?\(([123])\)")
_LEAD_IN = re.compile(
    r"^.*(?:\b(?:for|of|system|mixture|data|VLE|binary|ternary|equilibri\w+|and)\b"
    r"|[:;+{]|[,.] |\s[-–—/]\s)",
    re.IGNORECASE,
)
_PAIR = re.compile(r"(?<![^\s{(])[^\s{(]+ \+ [^\s,.:;})]+")
_LONGEST_CAPTION = 5_000


def _plain(text: str) -> str:
    """Tidied, with 2·10⁻³ as 2e-3."""
    text = _POWER_OF_TEN.sub(
        lambda match: "e" + tidy(match[1]).replace("−", "-"), text[:_LONGEST_CAPTION]
    )
    return tidy(text)


def is_gauge(text: str) -> bool:
    """Whether it gives a pressure as a difference from the atmosphere's."""
    return _GAUGE.search(text[:_LONGEST_CAPTION]) is not None


def stated_values(text: str, quantity: str) -> list[float]:
    """Each temperature or pressure named, in SI: "at 101.3 kPa", "T/K = 298.15", "P, 1, atm"."""
    text = _UNCERTAINTIES.sub(" ", _plain(text))
    text = re.sub(rf"(?:±|\+/-) ?{_NUMBER}\)?|(?<=\d)\(\d\d?\)", " ", text)
    unit, symbol = _UNITS[quantity], _SYMBOLS[quantity]
    number_first = (
        rf"(?<![\w.])(?<!\d[,-])(?P<number>(?:\d{{1,3}} (?=\d{{3}}\b))?{_NUMBER})"
        rf",? *(?P<unit>{unit})\b"
    )
    unit_first = (
        rf"\b(?:{symbol}) ?[/(\[_] ?(?P<unit>{unit})[)\]]?[ =:,]{{1,5}}(?P<number>{_NUMBER})"
    )
    values = []
    for pattern in (number_first, unit_first):
        for match in re.finditer(pattern, text, re.IGNORECASE):
            if match["unit"] in ("c", "f", "k") and pattern is number_first:
                continue  # "Table 2c"
            number = match["number"].replace(" ", "")
            is_small_unit = match["unit"].casefold() in ("pa", "hpa", "mbar")
            if is_small_unit and re.fullmatch(r"[1-9]\d*,\d{3}", number):
                if match["unit"].casefold() != "pa":
                    raise AnalysisError(
                        f"The title's {number} {match['unit']} can be read in two ways. "
                        "Give the pressure with --pressure."
                    )
                number = number.replace(",", "")
            values.append(find_unit(match["unit"], quantity).to_si(parse_number(number)))
    return values


def stated_value(text: str, quantity: str) -> float | None:
    """The one value named, perhaps in two units, or None if there is none."""
    values = stated_values(text, quantity)
    if quantity == "pressure" and is_gauge(text):
        raise AnalysisError(
            f"The title {text[:100]!r} has a gauge pressure. Give the absolute one with --pressure."
        )
    if values and max(values) - min(values) > 0.002 * abs(max(values)):
        raise AnalysisError(
            f"The title {text[:100]!r} names more than one {quantity}. "
            f"Give the fixed one with --{quantity}, or in a column."
        )
    return values[0] if values else None


def stated_components(text: str) -> tuple[str, ...]:
    """From "ethanol (1) + water (2)". Without the numbers, their order would be a guess."""
    for line in text[:_LONGEST_CAPTION].splitlines():
        parts = _NUMBERED.split(line.replace("\xa0", " "))
        names = {
            number: _LEAD_IN.sub("", before).strip(" -–/\"'")
            for before, number in reversed(list(zip(parts[:-1:2], parts[1::2], strict=True)))
        }
        if sorted(names) in (["1", "2"], ["1", "2", "3"]) and all(names.values()):
            return tuple(_balanced(names[number]) for number in sorted(names))
    return ()


def mixture_named(text: str) -> str:
    """The "a + b" of a title, with or without numbers, in a form fit to compare."""
    match = _PAIR.search(_NUMBERED.sub("", text[:_LONGEST_CAPTION]))
    return match[0].casefold() if match else ""


def _balanced(name: str) -> str:
    return name[1:] if name.startswith("(") and name.count("(") > name.count(")") else name


def stated_uncertainties(text: str) -> dict[str, list[tuple[float, str] | None]]:
    """Each heading's values and units, from "u(T) = 0.05 K, u(x1) = u(y1) = 0.002".

    None stands for a statement that is more than a value and a unit.
    """
    text = _plain(text)
    found: dict[str, list[tuple[float, str] | None]] = {}
    for match in _UNCERTAINTIES.finditer(text):
        statement = None if match["more"] else (parse_number(match["number"]), match["unit"] or "")
        for heading in re.split("[=≈]", match["headings"])[:-1]:
            found.setdefault(heading.strip(), []).append(statement)
    for heading in _OTHER_UNCERTAINTY.findall(text):
        found.setdefault(heading, []).append(None)
    return found


def coverage_factor(text: str) -> float | None:
    """The k by which an expanded uncertainty U exceeds the standard one."""
    if match := re.search(r"\bk ?[=≈] ?([1-4](?:[.,]\d+)?)", text):
        return parse_number(match[1])
    return 2.0 if re.search(r"(?:95 ?%|0\.95)\W+(?:level|confidence)", text) else None
