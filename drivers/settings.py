"""A driver's settings, as a rig file or a command line gives them."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    list: "a list of texts",
}
TERMINATORS = {"CR": b"\r", "LF": b"\n", "CRLF": b"\r\n"}


@dataclass(frozen=True)
class Setting:
    """The type is that of the default, or `kind` where the default is None."""

    name: str
    default: Any
    help: str
    kind: type | None = None
    choices: tuple[Any, ...] = ()
    limits: tuple[float, float] | None = None
    required: bool = False

    def parse(self, given: object) -> Any:
        """Raises ValueError, whose text says what was expected."""
        kind = self.kind or (str if self.default is None else type(self.default))
        try:
            value = _convert(given, kind)
        except (ValueError, KeyError, OverflowError):
            if not self.choices:
                raise ValueError(_KINDS[kind]) from None
            value = None
        if self.choices:
            for choice in self.choices:
                if str(choice).lower() == str(value).lower().removeprefix("°"):
                    return choice
            raise ValueError("one of " + ", ".join(map(str, self.choices)))
        if self.limits and not self.limits[0] <= value <= self.limits[1]:
            raise ValueError(f"from {self.limits[0]:g} to {self.limits[1]:g}")
        return value


DISPLAY_UNIT = Setting("unit", "C", "The unit on its display.", choices=("C", "F", "K"))


def _convert(given: object, kind: type) -> Any:
    if kind is list:
        items = given if isinstance(given, list | tuple) else [given]
        return [_convert(item, str) for item in items]
    if not isinstance(given, str | int | float):
        raise ValueError
    text = str(given)
    if kind is bool:
        return _TRUTH[text.strip().lower()]
    if isinstance(given, bool):
        raise ValueError
    if kind is int:
        return int(text, 16 if re.match(r"\s*0[xX]", text) else 10)
    if kind is float:
        if not math.isfinite(number := float(text)):
            raise ValueError
        return number
    return text


def did_you_mean(word: str, known: Iterable[str]) -> str:
    known = list(known)
    close = difflib.get_close_matches(word.lower(), known, n=1)
    close = close or [name for name in known if word and word.lower() in name][:1]
    return f" Did you mean {close[0]!r}?" if close else ""


def resolve(
    model: str, settings: Iterable[Setting], given: Mapping[str, object]
) -> tuple[dict[str, Any], list[str]]:
    """Every setting's value, and every problem with those given."""
    known = {setting.name: setting for setting in settings}
    values = {name: setting.default for name, setting in known.items()}
    problems = []
    for name, value in given.items():
        if name not in known:
            hint = did_you_mean(name, known) or f" Its settings are: {', '.join(known)}."
            problems.append(f"{model} has no setting {name!r}.{hint}")
            continue
        try:
            values[name] = known[name].parse(value)
        except ValueError as expected:
            problems.append(f"The {model} setting {name} must be {expected}, not {value!r}.")
    for name, setting in known.items():
        if setting.required and name not in given:
            choices = " or ".join(map(str, setting.choices))
            problems.append(
                f"{model} needs the setting {name}{f' ({choices})' if choices else ''}. "
                f"{setting.help}"
            )
    return values, problems
