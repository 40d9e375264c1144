"""The points of one or more data sets, checked and laid end to end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError

# For maximum likelihood, where a set states some uncertainties but not these.
_ASSUMED = {"temperature": 0.1, "pressure": 0.001, "x": 0.001, "y": 0.005}
_ASSUMED_TEXT = {
    "temperature": "u(T) = 0.1 K",
    "pressure": "u(P) = 0.1 %",
    "x": "u(x) = 0.001",
    "y": "u(y) = 0.005",
}
# A stated zero would give one point all the weight.
_SMALLEST = {"temperature": 1e-4, "pressure": 1e-3, "x": 1e-7, "y": 1e-6}


@dataclass(frozen=True, eq=False)
class Points:
    temperature: Array
    pressure: Array
    x: Array
    y: Array  # NaN where not measured
    isobaric: NDArray[np.bool_]  # so its temperature is the measured result
    u_temperature: Array
    u_pressure: Array
    u_x: Array
    u_y: Array
    labels: NDArray[Any]

    def __len__(self) -> int:
        return len(self.temperature)

    def __getitem__(self, rows: Any) -> Points:
        return Points(*(getattr(self, column.name)[rows] for column in fields(self)))

    @cached_property
    def has_y(self) -> NDArray[np.bool_]:
        return np.isfinite(self.y.sum(axis=1))

    @cached_property
    def liquid(self) -> list[Array]:
        return list(self.x.T.copy())

    def without_y(self) -> Points:
        return replace(self, y=np.full_like(self.y, np.nan))


def _uncertainty(dataset: Dataset, variable: str) -> Array | None:
    """As stated, with the median in any gap. None if nothing is stated."""
    stated = getattr(dataset, f"u_{variable}")
    if stated is None or not (np.asarray(stated) > 0).any():
        return None
    stated = np.abs(np.asarray(stated, dtype=float))
    known = np.isfinite(stated)
    return np.where(known, stated, np.median(stated[known])) if known.any() else None


def states_uncertainties(datasets: Sequence[Dataset]) -> bool:
    return all(any(_uncertainty(d, name) is not None for name in _ASSUMED) for d in datasets)


def assumed_uncertainties(datasets: Sequence[Dataset], uses_y: bool) -> list[str]:
    return [
        text
        for name, text in _ASSUMED_TEXT.items()
        if (uses_y or name != "y")
        and any(getattr(d, name) is not None and _uncertainty(d, name) is None for d in datasets)
    ]


def _check(dataset: Dataset) -> None:
    shape = (len(dataset), len(dataset.components))
    if not len(dataset):
        raise AnalysisError("The data set has no points.")
    if np.shape(dataset.x) != shape or np.shape(dataset.pressure) != shape[:1]:
        raise AnalysisError(f"x must have shape {shape}, with one T and one P for each row.")
    if dataset.y is not None and np.shape(dataset.y) != shape:
        raise AnalysisError(f"y must have shape {shape}, like x.")

    def improper(fractions: Array) -> Any:
        return ~((fractions >= -1e-9).all(axis=1) & (np.abs(fractions.sum(axis=1) - 1) <= 0.011))

    t, p = np.asarray(dataset.temperature), np.asarray(dataset.pressure)
    faults = {
        "the temperature must be above 0 K": ~(np.isfinite(t) & (t > 0)),
        "the pressure must be above zero": ~(np.isfinite(p) & (p > 0)),
        "x must lie between 0 and 1, and add up to 1": improper(np.asarray(dataset.x)),
    }
    if dataset.y is not None:
        y = np.asarray(dataset.y)
        faults["y must lie between 0 and 1, and add up to 1"] = improper(y) & ~np.isnan(y).any(1)
    for fault, rows in faults.items():
        if rows.any():
            raise AnalysisError(f"In {dataset.label(int(rows.argmax()))}, {fault}.")


def _columns(dataset: Dataset, prefix: str) -> list[Any]:
    _check(dataset)
    x = np.abs(np.asarray(dataset.x, dtype=float))
    y = np.full_like(x, np.nan) if dataset.y is None else np.abs(np.asarray(dataset.y, float))
    values = {
        "temperature": np.asarray(dataset.temperature, dtype=float),
        "pressure": np.asarray(dataset.pressure, dtype=float),
        "x": x / x.sum(axis=1, keepdims=True),
        "y": y / y.sum(axis=1, keepdims=True),
    }
    uncertainties = []
    for name, value in values.items():
        stated = _uncertainty(dataset, name)
        if stated is None:
            stated = _ASSUMED[name] * (value if name == "pressure" else np.ones_like(value))
        uncertainties.append(np.maximum(np.broadcast_to(stated, value.shape), _SMALLEST[name]))
    labels = np.array([prefix + dataset.label(n) for n in range(len(x))], dtype=object)
    return [*values.values(), np.full(len(x), dataset.kind == "isobaric"), *uncertainties, labels]


def gather(datasets: Sequence[Dataset]) -> Points:
    if not datasets:
        raise AnalysisError("There are no points to fit.")
    if len({tuple(dataset.components) for dataset in datasets}) > 1:
        systems = "; ".join(dict.fromkeys(" + ".join(d.components) for d in datasets))
        raise AnalysisError(f"A joint fit needs the same components in the same order: {systems}.")
    parts = [
        _columns(dataset, f"set {n}, " if len(datasets) > 1 and not dataset.labels else "")
        for n, dataset in enumerate(datasets, 1)
    ]
    return Points(*(np.concatenate(column) for column in zip(*parts, strict=True)))
