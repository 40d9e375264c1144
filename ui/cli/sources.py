"""The FILE argument and its options, for every command that reads equilibrium data."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import click

from analysis.errors import AnalysisError
from analysis.files import ReadOptions, read_study
from analysis.files.writing import is_run_file
from analysis.study import Study
from analysis.units import parse_quantity
from ui.cli.output import warn

Command = Callable[..., Any]


@dataclass(frozen=True)
class SourceChoice:
    path: Path
    options: ReadOptions


class _TwoOrThree(click.Option):
    """Click has no option with a varying number of values, so this takes the third itself."""

    def add_to_parser(self, parser: Any, ctx: click.Context) -> None:
        super().add_to_parser(parser, ctx)
        option = parser._long_opt[self.opts[0]]
        store = option.process

        def take_third(value: tuple[str, ...], state: Any) -> None:
            if any(name.startswith("--") for name in value):
                raise click.BadParameter("it takes two or three names.", ctx, self)
            if state.rargs and _is_a_name(state.rargs[0]):
                value = (*value, state.rargs.pop(0))
            store(value, state)

        option.process = take_third

    def type_cast_value(self, ctx: click.Context, value: Any) -> tuple[str, ...]:
        return tuple(value) if isinstance(value, tuple | list) else ()


def _is_a_name(word: str) -> bool:
    """Not the next option, nor the FILE argument placed after the components."""
    path = Path(word)
    return not (word.startswith("-") or path.suffix[1:].isalpha() or path.is_file())


def _pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in value for value in values):
        raise click.BadParameter(f"write it as {option.metavar}.")
    return dict(value.split("=", 1) for value in values)


def _quantity(ctx: click.Context, option: click.Parameter, text: str | None) -> float | None:
    return None if text is None else parse_quantity(text, str(option.name))


def all_of(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda f, add: add(f), reversed(decorators), command)


components_option = click.option(
    "--components",
    cls=_TwoOrThree,
    nargs=2,
    callback=lambda ctx, option, names: names or (),
    metavar="A B [C]",
    help="The components, in the order 1, 2, 3: names, CAS numbers or entries of --compounds.",
)
compounds_option = click.option(
    "--compounds",
    "compound_file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Your own compound data, which take precedence over the database.",
)
table_options = all_of(
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1250."),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="The decimal mark, where 1,234 could mean either.",
    ),
)
_source_options = all_of(
    click.argument("file", type=click.Path(path_type=Path)),
    components_option,
    compounds_option,
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_pairs,
        metavar="QUANTITY=HEADING",
        help="Which column holds T, P, x1, y1, u(T) and so on, by its heading or number.",
    ),
    click.option(
        "--unit",
        "units",
        multiple=True,
        callback=_pairs,
        metavar="QUANTITY=UNIT",
        help="A column's unit, as in T=°C, P=mbar or x=%.",
    ),
    click.option(
        "--temperature",
        callback=_quantity,
        metavar='"25 °C"',
        help="The fixed temperature of a table that does not give it.",
    ),
    click.option(
        "--pressure",
        callback=_quantity,
        metavar='"1 atm"',
        help="The fixed pressure of a table that does not give it.",
    ),
    click.option(
        "--basis", type=click.Choice(["mole", "mass"]), help="What the fractions are fractions of."
    ),
    table_options,
)


def source_options(command: Command) -> Command:
    """Add FILE and the reading options. The command gets them as one `source: SourceChoice`."""

    @functools.wraps(command)
    def gather(*arguments: Any, file: Path, **values: Any) -> Any:
        options = ReadOptions(
            **{field.name: values.pop(field.name) for field in fields(ReadOptions)}
        )
        return command(*arguments, source=SourceChoice(file, options), **values)

    return _source_options(gather)


def load_study(source: SourceChoice) -> Study:
    """Read a run file, a table, a workbook or a ThermoML file, whichever it turns out to be."""
    if not is_run_file(source.path):
        return read_study(source.path, source.options)
    import still_control

    study: Study = still_control.read_study(source.path)
    options = source.options
    if replace(options, components=(), compound_file=None) != ReadOptions():
        raise AnalysisError(
            f"{source.path.name} is a run, which knows its own columns, units and conditions. "
            "Leave those options out."
        )
    given = [name.casefold() for name in options.components]
    for dataset in study.datasets:
        if given and given != [name.casefold() for name in dataset.components]:
            raise AnalysisError(
                f"{source.path.name} is a run on {' + '.join(dataset.components)}. "
                "Leave --components out."
            )
    if isinstance(options.compound_file, Path):
        from analysis.compounds import CompoundFile

        study = replace(study, compound_text=CompoundFile.load(options.compound_file).text)
    return study


def refuse_to_overwrite(source: SourceChoice, out: Path) -> None:
    if out.exists() and source.path.exists() and out.samefile(source.path):
        raise AnalysisError(f"{out} is the file being read. Choose another name for the output.")


def show_reading(study: Study) -> None:
    """Say how the file was understood, on standard error so that --json stays clean."""
    if study.understood:
        click.echo(f"{study.source} was read like this:", err=True)
    for sentence in study.understood:
        click.echo(f"  {sentence}", err=True)
    for warning in (*study.notices, *study.warnings):
        warn(warning)
