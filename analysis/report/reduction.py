"""Everything that a report calculates from one data set. What cannot be done becomes a remark."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.compounds import CompoundFile
from analysis.consistency import Consistency, check
from analysis.dataset import Array, Dataset
from analysis.equilibrium import activity_coefficients
from analysis.errors import AnalysisError
from analysis.regression import Fit, compare_models


@dataclass(frozen=True, eq=False)
class Reduction:
    dataset: Dataset
    fits: Sequence[Fit]  # the best first
    gamma: Array | None
    consistency: Consistency | None
    omissions: Sequence[str]

    @property
    def best(self) -> Fit | None:
        return self.fits[0] if self.fits else None

    @property
    def warnings(self) -> list[str]:
        found = [*(self.best.warnings if self.best else ())]
        found += self.consistency.warnings if self.consistency else ()
        return list(dict.fromkeys(found))


def reduce_set(
    dataset: Dataset, models: Sequence[str] | None, vapor: str, compound_file: CompoundFile | None
) -> Reduction:
    fits: list[Fit] = []
    gamma = consistency = None
    omissions = []
    try:
        fits = ranking = compare_models(dataset, models, vapor=vapor, compound_file=compound_file)
        omissions += [f"{name} was not fitted. {why}" for name, why in ranking.skipped.items()]
    except AnalysisError as error:
        omissions.append(f"No model was fitted. {error}")
    try:
        if dataset.y is not None:
            gamma = activity_coefficients(dataset, vapor=vapor, compound_file=compound_file)
        consistency = check(dataset, vapor=vapor, compound_file=compound_file)
    except AnalysisError as error:
        omissions.append(f"Consistency was not tested. {error}")
    return Reduction(dataset, fits, gamma, consistency, omissions)
