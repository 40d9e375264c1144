"""Options and printing that `fit` and `predict` share."""

from __future__ import annotations

import click

from analysis.errors import AnalysisError
from analysis.models import MODELS
from analysis.regression.summary import TextTable
from analysis.units import parse_number
from ui.cli.output import print_table

MODEL_CHOICE = click.Choice(MODELS, case_sensitive=False)


def assignments(
    ctx: click.Context, option: click.Parameter, values: tuple[str, ...]
) -> dict[str, str]:
    found: dict[str, str] = {}
    for value in values:
        name, equals, text = value.partition("=")
        if not equals or name.strip() in found:
            raise click.BadParameter(f"write each once, as {option.metavar}; got {value!r}.")
        found[name.strip()] = text
    return found


def numbers(
    ctx: click.Context, option: click.Parameter, values: tuple[str, ...]
) -> dict[str, float]:
    try:
        return {name: parse_number(text) for name, text in assignments(ctx, option, values).items()}
    except AnalysisError as error:
        raise click.BadParameter(str(error)) from None


def show(table: TextTable, *, left: int = 1) -> None:
    if table.rows:
        click.echo()
        print_table(table.header, table.rows, left=left)
