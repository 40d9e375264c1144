"""still-control fit"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from analysis.models.registry import model_class
from analysis.regression import OBJECTIVES, Fit, load_fits, save_fits, summary
from analysis.regression.azeotropes import describe_azeotropes
from analysis.regression.batch import fit_each, omit, with_uncertainties
from analysis.regression.saved import FORMAT_VERSION, check_replaceable
from ui.cli.amending import omit_option, uncertainty_option, vapor_option
from ui.cli.output import json_option, print_json, warn
from ui.cli.sources import SourceChoice, load_study, show_reading, source_options
from ui.cli.thermodynamics import MODEL_CHOICE, numbers, show

_PATH = click.Path(path_type=Path, dir_okay=False)


def _print(fit: Fit, details: bool, log10: bool) -> None:
    click.echo(summary.method(fit))
    for line in fit.mixture.describe():
        click.echo(f"  {line}")
    show(summary.constants_table(fit, log10=log10))
    show(summary.limits_table(fit))
    if details:
        if len(fit.parameters) > 1:
            show(summary.correlation_table(fit))
        show(summary.residuals_table(fit))
    click.echo(f"\nMean errors: {summary.mean_errors(fit)}")
    for sentence in describe_azeotropes(fit):
        click.echo(sentence)
    for warning in fit.warnings:
        warn(warning)


@click.command("fit")
@source_options
@click.option(
    "--model",
    "models",
    type=MODEL_CHOICE,
    multiple=True,
    help="Give several to rank them, or none to rank the usual ones.",
)
@vapor_option
@click.option("--joint", is_flag=True, help="Fit all sets at once, with constants a + b/T.")
@click.option(
    "--objective",
    type=click.Choice(list(OBJECTIVES)),
    help="By default maximum-likelihood if the data have uncertainties, else least-squares.",
)
@uncertainty_option
@click.option("--ignore-y", is_flag=True, help="Fit T or P alone; y is only compared.")
@click.option("--ignore-end-points", is_flag=True, help="Do not use pure rows as vapour pressures.")
@omit_option
@click.option("--terms", type=int, help="Of the Redlich-Kister series.  [default: 3]")
@click.option(
    "--fix", multiple=True, callback=numbers, metavar="NAME=VALUE", help="Hold a constant."
)
@click.option("--also-fit", multiple=True, metavar="NAME", help="Free a constant: NRTL's alpha.")
@click.option(
    "--binary",
    "binaries",
    type=_PATH,
    multiple=True,
    help="A saved fit of one pair of a ternary. With all three, only C is fitted.",
)
@click.option("--log10", is_flag=True, help="Show constants, and read --fix, for log10 γ.")
@click.option("--details", is_flag=True, help="Show correlations, and each point's residuals.")
@click.option("--save", type=_PATH, help="Save the fits as JSON, for predict.")
@click.option("--parity", type=_PATH, help="Plot calculated against measured: .svg, .png or .pdf.")
@json_option
def command(
    source: SourceChoice,
    models: tuple[str, ...],
    uncertainty: dict[str, str],
    ignore_y: bool,
    ignore_end_points: bool,
    omitted: tuple[str, ...],
    fix: dict[str, float],
    binaries: tuple[Path, ...],
    log10: bool,
    details: bool,
    save: Path | None,
    parity: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit an activity model to a run or a data file: once for each isotherm or isobar.

    No starting values are needed. JSON always holds constants for natural logarithms.
    """
    if (fix or options["also_fit"] or binaries) and len(models) != 1:
        raise click.UsageError("--fix, --also-fit and --binary need exactly one --model.")
    if options["terms"] is not None and models and "redlich-kister" not in models:
        raise click.UsageError("--terms belongs to --model redlich-kister.")
    if save:
        check_replaceable(save)
    study = load_study(source)
    show_reading(study)
    datasets, notes = omit([with_uncertainties(d, uncertainty) for d in study.datasets], omitted)
    if log10 and fix:
        fix = model_class(models[0]).from_base_10(fix)
    rankings, skipped = fit_each(
        datasets,
        models,
        compound_file=study.compound_file(),
        use_y=not ignore_y,
        end_points=not ignore_end_points,
        fixed=fix,
        binaries=[fit for path in binaries for fit in load_fits(path)],
        **options,
    )
    # These travel with each saved fit, so that a prediction from it repeats them.
    carried = [*notes, *(["The data are simulated, not measured."] if study.simulated else [])]
    fits = [replace(fit, warnings=(*fit.warnings, *carried)) for each in rankings for fit in each]
    for ranking in [] if as_json else rankings:
        click.secho(f"\n{summary.heading(ranking[0])}", bold=True)
        if len(ranking) > 1:
            show(summary.ranking_table(ranking, limits=True))
            click.echo(
                "A ΔAICc under 2 is no real difference. A pole or an absurd γ∞ ranks last.\n"
            )
        _print(ranking[0], details, log10)
    for warning in (*notes, *skipped):
        warn(warning)
    if save:
        save_fits(fits, save)
    if parity:
        from analysis.plots import parity_plot, save_plot

        save_plot(parity_plot([ranking[0] for ranking in rankings], stamp=study.stamp), parity)
    if as_json:  # last, so that a failure to save leaves standard output empty
        print_json(
            {
                "format": FORMAT_VERSION,
                "fits": [fit.as_json() for fit in fits],
                "warnings": [*study.warnings, *skipped],
                "simulated": study.simulated,
            }
        )
