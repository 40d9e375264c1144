"""Several models fitted to the same points, best first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from analysis.compounds.lookup import open_compound_file
from analysis.dataset import Dataset
from analysis.errors import AnalysisError
from analysis.models.registry import model_class
from analysis.regression.fitting import fit
from analysis.regression.result import Fit
from analysis.regression.search import find_fault

COMPARED = ("margules", "van-laar", "redlich-kister", "wilson", "nrtl", "uniquac", "unifac")


class Ranking(list[Fit]):
    """Fits, best first. `skipped` says why each other model could not be fitted."""

    skipped: dict[str, str]


def compare_models(
    dataset: Dataset | Sequence[Dataset], models: Sequence[str] | None = None, **options: Any
) -> Ranking:
    """Fit several models, and rank them by `Fit.aicc`, which charges for each constant.

    One with a pole or an absurd γ∞ comes last. The options are those of `fit`.
    """
    fits, skipped = [], {}
    terms = options.pop("terms", None)
    options["compound_file"] = open_compound_file(options.get("compound_file"))
    for name in [model_class(name).name for name in models or COMPARED]:
        try:
            series = terms if name == "redlich-kister" else None
            fits.append(fit(dataset, name, terms=series, **options))
        except AnalysisError as error:
            skipped[name] = str(error)
    if not fits:
        raise AnalysisError(next(iter(skipped.values())))
    ranking = Ranking(sorted(fits, key=_merit))
    ranking.skipped = skipped
    return ranking


def _merit(result: Fit) -> tuple[bool, float, int, float]:
    fault = find_fault(result._problem, result._values)
    return bool(fault and fault.grave), round(result.aicc, 6), len(result.parameters), result.cost
