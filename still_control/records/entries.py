"""The two kinds of entry in a run. Times are seconds since the run began."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Logged(NamedTuple):
    """A reading, as the instrument gave it (`raw`) and after its sensor's conversion (`value`).

    The channel is the role's name, or "heater_power". A failed reading has no value.
    """

    time: float
    channel: str
    raw: float | None
    value: float | None
    quality: str = "good"
    detail: str = ""


@dataclass(frozen=True)
class Record:
    """Anything else that happened. `text` tells a person; `data` is JSON, and depends on `kind`.

    Charts mark the kinds "steady", "unsteady", "point", "gap", "gap end", "alarm", "set" and
    "note". The manual's page on the run file lists them all.
    """

    time: float
    kind: str
    text: str = ""
    data: Mapping[str, Any] = field(default_factory=dict)
