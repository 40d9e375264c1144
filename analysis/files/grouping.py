"""Sorting points into isotherms or isobars, though the fixed value wanders a little."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.dataset import Array, Dataset, Kind
from analysis.files.remarks import Remarks, listed

# A gap this wide parts two sets, and one set spans at most two such gaps.
_TEMPERATURE_GAP = 0.6  # K
_PRESSURE_GAP = 0.025  # in ln P: a change of weather
_FEWEST_POINTS = 3
_LEAST_SHARE = 0.6  # of the points, that must fall into sets
_ARRAYS = [f.name for f in fields(Dataset) if f.name not in ("components", "kind", "labels")]

Rows = NDArray[np.intp]


def sets_of(points: Dataset, remarks: Remarks) -> list[Dataset]:
    """The sets, in the order in which they first appear."""
    if not len(points):
        return []
    choices: list[tuple[Kind, Array]] = [
        ("isobaric", np.log(points.pressure) / _PRESSURE_GAP),
        ("isothermal", points.temperature / _TEMPERATURE_GAP),
    ]
    kind, scaled = min(choices, key=lambda choice: _untidiness(choice[1]))
    groups = _clusters(scaled)
    grouped = np.zeros(len(points), dtype=bool)
    for rows in groups:
        grouped[rows] = True
    if grouped.mean() < _LEAST_SHARE:
        return [replace(points, kind="general")]
    sets = [replace(points.select(rows), kind=kind) for rows in groups]
    rest = points.select(~grouped)
    if len(rest) >= _FEWEST_POINTS:
        return [*sets, replace(rest, kind="general")]
    if len(rest):
        strays = listed(list(rest.labels))
        remarks.warn(f"Left out, as on none of the isotherms or isobars: {strays}.")
    return sets


def join_parts(sets: list[Dataset], remarks: Remarks) -> list[Dataset]:
    """One set from a table that goes on after a break: the same conditions, and further x."""
    joined = sets[:1]
    for part in sets[1:]:
        if _continues(joined[-1], part):
            remarks.say(f"The rows from {part.label(0)} continue the set before them.")
            joined[-1] = _concatenate(joined[-1], part)
        else:
            joined.append(part)
    return joined


def _continues(first: Dataset, second: Dataset) -> bool:
    def form(dataset: Dataset) -> tuple[object, ...]:
        absent = (getattr(dataset, name) is None for name in _ARRAYS)
        return dataset.components, dataset.fixed_temperature, dataset.fixed_pressure, *absent

    a, b = first.x[:, 0], second.x[:, 0]
    is_apart = a.max() < b.min() or b.max() < a.min()
    return first.kind != "general" and form(first) == form(second) and bool(is_apart)


def _concatenate(first: Dataset, second: Dataset) -> Dataset:
    arrays: dict[str, Any] = {
        name: np.concatenate([values, getattr(second, name)])
        for name in _ARRAYS
        if (values := getattr(first, name)) is not None
    }
    return replace(first, labels=first.labels + second.labels, **arrays)


def _clusters(scaled: Array) -> list[Rows]:
    order = np.argsort(scaled, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(scaled[order]) > 1) + 1)
    kept = [
        np.sort(rows)
        for rows in parts
        if len(rows) >= min(_FEWEST_POINTS, len(scaled)) and np.ptp(scaled[rows]) <= 2
    ]
    return sorted(kept, key=lambda rows: rows[0])


def _untidiness(scaled: Array) -> tuple[bool, int, float]:
    groups = _clusters(scaled)
    strays = len(scaled) - sum(map(len, groups))
    spread = sum(float(np.ptp(scaled[rows])) for rows in groups)
    return strays > (1 - _LEAST_SHARE) * len(scaled), len(groups) + strays, spread
