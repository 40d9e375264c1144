"""still-control calibrate"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from analysis.composition import StandardsOptions, open_calibration
from analysis.composition.display import standards_tables, with_uncertainty
from analysis.composition.tables.opening import NoReadingsError, Weighing
from ui.cli.output import json_option, print_json, print_table, warn
from ui.cli.standards import FILE, show_understood, standards_options


def _print_weighings(weighings: list[Weighing], as_json: bool) -> None:
    if as_json:
        print_json({"standards": [vars(weighing) for weighing in weighings]})
        return
    shown = range(1 if len(weighings[0].x) == 2 else 3)
    rows = [[w.label, *(with_uncertainty(w.x[i], w.u_x[i]) for i in shown)] for w in weighings]
    print_table(["Standard", *(f"x{i + 1}" for i in shown)], rows)


@click.command("calibrate")
@click.argument("standards", type=FILE, required=False)
@click.option("--out", type=FILE, help="Write the calibration file, which must not exist yet.")
@click.option("--plot", type=FILE, help="Draw the curves and residuals, as SVG, PNG or PDF.")
@click.option("--date", metavar="YYYY-MM-DD", help="When the standards were read. Default: today.")
@standards_options
@json_option
def command(
    standards: Path | None,
    out: Path | None,
    plot: Path | None,
    as_json: bool,
    standards_temperature: float | None,
    **settings: Any,
) -> None:
    """Make a calibration from a table of STANDARDS, and show its residuals.

    The table gives each standard's masses or fractions, and its refractive index, density or
    titrant volume. With masses alone, it prints their mole fractions. A --titration needs no table.
    STANDARDS may also be a calibration file, to look at it again.

    \b
    still-control calibrate standards.csv --components ethanol water --out ethanol-water.toml
    """
    if standards is None and not settings["titration"]:
        raise click.UsageError("Give a table of STANDARDS, or a --titration.")
    try:
        options = StandardsOptions(temperature=standards_temperature, **settings)
        opened = open_calibration(standards, options)
    except NoReadingsError as unread:
        if out or plot or not unread.weighings:
            raise
        show_understood(standards, unread.understood)
        _print_weighings(unread.weighings, as_json)
        warn(str(unread))
        return
    calibration = opened.calibration
    show_understood(standards, opened.understood)
    if plot:
        from analysis.report.drawing import save_charts

        if not calibration.points:
            raise click.ClickException("There is nothing to plot: this titration has no standards.")
        save_charts(calibration.charts(), plot)
    if out:
        calibration.save(out)
    if as_json:
        print_json({**calibration.as_json(), "warnings": opened.warnings})
        return
    click.echo(calibration.describe())
    for header, rows in standards_tables(calibration):
        click.echo()
        print_table(header, rows)
    for warning in opened.warnings:
        warn(warning)
    for path in filter(None, (plot, out)):
        click.echo(f"Wrote {path}")
