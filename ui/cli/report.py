"""still-control report"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from analysis.report import write_report
from ui.cli.amending import (
    amended,
    fitting_keywords,
    fitting_options,
    omit_option,
    uncertainty_option,
)
from ui.cli.output import json_option, print_json
from ui.cli.sources import (
    SourceChoice,
    load_study,
    refuse_to_overwrite,
    show_reading,
    source_options,
)


@click.command("report")
@source_options
@click.option(
    "--out",
    type=click.Path(path_type=Path, dir_okay=False),
    required=True,
    help="The report: a name that ends in .html or .pdf.",
)
@uncertainty_option
@omit_option
@fitting_options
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
    uncertainty: dict[str, str],
    omitted: tuple[str, ...],
    figures: Path | None,
    figure_format: str,
    as_json: bool,
    **fitting: Any,
) -> None:
    """Write a report on a run or a data file, as one HTML file or as PDF."""
    keywords = fitting_keywords(**fitting)
    refuse_to_overwrite(source, out)
    study = amended(load_study(source), omitted, uncertainty)
    show_reading(study)
    fits = write_report(study, out, figures=figures, figure_format=figure_format, **keywords)
    if as_json:
        print_json({"path": str(out), "fits": [fit.as_json() for fit in fits]})
    else:
        click.echo(f"Wrote {out}" + (f", and its figures in {figures}" if figures else ""))
