"""still-control export"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from analysis.export import export
from ui.cli.amending import (
    amended,
    fitting_keywords,
    fitting_options,
    omit_option,
    uncertainty_option,
)
from ui.cli.output import json_option, print_json, warn
from ui.cli.sources import (
    SourceChoice,
    load_study,
    refuse_to_overwrite,
    show_reading,
    source_options,
)


@click.command("export")
@source_options
@click.option(
    "--out",
    type=click.Path(path_type=Path, dir_okay=False),
    required=True,
    help="The file to write. Its suffix gives the format.",
)
@uncertainty_option
@omit_option
@fitting_options
@json_option
def command(
    source: SourceChoice,
    out: Path,
    uncertainty: dict[str, str],
    omitted: tuple[str, ...],
    as_json: bool,
    **fitting: Any,
) -> None:
    """Write the points of a run or a data file, or constants fitted to them.

    \b
    .csv   the points
    .xlsx  the points, with a run's raw readings, standards and log
    .tex   a journal's table
    .xml   ThermoML
    .txt   constants for process simulators: Wilson, NRTL and UNIQUAC by default
    .json  the same constants, for programs
    """
    keywords = fitting_keywords(**fitting)
    refuse_to_overwrite(source, out)
    study = amended(load_study(source), omitted, uncertainty)
    show_reading(study)
    warnings = export(study, out, **keywords)
    for warning in warnings:
        warn(warning)
    if as_json:
        points = sum(map(len, study.datasets))
        print_json({"path": str(out), "n_points": points, "warnings": [*study.warnings, *warnings]})
    else:
        click.echo(f"Wrote {out}")
