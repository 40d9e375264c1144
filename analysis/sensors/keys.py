"""Reading a TOML table whose values carry units, and reporting all its problems at once."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from analysis.errors import AnalysisError
from analysis.units import parse_quantity, units_of

T = TypeVar("T")


class Keys:
    """A bad value is noted and replaced by its default. `finish` raises what was noted."""

    def __init__(self, table: Any, *, prefix: str = "", problems: list[str] | None = None) -> None:
        self.problems = [] if problems is None else problems
        self._prefix = prefix
        self._known: list[str] = []
        self._children: list[Keys] = []
        self._table: Mapping[str, Any] = table if isinstance(table, Mapping) else {}
        if not isinstance(table, Mapping):
            self.problems.append(f"{prefix.rstrip('.') or 'This'} must be a table, not {table!r}.")

    def __contains__(self, key: str) -> bool:
        self._known.append(key)
        return key in self._table

    def complain(self, key: str, problem: str) -> None:
        self.problems.append(f"{self._prefix}{key}: {problem}")

    def require(self, key: str, hint: str) -> None:
        if key not in self:
            self.complain(key, f"is missing. {hint}")

    def get(self, key: str, convert: Callable[[Any], T], default: Any = None) -> Any:
        if key not in self:
            return default
        try:
            return convert(self._table[key])
        except AnalysisError as error:
            self.complain(key, str(error))
            return default

    def quantity(self, key: str, quantity: str, default: Any = None, **limits: Any) -> Any:
        return self.get(key, lambda value: as_quantity(value, quantity, **limits), default)

    def quantities(self, key: str, quantity: str, **limits: Any) -> tuple[float, ...]:
        """One value, or a list of replicates."""

        def convert(value: Any) -> tuple[float, ...]:
            return tuple(as_quantity(item, quantity, **limits) for item in as_list(value))

        return tuple(self.get(key, convert, ()))

    def number(self, key: str, default: Any, low: float, high: float) -> Any:
        return self.get(key, lambda value: as_number(value, low, high), default)

    def text(self, key: str, default: str = "") -> str:
        return str(self.get(key, as_text, default))

    def choice(self, key: str, options: Sequence[str], default: str = "") -> str:
        def convert(value: Any) -> str:
            for option in options:
                if option.casefold() == as_text(value).strip().casefold():
                    return option
            raise AnalysisError(f"{value!r} is not one of: {', '.join(options)}.")

        return str(self.get(key, convert, default))

    def table(self, key: str) -> Keys:
        return self._child(self.get(key, lambda value: value, {}), key)

    def tables(self, key: str) -> list[Keys]:
        items = self.get(key, as_list, [])
        return [self._child(item, f"{key}[{number}]") for number, item in enumerate(items, 1)]

    def finish(self) -> None:
        self._note_unknown_keys()
        if self.problems:
            raise AnalysisError("\n".join(self.problems))

    def _child(self, table: Any, name: str) -> Keys:
        self._children.append(Keys(table, prefix=f"{self._prefix}{name}.", problems=self.problems))
        return self._children[-1]

    def _note_unknown_keys(self) -> None:
        for key in self._table:
            if key not in self._known:
                close = difflib.get_close_matches(str(key), self._known, 1)
                known = ", ".join(dict.fromkeys(self._known))
                hint = f"Did you mean {close[0]}?" if close else f"The keys here are: {known}."
                self.complain(key, f"is not a known key. {hint}")
        for child in self._children:
            child._note_unknown_keys()


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def as_text(value: Any) -> str:
    if not isinstance(value, str):
        raise AnalysisError(f"{value!r} must be text in quotes.")
    return value


def as_number(value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise AnalysisError(f"{value!r} must be a plain number.")
    if not low <= value <= high:
        raise AnalysisError(f"{value!r} must lie between {low:g} and {high:g}.")
    return float(value)


def as_quantity(
    value: Any,
    quantity: str,
    *,
    difference: bool = False,
    positive: bool = False,
    negative: bool = True,
) -> float:
    unitless = any(not unit.symbol for unit in units_of(quantity))
    if unitless and not isinstance(value, str):
        number = as_number(value)
    else:
        number = parse_quantity(str(value), quantity, difference=difference)
    if positive and number <= 0:
        raise AnalysisError(f"{value!r} must be above zero.")
    if not negative and number < 0:
        raise AnalysisError(f"{value!r} cannot be negative.")
    return number
