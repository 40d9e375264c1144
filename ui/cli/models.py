"""still-control models"""

from __future__ import annotations

import warnings
from dataclasses import asdict
from typing import Any

import click

from drivers import ModelInfo, Setting, models
from drivers.reading import SI_UNITS
from drivers.registry import find_driver
from ui.cli.output import json_option, print_json, print_table, warn


def _reads(model: ModelInfo) -> str:
    if set(model.quantities) == set(SI_UNITS):
        return "any quantity"
    return ", ".join(model.quantities).replace("_", " ")


def _default(setting: Setting) -> str:
    if setting.required:
        return "required"
    if isinstance(setting.default, bool):
        return str(setting.default).lower()
    if isinstance(setting.default, float):
        return f"{setting.default:g}"
    return "" if setting.default is None else str(setting.default)


def _as_json(model: ModelInfo) -> dict[str, Any]:
    keys = ("name", "default", "required", "choices", "help")
    settings = [{key: getattr(setting, key) for key in keys} for setting in model.settings]
    return asdict(model) | {"settings": settings}


def _describe(model: ModelInfo) -> None:
    click.secho(f"{model.name}: {model.title}", bold=True)
    click.echo(f"Reads: {_reads(model)}")
    if model.abilities:
        click.echo(f"Can: {', '.join(model.abilities).replace('_', ' ')}")
    click.echo(f"Checksum: {'yes' if model.checksum else 'none'}\n\nSettings, with defaults:")
    rows = []
    for setting in model.settings:
        default = _default(setting)
        choices = f" One of {', '.join(map(str, setting.choices))}." if setting.choices else ""
        rows.append(
            (f"{setting.name} ({default})" if default else setting.name, setting.help + choices)
        )
    formatter = click.HelpFormatter(max_width=100)
    with formatter.indentation():
        formatter.write_dl(rows)
    click.echo(formatter.getvalue(), nl=False)


@click.command()
@click.argument("model", required=False)
@json_option
def command(model: str | None, as_json: bool) -> None:
    """List the instrument models, or one MODEL's settings."""
    with warnings.catch_warnings(record=True) as broken_plug_ins:
        warnings.simplefilter("always", UserWarning)
        known = models()
    if model is not None:
        find_driver(model)  # it says what is wrong with a name
        known = {model: known[model]}
    else:
        for warning in broken_plug_ins:
            warn(str(warning.message))
    if as_json:
        print_json({"models": [_as_json(info) for info in known.values()]})
    elif model is not None:
        _describe(known[model])
    else:
        rows = [(info.name, _reads(info), info.title) for info in known.values()]
        print_table(("Model", "Reads", "Instrument"), rows, left=3)
        click.echo("\nNo built-in driver has been tried on hardware.")
        click.echo("For a model's settings: still-control models MODEL")
