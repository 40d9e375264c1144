"""Everything known about a body of measurements, whether it came from a run or from a file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analysis.dataset import Array, Dataset

if TYPE_CHECKING:
    from analysis.composition import Calibration


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel on its way to a point: seconds since the run began, and SI values."""

    channel: str
    quantity: str
    time: Array
    value: Array
    tolerance: float | None = None


@dataclass(frozen=True)
class PointHistory:
    """How one point came about. `label` matches `Dataset.labels` unless the point was left out."""

    label: str
    steady_from: float | None = None  # s since the run began
    sampled_at: float | None = None
    traces: Callable[[], Sequence[Trace]] = tuple
    budget: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # "x" -> source -> u
    left_out: str = ""  # why it is in no data set
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """Raw records for export. `rows` makes a fresh iterator, since a long run has millions."""

    name: str
    header: tuple[str, ...]
    rows: Callable[[], Iterable[Sequence[str | float | None]]]


@dataclass(frozen=True)
class Study:
    """What reports and exports are made from. A plain table fills only the first few fields."""

    title: str
    source: str  # the file's name
    datasets: tuple[Dataset, ...]
    understood: tuple[str, ...] = ()  # how the file was read, a sentence each
    warnings: tuple[str, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)  # name -> text: rig, plan
    compound_text: str | None = None  # the compound file that a run carries
    simulated: bool = False
    status: str = ""  # of a run: "finished", "running", "interrupted"
    started_utc: str = ""
    apparatus: tuple[tuple[str, str], ...] = ()  # (role, description)
    chemicals: tuple[tuple[str, str], ...] = ()  # (component, source and purity)
    calibrations: tuple[Calibration, ...] = ()  # those in force
    points: tuple[PointHistory, ...] = ()
    log: tuple[tuple[float, str], ...] = ()  # notes, alarms and gaps: (s, text)
    raw: tuple[Table, ...] = ()
