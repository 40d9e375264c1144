"""still-control compose"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from analysis.composition import (
    NotebookOptions,
    StandardsOptions,
    compose_table,
    open_calibration,
)
from analysis.composition.display import describe_budget, describe_composition
from analysis.composition.tables.conditions import load_sensors
from analysis.composition.tables.headings import signal_for_key
from analysis.composition.tables.notebook import NOTEBOOK_KEY
from analysis.composition.tables.opening import OpenedCalibration
from analysis.composition.tables.points import ComposedTable
from analysis.composition.tables.typed import parse_readings
from analysis.units import parse_number
from ui.cli.output import json_option, print_json, print_table, warn
from ui.cli.standards import (
    FILE,
    quantity_option,
    refuse_overwriting,
    show_understood,
    standards_options,
)

_FOR_TABLES = ("out", "sensors", "table_sheet")
_FOR_READINGS = ("near", "charge", "phase")


def _fractions(ctx: click.Context, option: click.Parameter, text: str | None) -> list[float] | None:
    return None if text is None else [parse_number(word) for word in text.split()]


def _check_usage(readings: tuple[str, ...], table: Path | None, given: dict[str, Any]) -> None:
    if bool(readings) == bool(table):
        raise click.UsageError("Give either --reading VALUE or --table FILE.")
    for name in _FOR_READINGS if table else _FOR_TABLES:
        if given[name] is not None:
            hint = (
                "--reading. A table has columns z1, near_liquid and near_vapor"
                if table
                else "--table"
            )
            raise click.UsageError(f"--{name.replace('_', '-')} goes with {hint}.")
    if readings and (given["temperature"] is None) != (given["pressure"] is None):
        raise click.UsageError(
            "With --reading, --temperature and --pressure say together where the still boiled. "
            "For the refractometer's temperature, use --reading-temperature."
        )


def _take_notebook_keys(settings: dict[str, Any]) -> dict[str, Any]:
    """--column, --unit and --uncertainty serve both tables. Their keys tell which."""
    taken = {}
    for name in ("columns", "units", "uncertainties"):
        pairs = settings[name]
        taken[name] = {key: pairs.pop(key) for key in list(pairs) if NOTEBOOK_KEY.fullmatch(key)}
    taken["units"] |= {key: unit for key, unit in settings["units"].items() if signal_for_key(key)}
    return taken


def _readings(opened: OpenedCalibration, typed: tuple[str, ...], own: dict[str, Any]) -> None:
    calibration = opened.calibration
    samples = [parse_readings(text, calibration, opened.units) for text in typed]
    results = [
        calibration.compose(
            sample,
            temperature=own["reading_temperature"],
            near=own["near"],
            charge=own["charge"],
            phase=own["phase"] or "liquid",
            boiling=None if own["pressure"] is None else (own["temperature"], own["pressure"]),
        )
        for sample in samples
    ]
    if own["as_json"]:
        listed = [{"readings": s, **r.as_json()} for s, r in zip(samples, results, strict=True)]
        print_json(
            {"results": listed, "calibration": calibration.as_json(), "warnings": opened.warnings}
        )
        return
    click.echo(f"{calibration.describe()}\n")
    for text, result in zip(typed, results, strict=True):
        click.echo(
            f"{text}: {describe_composition(result, 'y' if own['phase'] == 'vapor' else 'x')}"
        )
        budget = describe_budget(result.budget)
        for line in filter(None, (result.message, budget and f"Variance: {budget}")):
            click.echo(f"  {line}")
        for warning in result.warnings:
            warn(warning)
    if any(result.x for result in results):
        click.echo("\nMole fractions, ± one standard uncertainty.")


def _print_points(composed: ComposedTable) -> None:
    if composed.kept:
        print_table(*composed.display_rows())
        click.echo("\nMole fractions, ± one standard uncertainty. Shares of the variance:")
        for line in composed.describe_budgets():
            click.echo(f"  {line}")
    if notes := [f"  {row.label}: {note}" for row in composed.kept for note in row.notes]:
        click.echo("\n".join(["\nNotes:", *notes]))
    if lost := [f"  {row.label}: {row.left_out}" for row in composed.rows if row.left_out]:
        click.echo("\n".join([f"\nLeft out, {len(lost)} of {len(composed.rows)} rows:", *lost]))


def _table(
    opened: OpenedCalibration, path: Path, options: NotebookOptions, own: dict[str, Any]
) -> None:
    composed = compose_table(path, opened.calibration, options)
    show_understood(path, composed.understood)
    for warning in composed.warnings:
        warn(warning)
    if own["out"]:
        composed.save(own["out"])
    if own["as_json"]:
        print_json(
            {
                "rows": [row.as_json() for row in composed.rows],
                "calibration": opened.calibration.as_json(),
                "warnings": [*opened.warnings, *composed.warnings],
            }
        )
        return
    click.echo(f"{opened.calibration.describe()}\n")
    _print_points(composed)
    if own["out"]:
        click.echo(f"\nWrote {own['out']}")


_OWN = (*_FOR_TABLES, *_FOR_READINGS, "temperature", "pressure", "reading_temperature", "as_json")


@click.command("compose")
@click.argument("standards", type=FILE)
@click.option(
    "--reading",
    "readings",
    multiple=True,
    metavar="V",
    help='One sample: 1.3642, replicates "1.3642 1.3643", or "nD=1.3642; density=0.807".',
)
@click.option(
    "--near",
    metavar="X",
    callback=lambda ctx, option, text: None if text is None else parse_number(text),
    help="Of two answers, take the one nearer this mole fraction.",
)
@click.option(
    "--charge", callback=_fractions, metavar="Z", help="The still's charge, as mole fractions."
)
@click.option("--phase", type=click.Choice(["liquid", "vapor"]), help="Default: liquid.")
@click.option("--table", type=FILE, help="A notebook's table of T, P and raw readings.")
@click.option("--out", type=FILE, help="Write its points as a CSV table that fit reads.")
@click.option("--sensors", type=FILE, help="A TOML file that describes the T and P sensors.")
@click.option("--table-sheet", metavar="NAME", help="The notebook's sheet in a workbook.")
@quantity_option("--temperature", "temperature", "95 °C", "The still's, if no column gives it.")
@quantity_option("--pressure", "pressure", "1 atm", "The still's, if no column gives it.")
@quantity_option("--reading-temperature", "temperature", "25 °C", "At which the samples were read.")
@standards_options
@json_option
def command(
    standards: Path,
    readings: tuple[str, ...],
    table: Path | None,
    standards_temperature: float | None,
    **settings: Any,
) -> None:
    """Turn readings into compositions, by a table of STANDARDS or a calibration file.

    A reading with two answers gives both, unless --near, a second property, the --charge or the
    still's --temperature and --pressure decide. A reading outside the standards gives none.

    \b
    still-control compose standards.csv --reading 1.3642 --near 0.4
    still-control compose standards.csv --table notebook.csv --uncertainty T=0.1K --out points.csv
    """
    own = {name: settings.pop(name) for name in _OWN}
    _check_usage(readings, table, own)
    refuse_overwriting(own["out"], standards, table, own["sensors"])
    for_notebook = _take_notebook_keys(settings) if table else {}
    opened = open_calibration(
        standards, StandardsOptions(temperature=standards_temperature, **settings)
    )
    show_understood(standards, opened.understood)
    for warning in opened.warnings:
        warn(warning)
    if table is None:
        _readings(opened, readings, own)
        return
    options = NotebookOptions(
        sensors=load_sensors(own["sensors"], settings["compound_file"]) if own["sensors"] else {},
        sheet=own["table_sheet"],
        **{name: own[name] for name in ("temperature", "pressure", "reading_temperature")},
        **{name: settings[name] for name in ("encoding", "decimal", "compound_file")},
        **for_notebook,
    )
    _table(opened, table, options, own)
