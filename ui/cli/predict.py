"""still-control predict"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click
import numpy as np

from analysis.compounds.lookup import find_compounds
from analysis.equilibrium import Mixture
from analysis.equilibrium.vapor import VAPORS
from analysis.errors import AnalysisError
from analysis.models import make_model
from analysis.prediction import (
    Prediction,
    choose_fit,
    describe_fit,
    even_compositions,
    parse_composition,
    predict,
)
from analysis.regression import Ternary, load_fits
from analysis.regression.azeotropes import describe_azeotrope
from analysis.regression.ternary import Binary
from analysis.units import Unit, find_unit, parse_quantity
from ui.cli.output import json_option, print_json, warn
from ui.cli.sources import components_option, compounds_option
from ui.cli.thermodynamics import MODEL_CHOICE, assignments, numbers, show


def _typed_in(components: tuple[str, ...], options: dict[str, Any]) -> Mixture:
    if not (components and options["model"]):
        raise click.UsageError("Give --fit FILE, or --components A B with --model.")
    compounds = find_compounds(components, options["compound_file"])
    model = make_model(options["model"], compounds, options["parameters"], log10=options["log10"])
    if options["log10"] and not any(map(model.scales_with_log, model.parameters)):
        warn(f"--log10 changes none of these constants of {model.title}. They are used as given.")
    return Mixture(compounds, model, options["vapor"] or "ideal")


def _saved(path: Path, number: int | None, t: float | None, p: float | None) -> Binary:
    fits = load_fits(path)
    if number is None:
        return choose_fit(fits, t, p)
    if number > len(fits):
        raise AnalysisError(f"{path} holds {len(fits)} fits, so there is no set {number}.")
    return fits[number - 1]


def _unit(chosen: str | None, typed: str | None, quantity: str, default: str) -> Unit:
    """As asked for, or else as the condition was typed."""
    return find_unit(chosen or re.sub(r"^.*\d[.,]?", "", typed or default).strip(), quantity)


def _print(result: Prediction, degree: Unit, bar: Unit) -> None:
    mixture = result.mixture
    for line in mixture.describe():
        click.echo(line)
    if constants := ", ".join(f"{k} = {v:.6g}" for k, v in mixture.model.parameters.items()):
        click.echo(f"Constants: {constants}")
    show(result.table(degree, bar), left=0)
    if result.binary_errors:
        click.echo("± is the worst of the binary fits' own errors at the same concentrations.")
    click.echo()
    for point in result.azeotropes:
        click.echo(describe_azeotrope(point))
    names = [compound.name for compound in mixture.compounds]
    for i, j, t, value in result.gamma_infinite:
        click.echo(f"γ∞ of {names[i]} in {names[j]} at {t:.2f} K: {value:.4g}")
    for warning in result.warnings:
        warn(warning)


@click.command("predict")
@click.option(
    "--fit",
    "paths",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="A file from fit --save. Three binaries predict their ternary.",
)
@click.option("--set", "number", type=click.IntRange(1), help="Which of the file's fits to use.")
@components_option
@compounds_option
@click.option("--model", type=MODEL_CHOICE)
@click.option(
    "--parameter",
    "parameters",
    multiple=True,
    callback=numbers,
    metavar="NAME=VALUE",
    help="One of the model's constants.",
)
@click.option("--log10", is_flag=True, help="The constants given are for log10 γ.")
@click.option("--vapor", type=click.Choice(VAPORS), help="[default: ideal]")
@click.option("--temperature", metavar='"95 °C"', help="By default, that of the fit.")
@click.option("--pressure", metavar='"1 atm"', help="By default, that of the fit.")
@click.option("--x", multiple=True, help='A liquid, for its bubble point: 0.3, or "0.2 0.5".')
@click.option("--y", multiple=True, help="A vapour, for its dew point.")
@click.option("--charge", multiple=True, help="An overall composition, for x and y at T and P.")
@click.option(
    "--unit",
    "units",
    multiple=True,
    callback=assignments,
    metavar="QUANTITY=UNIT",
    help="For the table, as in T=°C or P=mmHg.",
)
@json_option
def command(
    paths: tuple[Path, ...],
    number: int | None,
    components: tuple[str, ...],
    temperature: str | None,
    pressure: str | None,
    units: dict[str, str],
    as_json: bool,
    **options: Any,
) -> None:
    """Calculate equilibria from a saved fit, from published constants, or with UNIFAC.

    With no composition, it lists bubble points across the whole range.
    """
    asked = {name: texts for name in ("x", "y", "charge") if (texts := options.pop(name))}
    if len(asked) > 1:
        raise click.UsageError("Give only one of --x, --y and --charge.")
    if paths and (any(options.values()) or (components and len(paths) == 1)):
        raise click.UsageError("A saved fit has its own compounds, model, constants and vapour.")
    if set(units) - {"T", "P"}:
        raise click.UsageError("--unit takes T=UNIT or P=UNIT.")
    t = None if temperature is None else parse_quantity(temperature, "temperature")
    p = None if pressure is None else parse_quantity(pressure, "pressure")
    degree = _unit(units.get("T"), temperature, "temperature", "K")
    bar = _unit(units.get("P"), pressure, "pressure", "kPa")

    fits = [_saved(path, number, t, p) for path in paths]
    source: Mixture | Binary | Ternary
    if len(fits) > 1:
        source = Ternary(fits, components)
    else:
        source = fits[0] if fits else _typed_in(components, options)
    if t is None and p is None and len({(fit.temperature, fit.pressure) for fit in fits}) == 1:
        t, p = fits[0].temperature, fits[0].pressure
    if (t is None) == (p is None) and "charge" not in asked:
        raise click.UsageError("Give either --temperature or --pressure; both only with --charge.")

    size = len((source if isinstance(source, Mixture) else source.mixture).compounds)
    given, texts = next(iter(asked.items()), ("x", ()))
    typed = np.array([parse_composition(text, size) for text in texts])
    fractions = typed if texts else even_compositions(size)
    result = predict(source, fractions, given=given, temperature=t, pressure=p)
    if as_json:
        print_json(result.as_json())
        return
    for fit in fits:
        click.echo(f"From the fit of {describe_fit(fit)}")
    _print(result, degree, bar)
