"""Printing a run's points and verdicts, for demo, run, resume and points."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from analysis.regression import summary
from analysis.units import ICE_POINT
from still_control import Point, Results, Run
from still_control.wording import duration
from ui.cli.output import print_table, warn


def run_as_json(run: Run, results: Results) -> dict[str, Any]:
    verdict, advice = results.qualification, results.advice
    return {
        "state": run.state,
        "simulated": run.simulated,
        "components": run.experiment.plan.table.components,
        "points": [point.as_json() for point in results.points],
        "fits": [fit.as_json() for fit in results.fits if fit],
        "qualification": verdict and {"passed": verdict.passed, "text": verdict.text},
        "next_charge": advice and {"x": advice.x, "text": advice.text},
        "warnings": results.warnings,
    }


def _fractions(values: Sequence[float] | None, u: Sequence[float] | None, count: int) -> list[str]:
    if values is None or u is None:
        return ["-"] * count
    return [f"{values[index]:.4f} ± {u[index]:.4f}" for index in range(count)]


def _remark(point: Point, results: Results) -> str:
    suspect = "suspect" if point.number in results.suspects else ""
    return suspect if point.status == "ok" else point.status


def print_results(run: Run, results: Results) -> None:
    plan = run.experiment.plan.table
    count = len(plan.components) - 1
    symbols = "xy" if "vapor" in plan.samples.phases else "x"
    names = " + ".join(f"{name} ({n})" for n, name in enumerate(plan.components, start=1))
    elapsed = duration(run.records[-1].time if run.records else 0.0)
    click.echo(
        f"{'Simulated run' if run.simulated else 'Run'} of {names}: {run.state}, {elapsed}\n"
    )
    if not results.points:
        click.echo("No points yet.")
    else:
        print_table(
            ["Point", "t/°C", "P/kPa", *(f"{s}{i + 1}" for s in symbols for i in range(count)), ""],
            (
                [
                    str(point.number),
                    f"{point.temperature - ICE_POINT:.2f}",
                    f"{point.pressure / 1e3:.3f}",
                    *_fractions(point.x, point.u_x, count),
                    *(_fractions(point.y, point.u_y, count) if "y" in symbols else ()),
                    _remark(point, results),
                ]
                for point in results.points
            ),
        )
        click.echo("± is a standard uncertainty.")
    for fit in filter(None, results.fits):
        constants = ", ".join(f"{name} = {value:.4g}" for name, value in fit.parameters.items())
        click.echo(f"\n{summary.heading(fit)}\n  {constants}\n  {summary.mean_errors(fit)}")
        for warning in fit.warnings:
            warn(warning)
    if results.advice:
        click.echo(f"\nNext charge: {results.advice.text}")
    if results.qualification:
        click.secho(f"\n{results.qualification.text}", bold=True)
    for warning in results.warnings:
        warn(warning)


def shown_path(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
