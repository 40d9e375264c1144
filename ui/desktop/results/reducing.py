"""The slow work behind the screen. It touches no widget."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from analysis import Fit
from analysis.regression.batch import fit_each, omit, with_uncertainties
from analysis.report.reduction import Method, Reduction, reduce_sets
from analysis.study import Study
from ui.desktop.results.choices import Choices


def as_asked(study: Study, choices: Choices, left_out: Mapping[int, Collection[str]]) -> Study:
    """With the stated uncertainties, and without the points left out of each set, as it notes."""
    datasets, notes = [], []
    for number, dataset in enumerate(study.datasets):
        stated = with_uncertainties(dataset, choices.uncertainties)
        kept, said = omit([stated], left_out.get(number, ()))
        datasets.append(kept[0] if kept else stated.select([]))
        notes += said
    given = [f"u({name}) is {text}, as given." for name, text in choices.uncertainties.items()]
    return replace(
        study,
        datasets=tuple(datasets),
        understood=(*study.understood, *given),
        warnings=(*study.warnings, *notes),
    )


def reduce(study: Study, number: int, choices: Choices) -> Reduction:
    """One set's fits and tests, just as the report works them out."""
    dataset = study.datasets[number]
    system = [d for d in study.datasets if len(d) and d.components == dataset.components]
    method = Method(
        choices.compared, choices.vapor, study.compound_file(), choices.joint, choices.fit_options()
    )
    reductions = reduce_sets(system if choices.joint else [dataset], method)
    found = next(each for each in reductions if each.dataset is dataset)
    for fit in found.fits:
        _ = fit.gamma_infinite  # worked out on first use, which must not hold up the window
    return found


def fingerprint(study: Study, number: int, choices: Choices) -> str:
    """Equal for two requests that `reduce` would answer alike."""
    datasets = study.datasets if choices.joint else [study.datasets[number]]
    data = [np.asarray(value).tolist() for dataset in datasets for value in vars(dataset).values()]
    asked = replace(choices, model=None), choices.compared
    return repr((data, number, asked, study.compound_text))


def chosen_fit(reduction: Reduction | None, choices: Choices) -> Fit | None:
    fits = reduction.fits if reduction else ()
    return next((fit for fit in fits if choices.model in (None, fit.model)), None)


def every_chosen_fit(study: Study, choices: Choices) -> list[Fit]:
    rankings, _ = fit_each(
        [dataset for dataset in study.datasets if len(dataset)],
        [choices.model] if choices.model else (),
        joint=choices.joint,
        vapor=choices.vapor,
        compound_file=study.compound_file(),
        **choices.fit_options(),
    )
    return [ranking[0] for ranking in rankings]
