"""The options that describe standards, for `calibrate` and `compose`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from analysis.composition.bases import BASES
from analysis.composition.tables.opening import load_titration
from analysis.units import parse_quantity
from ui.cli.sources import components_option, compounds_option, table_options

FILE = click.Path(path_type=Path, dir_okay=False)


def _pairs_option(flag: str, name: str, metavar: str, text: str) -> Callable[..., Any]:
    def split(ctx: click.Context, option: click.Parameter, values: Iterable[str]) -> dict[str, str]:
        parts = [value.partition("=") for value in values]
        if not all(key and value for key, _, value in parts):
            raise click.BadParameter(f"write it as {metavar}.")
        return {key.strip(): value for key, _, value in parts}

    return click.option(flag, name, multiple=True, callback=split, metavar=metavar, help=text)


def quantity_option(flag: str, quantity: str, example: str, text: str) -> Callable[..., Any]:
    def convert(ctx: click.Context, option: click.Parameter, typed: str | None) -> float | None:
        return None if typed is None else parse_quantity(typed, quantity)

    return click.option(flag, callback=convert, metavar=f'"{example}"', help=text)


_OPTIONS = (
    components_option,
    click.option(
        "--degree",
        type=click.IntRange(1),
        metavar="N",
        help="Use a polynomial of this degree. By default the data choose the form.",
    ),
    click.option(
        "--degree-in",
        "basis",
        type=click.Choice(BASES),
        help="The fraction that --degree is in. By default the table's own; for masses, mole.",
    ),
    _pairs_option(
        "--purity",
        "purities",
        "COMPONENT=VALUE",
        'A weighed reagent\'s purity, as in ethanol=99.5% or "ethanol=96 ± 0.2 % water".',
    ),
    click.option(
        "--titration",
        type=FILE,
        callback=lambda ctx, option, path: path and load_titration(path),
        help="A TOML file that describes the titration. Without it, titrant volumes make a curve.",
    ),
    _pairs_option(
        "--uncertainty",
        "uncertainties",
        "READING=VALUE",
        'One reading\'s standard uncertainty, as in nD=0.0001, or "m=0.2 mg" for the balance.',
    ),
    _pairs_option(
        "--resolution",
        "resolutions",
        "READING=STEP",
        "An instrument's smallest step, if it is not the table's last digit.",
    ),
    quantity_option(
        "--standards-temperature", "temperature", "25 °C", "At which the standards were read."
    ),
    _pairs_option(
        "--temperature-coefficient",
        "temperature_coefficients",
        "READING=CHANGE",
        "The change per kelvin, as in nD=-0.0004, to correct readings at another temperature.",
    ),
    _pairs_option(
        "--column",
        "columns",
        "QUANTITY=HEADING",
        "Which column holds x1, w1, m1, nD, density, titrant and so on, by heading or number.",
    ),
    _pairs_option("--unit", "units", "QUANTITY=UNIT", "A column's unit, as in titrant=mL or x=%."),
    table_options,
    compounds_option,
)


def standards_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets the fields of StandardsOptions, `temperature` as `standards_temperature`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def show_understood(path: Path | None, sentences: Iterable[str]) -> None:
    """On standard error, so that --json stays clean."""
    lines = [f"  {sentence}" for sentence in sentences]
    if path and lines:
        click.echo("\n".join([f"{path.name} was read like this:", *lines]), err=True)


def refuse_overwriting(out: Path | None, *inputs: Path | None) -> None:
    if (
        out
        and out.exists()
        and any(path and path.exists() and out.samefile(path) for path in inputs)
    ):
        raise click.ClickException(f"{out} is one of the inputs. Write to another name.")
