"""still-control check"""

from __future__ import annotations

import textwrap
from pathlib import Path

import click

from analysis.consistency import Consistency, check
from analysis.errors import AnalysisError
from analysis.study import describe_set
from ui.cli.amending import amended, omit_option, vapor_option
from ui.cli.output import json_option, print_json, warn
from ui.cli.sources import SourceChoice, load_study, show_reading, source_options

_COLORS = {"pass": "green", "fail": "red"}


def _explain(text: str) -> None:
    if text:
        click.echo(textwrap.fill(text, 100, initial_indent=" " * 4, subsequent_indent=" " * 4))


def _print(result: Consistency) -> None:
    click.secho(f"\n{describe_set(result.dataset)}", bold=True)
    for line in result.basis:
        click.echo(f"  {line}")
    click.echo()
    for test in result.ran:
        verdict = click.style(test.verdict, fg=_COLORS[test.verdict], bold=True)
        click.echo(f"{test.label}: {verdict}. {test.result}; to pass, {test.criterion}.")
        _explain(test.method)
        _explain(test.comment and f"At the bench: {test.comment}")
    for line in result.not_run:
        click.echo(line)
    if result.quality:
        click.echo(f"Quality factor: {result.quality.result}.")
        _explain(result.quality.method)
    click.secho(f"\n{result.summary}", bold=True)


@click.command("check")
@source_options
@vapor_option
@omit_option
@click.option(
    "--plot",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Save the tests' plots as .svg, .png or .pdf. Several sets get numbered files.",
)
@json_option
def command(
    source: SourceChoice, vapor: str, omitted: tuple[str, ...], plot: Path | None, as_json: bool
) -> None:
    """Test each isotherm or isobar of a run or a data file for thermodynamic consistency.

    The exit status is 0 whatever the verdicts.
    """
    study = amended(load_study(source), omitted, {})
    show_reading(study)
    if not study.datasets:
        raise AnalysisError("There are no points to test yet.")
    results = [check(d, vapor=vapor, compound_file=study.compound_file()) for d in study.datasets]
    for number, result in enumerate(results, 1):
        if not as_json:
            _print(result)
            for warning in result.warnings:
                warn(warning)
        if plot and result.charts:
            from analysis.report.drawing import save_charts

            path = plot.with_stem(f"{plot.stem}-{number}") if len(results) > 1 else plot
            save_charts(list(result.charts.values()), path, stamp=study.stamp)
            click.echo(f"Wrote {path}", err=True)
        elif plot:
            warn(f"No test applies to {describe_set(result.dataset)}, so it has no plot.")
    if as_json:
        sets = [result.as_json() for result in results]
        print_json({"sets": sets, "warnings": study.warnings, "simulated": study.simulated})
