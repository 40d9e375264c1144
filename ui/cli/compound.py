"""still-control compound"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from analysis.boiling_points import read_boiling_points
from analysis.compounds import find_compound, fit_vapor_pressure, search_compounds
from analysis.compounds.file import EQUATIONS
from analysis.compounds.sheet import data_sheet, sheet_rows
from analysis.errors import AnalysisError
from analysis.regression.summary import TextTable, number
from analysis.units import parse_quantity
from ui.cli.output import json_option, print_json, warn
from ui.cli.sources import compounds_option, table_options
from ui.cli.thermodynamics import show


def _fit(
    name: str, table: Path, equation: str, save: Path | None, as_json: bool, reading: dict[str, Any]
) -> None:
    temperature, pressure = read_boiling_points(table, **reading)
    result = fit_vapor_pressure(temperature, pressure, equation)
    text = result.compound_file_text(name)
    if save:
        if save.exists():
            raise AnalysisError(f"{save} exists. Leave --save out, and paste the entry into it.")
        save.write_text(text, encoding="utf-8")
    if as_json:
        keys = ("equation", "constants", "standard_errors", "residuals_percent", "warnings")
        print_json(
            {key: getattr(result, key) for key in keys}
            | {"range_K": result.limits, "aad_percent": result.aad_percent, "compound_file": text}
        )
        return
    click.echo(f"{name}: {result.formula}")
    constants = [
        [key, f"{value:.8g}", number(result.standard_errors.get(key), ".3g")]
        for key, value in result.constants.items()
    ]
    show(TextTable(["Constant", "Value", "Standard error"], constants))
    points = zip(temperature, pressure, result.residuals_percent, strict=True)
    rows = [[f"{t:.2f}", f"{p / 1e3:#.5g}", f"{gap:+z.2f}"] for t, p, gap in points]
    show(TextTable(["T/K", "P/kPa", "ΔP/%"], rows), left=0)
    click.echo(f"\nMean error: {result.aad_percent:.2f} %\n")
    click.echo(f"Saved. Use it with --compounds {save}" if save else text.rstrip())
    for warning in result.warnings:
        warn(warning)


@click.command("compound")
@click.argument("name")
@compounds_option
@click.option("--temperature", metavar='"95 °C"', help="For the properties.  [default: 25 °C]")
@click.option("--pressure", metavar='"1 atm"', help="For the boiling point.  [default: 1 atm]")
@click.option("--search", is_flag=True, help="List the compounds whose names are like NAME.")
@click.option(
    "--fit",
    "table",
    type=click.Path(path_type=Path),
    metavar="TABLE",
    help="Fit an equation to your own boiling points: a table of T and P.",
)
@click.option("--equation", type=click.Choice(list(EQUATIONS)), help="To fit.  [default: antoine]")
@click.option(
    "--save", type=click.Path(path_type=Path), help="Write the fit as a new compound file."
)
@table_options
@json_option
def command(
    name: str,
    compound_file: Path | None,
    temperature: str | None,
    pressure: str | None,
    search: bool,
    table: Path | None,
    equation: str | None,
    save: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Show what is known about a compound and where it came from, or fit its vapour pressure.

    NAME is a name, a CAS number or an entry of --compounds.
    """
    if table:
        _fit(name, table, equation or "antoine", save, as_json, reading)
        return
    if equation or save:
        raise click.UsageError("--equation and --save need --fit TABLE.")
    if search:
        matches = search_compounds(name, 20)
        if as_json:
            print_json({"matches": matches})
        else:
            click.echo("\n".join(matches) or f"Nothing is like {name!r}.")
        return
    compound = find_compound(name, compound_file)
    sheet = data_sheet(
        compound,
        None if temperature is None else parse_quantity(temperature, "temperature"),
        parse_quantity(pressure or "1 atm", "pressure"),
    )
    if as_json:
        print_json(sheet)
        return
    click.echo(compound.describe())
    rows = sheet_rows(sheet)
    click.echo()
    for title, value in rows:
        click.echo(f"{title:<{max(len(title) for title, _ in rows)}}  {value}")
    for warning in sheet["warnings"]:
        warn(warning)
