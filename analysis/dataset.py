"""A set of measured equilibria, in SI and mole fractions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Kind = Literal["isothermal", "isobaric", "general"]

_PER_POINT = ("temperature", "pressure", "x", "y", "u_temperature", "u_pressure", "u_x", "u_y")


@dataclass(frozen=True, eq=False)
class Dataset:
    """One isotherm, isobar or loose set of n points of c components.

    `temperature` (K) and `pressure` (Pa) have shape (n,), and hold each row's own value even where
    it is nominally fixed. `x` and `y` have shape (n, c). `y` is None if the vapour was never
    sampled, and has a row of NaN where one sample is missing. Each `u_` is a standard uncertainty
    with its variable's shape, or None if unknown.
    """

    components: tuple[str, ...]
    temperature: Array
    pressure: Array
    x: Array
    y: Array | None = None
    kind: Kind = "general"
    u_temperature: Array | None = None
    u_pressure: Array | None = None
    u_x: Array | None = None
    u_y: Array | None = None
    labels: tuple[str, ...] = ()  # what the user calls each point: "row 7", "point 3"

    def __len__(self) -> int:
        return len(self.temperature)

    @property
    def fixed_temperature(self) -> float | None:
        return float(np.median(self.temperature)) if self.kind == "isothermal" else None

    @property
    def fixed_pressure(self) -> float | None:
        return float(np.median(self.pressure)) if self.kind == "isobaric" else None

    def label(self, index: int) -> str:
        return self.labels[index] if self.labels else f"point {index + 1}"

    def select(self, rows: Any) -> Dataset:
        """The points picked by a mask, a slice or a list of indices."""
        picked = np.arange(len(self))[rows]
        columns = {name: getattr(self, name) for name in _PER_POINT}
        return replace(
            self,
            labels=tuple(self.label(index) for index in picked),
            **{name: column[picked] for name, column in columns.items() if column is not None},
        )
