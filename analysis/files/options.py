"""What a user may say about a data file, where the file does not say it itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analysis.compounds import CompoundFile


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field has a command-line option of nearly the same name, and overrides the file."""

    components: Sequence[str] = ()  # component 1 first
    columns: Mapping[str, str] = field(default_factory=dict)  # "T", "y1", "u(P)" -> heading, number
    units: Mapping[str, str] = field(default_factory=dict)  # "T", "P", "x" or "y" -> unit
    temperature: float | None = None  # K, for a table with no such column
    pressure: float | None = None  # Pa, likewise
    basis: str | None = None  # "mole" or "mass"
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None  # "point" or "comma"
    compound_file: CompoundFile | Path | None = None
