"""Fit every set of a file, after the user's changes to them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.dataset import Dataset
from analysis.errors import AnalysisError
from analysis.regression.ranking import Ranking, compare_models
from analysis.study import describe_set
from analysis.units import parse_number, parse_quantity

_VARIABLES = {"t": "temperature", "p": "pressure", "x": "x", "y": "y"}


def with_uncertainties(dataset: Dataset, stated: Mapping[str, str]) -> Dataset:
    """`stated` is as typed: {"T": "0.05 K", "P": "0.1 %", "x": "0.002"}."""
    changes: dict[str, Any] = {}
    for key, text in stated.items():
        name = _VARIABLES.get(key.strip().casefold())
        if name is None:
            raise AnalysisError(f"{key!r} has no uncertainty to set. Use T, P, x or y.")
        if name == "pressure" and text.strip().endswith("%"):
            u = parse_quantity(text, "fraction") * dataset.pressure
        elif name in ("x", "y"):
            u = np.full(dataset.x.shape, parse_number(text))
        else:
            u = np.full(len(dataset), parse_quantity(text, name, difference=True))
        if not (u > 0).all():
            raise AnalysisError(f"The uncertainty of {key} must be above zero.")
        if getattr(dataset, name) is not None:
            changes[f"u_{name}"] = u
    return replace(dataset, **changes)


def omit(datasets: Sequence[Dataset], labels: Collection[str]) -> tuple[list[Dataset], list[str]]:
    """Leave points out, each named by its label ("line 7") or its number alone. Says which went."""

    def matches(wanted: str, label: str) -> bool:
        return wanted.strip().casefold() in (label.casefold(), label.rpartition(" ")[2])

    every = [[dataset.label(n) for n in range(len(dataset))] for dataset in datasets]
    for wanted in labels:
        if not any(matches(wanted, label) for own in every for label in own):
            raise AnalysisError(f"No point is called {wanted!r}. See the labels with --details.")
    kept, notes = [], []
    for dataset, own in zip(datasets, every, strict=True):
        gone = np.array([any(matches(wanted, label) for wanted in labels) for label in own], bool)
        if gone.any():
            listed = ", ".join(np.array(own)[gone])
            notes.append(f"Left out of {describe_set(dataset)}, as asked: {listed}.")
        if not gone.all():
            kept.append(dataset.select(~gone) if gone.any() else dataset)
    return kept, notes


def fit_each(
    datasets: Sequence[Dataset], models: Sequence[str], *, joint: bool = False, **options: Any
) -> tuple[list[Ranking], list[str]]:
    """A ranking for each set, or for each system if `joint`; and why anything was skipped."""
    groups: dict[Any, list[Dataset]] = {}
    for number, dataset in enumerate(datasets):
        groups.setdefault(dataset.components if joint else number, []).append(dataset)
    if not groups:
        raise AnalysisError("There are no points to fit yet.")
    rankings, skipped, errors = [], [], []
    for group in groups.values():
        name = describe_set(group[0]) if len(group) == 1 else " + ".join(group[0].components)
        loose = joint and group[0].kind == "general" and np.ptp(group[0].temperature) > 5
        try:
            ranking = compare_models(group, models, temperature_dependent=loose or None, **options)
        except AnalysisError as error:
            errors.append(error)
            skipped.append(f"Not fitted: {name}. {error}")
            continue
        rankings.append(ranking)
        skipped += [f"Not fitted: {m} for {name}. {why}" for m, why in ranking.skipped.items()]
    if not rankings:
        raise errors[0]
    return rankings, skipped
