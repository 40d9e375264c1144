"""A binary data set in the terms that the tests use: g = gE/RT and f = ln(γ1/γ2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.charts import Chart, Series
from analysis.compounds.compound import Compound
from analysis.compounds.lookup import CompoundSource
from analysis.consistency.outcome import NotApplicable
from analysis.dataset import Array, Dataset
from analysis.equilibrium import activity_coefficients, compounds_of

FEWEST_POINTS = 5
_DILUTE = 0.2  # data reach an end of the range if they come this close to it
GRID = np.linspace(0, 1, 401)


@dataclass(frozen=True, eq=False)
class Evidence:
    dataset: Dataset
    vapor: str
    compound_file: CompoundSource

    @cached_property
    def compounds(self) -> tuple[Compound, ...]:
        """With measured pure liquids as their vapour pressures, as in a fit."""
        return compounds_of(self.dataset, compound_file=self.compound_file)

    @cached_property
    def reference_compounds(self) -> tuple[Compound, ...]:
        return compounds_of(self.dataset, compound_file=self.compound_file, end_points=False)

    @cached_property
    def _mixed_rows(self) -> NDArray[np.intp]:
        order = np.argsort(self.dataset.x[:, 0], kind="stable")
        return order[(self.dataset.x[order] > 0).all(axis=1)]

    @cached_property
    def mixtures(self) -> Dataset:
        """The points that are not pure liquids, in order of x1."""
        points = self.dataset.select(self._mixed_rows)
        _require_enough(points.x[:, 0], "mixtures")
        return points

    @cached_property
    def _sampled(self) -> tuple[Dataset, Array]:
        if self.dataset.y is None:
            raise NotApplicable("It needs the vapour's composition, which was not measured.")
        gamma = activity_coefficients(
            self.dataset, vapor=self.vapor, compound_file=self.compound_file
        )
        rows = self._mixed_rows[np.isfinite(gamma[self._mixed_rows]).all(axis=1)]
        _require_enough(self.dataset.x[rows, 0], "mixtures with both phases analysed")
        return self.dataset.select(rows), np.log(gamma[rows])

    @property
    def sampled(self) -> Dataset:
        """The mixtures that give both activity coefficients."""
        return self._sampled[0]

    @property
    def x1(self) -> Array:
        return self.sampled.x[:, 0]

    @property
    def g(self) -> Array:
        return np.sum(self.sampled.x * self._sampled[1], axis=1)

    @property
    def f(self) -> Array:
        return self._sampled[1][:, 0] - self._sampled[1][:, 1]

    @property
    def is_isothermal(self) -> bool:
        return self.dataset.kind == "isothermal"

    def require_whole_range(self) -> None:
        if not spans_whole_range(self.x1):
            raise NotApplicable(
                f"It needs points below x1 = {_DILUTE} and above {1 - _DILUTE}; these run from "
                f"{self.x1.min():.3f} to {self.x1.max():.3f}."
            )

    def without_vapor(self) -> Dataset:
        return replace(self.mixtures, y=None, u_y=None)


def distinct(x1: Array) -> int:
    """Repeats at one composition cannot pin down the shape of a curve."""
    return int(np.count_nonzero(np.diff(np.sort(x1)) > 0.001)) + 1 if len(x1) else 0


def _require_enough(x1: Array, what: str) -> None:
    if distinct(x1) < FEWEST_POINTS:
        raise NotApplicable(
            f"It needs {FEWEST_POINTS} different {what}, and there are {distinct(x1)}."
        )


def spans_whole_range(x1: Array) -> bool:
    return bool(x1.min() < _DILUTE and x1.max() > 1 - _DILUTE)


def series_order(x1: Array) -> int:
    """Fredenslund's choice, and lower still where a series would just join the points up."""
    count = distinct(x1)
    return 2 if count < 7 else 3 if count < 11 else 4 if count <= 40 else 5


def chart(y_label: str, series: Sequence[Series], levels: tuple[float, ...] = (0.0,)) -> Chart:
    return Chart("x₁", y_label, tuple(series), x_range=(0, 1), levels=levels)
