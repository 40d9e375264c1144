"""TOML tables checked against a schema, with every problem put in a user's words."""

from __future__ import annotations

import difflib
import locale
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from analysis.units import parse_quantity
from still_control.errors import SetupError, StillError

FORMAT = 1  # of both rig and plan files
BACKSLASHES = r"A path with backslashes goes in single quotes: 'C:\lab\nd.toml'."


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


T = TypeVar("T", bound=Table)


def in_units(quantity: str, *, difference: bool = False) -> BeforeValidator:
    return BeforeValidator(lambda text: parse_quantity(str(text), quantity, difference=difference))


Positive = Field(gt=0)
Temperature = Annotated[float, Positive, in_units("temperature")]
Kelvins = Annotated[float, Positive, in_units("temperature", difference=True)]
Pressure = Annotated[float, Positive, in_units("pressure")]
Duration = Annotated[float, Positive, in_units("time")]
Volume = Annotated[float, Positive, in_units("volume")]
Mass = Annotated[float, Positive, in_units("mass")]
Flow = Annotated[float, Positive, in_units("flow")]


def _share(text: Any) -> float:
    share = parse_quantity(str(text), "fraction")
    if not 0 <= share <= 1:
        raise ValueError(f"should be from 0 to 100 %, not {100 * share:g} %.")
    return share


Fraction = Annotated[float, BeforeValidator(_share)]


def read_text(path: Path) -> str:
    """Notepad may save UTF-8 with a mark, UTF-16, or this computer's code page."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise StillError(f"Cannot read {path}: {error.strerror}.") from error
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data:
        raise StillError(f"{path} is not a text file. If it is one, save it as UTF-8.")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if " °".encode() in data:
            line = data.count(b"\n", 0, error.start) + 1
            raise StillError(
                f"{path} is UTF-8 but for a character in line {line}. Type that one again."
            ) from None
    with suppress(UnicodeDecodeError):
        return data.decode(locale.getencoding())
    return data.decode("cp1252", errors="replace")


def parse_toml(text: str, subject: str) -> dict[str, Any]:
    # Text that is copied from a web page has no-break spaces.
    text = re.sub(r"\r+\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = 'Text, and a value with a unit, go in straight quotes: max = "95 °C".'
        at = re.search(r"at line (\d+)", str(error))
        if at and "\\" in text.split("\n")[int(at[1]) - 1]:
            hint = BACKSLASHES
        raise SetupError(subject, [f"It is not valid TOML: {error}. {hint}"]) from error
    version = data.pop("format", FORMAT)
    if str(version) != str(FORMAT):
        problem = f"Its format is {version!r}, and this release reads format {FORMAT}. Upgrade."
        raise SetupError(subject, [problem])
    return data


def suggest(word: str, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(word.casefold(), names, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Use one of: {', '.join(names)}."


def validate(
    schema: type[T], data: Any, problems: list[str], where: tuple[str, ...] = ()
) -> T | None:
    """The table, or None with its problems added to `problems`."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        for item in error.errors():
            path = (f"#{key + 1}" if isinstance(key, int) else key for key in where + item["loc"])
            place = ".".join(path).replace(".#", " #")
            problems.append(f"{place}: " * bool(place) + _explain(schema, item))
        return None


def _explain(schema: type[Table], item: Mapping[str, Any]) -> str:
    if item["type"] == "extra_forbidden":
        *parents, key = item["loc"]
        for parent in parents:
            if parent in schema.model_fields:
                schema = _table_within(schema.model_fields[parent].annotation) or schema
        return f"unknown key. {suggest(key, schema.model_fields)}"
    if item["type"] == "missing":
        return "is missing."
    if item["type"] == "value_error":
        return str(item["ctx"]["error"])
    if item["type"] in ("model_type", "dict_type"):
        return f"should be a table, not {item['input']!r}."
    return f"{item['msg'].removeprefix('Input ')}, not {item['input']!r}."


def _table_within(annotation: Any) -> type[Table] | None:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return annotation
    return next(filter(None, map(_table_within, get_args(annotation))), None)
