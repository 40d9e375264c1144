"""Everything known about a body of measurements, whether it came from a run or from a file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analysis.dataset import Array, Dataset

if TYPE_CHECKING:
    from analysis.composition import Calibration
    from analysis.compounds import CompoundFile

SIMULATED = "SIMULATED DATA: these numbers come from a simulated still, and are not measurements."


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
    checksum: str = ""  # SHA-256 of the file, unless it may still change

    @property
    def notices(self) -> tuple[str, ...]:
        """What nobody who uses these numbers may miss. Every report and export carries it."""
        is_partial = self.status not in ("", "finished")
        partial = f"The run is not finished ({self.status}): these are its points so far."
        return (SIMULATED,) * self.simulated + (partial,) * is_partial

    @property
    def stamp(self) -> str:
        """The word across every figure, since figures get copied out alone."""
        return "SIMULATED" if self.simulated else ""

    def compound_file(self) -> CompoundFile | None:
        """The user's own compound data, to pass to every calculation on these data sets."""
        from analysis.compounds import CompoundFile

        return None if self.compound_text is None else CompoundFile.from_text(self.compound_text)


def describe_set(dataset: Dataset) -> str:
    """Such as "ethanol + water at 101.3 kPa"."""
    system = " + ".join(dataset.components)
    if not len(dataset):
        return system
    if (temperature := dataset.fixed_temperature) is not None:
        return f"{system} at {temperature:.2f} K"
    if (pressure := dataset.fixed_pressure) is not None:
        return f"{system} at {pressure / 1e3:.5g} kPa"
    return f"{system} at various temperatures and pressures"


def says_simulated(text: str) -> bool:
    """Whether a file's own words mark it, so that the mark survives being read back."""
    return "simulated data" in text.casefold()


def numbered(components: Sequence[str]) -> str:
    """Such as "ethanol (1) + water (2)"."""
    return " + ".join(f"{name} ({place})" for place, name in enumerate(components, 1))


def program() -> str:
    """The name and version that every file we write carries."""
    from importlib.metadata import PackageNotFoundError, version

    try:
        return f"still-control {version('still-control')}"
    except PackageNotFoundError:
        return "still-control (not installed, so of unknown version)"
