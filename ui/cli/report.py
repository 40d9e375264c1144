"""still-control report"""

from __future__ import annotations

from pathlib import Path

import click

from analysis.equilibrium.vapor import VAPORS
from analysis.report import write_report
from ui.cli.output import json_option, print_json
from ui.cli.sources import (
    SourceChoice,
    load_study,
    refuse_to_overwrite,
    show_reading,
    source_options,
)
from ui.cli.thermodynamics import MODEL_CHOICE


@click.command("report")
@source_options
@click.option(
    "--out",
    type=click.Path(path_type=Path, dir_okay=False),
    required=True,
    help="The report: a name that ends in .html or .pdf.",
)
@click.option(
    "--model",
    "models",
    type=MODEL_CHOICE,
    multiple=True,
    help="A model to compare; give several, or none for the usual ones.",
)
@click.option("--vapor", type=click.Choice(VAPORS), default="ideal", show_default=True)
@click.option(
    "--figures",
    type=click.Path(path_type=Path, file_okay=False),
    help="A folder in which to save each figure alone as well.",
)
@click.option(
    "--figure-format", type=click.Choice(["svg", "png", "pdf"]), default="svg", show_default=True
)
@json_option
def command(
    source: SourceChoice,
    out: Path,
    models: tuple[str, ...],
    vapor: str,
    figures: Path | None,
    figure_format: str,
    as_json: bool,
) -> None:
    """Write a report on a run or a data file, as one HTML file or as PDF."""
    refuse_to_overwrite(source, out)
    study = load_study(source)
    show_reading(study)
    fits = write_report(
        study, out, models=models, vapor=vapor, figures=figures, figure_format=figure_format
    )
    if as_json:
        print_json({"path": str(out), "fits": [fit.as_json() for fit in fits]})
    else:
        click.echo(f"Wrote {out}" + (f", and its figures in {figures}" if figures else ""))
