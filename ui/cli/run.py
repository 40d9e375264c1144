"""still-control run"""

from __future__ import annotations

from pathlib import Path

import click

from still_control import Plan, Rig, StillError
from still_control.setup.system import System
from ui.cli.output import FILE, json_option
from ui.cli.terminal import attend
from ui.launch import start_run


@click.command()
@click.argument("plan", type=FILE)
@click.option("--rig", type=FILE, required=True, help="The rig file.")
@click.option("--out", type=FILE, required=True, help="The run file to create, such as run.still.")
@json_option
def command(plan: Path, rig: Path, out: Path, as_json: bool) -> None:
    """Measure with a rig, following a plan. Prompts are answered in the terminal."""
    problems = []
    try:
        loaded_plan = Plan.load(plan)
        System(loaded_plan)  # so that an unknown compound is reported with the rest
    except StillError as error:
        problems.append(str(error))
    try:
        loaded_rig = Rig.load(rig)
    except StillError as error:
        problems.append(str(error))
    if problems:
        raise StillError("\n".join(problems))
    attend(start_run(loaded_plan, loaded_rig, out), as_json=as_json)
