"""still-control demo"""

from __future__ import annotations

import itertools
from pathlib import Path

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from analysis.report import write_report
from simulators.catalog import DEFAULT, EXAMPLES, find_example
from still_control import Ending, Plan, Rig, Run, Runner, StillError, Update, read_study
from still_control.records.runfile import refuse_to_overwrite
from still_control.wording import duration
from ui.cli.campaign_output import print_results, run_as_json, shown_path
from ui.cli.output import FILE, json_option, print_json
from ui.display import window_problem
from ui.launch import start_demo

EXAMPLE_LIST = "\b\nExamples:\n" + "\n".join(f"  {n:18}{e.title}" for n, e in EXAMPLES.items())


def unused_folder(stem: str) -> Path:
    names = (stem if number == 1 else f"{stem}-{number}" for number in itertools.count(1))
    return next(path for path in map(Path, names) if not path.exists())


@click.command(epilog=EXAMPLE_LIST)
@click.argument("example", default=DEFAULT)
@click.option("--headless", is_flag=True, help="Run in the terminal, as fast as it goes.")
@click.option("--seed", type=int, default=1, show_default=True, help="Picks the noise.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for run.still and report.html.  [default: a new demo-run]",
)
@click.option("--rig", type=FILE, help="Simulate this rig's instruments instead.")
@click.option("--plan", type=FILE, help="Follow this plan instead.")
@json_option
def command(
    example: str,
    headless: bool,
    seed: int,
    out: Path | None,
    rig: Path | None,
    plan: Path | None,
    as_json: bool,
) -> None:
    """Run a whole campaign on a simulated still, and write its report."""
    find_example(example)
    out = out or unused_folder("demo-run")
    refuse_to_overwrite(out / "run.still")
    own_rig, own_plan = Rig.load(rig) if rig else None, Plan.load(plan) if plan else None
    if not (headless or as_json):
        if not (problem := window_problem()):
            from ui.desktop import open_demo

            raise click.exceptions.Exit(open_demo(example, seed, out, rig=own_rig, plan=own_plan))
        click.echo(f"{problem}\nRunning headless instead.", err=True)

    runner = start_demo(example, out / "run.still", seed=seed, rig=own_rig, plan=own_plan)
    ending = _run_with_progress(runner)
    run = Run.open(runner.path)
    if ending.state != "finished":
        alarms = "".join(f" {r.text}" for r in run.records if r.kind == "alarm")
        raise StillError(
            f"The demo stopped early.{alarms} To go on: still-control resume {shown_path(run.path)}"
        )
    results = run.results()
    write_report(read_study(run.path), out / "report.html", vapor=run.experiment.plan.table.vapor)
    if not as_json:
        print_results(run, results)
        click.echo(f"\nThe run is {run.path}, and its report is {out / 'report.html'}")
        return
    whole = run_as_json(run, results)
    for point in whole["points"]:
        truth = runner.simulation.truth(point["number"])
        point |= {"true_x": truth["x"], "true_y": truth["y"]}
    files = {"run": str(run.path), "report": str(out / "report.html")}
    print_json(whole | files | {"simulated_s": ending.time})


def _run_with_progress(runner: Runner) -> Ending:
    console = Console(stderr=True, markup=False, highlight=False)
    columns = (BarColumn(16), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def show(update: Update) -> None:
            view = update.view
            for record in update.records:
                if record.kind in ("point", "check", "alarm"):
                    count = (
                        f"[{record.data['number']}/{view.points_planned}] "
                        if record.kind == "point"
                        else ""
                    )
                    console.print(
                        f"{duration(record.time):>12}  {count}{record.text}", soft_wrap=True
                    )
            text = f"{duration(view.time)}  {view.activity}"
            bar.update(
                task, completed=view.points_done, total=view.points_planned, description=text
            )

        return runner.run(show)
