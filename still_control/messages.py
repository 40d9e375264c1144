"""What a run and its operator say to each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from still_control.records.entries import Logged, Record
    from still_control.results.review import Results


@dataclass(frozen=True)
class Prompt:
    """Something for a person to do, confirm or read. Several may be open at once.

    `kind` and `subject` say the same as `text`, for a simulated operator. A prompt with a `unit`
    takes a typed number in that unit (which may be ""); any other takes one of `choices`.
    """

    id: int
    kind: str
    text: str
    checklist: tuple[str, ...] = ()
    choices: tuple[str, ...] = ("done",)
    unit: str | None = None
    problem: str = ""  # what was wrong with the last answer
    priority: Literal["alarm", "still", "bench"] = "still"
    subject: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Answer:
    prompt: int
    text: str = "done"


@dataclass(frozen=True)
class Pause:
    """Hold the procedure where it is. Control, logging and safety go on."""

    paused: bool = True


@dataclass(frozen=True)
class Skip:
    """Leave out the present step, point or charge."""


@dataclass(frozen=True)
class Override:
    """Set the heater's "power" or "temperature", or the "pressure", by hand. None gives it back."""

    quantity: Literal["power", "temperature", "pressure"]
    value: float | None


@dataclass(frozen=True)
class Alarm:
    """Latched until acknowledged. It is `loud` while the safe state is not confirmed."""

    time: float
    text: str
    loud: bool = False


@dataclass(frozen=True)
class View:
    """A run at one moment. Times are seconds since it began, and values are SI."""

    time: float
    state: Literal["running", "paused", "alarm", "finished", "stopped"]
    activity: str
    waiting_for: str
    eta: float | None
    steady: bool
    points_done: int
    points_planned: int
    readings: Mapping[str, Logged]  # the latest of each channel, good or failed
    targets: Mapping[str, float]  # channel -> the value that it is meant to have
    overrides: Mapping[str, float]
    prompts: tuple[Prompt, ...]  # the most urgent first
    alarms: tuple[Alarm, ...]
    results: Results | None


@dataclass(frozen=True)
class Update:
    """The latest view, and what has reached the disk since the last update."""

    view: View
    readings: tuple[Logged, ...]
    records: tuple[Record, ...]


@dataclass(frozen=True)
class Ending:
    """How a run ended. `unconfirmed` lists what a person must now make safe by hand."""

    state: Literal["finished", "stopped"]
    time: float
    unconfirmed: tuple[str, ...] = ()
