"""Everything that a report calculates. What cannot be done becomes a remark, not an error."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.composition import activity_budget
from analysis.compounds import CompoundFile
from analysis.consistency import Consistency, check
from analysis.dataset import Array, Dataset
from analysis.equilibrium import activity_coefficients
from analysis.errors import AnalysisError
from analysis.regression import Fit
from analysis.regression.batch import fit_each


@dataclass(frozen=True)
class Method:
    models: Sequence[str]  # none for the usual ones
    vapor: str
    compound_file: CompoundFile | None
    joint: bool
    fit_options: Mapping[str, Any]

    def describe(self) -> str:
        """The choices that were not the defaults, in the words of `analysis.fit`."""
        choices = [f"{self.vapor} vapour", *["all sets of a mixture jointly"] * self.joint]
        for name, value in self.fit_options.items():
            if name == "binaries":
                value = [(fit.components, fit.mixture.model.parameters) for fit in value]
            choices.append(f"{name} = {value}")
        return "; ".join(choices)


@dataclass(frozen=True, eq=False)
class Reduction:
    dataset: Dataset
    fits: Sequence[Fit]  # the best first. A joint fit is shared with the mixture's other sets
    gamma: Array | None
    u_gamma: Array | None  # only if T, P, x and y all have uncertainties
    consistency: Consistency | None
    omissions: Sequence[str]
    shows_fits: bool  # false for the later sets of a joint fit

    @property
    def best(self) -> Fit | None:
        return self.fits[0] if self.fits else None

    @property
    def warnings(self) -> list[str]:
        found = list(self.best.warnings) if self.best and self.shows_fits else []
        found += self.consistency.warnings if self.consistency else ()
        return list(dict.fromkeys(found))


def reduce_sets(datasets: Sequence[Dataset], method: Method) -> Iterator[Reduction]:
    groups: dict[object, list[Dataset]] = {}
    for number, dataset in enumerate(datasets):
        groups.setdefault(dataset.components if method.joint else number, []).append(dataset)
    common: dict[str, Any] = {"vapor": method.vapor, "compound_file": method.compound_file}
    end_points = method.fit_options.get("end_points", True)
    for group in groups.values():
        fits: Sequence[Fit] = ()
        try:
            options = {**common, **method.fit_options}
            (fits,), skipped = fit_each(group, method.models, joint=method.joint, **options)
        except AnalysisError as error:
            skipped = [f"No model was fitted. {error}"]
        for dataset in group:
            gamma = u_gamma = consistency = None
            omissions = list(skipped)
            try:
                if dataset.y is not None:
                    gamma = activity_coefficients(dataset, end_points=end_points, **common)
                    budget = activity_budget(dataset, **common)
                    u_gamma = budget.u if len(budget.sources) == 4 else None
                consistency = check(dataset, **common)
            except AnalysisError as error:
                omissions.append(f"Consistency was not tested. {error}")
            yield Reduction(
                dataset, fits, gamma, u_gamma, consistency, omissions, dataset is group[0]
            )
