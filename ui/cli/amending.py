"""Options with which `check`, `report` and `export` treat the data as `fit` does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import click

from analysis.equilibrium.vapor import VAPORS
from analysis.regression import OBJECTIVES
from analysis.regression.batch import omit, with_uncertainties
from analysis.study import Study
from ui.cli.sources import all_of
from ui.cli.thermodynamics import MODEL_CHOICE, assignments, numbers

vapor_option = click.option(
    "--vapor", type=click.Choice(VAPORS), default="ideal", show_default=True
)
omit_option = click.option(
    "--omit", "omitted", multiple=True, metavar="POINT", help='Leave a point out, as in "line 7".'
)
uncertainty_option = click.option(
    "--uncertainty",
    multiple=True,
    callback=assignments,
    metavar="QUANTITY=U",
    help="A standard uncertainty, as in T=0.05K, P=0.1kPa, P=0.2%, x=0.002 or y=0.004.",
)
fitting_options = all_of(
    click.option(
        "--model",
        "models",
        type=MODEL_CHOICE,
        multiple=True,
        help="A model to fit; give several, or none for the usual ones.",
    ),
    vapor_option,
    click.option("--joint", is_flag=True, help="Fit all sets at once, with constants a + b/T."),
    click.option("--objective", type=click.Choice(list(OBJECTIVES)), help="As for fit."),
    click.option("--terms", type=int, help="Of the Redlich-Kister series.  [default: 3]"),
    click.option(
        "--fix",
        "fixed",
        multiple=True,
        callback=numbers,
        metavar="NAME=VALUE",
        help="Hold a constant.",
    ),
    click.option("--also-fit", multiple=True, metavar="NAME", help="Free a constant."),
)


def fitting_keywords(models: Sequence[str], vapor: str, joint: bool, **rest: Any) -> dict[str, Any]:
    """From the values of `fitting_options` to the keywords of `write_report` and `export`."""
    if (rest["fixed"] or rest["also_fit"]) and len(models) != 1:
        raise click.UsageError("--fix and --also-fit need exactly one --model.")
    given = {name: value for name, value in rest.items() if value not in (None, (), {})}
    return {"models": models, "vapor": vapor, "joint": joint, "fit_options": given}


def amended(study: Study, omitted: Sequence[str], uncertainty: Mapping[str, str]) -> Study:
    """The study as the user wants it treated, with a record of what was changed."""
    datasets, notes = omit([with_uncertainties(d, uncertainty) for d in study.datasets], omitted)
    stated = [f"u({name}) is {text}, as given." for name, text in uncertainty.items()]
    return replace(
        study,
        datasets=tuple(datasets),
        understood=(*study.understood, *stated),
        warnings=(*study.warnings, *notes),
    )
